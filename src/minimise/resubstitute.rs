//! Rewiring: each gate is rebuilt from other wires wherever the table leaves room for it.
//!
//! Candidates come from simulating patterns, 64 to a word. If the patterns are not all there are,
//! a change is kept only once decision diagrams confirm it; a counterexample joins the patterns.

use std::cell::Cell;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::table::Table;
use crate::bdd::{Bdd, Variable};
use crate::budget::Limited;
use crate::circuit::{Aig, Expression, Functions, Node, Wire};
use crate::index::{Index, IndexVec};

/// Up to this many patterns, all are simulated.
const EXHAUSTIVE: usize = 1 << 13;
const SAMPLED_WORDS: usize = 16;
/// The wires that are tried in pairs for one gate.
const PAIRED: usize = 40;

/// A set of patterns: the words that have any, each with their bits.
type Bits = Vec<(usize, u64)>;

pub struct Rewirer<'a> {
    table: &'a mut Table,
    rng: &'a mut Rng,
    exhaustive: bool,
    /// For each word, the values of the inputs and latches.
    patterns: Vec<Vec<u64>>,
    /// For each word and latch, where the next value must be false and where true.
    next: Vec<Vec<[u64; 2]>>,
    /// The nodes of the table's forbidden letters, children first: a variable and two earlier places.
    forbidden: Vec<(Variable, usize, usize)>,
    /// For each word, the values of the circuit's nodes.
    values: Vec<IndexVec<Node, u64>>,
    counterexamples: usize,
    /// The words that have been compared since the budget was last told.
    compared: Cell<u64>,
}

