//! A formula to be realized, with the sides of its signals and the order of their moves.

use std::sync::Arc;

use super::past::without_past;
use crate::ltl::{Formula, Formulas};
use crate::spec::{Side, Signals, Specification};

/// The outputs' side wants the formula to hold: of the whole play, or on finite traces of a prefix.
#[derive(Clone)]
pub struct Problem {
    pub formulas: Formulas,
    pub formula: Formula,
    pub signals: Arc<Signals>,
    /// The side that moves first in each step.
    pub leader: Side,
}

impl Problem {
    pub fn new(spec: &Specification) -> Problem {
        Problem::of(spec, spec.formula)
    }

    /// The game of a specification for another formula of its table.
    pub fn of(spec: &Specification, formula: Formula) -> Problem {
        let (formulas, formula) = if spec.formulas.pasts().next().is_some() {
            let mut formulas = spec.formulas.clone();
            let formula = without_past(formula, &mut formulas);
            formulas.extract(formula)
        } else {
            spec.formulas.extract(formula)
        };
        Problem {
            formulas,
            formula,
            signals: spec.signals.clone(),
            leader: spec.leader(),
        }
    }

    /// The same game for another formula of this table.
    pub fn with(&self, formula: Formula) -> Problem {
        let (formulas, formula) = self.formulas.extract(formula);
        Problem {
            formulas,
            formula,
            signals: self.signals.clone(),
            leader: self.leader,
        }
    }

    pub fn is_finite(&self) -> bool {
        self.formulas.last().is_some()
    }
}
