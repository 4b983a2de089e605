//! The table of formulas.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::class::Class;
use super::formula::{Formula, Operands, Past, Signal, Temporal, View};
use crate::index::Interner;

/// Formulas, each stored once. The constructors fold constants and rewrite nothing else.
#[derive(Clone, Debug)]
pub struct Formulas {
    nodes: Interner<View>,
    classes: Vec<Class>,
    /// The signals that stand for past formulas.
    pub(super) pasts: IndexMap<Signal, Past, FxBuildHasher>,
    pub(super) last: Option<Signal>,
    /// Groups of signals that variable orders keep together, each in the order to have there.
    /// They are the bits of integers that are compared or added.
    pub interleaved: Arc<Vec<Vec<Signal>>>,
}

impl Default for Formulas {
    fn default() -> Formulas {
        let mut formulas = Formulas {
            nodes: Interner::default(),
            classes: Vec::new(),
            pasts: IndexMap::default(),
            last: None,
            interleaved: Arc::default(),
        };
        formulas.intern(View::Constant(true));
        formulas
    }
}

impl Formulas {
    fn intern(&mut self, view: View) -> Formula {
        let (slot, new) = self.nodes.insert_full(view);
        if new {
            self.classes
                .push(Class::of(&self.nodes[slot], |operand| self.class(operand)));
        }
        Formula::at(slot)
    }

    /// The number of stored formulas.
    pub fn count(&self) -> usize {
        self.classes.len()
    }

    pub fn view(&self, f: Formula) -> View {
        let stored = &self.nodes[f.slot()];
        if f.is_negated() {
            stored.negated()
        } else {
            stored.clone()
        }
    }

    pub fn class(&self, f: Formula) -> Class {
        let stored = self.classes[f.slot()];
        if f.is_negated() {
            stored.negated()
        } else {
            stored
        }
    }

    pub fn signal(&mut self, signal: Signal) -> Formula {
        self.intern(View::Literal(signal, true))
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let operands: Operands = operands
            .into_iter()
            .filter(|&f| f != Formula::TRUE)
            .collect();
        match operands[..] {
            _ if operands.contains(&Formula::FALSE) => Formula::FALSE,
            [] => Formula::TRUE,
            [only] => only,
            _ => self.intern(View::And(operands)),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|f| !f))
    }

    pub fn implies(&mut self, a: Formula, b: Formula) -> Formula {
        self.or([!a, b])
    }

    /// If `test` then `a` else `b`.
    pub fn ite(&mut self, test: Formula, a: Formula, b: Formula) -> Formula {
        match (a, b) {
            (Formula::TRUE, _) => self.or([test, b]),
            (_, Formula::TRUE) => self.or([!test, a]),
            _ => {
                let cases = [self.and([test, a]), self.and([!test, b])];
                self.or(cases)
            }
        }
    }

    pub fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        let same = match (a.stored(), b.stored()) {
            (Formula::TRUE, other) | (other, Formula::TRUE) => other,
            (a, b) if a == b => Formula::TRUE,
            (a, b) => self.intern(View::Iff(a, b)),
        };
        same.negated_if(a.is_negated() != b.is_negated())
    }

    pub fn next(&mut self, a: Formula) -> Formula {
        if a.stored() == Formula::TRUE {
            a
        } else {
            self.intern(View::Next(a.stored()))
                .negated_if(a.is_negated())
        }
    }

    pub fn binary(&mut self, operator: Temporal, a: Formula, b: Formula) -> Formula {
        match (operator, a, b) {
            (Temporal::Release | Temporal::StrongRelease, ..) => {
                !self.binary(operator.dual(), !a, !b)
            }
            (_, _, Formula::TRUE)
            | (_, Formula::FALSE, _)
            | (Temporal::Until, _, Formula::FALSE) => b,
            (Temporal::WeakUntil, Formula::TRUE, _) => a,
            (Temporal::WeakUntil, _, Formula::FALSE) => self.globally(a),
            _ => self.intern(View::Binary(operator, a, b)),
        }
    }

    /// A binary operator that looks at most so many steps ahead.
    pub fn timer(&mut self, operator: Temporal, a: Formula, b: Formula, steps: u32) -> Formula {
        match (operator, a, b) {
            (Temporal::Release | Temporal::StrongRelease, ..) => {
                !self.timer(operator.dual(), !a, !b, steps)
            }
            (_, _, Formula::TRUE)
            | (_, Formula::FALSE, _)
            | (Temporal::Until, _, Formula::FALSE) => b,
            (Temporal::WeakUntil, Formula::TRUE, _) => a,
            (Temporal::WeakUntil, _, Formula::FALSE) => {
                !self.timer(Temporal::Until, Formula::TRUE, !a, steps)
            }
            (Temporal::Until, ..) if steps == 0 => b,
            (Temporal::WeakUntil, ..) if steps == 0 => self.or([a, b]),
            _ => self.intern(View::Timer(operator, a, b, steps)),
        }
    }

    /// `F[0:steps] a`
    pub fn within(&mut self, a: Formula, steps: u32) -> Formula {
        self.timer(Temporal::Until, Formula::TRUE, a, steps)
    }

    pub fn finally(&mut self, a: Formula) -> Formula {
        self.binary(Temporal::Until, Formula::TRUE, a)
    }

    pub fn globally(&mut self, a: Formula) -> Formula {
        !self.finally(!a)
    }

    /// `G F a`
    pub fn recurring(&mut self, a: Formula) -> Formula {
        let eventually = self.finally(a);
        self.globally(eventually)
    }

    pub fn build(&mut self, view: View) -> Formula {
        match view {
            View::Constant(value) => Formula::constant(value),
            View::Literal(signal, value) => self.signal(signal).negated_if(!value),
            View::And(operands) => self.and(operands),
            View::Or(operands) => self.or(operands),
            View::Iff(a, b) => self.iff(a, b),
            View::Next(a) => self.next(a),
            View::Binary(operator, a, b) => self.binary(operator, a, b),
            View::Timer(operator, a, b, steps) => self.timer(operator, a, b, steps),
        }
    }

    /// The propositional atom of a literal or temporal formula. A bounded formula shares it with
    /// its negation; any other has its own, so that derivatives are monotone in it.
    pub fn atom(&self, f: Formula) -> Formula {
        if self.class(f).bounded() {
            f.stored()
        } else {
            f
        }
    }

    /// The `a` of `F a`.
    pub fn under_finally(&self, f: Formula) -> Option<Formula> {
        match self.nodes[f.slot()] {
            View::Binary(Temporal::Until, Formula::TRUE, a) if !f.is_negated() => Some(a),
            _ => None,
        }
    }

    /// The `a` of `G a`.
    pub fn under_globally(&self, f: Formula) -> Option<Formula> {
        self.under_finally(!f).map(|a| !a)
    }

    /// The `a` of `G F a`.
    pub fn under_recurring(&self, f: Formula) -> Option<Formula> {
        self.under_finally(self.under_globally(f)?)
    }
}
