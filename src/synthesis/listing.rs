//! Controllers for the formats that list states and edges.
//!
//! The symbolic arm's machines have few gates, but the explorer's have few states.

use crate::budget::{Budget, Limited};
use crate::circuit::Controller;
use crate::engine::{Activity, Context, Counters, Decider, Engine};
use crate::minimise::{Effort, build};
use crate::portfolio::{Victory, solve};
use crate::preprocess::Problem;
use crate::spec::Specification;

/// A machine with no more edges is listed as it is.
const FEW_EDGES: usize = 20_000;
/// What the explorer gets to find one with fewer,
const FUEL: u64 = 40_000_000;
/// and what it gets in place of a machine with more than so many.
const LITTLE_FUEL: u64 = 8_000_000;
const HOPELESS_EDGES: usize = 30_000_000;
const TIME_SHARE: f64 = 0.6;

/// A circuit for a victory, with few states if that can be had.
pub fn listable(
    spec: &Specification,
    victory: &Victory,
    effort: Effort,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let solving = budget.spent();
    let exploring = Context {
        engine: Engine::Explore,
        ..*context
    };
    if victory.decider != Decider::Symbolic {
        return build(spec, victory, effort, solving, &exploring, budget);
    }
    let draft = build(spec, victory, Effort::Fast, solving, context, budget)?;
    if draft.has_more_edges_than(FEW_EDGES, budget)? == Some(false) {
        return build(spec, victory, effort, solving, context, budget);
    }

    let _timer = context.counters.time(Activity::Controller);
    // This game says nothing about how the verdict was reached.
    let aside = Context {
        counters: &Counters::default(),
        ..exploring
    };
    let has_hope = draft.has_more_edges_than(HOPELESS_EDGES, budget)? != Some(true);
    let fuel = if has_hope { FUEL } else { LITTLE_FUEL };
    let budget = budget.with_time_share(TIME_SHARE);
    let listed = solve(Problem::new(spec), &aside, &budget.with_fuel(fuel))
        .and_then(|victory| build(spec, &victory, effort, solving, &aside, &budget));
    Ok(listed.unwrap_or(draft))
}
