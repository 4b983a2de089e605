//! A symbolic game whose logic is still propositional formulas, and its translation into gates.

use super::history::Latches;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::circuit::{Builder, Gates, Wire};
use crate::index::{IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Signal};
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::symbolic::{Behaviour, Game, Invariant, Objective, Port, Termination};

/// What an invariant asks.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Rules {
    pub in_every_step: Vec<Formula>,
    /// On finite traces, what it asks of the last step besides.
    pub in_last_step: Vec<Formula>,
}

impl Rules {
    /// Adds a latch that records a failure of the rules, and gives a colour that a play has
    /// infinitely often, or in its last step, exactly if they never fail.
    pub fn as_colour(&self, latches: &mut Latches, formulas: &mut Formulas) -> Formula {
        let latch = latches.add();
        let has_failed = formulas.signal(latch);
        let holds = formulas.and(self.in_every_step.iter().copied());
        latches.next[&latch] = formulas.or([has_failed, !holds]);
        if formulas.last().is_none() {
            return !has_failed;
        }
        // A failure in the last step would reach the latch too late.
        formulas.and(
            [!has_failed, holds]
                .into_iter()
                .chain(self.in_last_step.iter().copied()),
        )
    }
}

pub struct PropositionalGame {
    pub formulas: Formulas,
    pub latches: Latches,
    pub invariants: IndexVec<Invariant, Rules>,
    pub objectives: IndexVec<Variable, Objective<Formula>>,
    pub conditions: Diagrams,
    /// What the follower wants.
    pub condition: Bdd,
    pub behaviour: Option<Behaviour<Formula>>,
}

impl PropositionalGame {
    /// `problem` is the one that it was compiled from, and `signals` are its own in the order to start in.
    pub fn into_gates(self, problem: &Problem, signals: Vec<Signal>) -> Game {
        let last = self.formulas.last();
        let mut signals = Interner::from_iter(signals);
        if self.behaviour.is_some() {
            // A behaviour may speak of signals that the formula does not have.
            let sides = [Side::Input, Side::Output].into_iter();
            signals.extend(sides.flat_map(|side| problem.signals.of(side)));
        }
        signals.retain(|&signal| Some(signal) != last && !self.latches.outputs.contains(&signal));

        let mut logic = Builder::new(signals.len(), self.latches.next.len());
        let mut gates = Gates::new(&self.formulas);
        for (at, &signal) in signals.iter().enumerate() {
            gates.signals.insert(signal, logic.aig.input(at));
        }
        for (at, &latch) in self.latches.next.keys().enumerate() {
            gates.signals.insert(latch, logic.aig.latch(at));
        }
        for (at, &next) in self.latches.next.values().enumerate() {
            logic.aig.latches[at] = gates.wire(next, &mut logic);
        }

        // A latch that nothing can set has been removed.
        let wire_of = |latch: &Signal| gates.signals.get(latch).copied();
        let outputs = self.latches.outputs.iter();
        logic.aig.outputs = outputs
            .map(|latch| wire_of(latch).unwrap_or(Wire::FALSE))
            .collect();
        let latches_of = |bits: &Vec<Signal>| {
            let latches = bits
                .iter()
                .filter(|&bit| self.latches.outputs.contains(bit));
            Vec::from_iter(latches.filter_map(wire_of).map(Wire::node))
        };
        let counters = problem.signals.counters.iter().map(latches_of).collect();

        let mut invariants = IndexVec::default();
        let mut in_last_step = IndexVec::default();
        for rules in self.invariants.iter() {
            invariants.push(gates.wires(&rules.in_every_step, &mut logic));
            let last_rules = gates.wires(&rules.in_last_step, &mut logic);
            in_last_step.push(logic.all(last_rules));
        }
        let behaviour = self.behaviour;
        let behaviour = behaviour.map(|it| it.map(|steps| gates.wire(steps, &mut logic)));
        let objectives = self.objectives.iter().map(|&objective| match objective {
            Objective::Buchi(colour) => Objective::Buchi(gates.wire(colour, &mut logic)),
            Objective::Safety { invariant, release } => Objective::Safety { invariant, release },
            Objective::Termination => Objective::Termination,
        });
        let port = |signal| Port {
            signal,
            owner: problem.turns.of(signal).role(),
        };
        Game {
            objectives: objectives.collect(),
            logic,
            inputs: signals.into_iter().map(port).collect(),
            outputs: self.latches.outputs.iter().copied().map(port).collect(),
            counters,
            behaviour,
            invariants,
            conditions: self.conditions,
            condition: self.condition,
            termination: last.map(|signal| Termination {
                player: problem.role(Side::Output),
                signal,
                in_last_step,
            }),
        }
    }
}