impl<'a> Rewirer<'a> {
    pub fn new(table: &'a mut Table, rng: &'a mut Rng) -> Limited<Rewirer<'a>> {
        let all = 1usize
            .checked_shl(table.inputs as u32)
            .and_then(|letters| letters.checked_mul(table.codes.len()));
        let all = all.filter(|&count| count <= EXHAUSTIVE);
        let mut nodes = table.diagrams.nodes(&[table.forbidden]);
        nodes.sort_by_key(|&node| std::cmp::Reverse(table.diagrams.top(node)));
        let places: FxHashMap<Bdd, usize> = [Bdd::FALSE, Bdd::TRUE]
            .iter()
            .chain(&nodes)
            .copied()
            .zip(0..)
            .collect();
        let forbidden = nodes
            .iter()
            .map(|&node| table.diagrams.branch(node))
            .map(|(variable, low, high)| (variable, places[&low], places[&high]))
            .collect();
        let words = all.map_or(SAMPLED_WORDS, |count| count.div_ceil(64));
        let (patterns, next) = (
            vec![vec![0; table.sources.len()]; words],
            vec![vec![[0; 2]; table.next.len()]; words],
        );
        let mut rewirer = Rewirer {
            table,
            rng,
            exhaustive: all.is_some(),
            patterns,
            next,
            forbidden,
            values: Vec::new(),
            counterexamples: 0,
            compared: Cell::new(0),
        };
        // In a random order, the first word tells most wires apart.
        let mut places: Vec<_> = (0..64 * words).collect();
        rewirer.rng.shuffle(&mut places);
        for (at, place) in places.into_iter().enumerate() {
            let (codes, inputs) = (&rewirer.table.codes, rewirer.table.inputs);
            let code = &(**codes)[if all.is_some() {
                at % codes.len()
            } else {
                rewirer.rng.usize(..codes.len())
            }];
            let letter = (0..inputs).map(|input| {
                if all.is_some() {
                    (at / codes.len()) >> input & 1 == 1
                } else {
                    rewirer.rng.bool()
                }
            });
            let pattern: Vec<_> = letter.chain(code.iter().copied()).collect();
            rewirer.set_pattern(place, &pattern)?;
        }
        Ok(rewirer)
    }

    fn set_pattern(&mut self, at: usize, pattern: &[bool]) -> Limited<()> {
        let (table, mask) = (&*self.table, 1 << (at % 64));
        let put =
            |word: &mut u64, value: bool| *word = if value { *word | mask } else { *word & !mask };
        let mut by_variable = vec![false; table.sources.len() + table.outputs.len()];
        for ((word, &value), variable) in self.patterns[at / 64]
            .iter_mut()
            .zip(pattern)
            .zip(&table.sources)
        {
            put(word, value);
            by_variable[variable.index()] = value;
        }
        for (word, &set) in self.next[at / 64]
            .iter_mut()
            .flatten()
            .zip(table.next.iter().flatten())
        {
            put(
                word,
                table
                    .diagrams
                    .holds(set, |variable| by_variable[variable.index()]),
            );
        }
        table.diagrams.budget.spend(2 + table.next.len() as u64)
    }

    fn simulate(&mut self, aig: &Aig) {
        self.values = self
            .patterns
            .iter()
            .map(|sources| aig.evaluate([0].into_iter().chain(sources.iter().copied())))
            .collect();
    }

    /// Goes over the gates until some passes in a row gain nothing. The circuit is valid at all times.
    pub fn run(&mut self, aig: &mut Aig, patience: usize) -> Limited<()> {
        let mut idle = 0;
        self.simulate(aig);
        while idle <= patience && !aig.gates.is_empty() {
            let (before, mut gate) = (aig.size(), aig.gates.len());
            while gate > 0 {
                let size = aig.gates.len();
                self.rewire(aig, Node::new(aig.first_gate() + gate - 1))?;
                gate = (gate - 1)
                    .saturating_sub(size.saturating_sub(aig.gates.len() + 1))
                    .min(aig.gates.len());
            }
            idle = if aig.size() < before { 0 } else { idle + 1 };
        }
        Ok(())
    }

    fn rewire(&mut self, aig: &mut Aig, node: Node) -> Limited<()> {
        let (users, freed) = (aig.dependents(|other| other == node), freed(aig, node));
        let gain = freed.iter().filter(|&&freed| freed).count();
        // An output that may not see the inputs must not come to depend on them.
        let blind = self.table.leads && aig.cone(aig.outputs.iter().copied(), false)[node];
        let sighted = aig.dependents(|other| aig.is_input(other));
        let divisors = users
            .indices()
            .filter(|&other| !(users[other] || freed[other] || (blind && sighted[other])));
        let mut divisors: Vec<_> = divisors
            .flat_map(|other| [Wire::of(other), !Wire::of(other)])
            .collect();
        self.rng.shuffle(&mut divisors);
        loop {
            self.table.diagrams.budget.spend(
                (self.values.len() * (aig.node_count() + self.forbidden.len()) / 12
                    + 2 * aig.node_count()) as u64
                    + self.compared.take() / 6,
            )?;
            let care = self.care(aig, node, &users);
            let [off, on] =
                [true, false].map(|negate| self.within(&care, Wire::of(node).negated_if(negate)));
            let current = aig.operands(node).expect("only gates are rewired");
            let Some(expression) = self.express(&off, &on, &divisors, gain.min(3), current) else {
                return Ok(());
            };
            let changed = aig.with_replaced(node, false, &expression);
            let counterexample = self.counterexample(&changed)?;
            match &counterexample {
                None => *aig = changed,
                Some(pattern) => {
                    self.set_pattern(self.counterexamples % (64 * self.patterns.len()), pattern)?;
                    self.counterexamples += 1;
                    if self.counterexamples == 64 * self.patterns.len() / 2 {
                        self.patterns.extend_from_within(..);
                        self.next.extend_from_within(..);
                    }
                }
            }
            self.simulate(aig);
            if counterexample.is_none() {
                return Ok(());
            }
        }
    }

    /// The patterns in which the other value of a node would break the table.
    fn care(&self, aig: &Aig, node: Node, users: &IndexVec<Node, bool>) -> Bits {
        let users: Vec<_> = users
            .indices()
            .filter(|&user| users[user] && user != node)
            .filter_map(|user| Some((user, aig.operands(user)?)))
            .collect();
        let mut by_variable = vec![0; self.table.sources.len() + self.table.outputs.len()];
        let (mut values, mut results) = (IndexVec::default(), Vec::new());
        let word = |word: usize| {
            values.clone_from(&self.values[word]);
            values[node] = !values[node];
            for &(user, [a, b]) in &users {
                values[user] = a.read(&values) & b.read(&values);
            }
            let next = aig
                .latches
                .iter()
                .zip(&self.next[word])
                .map(|(wire, [off, on])| (wire.read(&values), off, on));
            let wrong = next.fold(0, |wrong, (value, off, on)| {
                wrong | value & off | !value & on
            });
            if aig
                .outputs
                .iter()
                .all(|wire| wire.read(&values) == wire.read(&self.values[word]))
            {
                return wrong;
            }
            let outputs = aig.outputs.iter().map(|wire| wire.read(&values));
            for (variable, value) in self
                .table
                .sources
                .iter()
                .chain(&self.table.outputs)
                .zip(self.patterns[word].iter().copied().chain(outputs))
            {
                by_variable[variable.index()] = value;
            }
            results.clear();
            results.extend([0, !0]);
            for &(variable, low, high) in &self.forbidden {
                let test: u64 = by_variable[variable.index()];
                results.push(test & results[high] | !test & results[low]);
            }
            wrong
                | if self.forbidden.is_empty() {
                    0
                } else {
                    results[results.len() - 1]
                }
        };
        (0..self.values.len())
            .map(word)
            .enumerate()
            .filter(|&(_, bits)| bits != 0)
            .collect()
    }

    fn within(&self, set: &Bits, wire: Wire) -> Bits {
        set.iter()
            .map(|&(word, bits)| (word, bits & wire.read(&self.values[word])))
            .filter(|&(_, bits)| bits != 0)
            .collect()
    }

    /// Whether some wires are never all true within a set.
    fn avoids<const N: usize>(&self, set: &Bits, wires: [Wire; N]) -> bool {
        let meeting = set.iter().position(|&(word, bits)| {
            wires
                .iter()
                .fold(bits, |all, wire| all & wire.read(&self.values[word]))
                != 0
        });
        self.compared
            .set(self.compared.get() + 1 + meeting.unwrap_or(set.len()) as u64);
        meeting.is_none()
    }

    /// An expression of at most `gates` gates that is false on `off` and true on `on`, other than the `current` one.
    fn express(
        &self,
        off: &Bits,
        on: &Bits,
        divisors: &[Wire],
        gates: usize,
        current: [Wire; 2],
    ) -> Option<Expression> {
        // The wires that can be an operand of a conjunction, and of a negated one.
        let operands = [on, off].map(|set| {
            divisors
                .iter()
                .copied()
                .filter(|&wire| self.avoids(set, [!wire]))
                .collect::<Vec<_>>()
        });
        if let Some(&wire) = operands[0]
            .iter()
            .filter(|&&wire| self.avoids(off, [wire]))
            .min()
        {
            return Some(Expression::Wire(wire));
        }
        let sides = [(false, off, on), (true, on, off)];
        let and = |a, b, negated| Expression::And(Box::new([Expression::Wire(a), b]), negated);
        for (operands, (negated, off, _)) in operands.iter().zip(sides).filter(|_| gates > 0) {
            let operands: Vec<_> = operands
                .iter()
                .copied()
                .filter(|&wire| wire != Wire::TRUE)
                .take(4 * PAIRED)
                .collect();
            for (at, &a) in operands.iter().enumerate() {
                let fits =
                    |&&b: &&Wire| [a.max(b), a.min(b)] != current && self.avoids(off, [a, b]);
                if let Some(&b) = operands[..at].iter().find(fits) {
                    return Some(and(a, Expression::Wire(b), negated));
                }
            }
        }
        for (operands, (negated, off, on)) in operands.iter().zip(sides).filter(|_| gates > 1) {
            for &a in operands
                .iter()
                .filter(|&&wire| wire != Wire::TRUE)
                .take(6 / gates)
            {
                if let Some(rest) = self.express(
                    &self.within(off, a),
                    on,
                    divisors,
                    gates - 1,
                    [Wire::FALSE; 2],
                ) {
                    return Some(and(a, rest, negated));
                }
            }
        }
        None
    }

    /// A pattern on which a circuit breaks the table.
    fn counterexample(&mut self, aig: &Aig) -> Limited<Option<Vec<bool>>> {
        if self.exhaustive {
            return Ok(None);
        }
        let Table {
            diagrams,
            sources,
            outputs,
            forbidden,
            next,
            ..
        } = &mut *self.table;
        let variables = sources
            .iter()
            .map(|&variable| diagrams.literal(variable, true))
            .collect::<Limited<Vec<_>>>()?;
        let mut functions = Functions::new(aig, variables);
        let images = outputs
            .iter()
            .zip(&aig.outputs)
            .map(|(&output, &wire)| Ok((output, functions.of(wire, diagrams)?)));
        let images = images.collect::<Limited<FxHashMap<_, _>>>()?;
        diagrams.budget.spend(self.forbidden.len() as u64)?;
        let mut wrong = diagrams.substitute(
            *forbidden,
            &|variable| images.get(&variable).copied(),
            &mut FxHashMap::default(),
        )?;
        for (&wire, &[off, on]) in aig.latches.iter().zip(next.iter()) {
            if wrong == Bdd::FALSE {
                let f = functions.of(wire, diagrams)?;
                wrong = diagrams.ite(f, off, on)?;
            }
        }
        let fixed: FxHashMap<_, _> = diagrams
            .path(wrong, |_| self.rng.bool())
            .into_iter()
            .collect();
        let pattern = sources.iter().map(|variable| {
            fixed
                .get(variable)
                .copied()
                .unwrap_or_else(|| self.rng.bool())
        });
        Ok((wrong != Bdd::FALSE).then(|| pattern.collect()))
    }
}

/// The gates that go if a gate goes, itself included.
fn freed(aig: &Aig, node: Node) -> IndexVec<Node, bool> {
    let mut uses = IndexVec::<Node, u32>::filled(0, aig.node_count());
    aig.gates
        .iter()
        .flatten()
        .chain(&aig.latches)
        .chain(&aig.outputs)
        .for_each(|wire| uses[wire.node()] += 1);
    let (mut freed, mut pending) = (IndexVec::filled(false, aig.node_count()), vec![node]);
    while let Some(node) = pending.pop() {
        for operand in aig.operands(node).into_iter().flatten().map(Wire::node) {
            freed[node] = true;
            uses[operand] -= 1;
            pending.extend((uses[operand] == 0).then_some(operand));
        }
    }
    freed
}
