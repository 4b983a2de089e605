//! Simulation-guided Boolean resubstitution (Lee, Riener, Mishchenko, Brayton and De Micheli).
//!
//! Each gate is rebuilt from other wires, wherever the transition table leaves room for it. Candidates
//! come from simulating patterns. If the patterns are not all there are, a change is kept only once it
//! is confirmed, and a counterexample joins the patterns. The authors confirm equivalence with a SAT
//! solver. We confirm with decision diagrams that the table, which is a relation, is still kept.

use std::cell::Cell;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::express::{Demand, Expresser};
use super::patterns::{Patterns, Values};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::circuit::{Aig, Expression, Functions, Node, Wire};
use crate::index::IndexVec;
use crate::minimise::machine::TransitionTable;
use crate::tuning::Tuning;

/// The gates that may take the place of one.
const MOST_GATES: usize = 3;
/// One unit of work simulates or compares this many words.
const SIMULATED_PER_UNIT: usize = 12;
const COMPARED_PER_UNIT: u64 = 6;
/// The work of finding the divisors and copying the circuit, for each of its nodes.
const UNITS_PER_NODE: usize = 2;

pub struct Resubstituter<'a> {
    table: &'a mut TransitionTable,
    rng: &'a mut Rng,
    patterns: Patterns,
    /// Those of the circuit as it is now.
    values: Values,
    /// The words that have been compared since the budget was last told.
    compared: Cell<u64>,
}

/// A gate that is to be rebuilt.
struct Site {
    node: Node,
    /// The other gates that depend on it, in order.
    users: Vec<(Node, [Wire; 2])>,
    /// The wires that it may be rebuilt from.
    divisors: Vec<Wire>,
    /// The gates that go with it, itself included.
    freed: usize,
}

