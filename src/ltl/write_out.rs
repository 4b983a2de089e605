//! Timers written out with `X`, which is their definition: `a U[0:2] b` is `b | a & X(b | a & X b)`.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Past, Temporal, View};
use super::formulas::Formulas;
use crate::budget::{Budget, Limited, Stop};
use crate::stack::MOST_LEVELS;

/// The operators that nest for each step of a timer that is written out.
const LEVELS_PER_STEP: usize = 4;
/// A longer timer is never written out, since no stack is made to hold that.
pub const MOST_WRITTEN_STEPS: u32 = (MOST_LEVELS / 2) as u32;

impl Formulas {
    /// The formula with each timer of fewer than so many steps written out.
    pub fn write_out(&mut self, f: Formula, fewer_than: u32, budget: &Budget) -> Limited<Formula> {
        self.write_out_below(f, fewer_than, budget, &mut FxHashMap::default())
    }

    /// The formula without any timer.
    pub fn write_out_all(&mut self, f: Formula, budget: &Budget) -> Limited<Formula> {
        self.write_out(f, u32::MAX, budget)
    }

    fn write_out_below(
        &mut self,
        f: Formula,
        fewer_than: u32,
        budget: &Budget,
        done: &mut FxHashMap<Formula, Formula>,
    ) -> Limited<Formula> {
        let stored = f.stored();
        if !self.class(f).has_timer() {
            return Ok(f);
        } else if let Some(result) = done.get(&stored) {
            return Ok(result.negated_if(f.is_negated()));
        }
        let view = self.view(stored);
        let result = match view
            .try_map(|operand| self.write_out_below(operand, fewer_than, budget, done))?
        {
            View::Timer(operator, a, b, steps) if steps < fewer_than => {
                self.unrolled(operator, [a, b], steps, budget)?
            }
            view => self.build(view),
        };
        done.insert(stored, result);
        Ok(result.negated_if(f.is_negated()))
    }

    /// `a U[0:steps] b` or `a W[0:steps] b`, which are the timers that the table stores.
    fn unrolled(
        &mut self,
        operator: Temporal,
        [a, b]: [Formula; 2],
        steps: u32,
        budget: &Budget,
    ) -> Limited<Formula> {
        if steps > MOST_WRITTEN_STEPS {
            return Err(Stop::Memory);
        }
        budget.spend(steps.into())?;
        let is_last = self.is_last();
        let mut result = self.timer(operator, a, b, 0);
        for _ in 0..steps {
            let next = self.next(result);
            let later = match operator.is_strong() {
                true => self.and([!is_last, next]),
                false => self.or([is_last, next]),
            };
            let waits = self.and([a, later]);
            result = self.or([b, waits]);
        }
        Ok(result)
    }

    /// A bound on the levels of nesting that writing out can add.
    pub fn levels_of_timers(&self) -> usize {
        let future = (0..self.count()).filter_map(|slot| match self.view(Formula::at(slot)) {
            View::Timer(.., steps) => Some(steps),
            _ => None,
        });
        let past = self.pasts().filter_map(|(_, past)| match past {
            Past::OnceWithin(.., steps) => Some(steps),
            _ => None,
        });
        let writable = future
            .chain(past)
            .filter(|&steps| steps <= MOST_WRITTEN_STEPS);
        let steps: usize = writable.map(|steps| steps as usize).sum();
        LEVELS_PER_STEP * steps
    }
}
