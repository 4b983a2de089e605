//! The unary temporal operators, where SyFCo reads them otherwise than our other languages do.

use super::operators::{Evaluated, Operators};
use crate::ltl::Formula;
use crate::spec::modal::{Modal, Modality};
use crate::spec::outline::Phrase;
use crate::spec::source::Span;

/// The operator that takes one step of a bounded one.
pub fn step(modal: Modal) -> Modal {
    match modal.modality {
        Modality::Historically => Modality::Yesterday.into(),
        _ => modal.step(),
    }
}

/// Whether an operator has a range without a step.
pub fn is_empty(modal: Modal, bounds: &[i64]) -> bool {
    modal.step() != modal && matches!(*bounds, [first, last] if last < first)
}

impl Operators<'_> {
    /// On infinite traces every step exists, so a `!` asks for nothing.
    pub fn on_these_traces(&self, modal: Modal) -> Modal {
        let is_infinite = self.builder.formulas.last().is_none();
        match is_infinite && !modal.modality.is_past() {
            true => modal.modality.into(),
            false => modal,
        }
    }

    pub fn modal(
        &mut self,
        modal: Modal,
        bounds: &[i64],
        f: Formula,
        span: Span,
    ) -> Evaluated<Formula> {
        match *bounds {
            _ if is_empty(modal, bounds) => Ok(Formula::constant(!modal.modality.is_existential())),
            [first, .., last] | [first @ last] if modal == Modality::Historically.into() => {
                self.historically(first, last, f, span)
            }
            _ => self
                .builder
                .modal(self.on_these_traces(modal), bounds, f, span),
        }
    }

    pub fn modal_phrase(
        &mut self,
        modal: Modal,
        bounds: &[i64],
        body: Phrase,
        span: Span,
    ) -> Evaluated<Phrase> {
        if modal.modality.is_past() || is_empty(modal, bounds) {
            let mut whole = Phrase::new(self.modal(modal, bounds, body.formula, span)?, span);
            whole.verbatim = body.verbatim;
            return Ok(whole);
        }
        self.builder
            .modal_phrase(self.on_these_traces(modal), bounds, body, span)
    }

    /// `H[first:last] f`, which fails while one of those steps lies before the start. The weak operator
    /// over `Y f` says so, since the first step always counts for it.
    fn historically(
        &mut self,
        first: i64,
        last: i64,
        f: Formula,
        span: Span,
    ) -> Evaluated<Formula> {
        let yesterday = Modality::Yesterday.into();
        if first == 0 && last > 0 {
            let earlier = self.historically(1, last, f, span)?;
            return Ok(self.builder.formulas.and([f, earlier]));
        }
        let delayed = self.builder.modal(yesterday, &[first], f, span)?;
        self.builder.modal(
            Modality::Historically.into(),
            &[0, last - first],
            delayed,
            span,
        )
    }
}
