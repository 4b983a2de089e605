//! The unary temporal operators, the bounded forms of all operators, and the binary ones of the past.

use super::builder::Builder;
use super::error::InputError;
use super::limits;
use super::outline::{Above, Phrase};
use super::source::{Source, Span};
use crate::ltl::{Formula, Past, Temporal};

type Built<T> = Result<T, InputError>;

/// So much of a past formula's text names it in the labels of states.
const NAME_BYTES: usize = 40;

const NO_RANGE: &str = "this operator takes one number of steps, not a range";

/// Each step before the lower bound of an operator expands to at most a step and a junction.
const NODES_PER_STEP: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modality {
    Next,
    /// `N`, `WX` or `wX`, which only finite traces have.
    WeakNext,
    Finally,
    Globally,
    Yesterday,
    WeakYesterday,
    Once,
    Historically,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modal {
    pub modality: Modality,
    /// Whether it has a `!`, so that the steps which it speaks of must exist.
    pub is_strong: bool,
}

impl From<Modality> for Modal {
    fn from(modality: Modality) -> Modal {
        Modal {
            modality,
            is_strong: false,
        }
    }
}

impl Modality {
    pub fn of(word: &str) -> Option<Modality> {
        Some(match word {
            "X" => Modality::Next,
            "N" | "WX" | "wX" => Modality::WeakNext,
            "F" => Modality::Finally,
            "G" => Modality::Globally,
            "Y" => Modality::Yesterday,
            "Z" => Modality::WeakYesterday,
            "O" => Modality::Once,
            "H" => Modality::Historically,
            _ => return None,
        })
    }

    /// Cuts a word such as `GF` into its last operator and the letters before that.
    pub fn split_last(word: &str) -> (&str, &str) {
        match Modality::of(word) {
            Some(_) => ("", word),
            None => word.split_at(word.len() - 1),
        }
    }

    /// The operator that takes one of this one's steps.
    pub fn step(self) -> Modality {
        match self {
            Modality::Finally | Modality::Globally => Modality::Next,
            Modality::Once => Modality::Yesterday,
            Modality::Historically => Modality::WeakYesterday,
            step => step,
        }
    }

    /// Whether one of its steps suffices, as opposed to all.
    pub fn is_existential(self) -> bool {
        matches!(self, Modality::Finally | Modality::Once)
    }

    pub fn is_past(self) -> bool {
        matches!(self.step(), Modality::Yesterday | Modality::WeakYesterday)
    }
}

impl Modal {
    pub fn step(self) -> Modal {
        Modal {
            modality: self.modality.step(),
            ..self
        }
    }

    /// The operator that takes the steps before a range without an end.
    pub fn before_endless_range(self, source: &Source, span: Span) -> Built<Modal> {
        match self.step() {
            step if step == self => Err(source.error(span, NO_RANGE)),
            step => Ok(step),
        }
    }
}

/// The ends of the range of steps that a bound such as `[<3]` stands for. `T` is a number of steps.
pub struct Steps<T> {
    pub bounds: Vec<T>,
    /// Whether all steps from the one bound on count.
    pub is_endless: bool,
}

impl<T: Clone> Steps<T> {
    /// `plus` adds to a number.
    pub fn limited(relation: &str, limit: T, zero: T, plus: impl FnOnce(T, i64) -> T) -> Steps<T> {
        let (bounds, is_endless) = match relation {
            "<" => (vec![zero, plus(limit, -1)], false),
            "<=" | "≤" => (vec![zero, limit], false),
            ">" => (vec![plus(limit, 1)], true),
            ">=" | "≥" => (vec![limit], true),
            _ => (vec![limit.clone(), limit], false),
        };
        Steps { bounds, is_endless }
    }
}

impl Builder<'_> {
    /// An operator over all its steps, or over those in `bounds`.
    pub fn modal(
        &mut self,
        modal: Modal,
        bounds: &[i64],
        f: Formula,
        span: Span,
    ) -> Built<Formula> {
        self.check_traces(modal, span)?;
        let is_step = modal.step() == modal;
        let (first, last) = match *bounds {
            [] if is_step => (1, 1),
            [] if !modal.is_strong => return self.unbounded(modal.modality, f, span),
            [] => return self.refuse(span, "a `!` needs a range here, as in `F[!1:3]`"),
            [steps] => (steps, steps),
            [first, last] if !is_step || first == last => (first, last),
            _ => return self.refuse(span, NO_RANGE),
        };
        let (delay, length) = self.window(first, last, span)?;
        let mut result = self.timer(modal, f, length, span)?;
        for _ in 0..delay {
            result = self.step(modal.step(), result, span)?;
        }
        self.admit(result, span)
    }

    /// `a U[first:last] b` or `a W[first:last] b`.
    pub fn bounded_until(
        &mut self,
        operator: Temporal,
        [a, b]: [Formula; 2],
        bounds: &[i64],
        span: Span,
    ) -> Built<Formula> {
        let &[first, last] = bounds else {
            return self.refuse(span, "this operator takes a range of steps, as in `U[1:3]`");
        };
        let (delay, length) = self.window(first, last, span)?;
        // On finite traces the step with `b` must exist, unless the operator is weak.
        let next = Modal {
            modality: Modality::Next,
            is_strong: operator.is_strong(),
        };
        let mut result = self.formulas.timer(operator, a, b, length);
        for _ in 0..delay {
            let later = self.step(next, result, span)?;
            result = self.formulas.and([a, later]);
        }
        self.admit(result, span)
    }

    /// The steps before a range, and those that it has after its first.
    fn window(&mut self, first: i64, last: i64, span: Span) -> Built<(usize, u32)> {
        if first < 0 || last < first {
            let cause =
                format!("the steps from {first} to {last} are negative or in the wrong order");
            return self.refuse(span, cause);
        } else if first > self.room.levels as i64 {
            return Err(self.too_deep(span));
        } else if last > limits::STEPS.into() {
            let limit = limits::STEPS;
            return self.refuse(
                span,
                format!("this bound is above the limit of {limit} steps"),
            );
        }
        self.spend(NODES_PER_STEP * first as usize, span)?;
        Ok((first as usize, (last - first) as u32))
    }

    /// An operator over this step and so many more, or so many before.
    fn timer(&mut self, modal: Modal, f: Formula, steps: u32, span: Span) -> Built<Formula> {
        if steps == 0 {
            return Ok(f);
        }
        let is_universal = !modal.modality.is_existential();
        let event = f.negated_if(is_universal);
        if modal.modality.is_past() {
            let once = self.past(Past::OnceWithin(event, steps), span)?;
            return Ok(once.negated_if(is_universal));
        }
        let mut happens = self.formulas.within(event, steps);
        // The end of a finite trace excuses a weak `F`, and breaks a strong `G`.
        if modal.is_strong == is_universal {
            let is_last = self.formulas.is_last();
            let ends_early = self.formulas.within(is_last, steps - 1);
            happens = self.formulas.or([happens, ends_early]);
        }
        Ok(happens.negated_if(is_universal))
    }

    fn refuse<T>(&self, span: Span, cause: impl Into<String>) -> Built<T> {
        Err(self.source.error(span, cause))
    }

    fn check_traces(&mut self, modal: Modal, span: Span) -> Built<()> {
        let is_finite = self.formulas.last().is_some();
        if modal.is_strong && (modal.modality.is_past() || modal.modality == Modality::WeakNext) {
            return self.refuse(span, "only `X`, `F` and `G` have a form with `!`");
        } else if modal.is_strong && !is_finite {
            return self.refuse(
                span,
                "a strong operator such as `X[!]` needs finite traces: give --finite",
            );
        } else if modal.modality == Modality::WeakNext && !is_finite {
            return self.refuse(
                span,
                "the weak next needs finite traces: give --finite, or write `X`",
            );
        }
        if modal == Modality::Next.into() {
            self.plain_next.get_or_insert(span);
        }
        self.has_weak_next |= modal.modality == Modality::WeakNext;
        if self.has_weak_next
            && let Some(place) = self.plain_next
        {
            let cause = "`X` is read as the weak next, like `WX` and `N`; files that have both mostly mean \
                         the strong one: write `X[!]`";
            self.warnings.add(place, cause);
        }
        Ok(())
    }

    fn unbounded(&mut self, modality: Modality, f: Formula, span: Span) -> Built<Formula> {
        let result = match modality {
            Modality::Finally => self.formulas.finally(f),
            Modality::Globally => self.formulas.globally(f),
            Modality::Once => self.since(Formula::TRUE, f, span)?,
            _ => self.triggered(Formula::FALSE, f, span)?,
        };
        self.admit(result, span)
    }

    fn step(&mut self, step: Modal, f: Formula, span: Span) -> Built<Formula> {
        match step.modality {
            Modality::Yesterday => return self.past(Past::Yesterday(f), span),
            Modality::WeakYesterday => return Ok(!self.past(Past::Yesterday(!f), span)?),
            _ => {}
        }
        let is_last = self.formulas.is_last();
        let next = self.formulas.next(f);
        Ok(if step.is_strong {
            self.formulas.and([!is_last, next])
        } else {
            self.formulas.or([is_last, next])
        })
    }

    pub fn since(&mut self, a: Formula, b: Formula, span: Span) -> Built<Formula> {
        self.past(Past::Since(a, b), span)
    }

    pub fn triggered(&mut self, a: Formula, b: Formula, span: Span) -> Built<Formula> {
        Ok(!self.since(!a, !b, span)?)
    }

    /// The signal that stands for a past formula.
    fn past(&mut self, past: Past, span: Span) -> Built<Formula> {
        if past
            .operands()
            .any(|operand| !self.formulas.class(operand).propositional)
        {
            return self.refuse(span, "a future operator under a past one is not supported");
        }
        match past {
            Past::Yesterday(Formula::FALSE) => return Ok(Formula::FALSE),
            Past::OnceWithin(b, _) if b.stored() == Formula::TRUE => return Ok(b),
            Past::Since(a, b) if a == Formula::FALSE || b.stored() == Formula::TRUE => {
                return Ok(b);
            }
            _ => {}
        }
        if let Some(&known) = self.pasts.get(&past) {
            return Ok(known);
        }
        let signal = self
            .signals
            .hide()
            .map_err(|cause| self.source.error(span, cause))?;
        self.formulas.define_past(signal, past);
        let formula = self.formulas.signal(signal);
        self.pasts.insert(past, formula);
        // The games keep what a `S` was in the step before.
        let text = self
            .formulas
            .abridged(formula, &self.signals.names, NAME_BYTES);
        self.signals.names[signal] = match past {
            Past::Yesterday(_) | Past::OnceWithin(..) => text,
            Past::Since(..) => format!("Y({text})"),
        };
        Ok(formula)
    }

    /// [`Builder::modal`] on a phrase. `span` is that of the operator.
    pub fn modal_phrase(
        &mut self,
        modal: Modal,
        bounds: &[i64],
        body: Phrase,
        span: Span,
    ) -> Built<Phrase> {
        let formula = self.modal(modal, bounds, body.formula, span)?;
        let mut whole = Phrase::new(formula, span.to(body.span));
        whole.verbatim = body.verbatim;
        let is_plain_step =
            modal.step().modality == Modality::Next && self.formulas.last().is_none();
        let outline = &mut self.outline;
        Ok(match (modal.modality, bounds) {
            (Modality::Globally, []) => outline.distribute(whole, Above::Globally, body),
            (Modality::Finally, []) => {
                let never = outline.distribute(whole.negated(), Above::Globally, body.denied());
                never.negated()
            }
            (_, []) if is_plain_step => outline.distribute(whole, Above::Next(1), body),
            (_, &[steps]) if is_plain_step => {
                outline.distribute(whole, Above::Next(steps as u32), body)
            }
            _ => whole,
        })
    }
}
