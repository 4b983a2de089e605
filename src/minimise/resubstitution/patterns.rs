//! Values of the inputs and latches, 64 to a word, and what a table demands for them.

use std::cmp::Reverse;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Variable};
use crate::budget::Limited;
use crate::circuit::{Aig, Node, Wire};
use crate::index::{Index, IndexVec};
use crate::minimise::machine::TransitionTable;
use crate::tuning::Tuning;

const WORD: usize = u64::BITS as usize;
/// The work of setting a pattern, besides one unit for each latch.
const UNITS_PER_PATTERN: u64 = 2;

/// A set of patterns: the words that have any, each with their bits.
pub type Bits = Vec<(usize, u64)>;

/// The values of a circuit's nodes, for each word.
pub type Values = Vec<IndexVec<Node, u64>>;

#[derive(Clone)]
struct Word {
    /// The values of the inputs and latches.
    sources: Vec<u64>,
    /// For each latch, where its next value must be false and where true.
    next: Vec<[u64; 2]>,
}

pub struct Patterns {
    words: Vec<Word>,
    /// Whether they are all that there are.
    pub is_exhaustive: bool,
    counterexamples: usize,
    forbidden: Program,
}

/// A diagram as steps that evaluate it on words. The constants are the first two results.
struct Program {
    /// Children first: a variable, and the places of two earlier results.
    steps: Vec<(Variable, usize, usize)>,
    root: usize,
}

impl Program {
    fn new(table: &TransitionTable) -> Program {
        let diagrams = &table.diagrams;
        let mut nodes = diagrams.nodes(&[table.forbidden]);
        nodes.sort_by_key(|&node| Reverse(diagrams.top(node)));
        let results = [Bdd::FALSE, Bdd::TRUE].iter().chain(&nodes);
        let places: FxHashMap<Bdd, usize> = results.copied().zip(0..).collect();
        let step = |&node: &Bdd| {
            let (variable, low, high) = diagrams.branch(node);
            (variable, places[&low], places[&high])
        };
        Program {
            steps: nodes.iter().map(step).collect(),
            root: places[&table.forbidden],
        }
    }

    /// `results` is scratch space.
    fn run(&self, by_variable: &[u64], results: &mut Vec<u64>) -> u64 {
        results.clear();
        results.extend([0, u64::MAX]);
        for &(variable, low, high) in &self.steps {
            let test = by_variable[variable.index()];
            results.push(test & results[high] | !test & results[low]);
        }
        results[self.root]
    }
}

impl Patterns {
    pub fn new(table: &TransitionTable, tuning: &Tuning, rng: &mut Rng) -> Limited<Patterns> {
        let letters = 1usize.checked_shl(table.inputs as u32);
        let count = letters.and_then(|letters| letters.checked_mul(table.codes.len()));
        let few = count.filter(|&count| count <= tuning.exhaustive_patterns);
        let words = few.map_or(tuning.sampled_words, |count| count.div_ceil(WORD));
        let blank = Word {
            sources: vec![0; table.sources.len()],
            next: vec![[0; 2]; table.next.len()],
        };
        let mut patterns = Patterns {
            words: vec![blank; words],
            is_exhaustive: few.is_some(),
            counterexamples: 0,
            forbidden: Program::new(table),
        };

        // In a random order, the first word tells most wires apart.
        let mut places: Vec<_> = (0..patterns.count()).collect();
        rng.shuffle(&mut places);
        for (number, place) in places.into_iter().enumerate() {
            let pattern = if patterns.is_exhaustive {
                numbered(number, table)
            } else {
                drawn(table, rng)
            };
            patterns.set(place, &pattern, table)?;
        }
        Ok(patterns)
    }

    fn count(&self) -> usize {
        WORD * self.words.len()
    }

    /// The operations on words that simulating a circuit and the table takes.
    pub fn simulation_size(&self, aig: &Aig) -> usize {
        self.words.len() * (aig.node_count() + self.forbidden.steps.len())
    }

    /// The nodes of the table's forbidden letters.
    pub fn forbidden_size(&self) -> usize {
        self.forbidden.steps.len()
    }

