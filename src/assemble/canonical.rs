//! Recognising parts that differ only in their signals' names.

use rustc_hash::FxHashMap;

use crate::index::Index;
use crate::ltl::{Formula, Signal, View};
use crate::preprocess::Problem;
use crate::spec::Side;

/// A problem's formula with its signals numbered as it meets them. One circuit serves all problems
/// of one form within a game.
#[derive(PartialEq, Eq, Hash)]
pub struct CanonicalForm {
    sides: Vec<Side>,
    subformulas: Vec<(Formula, View)>,
}

impl CanonicalForm {
    pub fn of(problem: &Problem) -> CanonicalForm {
        let mut formulas = problem.formulas.clone();
        let signals = formulas.signals(problem.formula);
        let numbers: FxHashMap<_, _> = signals
            .iter()
            .copied()
            .zip((0..).map(Signal::new))
            .collect();
        let renamed = formulas.substitute(problem.formula, |formulas, signal| {
            Some(formulas.signal(numbers[&signal]))
        });
        let (table, root) = formulas.extract(renamed);
        let parts = table.subformulas(root).into_iter();
        CanonicalForm {
            sides: signals
                .iter()
                .map(|&signal| problem.signals.sides[signal])
                .collect(),
            subformulas: parts.map(|part| (part, table.view(part))).collect(),
        }
    }
}
