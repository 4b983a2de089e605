//! Signals of one polarity.
//!
//! Sound because the formula is monotone in such a signal: its owner loses nothing by keeping it
//! at the best value, and a strategy of the other side that beats this value beats every other.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::ltl::{Formula, Signal, View};
use crate::spec::Side;

/// Puts in the best constant for each signal of one polarity, and returns those.
pub fn fix(problem: &mut Problem) -> Vec<(Signal, bool)> {
    let mut polarity = FxHashMap::<Signal, Option<bool>>::default();
    for part in problem.formulas.subformulas(problem.formula) {
        if let View::Literal(signal, value) = problem.formulas.view(part) {
            polarity
                .entry(signal)
                .and_modify(|known| *known = None)
                .or_insert(Some(value));
        }
    }
    // The last step is no one's free choice in each step.
    if let Some(last) = problem.formulas.last() {
        polarity.insert(last, None);
    }
    let best = |signal: Signal| {
        polarity[&signal].map(|value| value == (problem.signals.sides[signal] == Side::Output))
    };
    let constants: Vec<_> = polarity
        .keys()
        .filter_map(|&signal| Some((signal, best(signal)?)))
        .collect();
    if !constants.is_empty() {
        problem.formula = problem.formulas.substitute(problem.formula, |_, signal| {
            best(signal).map(Formula::constant)
        });
    }
    constants
}
