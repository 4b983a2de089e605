//! Formula progression (Bacchus and Kabanza): what a formula still asks after the steps so far.
//!
//! After a step with `a` and without `b`, `G(a -> F[0:3] b)` has become `F[0:2] b & G(a -> F[0:3] b)`.
//! A formula that has become `false` is broken. The converse may show only some steps later.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Past, Signal, View};
use super::formulas::Formulas;
use crate::index::IndexVec;

pub struct Progression {
    formulas: Formulas,
    /// What is left of each formula.
    pub pending: Vec<Formula>,
    /// For each past formula, the steps since its operand last held; for a `S`, since it did itself.
    ages: FxHashMap<Signal, u32>,
    letter: IndexVec<Signal, bool>,
    done: FxHashMap<Formula, Formula>,
}

impl Progression {
    pub fn new(formulas: Formulas, pending: Vec<Formula>) -> Progression {
        Progression {
            formulas,
            pending,
            ages: FxHashMap::default(),
            letter: IndexVec::default(),
            done: FxHashMap::default(),
        }
    }

    /// Takes a value for each signal. Those of the past formulas are computed here.
    pub fn step(&mut self, letter: IndexVec<Signal, bool>) {
        self.letter = letter;
        self.done.clear();
        for (signal, past) in Vec::from_iter(self.formulas.pasts()) {
            self.letter[signal] = self.recall(signal, past);
        }
        for at in 0..self.pending.len() {
            self.pending[at] = self.after(self.pending[at]);
        }
    }

    fn recall(&mut self, signal: Signal, past: Past) -> bool {
        let age = self.ages.get(&signal).map(|age| age.saturating_add(1));
        let mut holds = |f| self.after(f) == Formula::TRUE;
        let (is_renewed, value) = match past {
            Past::Yesterday(a) => (holds(a), age == Some(1)),
            Past::OnceWithin(a, steps) => {
                (holds(a), holds(a) || age.is_some_and(|age| age <= steps))
            }
            Past::Since(a, b) => {
                let value = holds(b) || (holds(a) && age == Some(1));
                (value, value)
            }
        };
        self.ages
            .extend(if is_renewed { Some(0) } else { age }.map(|age| (signal, age)));
        value
    }

    fn after(&mut self, f: Formula) -> Formula {
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let result = match self.formulas.view(f) {
            View::Constant(_) => f,
            View::Literal(signal, value) => Formula::constant(self.letter[signal] == value),
            View::Next(body) => body,
            View::And(operands) => {
                let operands =
                    Vec::from_iter(operands.into_iter().map(|operand| self.after(operand)));
                self.conjunction(operands)
            }
            View::Iff(a, b) => {
                let [a, b] = [self.after(a), self.after(b)];
                self.formulas.iff(a, b)
            }
            View::Binary(operator, a, b) if operator.is_until() => self.until(a, b, f),
            View::Timer(operator, a, b, steps) if operator.is_until() => {
                let shorter = self.formulas.timer(operator, a, b, steps - 1);
                self.until(a, b, shorter)
            }
            View::Or(_) | View::Binary(..) | View::Timer(..) => !self.after(!f),
        };
        self.done.insert(f, result);
        result
    }

    fn until(&mut self, a: Formula, b: Formula, later: Formula) -> Formula {
        let [a, b] = [self.after(a), self.after(b)];
        let waits = self.conjunction(vec![a, later]);
        !self.conjunction(vec![!b, !waits])
    }

    /// With each conjunct once and in one order, so that what is left does not grow with the steps.
    fn conjunction(&mut self, operands: Vec<Formula>) -> Formula {
        let nested = self.formulas.and(operands);
        let mut conjuncts = self.formulas.flatten(nested);
        conjuncts.sort_unstable();
        if conjuncts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Formula::FALSE;
        }
        self.formulas.and(conjuncts)
    }
}
