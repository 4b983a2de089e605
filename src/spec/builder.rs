//! Building formulas within the readers' limits.

use rustc_hash::FxHashMap;

use super::error::InputError;
use super::limits;
use super::outline::{Implication, Outline, Phrase};
use super::room::Room;
use super::signals::{Semantics, Signals};
use super::source::{Source, Span};
use super::warning::Warnings;
use crate::ltl::{Formula, Formulas, Past};

/// What a reader is told besides the text.
#[derive(Clone, Copy)]
pub struct Setting {
    pub semantics: Option<Semantics>,
    pub is_finite: bool,
    /// Whether the system has to win from every initial state.
    pub all_initial: bool,
    pub room: Room,
}

pub struct Builder<'a> {
    pub formulas: Formulas,
    pub signals: Signals,
    pub source: &'a Source,
    pub room: Room,
    pub outline: Outline,
    pub warnings: Warnings<'a>,
    /// The parameters that are given as plain numbers, with their values.
    pub parameters: Vec<(String, i64)>,
    /// The signal of each past formula.
    pub pasts: FxHashMap<Past, Formula>,
    /// The first `X` without a `!`, and whether there has been a `WX` or an `N`.
    pub plain_next: Option<Span>,
    pub has_weak_next: bool,
    steps_left: usize,
}

impl<'a> Builder<'a> {
    pub fn new(source: &'a Source, signals: Signals, room: Room) -> Self {
        Builder {
            formulas: Formulas::default(),
            signals,
            pasts: FxHashMap::default(),
            plain_next: None,
            has_weak_next: false,
            source,
            room,
            outline: Outline::default(),
            warnings: Warnings::new(source),
            parameters: Vec::new(),
            steps_left: limits::expansion(source.text.len()),
        }
    }

    /// Makes the traces finite, before any formula is built.
    pub fn end_traces(&mut self) -> Result<(), InputError> {
        let last = self.signals.end_traces();
        let last = last.map_err(|cause| InputError::new(&self.source.name, cause))?;
        self.formulas.end_traces(last);
        Ok(())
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

    /// The formula of a text `premise -> conclusion`.
    pub fn implies(&mut self, premise: Formula, conclusion: Formula, span: Span) -> Formula {
        let whole = self.formulas.implies(premise, conclusion);
        if whole != conclusion {
            let written = Implication { premise, span };
            self.outline.implications.entry(whole).or_insert(written);
        }
        whole
    }

    pub fn implication(
        &mut self,
        premise: Phrase,
        conclusion: Phrase,
    ) -> Result<Phrase, InputError> {
        let span = premise.span.to(conclusion.span);
        self.implies(premise.formula, conclusion.formula, span);
        let mut whole = self
            .conjunction(&[premise, conclusion.denied()], span)?
            .into_implication();
        whole.verbatim = premise.verbatim && conclusion.verbatim;
        Ok(whole)
    }
}