impl<'a> Resubstituter<'a> {
    pub fn new(
        table: &'a mut TransitionTable,
        tuning: &Tuning,
        rng: &'a mut Rng,
    ) -> Limited<Resubstituter<'a>> {
        Ok(Resubstituter {
            patterns: Patterns::new(table, tuning, rng)?,
            table,
            rng,
            values: Values::new(),
            compared: Cell::new(0),
        })
    }

    /// Goes over the gates until some passes in a row gain nothing. The circuit is valid at all times.
    pub fn run(&mut self, aig: &mut Aig, patience: usize) -> Limited<()> {
        self.values = self.patterns.simulate(aig);
        let mut idle_passes = 0;
        while idle_passes <= patience && !aig.gates.is_empty() {
            let before = aig.size();
            self.pass(aig)?;
            idle_passes = if aig.size() < before {
                0
            } else {
                idle_passes + 1
            };
        }
        Ok(())
    }

    /// From the last gate down.
    fn pass(&mut self, aig: &mut Aig) -> Limited<()> {
        let mut remaining = aig.gates.len();
        while let Some(gate) = remaining.checked_sub(1) {
            let others = aig.gates.len() - 1;
            self.resubstitute(aig, aig.gate(gate))?;
            // The other gates that have gone stood before this one.
            let gone = others.saturating_sub(aig.gates.len());
            remaining = gate.saturating_sub(gone).min(aig.gates.len());
        }
        Ok(())
    }

    fn resubstitute(&mut self, aig: &mut Aig, node: Node) -> Limited<()> {
        let site = self.site(aig, node);
        while let Some(expression) = self.candidate(aig, &site)? {
            let changed = aig.with_replaced(node, &expression).without_unread_gates();
            let Some(counterexample) = self.counterexample(&changed)? else {
                *aig = changed;
                self.values = self.patterns.simulate(aig);
                break;
            };
            self.patterns.learn(&counterexample, self.table)?;
            self.values = self.patterns.simulate(aig);
        }
        Ok(())
    }

    fn site(&mut self, aig: &Aig, node: Node) -> Site {
        let is_user = aig.dependents(|other| other == node);
        let is_freed = freed(aig, node);
        // An early output must not come to depend on a late input.
        let causality = &self.table.causality;
        let is_early = causality.has_early_outputs() && causality.early_nodes(aig)[node];
        let is_late = is_early.then(|| causality.late_nodes(aig));
        let is_too_late = |other| is_late.as_ref().is_some_and(|is_late| is_late[other]);

        let mut users = Vec::new();
        let mut divisors = Vec::new();
        for other in is_user.indices().filter(|&other| other != node) {
            if is_user[other] {
                users.push((
                    other,
                    aig.operands(other).expect("only gates depend on a gate"),
                ));
            } else if !is_freed[other] && !is_too_late(other) {
                divisors.extend([Wire::of(other), !Wire::of(other)]);
            }
        }
        self.rng.shuffle(&mut divisors);
        Site {
            node,
            users,
            divisors,
            freed: is_freed.iter().filter(|&&is_freed| is_freed).count(),
        }
    }

    /// Another expression of no more gates that keeps the table on the patterns.
    fn candidate(&self, aig: &Aig, site: &Site) -> Limited<Option<Expression>> {
        let simulating = self.patterns.simulation_size(aig) / SIMULATED_PER_UNIT;
        let copying = UNITS_PER_NODE * aig.node_count();
        let comparing = self.compared.take() / COMPARED_PER_UNIT;
        self.table
            .diagrams
            .budget
            .spend((simulating + copying) as u64 + comparing)?;

        let care = self
            .patterns
            .care(aig, &self.values, site.node, &site.users, self.table);
        let expresser = Expresser {
            values: &self.values,
            divisors: &site.divisors,
            compared: &self.compared,
        };
        let demand = Demand {
            low: &expresser.within(&care, !Wire::of(site.node)),
            high: &expresser.within(&care, Wire::of(site.node)),
        };
        Ok(expresser.express(demand, site.freed.min(MOST_GATES), aig.operands(site.node)))
    }

    /// A pattern on which a circuit breaks the table.
    fn counterexample(&mut self, aig: &Aig) -> Limited<Option<Vec<bool>>> {
        if self.patterns.is_exhaustive {
            return Ok(None);
        }
        let wrong = self.some_faults(aig)?;
        if wrong == Bdd::FALSE {
            return Ok(None);
        }
        let path = self.table.diagrams.path(wrong, |_| self.rng.bool());
        let fixed = FxHashMap::from_iter(path);
        let value = |variable| {
            fixed
                .get(variable)
                .copied()
                .unwrap_or_else(|| self.rng.bool())
        };
        Ok(Some(self.table.sources.iter().map(value).collect()))
    }

    /// The patterns with wrong outputs, or else those with a wrong next value of one latch.
    fn some_faults(&mut self, aig: &Aig) -> Limited<Bdd> {
        let TransitionTable {
            diagrams,
            sources,
            outputs,
            forbidden,
            next,
            ..
        } = &mut *self.table;
        let variables = sources.iter().map(|&variable| diagrams.variable(variable));
        let mut functions = Functions::new(aig, variables.collect::<Limited<Vec<_>>>()?);
        let mut images = FxHashMap::default();
        for (&output, &wire) in outputs.iter().zip(&aig.outputs) {
            images.insert(output, functions.of(wire, diagrams)?);
        }
        diagrams
            .budget
            .spend(self.patterns.forbidden_size() as u64)?;
        let image = |variable| images.get(&variable).copied();
        let mut wrong = diagrams.substitute(*forbidden, &image, &mut FxHashMap::default())?;

        for (&wire, &[must_be_low, must_be_high]) in aig.latches.iter().zip(next.iter()) {
            if wrong != Bdd::FALSE {
                break;
            }
            let is_high = functions.of(wire, diagrams)?;
            wrong = diagrams.ite(is_high, must_be_low, must_be_high)?;
        }
        Ok(wrong)
    }
}

/// The gates that go if a gate goes, itself included.
fn freed(aig: &Aig, gate: Node) -> IndexVec<Node, bool> {
    let mut readers = aig.readers();
    let mut is_freed = IndexVec::filled(false, aig.node_count());
    let mut pending = vec![gate];
    while let Some(node) = pending.pop() {
        let Some(operands) = aig.operands(node) else {
            continue;
        };
        is_freed[node] = true;
        for operand in operands.map(Wire::node) {
            readers[operand] -= 1;
            if readers[operand] == 0 {
                pending.push(operand);
            }
        }
    }
    is_freed
}
