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
/// and what it gets if the symbolic one is bearable, or has hopelessly many.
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
    let tuning = context.tuning;
    let draft = assemble(spec, whole, Effort::Fast, solving, context, budget)?;
    let is_within = |circuit: &Controller, edges| {
        Ok(circuit.has_more_edges_than(edges, budget)? == Some(false))
    };
    if is_within(&draft, tuning.few_listed_edges)? {
        return assemble(spec, whole, effort, solving, context, budget);
    }
    if is_within(&draft, tuning.bearable_listed_edges)? {
        return match explored(spec, effort, LITTLE_FUEL, context, budget) {
            Ok(listed) if is_within(&listed, tuning.bearable_listed_edges)? => Ok(listed),
            _ => assemble(spec, whole, effort, solving, context, budget),
        };
    }
    let has_hope = draft.has_more_edges_than(tuning.hopeless_listed_edges, budget)? != Some(true);
    let fuel = if has_hope { FUEL } else { LITTLE_FUEL };
    Ok(explored(spec, effort, fuel, context, budget).unwrap_or(draft))
}

/// The circuit of the explorer's strategy, if finding that takes no more than so much work.
fn explored(
    spec: &Specification,
    effort: Effort,
    fuel: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let _timer = context.counters.time(Activity::Controller);
    let solving = budget.spent();
    // This game says nothing about how the verdict was reached.
    let aside = Context {
        counters: &Counters::default(),
        ..context.with(|settings| settings.with_engine(Engine::Explore))
    };
    let budget = budget.with_time_share(TIME_SHARE);
    let allowance = budget.with_fuel(fuel);
    let solution = solve(Problem::new(spec, &aside, &allowance)?, &aside, &allowance)?;
    let whole = extract(solution, &aside, &allowance)?;
    assemble(spec, &whole, effort, solving, &aside, &budget)
}
