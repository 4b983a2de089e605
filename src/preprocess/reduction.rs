//! Reducing a problem to constants, gates and independent parts.

use super::canonical::{Representative, representatives};
use super::problem::Problem;
use super::slices::Slicing;
use super::{definitions, polarity, split};
use crate::budget::{Budget, Limited};
use crate::circuit::Block;
use crate::engine::Context;
use crate::ltl::{Signal, simplify};
use crate::techniques::Technique;

/// The work of finding the signals' polarities, for each formula of the table.
const UNITS_PER_FORMULA: u64 = 8;

/// The system wins iff it wins every part. It then plays the parts' strategies side by side; the
/// environment plays its strategy for one part. Either keeps its own signals at the constants.
pub struct Reduction {
    pub constants: Vec<(Signal, bool)>,
    pub parts: Vec<Part>,
    /// The circuits of outputs that no part has. Each may read what the parts and those before it drive.
    pub defined: Vec<Block>,
    /// What may decide the problem with far less work than its parts.
    pub decomposition: Option<Decomposition>,
}

/// Small problems whose controllers together may make one for the parts.
pub enum Decomposition {
    /// The control of a data path, and its slices, which read the control's outputs.
    Slices(Box<Slicing>),
    /// Conjuncts on finite traces that share no output, and only have to end in the same step.
    Conjuncts(Vec<Representative>),
}

pub struct Part {
    /// Constants that are best for this part alone.
    pub constants: Vec<(Signal, bool)>,
    pub problem: Problem,
}

impl Problem {
    pub fn reduce(mut self, context: &Context, budget: &Budget) -> Limited<Reduction> {
        let mut defined = Vec::from_iter(self.take_out_defined(context, budget)?);
        let mut constants = self.shrink(context, budget)?;
        // Constants leave definitions that nothing reads, and without those more signals have one polarity.
        while let Some(block) = self.take_out_defined(context, budget)? {
            defined.push(block);
            constants.extend(self.shrink(context, budget)?);
        }
        // A block reads only outputs that were still in the game when it left.
        defined.reverse();
        Ok(Reduction {
            constants,
            decomposition: self.decomposition(context, budget)?,
            parts: self.parts(context, budget)?,
            defined,
        })
    }

    /// The same game in one piece, with its formula simplified unless that is switched off.
    pub fn simplified(mut self, context: &Context, budget: &Budget) -> Limited<Problem> {
        if context.has(Technique::Simplify) {
            self.formula = simplify(&mut self.formulas, self.formula, budget)?;
        }
        Ok(self)
    }

    fn decomposition(
        &mut self,
        context: &Context,
        budget: &Budget,
    ) -> Limited<Option<Decomposition>> {
        let tuning = context.tuning;
        if !context.settings.decomposes {
            return Ok(None);
        } else if self.is_finite() && context.has(Technique::Split) {
            let factors = split::independent(self, tuning.split_depth, budget)?;
            let is_worthwhile = factors.len() >= tuning.least_finite_parts;
            let problems = factors.into_iter().map(|factor| self.with(factor));
            return Ok(is_worthwhile.then(|| Decomposition::Conjuncts(representatives(problems))));
        }
        let slicing = Slicing::find(self, context, budget)?;
        Ok(slicing.map(|slicing| Decomposition::Slices(Box::new(slicing))))
    }

    fn parts(mut self, context: &Context, budget: &Budget) -> Limited<Vec<Part>> {
        let mut factors = Vec::new();
        // The parts of a finite trace would have to end in the same step.
        if context.has(Technique::Split) && !self.is_finite() {
            factors = split::independent(&mut self, context.tuning.split_depth, budget)?;
        }
        if factors.len() < 2 {
            return Ok(vec![Part {
                constants: Vec::new(),
                problem: self.with(self.formula),
            }]);
        }
        let mut parts = Vec::new();
        for factor in factors {
            let mut problem = self.with(factor);
            let constants = problem.shrink(context, budget)?;
            parts.push(Part { constants, problem });
        }
        Ok(parts)
    }

    /// A few narrow definitions stay in the game, where minimising them gains more than solving them
    /// costs. That does not hold for the latches of past operators and timers.
    fn take_out_defined(&mut self, context: &Context, budget: &Budget) -> Limited<Option<Block>> {
        if !context.has(Technique::Definitions) {
            return Ok(None);
        }
        let least_signals = match self.signals.has_hidden() {
            true => 0,
            false => context.tuning.least_defined_signals,
        };
        definitions::take_out(self, least_signals, budget)
    }

    /// Simplifies and fixes signals until neither helps.
    fn shrink(&mut self, context: &Context, budget: &Budget) -> Limited<Vec<(Signal, bool)>> {
        let mut constants = Vec::new();
        loop {
            if context.has(Technique::Simplify) {
                self.formula = simplify(&mut self.formulas, self.formula, budget)?;
            }
            budget.spend(UNITS_PER_FORMULA * self.formulas.count() as u64)?;
            let fixed = if context.has(Technique::Polarity) {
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
