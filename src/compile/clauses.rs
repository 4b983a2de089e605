//! Where the Boolean structure of a formula ends, and its clauses begin. Any choice is sound.
//!
//! A *rule* is a bounded formula, one whose only temporal operator is `X`, that has to hold in every step.

use crate::ltl::{Formula, Formulas, Temporal, View};
use crate::tuning::Tuning;

/// The conjuncts of a formula, with the rules under `G` taken apart as far as they go.
pub fn conjuncts(formulas: &mut Formulas, f: Formula) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in formulas.conjuncts(f) {
        match formulas.under_globally(conjunct) {
            Some(body) if formulas.class(body).bounded() => {
                let rules = rules(formulas, body).into_iter();
                found.extend(rules.map(|rule| formulas.globally(rule)));
            }
            _ => found.push(conjunct),
        }
    }
    found
}

/// The conjuncts of a bounded formula, with `X` distributed over them.
pub fn rules(formulas: &mut Formulas, body: Formula) -> Vec<Formula> {
    let mut found = Vec::new();
    for conjunct in formulas.flatten(body) {
        match formulas.view(conjunct) {
            View::Next(inner) => {
                let inner = rules(formulas, inner).into_iter();
                found.extend(inner.map(|rule| formulas.next(rule)));
            }
            _ => found.push(conjunct),
        }
    }
    found
}

/// Classifies the conjuncts of one formula.
pub struct Classifier<'a> {
    /// The signals that make a subformula wide.
    wide: usize,
    tuning: &'a Tuning,
}

impl<'a> Classifier<'a> {
    pub fn new(formulas: &Formulas, whole: Formula, tuning: &'a Tuning) -> Classifier<'a> {
        Classifier {
            wide: formulas.signals(whole).len() * tuning.wide_percent / 100,
            tuning,
        }
    }

    /// Whether a formula has a large share of all the signals.
    pub fn is_wide(&self, f: Formula, formulas: &Formulas) -> bool {
        formulas.signals(f).len() >= self.wide
    }

    /// On infinite traces, whether a conjunct of the normal form gets a monitor of its own.
    pub fn is_clause(&self, conjunct: Formula, formulas: &Formulas) -> bool {
        let class = formulas.class(conjunct);
        match formulas.view(conjunct) {
            _ if class.bounded() => true,
            _ if !class.pi2 => false,
            View::Or(_) | View::Iff(..) => {
                let is_temporal = |&part: &Formula| matches!(formulas.view(part), View::Binary(..));
                let operators = formulas
                    .subformulas(conjunct)
                    .into_iter()
                    .filter(is_temporal);
                operators.count() <= self.tuning.small_clause
                    && !self.has_relation(conjunct, formulas)
            }
            // `F` of a bounded formula is the negation of an invariant, which needs no monitor at all.
            _ => !formulas.under_finally(conjunct).is_some_and(|body| {
                formulas.class(body).bounded() && self.has_relation(conjunct, formulas)
            }),
        }
    }

    /// The `a` and `b` of a conjunct `a W b` that is best watched as an invariant with a release, such
    /// as the strict semantics of TLSF makes.
    pub fn as_released(&self, conjunct: Formula, formulas: &Formulas) -> Option<[Formula; 2]> {
        let View::Binary(Temporal::WeakUntil, held, end) = formulas.view(conjunct) else {
            return None;
        };
        let is_bounded = formulas.class(held).bounded() && formulas.class(end).bounded();
        (is_bounded && self.has_relation(conjunct, formulas)).then_some([held, end])
    }

    /// Whether a formula holds a wide relation, which no monitor should have to read as one signal.
    fn has_relation(&self, f: Formula, formulas: &Formulas) -> bool {
        let is_connective =
            |part: &Formula| matches!(formulas.view(*part), View::And(_) | View::Or(_));
        let connectives = formulas.subformulas(f).into_iter().filter(is_connective);
        self.is_wide(f, formulas) && connectives.count() >= self.tuning.relation_connectives
    }
}
