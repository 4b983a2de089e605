//! Sequential BDD sweeping (Kuehlmann and Krohm; van Eijk), for a circuit whose states are too many to list.
//!
//! A gate or latch is replaced by a constant, by an earlier wire or by one gate over earlier wires, if
//! the two agree in all reachable states. The last of these goes beyond the usual merging of equal
//! nodes. By induction over the steps of a run, every node that stays keeps its values. Samples suggest
//! the replacements, and decision diagrams confirm them.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::causality::Causality;
use super::wiring::Interface;
use crate::bdd::Function;
use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Builder, Copies, Netlist, Node, Relation, System, Wire, reachable};
use crate::engine::{Component, Context};
use crate::index::{Index, IndexVec, Interner};
use crate::preprocess::Problem;
use crate::tuning::Tuning;

/// The wires that are tried in pairs for one node.
const PAIRED: usize = 48;
/// The replacements of one node that may be refuted before it is left alone.
const ATTEMPTS: usize = 6;
/// Comparing this many words takes about as long as one step of an operation on diagrams.
const WORDS_PER_UNIT: u64 = 32;

/// The words that it takes to tell a wire from a node, about.
const WORDS_PER_WIRE: u64 = 4;
/// A latch that goes is worth a new gate in its place.
const SAVED_BY_LATCH: usize = 2;

/// Another sweep follows one that has saved at least one node in so many.
const WORTHWHILE: usize = 50;

/// A conjunction of two wires, negated or not. With `true` as the second it takes no gate.
#[derive(Clone, Copy)]
struct Definition {
    operands: [Wire; 2],
    negated: bool,
}

impl Definition {
    fn wire(wire: Wire) -> Definition {
        Definition {
            operands: [wire, Wire::TRUE],
            negated: false,
        }
    }
}

pub struct Sweeper<'a> {
    aig: &'a Aig,
    system: System,
    copies: Copies,
    /// The steps from reachable states.
    care: Function,
    /// For each word of 64 samples, the values of the nodes. Counterexamples take their places in turn.
    samples: Vec<IndexVec<Node, u64>>,
    counterexamples: usize,
    /// For the gates, and for the latches that have been replaced.
    definitions: IndexVec<Node, Option<Definition>>,
    readers: IndexVec<Node, u32>,
    /// The nodes that read a late input. No other node may come to do so.
    is_late: IndexVec<Node, bool>,
    rng: Rng,
}

impl<'a> Sweeper<'a> {
    /// `anchors` are wires of the circuit, in an order that suits diagrams.
    pub fn new(
        aig: &'a Aig,
        anchors: &[Wire],
        causality: &Causality,
        tuning: &Tuning,
        rng: Rng,
        budget: &Budget,
    ) -> Limited<Self> {
        let (netlist, copies) = Netlist::of(aig);
        let anchors: Vec<_> = anchors.iter().map(|anchor| anchor.read(&copies)).collect();
        let nodes = netlist.cone(copies.iter().copied());
        let mut system = System::new(netlist, &anchors, &FxHashMap::default(), tuning, budget)?;
        let initial = system.at_rest(&nodes)?;
        let relation = Relation::new(nodes, Vec::new(), &mut system)?;
        let reachable = reachable(initial, &relation, tuning, &mut system)?;
        let care = relation.steps_from(&reachable, &mut system)?;
        let definition = |node| {
            aig.operands(node).map(|operands| Definition {
                operands,
                negated: false,
            })
        };
        let mut sweeper = Sweeper {
            aig,
            system,
            care,
            samples: Vec::new(),
            counterexamples: 0,
            definitions: copies.indices().map(definition).collect(),
            readers: aig.readers(),
            is_late: causality.late_nodes(aig),
            copies,
            rng,
        };

        for _ in 0..tuning.swept_words {
            let mut sources = vec![0; aig.first_gate()];
            for bit in 0..u64::BITS {
                sweeper.draw(&sweeper.care.clone(), &mut sources, bit)?;
            }
            sweeper.samples.push(aig.evaluate(sources));
        }
        Ok(sweeper)
    }

