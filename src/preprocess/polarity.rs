//! Fixing the signals that occur with one polarity, as in the pure literal rule of SAT solvers and in ltlsynt.
//!
//! In `G(a -> x)` the system may keep `x` high, and the environment may keep `a` high. This is sound
//! because the formula is monotone in such a signal: its owner loses nothing by keeping it at the best
//! value, and a strategy of the other side that beats this value beats every other.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::ltl::{Formula, Signal, View};
use crate::spec::Side;

/// Puts in the best constant for each signal of one polarity, and returns those.
pub fn fix(problem: &mut Problem) -> Vec<(Signal, bool)> {
    // For each signal, the value of its literals if they all have the same.
    let mut polarities = FxHashMap::<Signal, Option<bool>>::default();
    for part in problem.formulas.subformulas(problem.formula) {
        if let View::Literal(signal, value) = problem.formulas.view(part) {
            // Each literal comes once, so a second one is the other.
            polarities
                .entry(signal)
                .and_modify(|known| *known = None)
                .or_insert(Some(value));
        }
    }
    // The last step is no one's free choice in each step.
    if let Some(last) = problem.formulas.last() {
        polarities.insert(last, None);
    }

    let best = |signal: Signal| {
        let helpful = polarities[&signal]?;
        Some(match problem.signals.sides[signal] {
            Side::Output => helpful,
            Side::Input => !helpful,
        })
    };
    let constants: Vec<_> = polarities
        .keys()
        .filter_map(|&signal| Some((signal, best(signal)?)))
        .collect();
    if !constants.is_empty() {
        let constant = |_: &mut _, signal| best(signal).map(Formula::constant);
        problem.formula = problem.formulas.substitute(problem.formula, constant);
    }
    constants
}
