//! The monitor of one Π₂ clause as a small circuit, for solving on sets of states.

mod listed;
mod subsets;
mod template;
mod terms;
#[cfg(test)]
mod tests;

pub use self::template::{Coding, Latched, Template};
use crate::budget::{Budget, Limited};
use crate::ltl::Formulas;
use crate::tuning::Tuning;

impl Template {
    /// The monitor in one coding, unless it has more than `most` states or terms.
    pub fn latched(
        self,
        coding: Coding,
        most: usize,
        formulas: &mut Formulas,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<Option<Latched>> {
        match coding {
            Coding::Binary => listed::binary(self, most, formulas, tuning, budget),
            Coding::Conjunctive => subsets::conjunctive(self, most, formulas, budget),
            Coding::Disjunctive => subsets::disjunctive(self, most, formulas, budget),
        }
    }
}
