//! A formula to be realized, and its reduction to independent parts.

use std::sync::Arc;

use super::past::without_past;
use super::{definitions, polarity, split};
use crate::budget::{Budget, Limited};
use crate::circuit::Block;
use crate::ltl::{Formula, Formulas, Signal, simplify};
use crate::spec::{Side, Signals, Specification};
use crate::techniques::{Technique, Techniques};

/// The outputs' side wants the formula to hold: of the whole play, or on finite traces of a prefix.
#[derive(Clone)]
pub struct Problem {
    pub formulas: Formulas,
    pub formula: Formula,
    pub signals: Arc<Signals>,
    /// The side that moves first in each step.
    pub leader: Side,
}

/// The system wins iff it wins every part. It then plays the parts' strategies side by side; the
/// environment plays its strategy for one part. Either keeps its own signals at the constants.
pub struct Reduction {
    pub constants: Vec<(Signal, bool)>,
    pub parts: Vec<Part>,
    /// The circuits of outputs that no part has. Each may read what the parts and those before it drive.
    pub defined: Vec<Block>,
}

pub struct Part {
    /// Constants that are best for this part alone.
    pub constants: Vec<(Signal, bool)>,
    pub problem: Problem,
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

    pub fn reduce(mut self, techniques: Techniques, budget: &Budget) -> Limited<Reduction> {
        let mut defined = Vec::from_iter(self.take_out_defined(techniques, budget)?);
        let constants = self.shrink(techniques, budget)?;
        // Constants can leave latches that nothing reads.
        defined.splice(..0, self.take_out_defined(techniques, budget)?);
        // The parts of a finite trace would have to end in the same step.
        let factors = if techniques.has(Technique::Split) && !self.is_finite() {
            split::independent(&mut self, budget)?
        } else {
            Vec::new()
        };
        if factors.len() < 2 {
            let whole = Part {
                constants: Vec::new(),
                problem: self.with(self.formula),
            };
            return Ok(Reduction {
                constants,
                parts: vec![whole],
                defined,
            });
        }
        let mut parts = Vec::new();
        for factor in factors {
            let mut problem = self.with(factor);
            parts.push(Part {
                constants: problem.shrink(techniques, budget)?,
                problem,
            });
        }
        Ok(Reduction {
            constants,
            parts,
            defined,
        })
    }

    /// In plain LTL such outputs stay, since minimising them gains more than solving them costs.
    fn take_out_defined(
        &mut self,
        techniques: Techniques,
        budget: &Budget,
    ) -> Limited<Option<Block>> {
        if techniques.has(Technique::Definitions) && self.signals.has_hidden() {
            return definitions::take_out(self, budget);
        }
        Ok(None)
    }

    /// Simplifies and fixes signals until neither helps.
    fn shrink(&mut self, techniques: Techniques, budget: &Budget) -> Limited<Vec<(Signal, bool)>> {
        let mut constants = Vec::new();
        loop {
            if techniques.has(Technique::Simplify) {
                self.formula = simplify(&mut self.formulas, self.formula, budget)?;
            }
            budget.spend(8 * self.formulas.count() as u64)?;
            let fixed = if techniques.has(Technique::Polarity) {
                polarity::fix(self)
            } else {
                Vec::new()
            };
            if fixed.is_empty() {
                return Ok(constants);
            }
            constants.extend(fixed);
        }
    }
}