    /// Puts the inputs and latches of one of some steps into a bit of their words.
    fn draw(&mut self, steps: &Function, sources: &mut [u64], bit: u32) -> Limited<()> {
        let values = self.system.manager.draw(steps, &mut self.rng);
        for (word, copy) in sources.iter_mut().zip(self.copies.iter()).skip(1) {
            let value = values[self.system.bit(copy.node())];
            *word = *word & !(1 << bit) | u64::from(value) << bit;
        }
        self.system.manager.budget().spend(values.len() as u64)
    }

    /// Goes over the latches, and then over the gates from the outputs down. The circuit is valid at all times.
    pub fn sweep(&mut self) -> Limited<()> {
        let latches = (1 + self.aig.inputs..self.aig.first_gate()).rev();
        let gates = (self.aig.first_gate()..self.aig.node_count()).rev();
        for node in latches.chain(gates).map(Node::new) {
            if self.readers[node] > 0 {
                self.replace(node)?;
            }
        }
        Ok(())
    }

    fn replace(&mut self, node: Node) -> Limited<()> {
        let old = self.definitions[node];
        // What only this node reads goes with it.
        let saved = old.map_or(SAVED_BY_LATCH, |old| self.release(old));
        let found = self.confirmed(node, saved);
        self.definitions[node] = found.unwrap_or(None).or(old);
        if let Some(definition) = self.definitions[node] {
            self.hold(definition);
        }
        found.map(|_| ())
    }

    /// Takes a reader from the operands, and from those of the gates that are left without one.
    /// Returns the gates that are saved.
    fn release(&mut self, definition: Definition) -> usize {
        let mut saved = 1;
        let mut pending = definition.operands.to_vec();
        while let Some(node) = pending.pop().map(Wire::node) {
            self.readers[node] = self.readers[node].saturating_sub(1);
            if let (0, Some(inner)) = (self.readers[node], self.definitions[node]) {
                saved += 1;
                pending.extend(inner.operands);
            }
        }
        saved
    }

    fn hold(&mut self, definition: Definition) {
        let mut pending = definition.operands.to_vec();
        while let Some(node) = pending.pop().map(Wire::node) {
            self.readers[node] += 1;
            if let (1, Some(inner)) = (self.readers[node], self.definitions[node]) {
                pending.extend(inner.operands);
            }
        }
    }

    /// A definition of a node that takes fewer gates than are saved.
    fn confirmed(&mut self, node: Node, saved: usize) -> Limited<Option<Definition>> {
        for _ in 0..ATTEMPTS {
            let Some(candidate) = self.candidate(node, saved)? else {
                break;
            };
            let [a, b] = candidate.operands;
            let wires = [Wire::of(node), a, b].map(|wire| wire.read(&self.copies));
            let functions = self.system.functions(&wires)?;
            let manager = &mut self.system.manager;
            let both = manager.and(&functions[1], &functions[2])?;
            let differs = !manager.iff(&functions[0], &both.negated_if(candidate.negated))?;
            if !manager.meets(&differs, &self.care)? {
                return Ok(Some(candidate));
            }
            let witnesses = manager.and(&differs, &self.care)?;
            self.learn(&witnesses)?;
        }
        Ok(None)
    }

    fn learn(&mut self, witnesses: &Function) -> Limited<()> {
        let word = self.counterexamples % self.samples.len();
        let bit = (self.counterexamples / self.samples.len()) as u32 % u64::BITS;
        self.counterexamples += 1;
        let mut sources = self.samples[word]
            .iter()
            .copied()
            .take(self.aig.first_gate())
            .collect::<Vec<_>>();
        self.draw(witnesses, &mut sources, bit)?;
        self.samples[word] = self.aig.evaluate(sources);
        self.system
            .manager
            .budget()
            .spend(self.aig.node_count() as u64 / WORDS_PER_UNIT)
    }

