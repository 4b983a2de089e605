//! Reading a clause as the definition of an output.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ltl::{Formula, Formulas, Signal, View};
use crate::preprocess::problem::Problem;
use crate::spec::Side;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// The output is a latch, and has the value one step later.
    NextStep,
    SameStep,
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub rule: Formula,
    pub value: Formula,
    pub timing: Timing,
    /// What a latch starts at.
    pub initial: bool,
}

/// Each output that is not a latch comes after those that it reads.
pub type Definitions = IndexMap<Signal, Definition, FxBuildHasher>;

/// The clauses that the circuit of some definitions meets.
pub fn met_clauses(definitions: &Definitions, formulas: &mut Formulas) -> FxHashSet<Formula> {
    let mut clauses = FxHashSet::default();
    for (&signal, definition) in definitions {
        clauses.insert(definition.rule);
        if definition.timing == Timing::NextStep {
            clauses.insert(formulas.signal(signal).negated_if(!definition.initial));
        }
    }
    clauses
}

/// The ways to read a clause as `G (x ↔ value)`, as `G (X x ↔ value)`, or as `G x`. A latch starts at false.
pub fn readings_of(rule: Formula, problem: &mut Problem) -> Vec<(Signal, Definition)> {
    let formulas = &mut problem.formulas;
    let is_last = formulas.is_last();
    let Some(whole) = formulas.under_globally(rule) else {
        return Vec::new();
    };
    // A rule that holds in every step also holds in all but the last.
    let body = match formulas.view(whole) {
        View::Or(cases) => formulas.or(cases.into_iter().filter(|&case| case != is_last)),
        _ => whole,
    };
    let sides = match formulas.view(body) {
        View::Iff(a, b) => vec![(a, b), (b, a)],
        _ => vec![(body, Formula::TRUE)],
    };
    let is_spared_at_end = body != whole || is_last == Formula::FALSE;
    let mut readings = Vec::new();
    for (target, value) in sides {
        let (target, timing) = match formulas.view(target) {
            View::Next(target) if is_spared_at_end => (target, Timing::NextStep),
            _ => (target, Timing::SameStep),
        };
        let View::Literal(signal, is_plain) = formulas.view(target) else {
            continue;
        };
        if problem.signals.sides[signal] != Side::Output || !formulas.class(value).propositional {
            continue;
        }
        let read = formulas.signals(value);
        let may_read = |&source: &Signal| problem.turns.may_read(signal, source);
        let is_in_time = timing == Timing::NextStep || read.iter().all(may_read);
        let is_about_end = formulas
            .last()
            .is_some_and(|last| last == signal || read.contains(&last));
        if is_in_time && !is_about_end {
            let definition = Definition {
                rule,
                value: value.negated_if(!is_plain),
                timing,
                initial: false,
            };
            readings.push((signal, definition));
        }
    }
    readings
}

/// The operands of a disjunction that may hold rules.
pub fn cases(f: Formula, formulas: &Formulas) -> Option<Vec<Formula>> {
    match formulas.view(f) {
        View::Or(cases) if !formulas.class(f).bounded() => Some(cases.into_vec()),
        _ => None,
    }
}