    fn set(&mut self, place: usize, pattern: &[bool], table: &TransitionTable) -> Limited<()> {
        let word = &mut self.words[place / WORD];
        let bit = place % WORD;
        let put =
            |bits: &mut u64, value: bool| *bits = *bits & !(1 << bit) | u64::from(value) << bit;
        let mut by_variable = vec![false; table.sources.len() + table.outputs.len()];
        for (at, &value) in pattern.iter().enumerate() {
            put(&mut word.sources[at], value);
            by_variable[table.sources[at].index()] = value;
        }
        for (bits, &set) in word
            .next
            .iter_mut()
            .flatten()
            .zip(table.next.iter().flatten())
        {
            put(
                bits,
                table
                    .diagrams
                    .holds(set, |variable| by_variable[variable.index()]),
            );
        }
        table
            .diagrams
            .budget
            .spend(UNITS_PER_PATTERN + table.next.len() as u64)
    }

    /// Puts a counterexample in the place of a sample. Once they are half of all, the room doubles.
    pub fn learn(&mut self, counterexample: &[bool], table: &TransitionTable) -> Limited<()> {
        self.set(self.counterexamples, counterexample, table)?;
        self.counterexamples += 1;
        if 2 * self.counterexamples == self.count() {
            self.words.extend_from_within(..);
        }
        Ok(())
    }

    pub fn simulate(&self, aig: &Aig) -> Values {
        let evaluate = |word: &Word| aig.evaluate([0].iter().chain(&word.sources).copied());
        self.words.iter().map(evaluate).collect()
    }

    /// The patterns in which the other value of a node would break the table. `users` are the
    /// gates that depend on it, in order.
    pub fn care(
        &self,
        aig: &Aig,
        values: &Values,
        node: Node,
        users: &[(Node, [Wire; 2])],
        table: &TransitionTable,
    ) -> Bits {
        let mut flipped = IndexVec::default();
        let mut by_variable = vec![0; table.sources.len() + table.outputs.len()];
        let mut scratch = Vec::new();
        let mut care = Bits::new();
        for (at, (word, values)) in self.words.iter().zip(values).enumerate() {
            flipped.clone_from(values);
            flipped[node] = !flipped[node];
            for &(user, [a, b]) in users {
                flipped[user] = a.read(&flipped) & b.read(&flipped);
            }

            let mut wrong = word.wrong_latches(aig, &flipped);
            let changes_outputs = aig
                .outputs
                .iter()
                .any(|wire| wire.read(&flipped) != wire.read(values));
            if changes_outputs {
                for (variable, &bits) in table.sources.iter().zip(&word.sources) {
                    by_variable[variable.index()] = bits;
                }
                for (variable, wire) in table.outputs.iter().zip(&aig.outputs) {
                    by_variable[variable.index()] = wire.read(&flipped);
                }
                wrong |= self.forbidden.run(&by_variable, &mut scratch);
            }
            if wrong != 0 {
                care.push((at, wrong));
            }
        }
        care
    }
}

impl Word {
    /// The patterns in which some latch gets a wrong next value.
    fn wrong_latches(&self, aig: &Aig, values: &IndexVec<Node, u64>) -> u64 {
        let mut wrong = 0;
        for (wire, [must_be_low, must_be_high]) in aig.latches.iter().zip(&self.next) {
            let is_high = wire.read(values);
            wrong |= is_high & must_be_low | !is_high & must_be_high;
        }
        wrong
    }
}

/// The pattern with a number. They go through all codes for each letter, and start again after the last.
fn numbered(number: usize, table: &TransitionTable) -> Vec<bool> {
    let codes = table.codes.as_slice();
    let letter = number / codes.len();
    let inputs = (0..table.inputs).map(|input| letter >> input & 1 == 1);
    inputs
        .chain(codes[number % codes.len()].iter().copied())
        .collect()
}

fn drawn(table: &TransitionTable, rng: &mut Rng) -> Vec<bool> {
    let codes = table.codes.as_slice();
    let code = &codes[rng.usize(..codes.len())];
    let inputs = (0..table.inputs).map(|_| rng.bool());
    inputs.chain(code.iter().copied()).collect()
}
