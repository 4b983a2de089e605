//! Following a run, to tell when it breaks an assumption.

use super::findings::{Clause, Describer};
use crate::index::IndexVec;
use crate::ltl::{Formula, Progression, Signal};
use crate::spec::{Side, Specification};

pub struct AssumptionMonitor {
    clauses: Vec<Clause>,
    progression: Progression,
    /// The inputs, and then the outputs.
    signals: Vec<Signal>,
    letter: IndexVec<Signal, bool>,
}

impl AssumptionMonitor {
    pub fn new(spec: &Specification) -> AssumptionMonitor {
        let mut spec = spec.clone();
        let mut assumptions = spec.clauses();
        let Specification {
            formulas, signals, ..
        } = &spec;
        let is_unknown =
            |signal: &Signal| signals.helpers.contains(signal) && signals.is_hidden(*signal);
        assumptions.retain(|clause| {
            clause.is_assumption() && !formulas.all_signals(clause.formula).iter().any(is_unknown)
        });
        let meanings = assumptions
            .iter()
            .map(|clause| clause.meaning(&mut spec.formulas))
            .collect();
        AssumptionMonitor {
            clauses: Describer::new(&mut spec).clauses(&assumptions),
            signals: spec
                .signals
                .of(Side::Input)
                .chain(spec.signals.of(Side::Output))
                .collect(),
            letter: IndexVec::filled(false, spec.signals.names.len()),
            progression: Progression::new(spec.formulas, meanings),
        }
    }

    /// Takes the bits of the inputs and then of the outputs, and gives the assumptions that this step breaks.
    pub fn step(&mut self, bits: &[bool]) -> Vec<&Clause> {
        for (&signal, &bit) in self.signals.iter().zip(bits) {
            self.letter[signal] = bit;
        }
        self.progression.step(self.letter.clone());
        let mut broken = Vec::new();
        for (pending, clause) in self.progression.pending.iter_mut().zip(&self.clauses) {
            if *pending == Formula::FALSE {
                // Each is told once.
                *pending = Formula::TRUE;
                broken.push(clause);
            }
        }
        broken
    }
}
