//! Solving a problem: part by part, each hard part beside its stronger and weaker variants.

use std::sync::OnceLock;

use super::context::Context;
use super::search::search;
use super::statistics::Phase;
use super::strategy::Plan;
use crate::budget::{Budget, Limited, Stop, Turns, attempt};
use crate::ltl::Signal;
use crate::preprocess::{Attempt, Problem};
use crate::spec::Side;
use crate::stack;

/// The work that a part may take before it counts as hard.
const EASY: u64 = if cfg!(test) { 1 } else { 1 << 19 };
/// The work of one turn on a shared core.
const SLICE: u64 = if cfg!(test) { 1 << 5 } else { 1 << 18 };

/// The winner of a problem, and how it wins.
pub struct Victory {
    pub winner: Side,
    /// The winner's signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or the one that it loses.
    pub parts: Vec<(Problem, Plan)>,
}

pub fn solve(problem: Problem, context: &Context, budget: &Budget) -> Limited<Victory> {
    let signals = problem.signals.clone();
    let timer = context.counters.time(Phase::Preprocess);
    let reduction = problem.reduce(context.techniques, budget)?;
    drop(timer);
    let mut outcomes: Vec<_> = reduction.parts.iter().map(|_| None).collect();
    let lost = |outcomes: &[Option<(Side, Plan)>]| outcomes.iter().flatten().any(|&(winner, _)| winner == Side::Input);

    let quickly =
        |problem| attempt(search(problem, &Context { threads: 1, ..*context }, &budget.with_fuel(EASY)), budget);
    let problems: Vec<_> = reduction.parts.iter().map(|part| &part.problem).collect();
    for (outcomes, problems) in outcomes.chunks_mut(context.batch()).zip(problems.chunks(context.batch())) {
        let results = context.map(problems, |problem| quickly(problem))?;
        outcomes.iter_mut().zip(results).for_each(|(outcome, result)| *outcome = result);
        if lost(outcomes) {
            break;
        }
    }
    // One lost part loses all, so no hard part may hold up the others for good.
    let mut fuel = 64 * EASY;
    while !lost(&outcomes) && outcomes.iter().any(Option::is_none) {
        for at in 0..outcomes.len() {
            if outcomes[at].is_none() && !lost(&outcomes) {
                let last = outcomes.iter().filter(|outcome| outcome.is_none()).count() == 1;
                let allowance = if last { budget.child() } else { budget.with_fuel(fuel) };
                outcomes[at] = attempt(race(problems[at], context, &allowance), budget)?;
            }
        }
        fuel = fuel.saturating_mul(8);
    }

    let winner = if lost(&outcomes) { Side::Input } else { Side::Output };
    let mut constants = reduction.constants;
    let won = reduction.parts.into_iter().zip(outcomes).filter_map(|(part, outcome)| {
        let (_, plan) = outcome.filter(|&(side, _)| side == winner)?;
        constants.extend(part.constants);
        Some((part.problem, plan))
    });
    let parts = won.take(if winner == Side::Input { 1 } else { usize::MAX }).collect();
    constants.retain(|&(signal, _)| signals.sides[signal] == winner);
    Ok(Victory { winner, constants, parts })
}

/// The plan that an attempt gives for the real problem, if the right side wins it.
pub fn try_variant(variant: Attempt, context: &Context, budget: &Budget) -> Limited<Option<Plan>> {
    let mut whole = Plan::default();
    for stage in variant.stages {
        let victory = solve(stage, &context.without_variants(), budget)?;
        if victory.winner != variant.proves {
            return Ok(None);
        }
        whole.constants.extend(victory.constants);
        for (_, plan) in victory.parts {
            whole.strategies.extend(plan.strategies);
            whole.states += plan.states;
        }
    }
    Ok(Some(whole))
}

/// Solves a part and its variants side by side, until one of them gives the answer.
fn race(problem: &Problem, context: &Context, budget: &Budget) -> Limited<(Side, Plan)> {
    let variants = problem.attempts(context.techniques, budget)?;
    if variants.is_empty() {
        return search(problem, context, budget);
    }
    let (all, result, turns) = (budget.child(), OnceLock::new(), Turns::new((context.threads - 1).max(1)));
    let finish = |outcome| {
        result.get_or_init(|| outcome);
        all.abandon();
    };
    // With a core to spare the real problem never waits; otherwise it gets as much as all variants.
    let own = if context.threads > 1 { all.child() } else { all.taking_turns(&turns, SLICE * variants.len() as u64) };
    std::thread::scope(|scope| {
        let _ending = all.abandon_on_drop();
        for variant in variants {
            let proves = variant.proves;
            let (budget, finish, all) = (all.taking_turns(&turns, SLICE), &finish, &all);
            let seat = budget.clone();
            let started = stack::spawn(scope, context.levels, move || {
                let panicking = all.abandon_on_drop();
                budget.in_turn(|| {
                    match budget.check().and_then(|()| try_variant(variant, context, &budget)) {
                        Ok(Some(plan)) => finish(Ok((proves, plan))),
                        // A variant that has run out of memory has given it back.
                        Ok(None) | Err(_) => {}
                    }
                });
                std::mem::forget(panicking);
            });
            if started.is_err() {
                seat.leave_queue();
            }
        }
        own.in_turn(|| finish(search(problem, context, &own)));
    });
    result.into_inner().unwrap_or(Err(Stop::Cancelled))
}
