//! Solving a problem: its parts one by one, each beside its stronger and weaker variants.

use super::context::Context;
use super::search::search;
use super::statistics::Phase;
use super::strategy::Strategy;
use crate::budget::{Budget, Limited};
use crate::ltl::Signal;
use crate::preprocess::Problem;
use crate::spec::Side;

/// The winner of a problem, and how it wins.
#[derive(Clone)]
pub struct Victory {
    pub winner: Side,
    /// Signals to be kept constant; only the winner's own count.
    pub constants: Vec<(Signal, bool)>,
    /// Strategies that drive different signals, if they were asked for.
    pub strategies: Vec<Strategy>,
}

pub fn solve(problem: Problem, context: &Context, budget: &Budget) -> Limited<Victory> {
    let timer = context.counters.time(Phase::Preprocess);
    let reduction = problem.reduce(context.techniques, budget)?;
    drop(timer);
    let mut victory = Victory { winner: Side::Output, constants: reduction.constants.clone(), strategies: Vec::new() };
    for part in reduction.parts {
        let (winner, strategy) = search(&part.problem, context, budget)?;
        if winner == Side::Input {
            return Ok(Victory { winner, constants: [reduction.constants, part.constants].concat(), strategies: strategy.into_iter().collect() });
        }
        victory.constants.extend(part.constants);
        victory.strategies.extend(strategy);
    }
    Ok(victory)
}
