//! Building formulas within the readers' limits.

use super::error::InputError;
use super::limits::{self, Room};
use super::outline::{Above, Outline, Phrase};
use super::source::{Source, Span};
use super::warning::Warnings;
use crate::ltl::{Formula, Formulas};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    Next,
    Finally,
    Globally,
}

pub struct Builder<'a> {
    pub formulas: Formulas,
    pub source: &'a Source,
    pub room: Room,
    pub outline: Outline,
    pub warnings: Warnings<'a>,
    steps_left: usize,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Source, room: Room) -> Self {
        Builder {
            formulas: Formulas::default(),
            source,
            room,
            outline: Outline::default(),
            warnings: Warnings::new(source),
            steps_left: limits::expansion(source.text.len()),
        }
    }

    /// Counts steps of expansion.
    pub fn spend(&mut self, steps: usize, span: Span) -> Result<(), InputError> {
        let limit = limits::expansion(self.source.text.len());
        let refusal = || {
            self.source.error(
                span,
                format!("expanding this takes more than the limit of {limit} steps"),
            )
        };
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(refusal)?;
        Ok(())
    }

    /// Passes a formula that is not too deep.
    pub fn admit(&self, f: Formula, span: Span) -> Result<Formula, InputError> {
        if self.formulas.class(f).depth as usize > self.room.levels {
            Err(self.too_deep(span))
        } else {
            Ok(f)
        }
    }

    pub fn too_deep(&self, span: Span) -> InputError {
        self.room.exceeded(self.source, span)
    }

    /// `X`, `F` or `G`, over all steps or over the steps in `bounds`.
    pub fn modal(
        &mut self,
        modality: Modality,
        bounds: &[i64],
        f: Formula,
        span: Span,
    ) -> Result<Formula, InputError> {
        let (first, last) = match (modality, bounds) {
            (Modality::Next, []) => (1, 1),
            (Modality::Finally | Modality::Globally, []) => {
                let negate = modality == Modality::Globally;
                let result = self
                    .formulas
                    .finally(f.negated_if(negate))
                    .negated_if(negate);
                return self.admit(result, span);
            }
            (_, &[steps]) => (steps, steps),
            (Modality::Finally | Modality::Globally, &[first, last]) => (first, last),
            _ => {
                return Err(self
                    .source
                    .error(span, "`X` takes one number of steps, not a range"));
            }
        };
        if first < 0 || last < first {
            return Err(self.source.error(
                span,
                format!("the steps from {first} to {last} are negative or in the wrong order"),
            ));
        } else if last > self.room.levels as i64 {
            return Err(self.too_deep(span));
        }
        self.spend(2 * last as usize, span)?;
        let mut result = f;
        for step in (0..last).rev() {
            result = self.formulas.next(result);
            if step >= first {
                let both = [f, result];
                result = if modality == Modality::Finally {
                    self.formulas.or(both)
                } else {
                    self.formulas.and(both)
                };
            }
        }
        self.admit(result, span)
    }

    pub fn conjunction(&mut self, operands: &[Phrase], span: Span) -> Result<Phrase, InputError> {
        let formula = self.formulas.and(operands.iter().map(|part| part.formula));
        let mut whole = Phrase::new(self.admit(formula, span)?, span);
        whole.verbatim = operands.iter().all(|part| part.verbatim);
        Ok(self.outline.conjoin(whole, operands.iter().copied()))
    }

    pub fn disjunction(&mut self, operands: &[Phrase], span: Span) -> Result<Phrase, InputError> {
        let denials: Vec<_> = operands.iter().map(|part| part.denied()).collect();
        let mut whole = self.conjunction(&denials, span)?.negated();
        whole.verbatim = operands.iter().all(|part| part.verbatim);
        Ok(whole)
    }

    pub fn implication(
        &mut self,
        premise: Phrase,
        conclusion: Phrase,
    ) -> Result<Phrase, InputError> {
        let span = premise.span.to(conclusion.span);
        let mut whole = self
            .conjunction(&[premise, conclusion.denied()], span)?
            .negated();
        whole.verbatim = premise.verbatim && conclusion.verbatim;
        Ok(whole)
    }

    /// [`Builder::modal`] on a phrase. `span` is that of the operator.
    pub fn modal_phrase(
        &mut self,
        modality: Modality,
        bounds: &[i64],
        body: Phrase,
        span: Span,
    ) -> Result<Phrase, InputError> {
        let formula = self.modal(modality, bounds, body.formula, span)?;
        let mut whole = Phrase::new(formula, span.to(body.span));
        whole.verbatim = body.verbatim;
        let outline = &mut self.outline;
        Ok(match (modality, bounds) {
            (Modality::Next, []) => outline.distribute(whole, Above::Next(1), body),
            (_, &[steps]) => outline.distribute(whole, Above::Next(steps as u32), body),
            (Modality::Globally, []) => outline.distribute(whole, Above::Globally, body),
            (Modality::Finally, []) => {
                let never = outline.distribute(whole.negated(), Above::Globally, body.denied());
                never.negated()
            }
            _ => whole,
        })
    }
}
