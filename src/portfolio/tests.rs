use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::parallel::{Member, first_result};
use crate::budget::{Budget, Stop};
use crate::samples::exploring;

#[test]
fn a_member_that_ran_out_of_memory_beside_another_is_tried_again_alone() {
    let has_run = AtomicBool::default();
    let modest = Member::new(1, |_| match has_run.swap(true, Relaxed) {
        false => Err(Stop::Memory),
        true => Ok(Some("modest")),
    });
    let add_greedy = |add: &dyn Fn(_), _: &Budget| {
        add(Member::new(1, |_| Err(Stop::Memory)));
        Ok(())
    };
    let result = exploring(|context, budget| first_result(modest, add_greedy, context, budget));
    assert_eq!(result, Ok("modest"));
}
