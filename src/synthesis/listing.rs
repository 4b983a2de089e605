//! Controllers for the formats that list states and edges.
//!
//! The symbolic engine's machines have few gates, but the explorer's have few states.

use crate::assemble::assemble;
use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Activity, Context, Counters, Decider, Engine};
use crate::minimise::Effort;
use crate::portfolio::{WholeStrategy, extract, solve};
use crate::preprocess::Problem;
use crate::spec::Specification;

/// The work that the explorer gets to find a machine with fewer edges,
const FUEL: u64 = 40_000_000;
/// and what it gets if the symbolic one has hopelessly many.
const LITTLE_FUEL: u64 = 8_000_000;
/// The share of the time that is left that it gets.
const TIME_SHARE: f64 = 0.6;

/// A circuit for a strategy, with few states if that can be had.
pub fn listable(
    spec: &Specification,
    whole: &WholeStrategy,
    effort: Effort,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let solving = budget.spent();
    let exploring = context.with(|settings| settings.with_engine(Engine::Explore));
    if whole.decision.decider != Decider::Symbolic {
        return assemble(spec, whole, effort, solving, &exploring, budget);
    }
    let draft = assemble(spec, whole, Effort::Fast, solving, context, budget)?;
    if draft.has_more_edges_than(context.tuning.few_listed_edges, budget)? == Some(false) {
        return assemble(spec, whole, effort, solving, context, budget);
    }

    let _timer = context.counters.time(Activity::Controller);
    // This game says nothing about how the verdict was reached.
    let aside = Context {
        counters: &Counters::default(),
        ..exploring
    };
    let has_hope =
        draft.has_more_edges_than(context.tuning.hopeless_listed_edges, budget)? != Some(true);
    let fuel = if has_hope { FUEL } else { LITTLE_FUEL };
    let budget = budget.with_time_share(TIME_SHARE);
    let allowance = budget.with_fuel(fuel);
    let listed = Problem::new(spec, &aside, &allowance)
        .and_then(|problem| solve(problem, &aside, &allowance))
        .and_then(|solution| extract(solution, &aside, &allowance))
        .and_then(|whole| assemble(spec, &whole, effort, solving, &aside, &budget));
    Ok(listed.unwrap_or(draft))
}
