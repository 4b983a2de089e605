//! Checking the cases of one formula on two threads.
//!
//! The threads go through the cases from opposite ends, and each passes over those that the other
//! has cleared. So whichever thread ends first has the whole answer.

use std::sync::{Arc, OnceLock};

use super::query::Query;
use super::refinement::{CaseOrder, Instance};
use super::replay::Witness;
use crate::budget::{Budget, Limited, Stop, attempt};
use crate::stack;

impl Instance<'_> {
    /// A run that meets one of the cases. A second thread joins if the search turns out hard.
    pub fn check_on(&self, threads: usize, budget: &Budget) -> Limited<Option<Witness>> {
        let has_several_cases = self.queries.iter().map(Query::cases).sum::<usize>() > 1;
        if threads == 1 || !has_several_cases {
            return self.check(CaseOrder::Forward, budget);
        }
        let if_easy = budget.with_fuel(self.tuning.easy_check);
        match attempt(self.check(CaseOrder::Forward, &if_easy), budget)? {
            Some(answer) => Ok(answer),
            None => self.check_from_both_ends(budget),
        }
    }

    fn check_from_both_ends(&self, budget: &Budget) -> Limited<Option<Witness>> {
        let both = budget.child();
        let group = Arc::default();
        let answer = OnceLock::new();
        let check = |order| {
            let _if_panicking = both.abandon_on_panic();
            let own = both.in_memory_group(&group);
            let result = self.check(order, &own);
            own.leave_memory_group();
            // The memory that one gives back may be enough for the other.
            if !matches!(result, Err(Stop::Memory)) {
                answer.get_or_init(|| result);
                both.abandon();
            }
        };
        std::thread::scope(|scope| {
            // If no thread can be had, this one does it all.
            let _ = stack::spawn(scope, self.controller.spec.levels(), || {
                check(CaseOrder::Reverse)
            });
            check(CaseOrder::Forward);
        });
        answer.into_inner().unwrap_or(Err(Stop::Memory))
    }
}
