//! The step rule of a counter.
//!
//! All changes whose conditions hold apply together, so two that disagree leave the system no move.

use super::syntax::{Change, Counting, Overrun};
use crate::ltl::{Formula, Formulas};
use crate::spec::typed::evaluator::{Evaluated, Evaluator};
use crate::spec::typed::integer::Integer;

pub fn step_rule<'a>(
    counting: &'a Counting,
    value: &Integer,
    evaluator: &mut Evaluator<'a>,
) -> Evaluated<Formula> {
    let later = Integer::new(value.low, value.high, |place| {
        evaluator.formulas().next(value.bit(place))
    });
    let mut rules = Vec::new();
    let mut conditions = Vec::new();
    for (change, condition) in &counting.changes {
        let condition = evaluator.formula(condition)?;
        let formulas = evaluator.formulas();
        let effect = match change {
            Change::Increment => step(value, &later, 1, counting.overflow, formulas),
            Change::Decrement => step(value, &later, -1, counting.underflow, formulas),
            Change::Reset => later.equal(&Integer::constant(value.low), formulas),
        };
        rules.push(formulas.implies(condition, effect));
        conditions.push(condition);
    }
    let formulas = evaluator.formulas();
    conditions.push(later.equal(value, formulas));
    rules.push(formulas.or(conditions));
    Ok(formulas.and(rules))
}

/// That a counter goes up or down by one.
fn step(
    value: &Integer,
    later: &Integer,
    by: i128,
    overrun: Overrun,
    formulas: &mut Formulas,
) -> Formula {
    let (bound, other) = if by > 0 {
        (value.high, value.low)
    } else {
        (value.low, value.high)
    };
    let moved = value
        .plus(&Integer::constant(by), formulas)
        .expect("a variable is far below the limit");
    let moves = later.equal(&moved, formulas);
    let past_bound = match overrun {
        Overrun::Forbidden => Formula::FALSE,
        Overrun::Keep => later.equal(&Integer::constant(bound), formulas),
        Overrun::Wrap => later.equal(&Integer::constant(other), formulas),
    };
    let is_at_bound = value.equal(&Integer::constant(bound), formulas);
    formulas.ite(is_at_bound, past_bound, moves)
}
