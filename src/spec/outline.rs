//! Where the conjuncts of a formula stand in its text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::Span;
use crate::index::{Index, IndexVec, index_type};
use crate::ltl::{Formula, Formulas, View};

index_type! {
    /// A [`Phrase`] in an [`Outline`].
    PhraseId
}

/// A formula and the stretch of text that it comes from.
#[derive(Clone, Copy, Debug)]
pub struct Phrase {
    pub formula: Formula,
    pub span: Span,
    /// Whether the text spells out the formula, and no more.
    pub verbatim: bool,
    parts: Option<Parts>,
}

/// Phrases whose conjunction is a formula, once `above` is put on each.
#[derive(Clone, Copy, Debug)]
struct Parts {
    first: PhraseId,
    end: PhraseId,
    above: Above,
    /// Whether they make the negation of the formula that has them.
    negated: bool,
    /// Whether the text is an implication. They are then its left side and the negation of its right.
    is_implication: bool,
}

/// The operators that distribute over conjunctions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Above {
    Nothing,
    Globally,
    /// So many of `X`.
    Next(u32),
}

impl Phrase {
    pub fn new(formula: Formula, span: Span) -> Phrase {
        Phrase {
            formula,
            span,
            verbatim: true,
            parts: None,
        }
    }

    /// The same formula, as a wider text says it.
    pub fn at(self, span: Span) -> Phrase {
        Phrase { span, ..self }
    }

    /// The negation, for the text that has the `!`.
    pub fn negated(self) -> Phrase {
        let parts = self.parts.map(|parts| Parts {
            negated: !parts.negated,
            ..parts
        });
        Phrase {
            formula: !self.formula,
            parts,
            ..self
        }
    }

    /// The negation, for the same text.
    pub fn denied(self) -> Phrase {
        Phrase {
            verbatim: false,
            ..self.negated()
        }
    }

    /// The negation of `a & !b`, for the text `a -> b`.
    pub fn into_implication(self) -> Phrase {
        let parts = self.parts.map(|parts| Parts {
            is_implication: true,
            ..parts
        });
        Phrase { parts, ..self }.negated()
    }

    fn conjoined(self) -> Option<Parts> {
        self.parts.filter(|parts| !parts.negated)
    }
}

/// A formula that the text has as `premise -> conclusion`.
#[derive(Clone, Copy, Debug)]
pub struct Implication {
    pub premise: Formula,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    phrases: IndexVec<PhraseId, Phrase>,
    /// The table of formulas does not tell an implication from a disjunction.
    pub implications: FxHashMap<Formula, Implication>,
}

impl Outline {
    /// Notes that a phrase is the conjunction of others.
    pub fn conjoin(&mut self, whole: Phrase, parts: impl IntoIterator<Item = Phrase>) -> Phrase {
        self.divide(whole, Above::Nothing, parts)
    }

    /// Notes that a phrase is an operator over a body.
    pub fn distribute(&mut self, whole: Phrase, above: Above, body: Phrase) -> Phrase {
        match body.parts {
            Some(parts) if !parts.negated => self.divide(whole, above, [body]),
            // `X` commutes with `!`.
            Some(_) if above != Above::Globally => {
                let negation = self.divide(whole.negated(), above, [body.denied()]);
                negation.negated()
            }
            _ => whole,
        }
    }

    fn divide(
        &mut self,
        whole: Phrase,
        above: Above,
        parts: impl IntoIterator<Item = Phrase>,
    ) -> Phrase {
        let first = PhraseId::new(self.phrases.len());
        self.phrases.extend(parts);
        let parts = Parts {
            first,
            end: PhraseId::new(self.phrases.len()),
            above,
            negated: false,
            is_implication: false,
        };
        Phrase {
            parts: Some(parts),
            ..whole
        }
    }

    /// The phrases that the text joins to this one by `&`, if it does.
    pub fn parts(&self, whole: Phrase) -> &[Phrase] {
        match whole.conjoined() {
            Some(parts) if parts.above == Above::Nothing => {
                &(*self.phrases)[parts.first.index()..parts.end.index()]
            }
            _ => &[],
        }
    }

    /// The two sides of a phrase that the text has as an implication.
    pub fn sides(&self, whole: Phrase) -> Option<[Phrase; 2]> {
        let parts = whole.parts?;
        (parts.is_implication && parts.negated).then(|| {
            let denial = self.phrases[PhraseId::new(parts.first.index() + 1)];
            [self.phrases[parts.first], denial.negated()]
        })
    }

    /// The left sides of the implications among the conjuncts of a phrase, and among those of their right sides.
    pub fn premises(&self, whole: Phrase) -> Vec<Phrase> {
        let mut premises = Vec::new();
        let mut pending = vec![whole];
        while let Some(phrase) = pending.pop() {
            if let Some([premise, conclusion]) = self.sides(phrase) {
                premises.push(premise);
                pending.push(conclusion);
            }
            pending.extend(self.parts(phrase).iter().rev());
        }
        premises
    }

    /// The conjuncts of a phrase in the order of the text, each with the narrowest place that has it.
    pub fn conjuncts(&self, whole: Phrase, formulas: &mut Formulas) -> Vec<Phrase> {
        let mut found = Vec::new();
        let mut operators = Vec::new();
        // Each phrase comes with the number of operators that stand above it.
        let mut pending = vec![(whole, 0)];
        while let Some((phrase, height)) = pending.pop() {
            operators.truncate(height);
            if let Some(parts) = phrase.conjoined() {
                if parts.above != Above::Nothing {
                    operators.push(parts.above);
                }
                let inner = &(*self.phrases)[parts.first.index()..parts.end.index()];
                pending.extend(inner.iter().rev().map(|&part| (part, operators.len())));
                continue;
            }
            let pieces = pieces(phrase.formula, formulas);
            let verbatim = phrase.verbatim && operators.is_empty() && pieces.len() == 1;
            for mut formula in pieces {
                for above in operators.iter().rev() {
                    formula = above.applied(formula, formulas);
                }
                found.push(Phrase {
                    verbatim,
                    ..Phrase::new(formula, phrase.span)
                });
            }
        }
        found
    }
}

impl Above {
    fn applied(self, f: Formula, formulas: &mut Formulas) -> Formula {
        match self {
            Above::Globally if !formulas.class(f).universal => formulas.globally(f),
            Above::Next(steps) => (0..steps).fold(f, |f, _| formulas.next(f)),
            _ => f,
        }
    }
}

/// The conjuncts of a formula. On finite traces `X[!]` is a conjunction too, but stays whole.
fn pieces(f: Formula, formulas: &mut Formulas) -> Vec<Formula> {
    if formulas.last().is_none() {
        return formulas.conjuncts(f);
    }
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![(f, Above::Nothing)];
    while let Some((f, above)) = pending.pop() {
        match (formulas.view(f), formulas.under_globally(f)) {
            _ if !seen.insert((f, above)) => {}
            (_, Some(body)) => pending.push((body, Above::Globally)),
            (View::And(operands), _) if formulas.under_strong_next(f).is_none() => {
                pending.extend(operands.into_iter().rev().map(|operand| (operand, above)));
            }
            _ => found.push(above.applied(f, formulas)),
        }
    }
    found
}