    /// A definition that agrees with a node on the samples.
    fn candidate(&self, node: Node, saved: usize) -> Limited<Option<Definition>> {
        let is_free = |&other: &Node| self.readers[other] > 0 || self.definitions[other].is_none();
        let is_allowed = |&other: &Node| self.is_late[node] || !self.is_late[other];
        let is_kept =
            |&other: &Node| self.aig.operands(other).is_some() || self.definitions[other].is_none();
        let others = (0..node.index())
            .map(Node::new)
            .filter(is_free)
            .filter(is_allowed)
            .filter(is_kept);
        let wires: Vec<_> = others
            .flat_map(|other| [Wire::of(other), !Wire::of(other)])
            .collect();
        self.system
            .manager
            .budget()
            .spend(WORDS_PER_WIRE * wires.len() as u64 / WORDS_PER_UNIT)?;
        let is_and = |goal: Wire, a: Wire, b: Wire| {
            let mut words = self.samples.iter();
            words.all(|values| goal.read(values) == a.read(values) & b.read(values))
        };
        let goal = Wire::of(node);
        if let Some(&wire) = wires.iter().find(|&&wire| is_and(goal, wire, wire)) {
            return Ok(Some(Definition::wire(wire)));
        }
        if saved < 2 {
            return Ok(None);
        }
        for negated in [false, true] {
            let goal = goal.negated_if(negated);
            let mut implied: Vec<_> = wires
                .iter()
                .copied()
                .filter(|&wire| is_and(goal, goal, wire))
                .collect();
            // Those that are true least often leave least for the other one to do.
            let ones = |wire: &Wire| {
                self.samples
                    .iter()
                    .map(|values| wire.read(values).count_ones())
                    .sum::<u32>()
            };
            implied.sort_by_cached_key(ones);
            for (at, &a) in implied.iter().enumerate().take(PAIRED) {
                if let Some(&b) = implied[at + 1..].iter().find(|&&b| is_and(goal, a, b)) {
                    return Ok(Some(Definition {
                        operands: [a, b],
                        negated,
                    }));
                }
            }
        }
        Ok(None)
    }

    /// The circuit as it is now, without the gates and latches that nothing reads.
    pub fn circuit(&self) -> Aig {
        let mut builder = Builder::new(self.aig.inputs, self.aig.latches.len());
        let mut images = Copies::default();
        for (node, definition) in self.definitions.entries() {
            images.push(match definition {
                Some(Definition {
                    operands: [a, b],
                    negated,
                }) => builder
                    .and(a.read(&images), b.read(&images))
                    .negated_if(*negated),
                None => Wire::of(node),
            });
        }
        let copied = |wires: &[Wire]| wires.iter().map(|wire| wire.read(&images)).collect();
        let aig = Aig {
            latches: copied(&self.aig.latches),
            outputs: copied(&self.aig.outputs),
            ..builder.aig
        };
        aig.pruned()
    }
}

/// Sweeps for as long as that gains and the budget lasts. `anchors` are the places of the inputs,
/// followed by the outputs, in an order that suits diagrams.
pub fn swept(
    mut aig: Aig,
    anchors: &[usize],
    causality: &Causality,
    tuning: &Tuning,
    seed: u64,
    budget: &Budget,
) -> Aig {
    loop {
        let ports: Vec<_> = (0..aig.inputs)
            .map(|at| aig.input(at))
            .chain(aig.outputs.iter().copied())
            .collect();
        let wires: Vec<_> = anchors.iter().map(|&place| ports[place]).collect();
        let Ok(mut sweeper) = Sweeper::new(
            &aig,
            &wires,
            causality,
            tuning,
            Rng::with_seed(seed),
            budget,
        ) else {
            return aig;
        };
        let outcome = sweeper.sweep();
        let smaller = sweeper.circuit();
        let gain = aig.size().saturating_sub(smaller.size());
        if gain > 0 {
            aig = smaller;
        }
        if outcome.is_err() || gain * WORTHWHILE <= aig.size() {
            return aig;
        }
    }
}

/// Shrinks a component of a problem's strategy, if it comes as a circuit. It gives the same outputs as before.
pub fn sweep_component(
    component: &mut Component,
    problem: &Problem,
    context: &Context,
    budget: &Budget,
) {
    let Component::Circuit { block, order } = component else {
        return;
    };
    let ports = Interner::from_iter(block.reads.iter().chain(&block.drives).copied());
    let anchors = Vec::from_iter(order.iter().filter_map(|signal| ports.get_index_of(signal)));
    let causality = Interface::of(block).causality(&problem.turns);
    let mut tuning = *context.tuning;
    if !problem.signals.counters.is_empty() {
        tuning = tuning.for_timers();
    }
    block.aig = swept(
        std::mem::take(&mut block.aig),
        &anchors,
        &causality,
        &tuning,
        context.settings.seed,
        budget,
    );
}
