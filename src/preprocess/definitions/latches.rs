//! The latches of past operators and timers, found again among the rules of a problem.

use super::reading::{Definitions, Timing, met_clauses, readings_of};
use crate::index::Interner;
use crate::ltl::{Formula, Signal};
use crate::preprocess::problem::Problem;

/// The hidden outputs that the system must keep as latches whatever happens, each with its next value,
/// and the formula without the rules for them.
pub fn hidden_latches(problem: &mut Problem) -> (Vec<(Signal, Formula)>, Formula) {
    if !problem.signals.has_hidden() {
        return (Vec::new(), problem.formula);
    }
    let mut conjuncts = Interner::from_iter(problem.formulas.conjuncts(problem.formula));
    let mut latches = Definitions::default();
    for &conjunct in &conjuncts {
        for (signal, definition) in readings_of(conjunct, problem) {
            let starts_low = conjuncts.contains(&!problem.formulas.signal(signal));
            if definition.timing == Timing::NextStep
                && starts_low
                && problem.signals.is_hidden(signal)
            {
                latches.entry(signal).or_insert(definition);
            }
        }
    }
    if latches.is_empty() {
        return (Vec::new(), problem.formula);
    }
    let met = met_clauses(&latches, &mut problem.formulas);
    conjuncts.retain(|conjunct| !met.contains(conjunct));
    let next = latches
        .into_iter()
        .map(|(signal, definition)| (signal, definition.value));
    (next.collect(), problem.formulas.and(conjuncts))
}
