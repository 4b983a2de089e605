//! Recognising problems that differ only in their signals' names.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::problem::Problem;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::Turn;

/// A problem's formula with its signals numbered as it meets them. One circuit serves all problems
/// of one form within a game.
#[derive(PartialEq, Eq, Hash)]
pub struct CanonicalForm {
    turns: Vec<Turn>,
    /// The number of the signal that ends a finite trace.
    last: Option<usize>,
    subformulas: Vec<(Formula, View)>,
}

impl CanonicalForm {
    pub fn of(problem: &Problem) -> CanonicalForm {
        let mut copier = Copier {
            original: &problem.formulas,
            signals: Interner::from_iter(problem.formulas.signals(problem.formula)),
            table: Formulas::default(),
            done: FxHashMap::default(),
        };
        let root = copier.copy(problem.formula);
        let Copier { signals, table, .. } = copier;
        let parts = table.subformulas(root).into_iter();
        let last = problem.formulas.last();
        CanonicalForm {
            turns: Vec::from_iter(signals.iter().map(|&signal| problem.turns.of(signal))),
            last: last.and_then(|last| signals.get_index_of(&last)),
            subformulas: parts.map(|part| (part, table.view(part))).collect(),
        }
    }
}

/// Copies a formula into a new table, in an order that depends on its structure alone.
struct Copier<'a> {
    original: &'a Formulas,
    signals: Interner<Signal>,
    table: Formulas,
    done: FxHashMap<Formula, Formula>,
}

impl Copier<'_> {
    fn copy(&mut self, f: Formula) -> Formula {
        let stored = f.stored();
        if !self.done.contains_key(&stored) {
            let view = match self.original.view(stored) {
                View::Literal(signal, value) => {
                    let (number, _) = self.signals.insert_full(signal);
                    View::Literal(Signal::new(number), value)
                }
                view => view.map(|operand| self.copy(operand)),
            };
            self.done.insert(stored, self.table.build(view));
        }
        self.done[&stored].negated_if(f.is_negated())
    }
}

/// A problem that stands for all those of its form.
#[derive(Clone)]
pub struct Representative {
    pub problem: Problem,
    /// For each of the others, the signal that it has in the place of each of this one's.
    pub renamings: Vec<FxHashMap<Signal, Signal>>,
}

/// The first problem of each form, in their order.
pub fn representatives(problems: impl IntoIterator<Item = Problem>) -> Vec<Representative> {
    let signals = |problem: &Problem| problem.formulas.signals(problem.formula).into_iter();
    let mut forms = IndexMap::<_, Representative, FxBuildHasher>::default();
    for problem in problems {
        let form = CanonicalForm::of(&problem);
        if let Some(first) = forms.get_mut(&form) {
            let renaming = signals(&first.problem).zip(signals(&problem)).collect();
            first.renamings.push(renaming);
        } else {
            let renamings = Vec::new();
            forms.insert(form, Representative { problem, renamings });
        }
    }
    forms.into_values().collect()
}
