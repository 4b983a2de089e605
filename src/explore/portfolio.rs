//! Solving a problem: part by part, each hard part beside its stronger variants.

use std::sync::{Arc, OnceLock};
use std::thread::Scope;
use std::time::Duration;

use super::context::Context;
use super::search::search;
use super::statistics::Phase;
use super::strategy::Plan;
use crate::budget::{Budget, Limited, Stop, Turns, attempt};
use crate::ltl::Signal;
use crate::preprocess::{Problem, Variant};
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
    let outcomes = decide(
        &reduction
            .parts
            .iter()
            .map(|part| &part.problem)
            .collect::<Vec<_>>(),
        context,
        budget,
    )?;
    let winner = if lost(&outcomes) {
        Side::Input
    } else {
        Side::Output
    };
    let mut constants = reduction.constants;
    let won = reduction
        .parts
        .into_iter()
        .zip(outcomes)
        .filter_map(|(part, outcome)| {
            let (_, plan) = outcome.filter(|&(side, _)| side == winner)?;
            constants.extend(part.constants);
            Some((part.problem, plan))
        });
    let parts = won
        .take(if winner == Side::Input { 1 } else { usize::MAX })
        .collect();
    constants.retain(|&(signal, _)| signals.sides[signal] == winner);
    Ok(Victory {
        winner,
        constants,
        parts,
    })
}

/// The winner of a part and its plan, once they are known.
type Outcome = Option<(Side, Plan)>;

fn lost(outcomes: &[Outcome]) -> bool {
    outcomes
        .iter()
        .flatten()
        .any(|&(winner, _)| winner == Side::Input)
}

/// Solves parts until all are won or one is lost, the small ones first.
fn decide(parts: &[&Problem], context: &Context, budget: &Budget) -> Limited<Vec<Outcome>> {
    let (mut outcomes, mut open): (Vec<Outcome>, Vec<_>) =
        (vec![None; parts.len()], (0..parts.len()).collect());
    open.sort_by_key(|&at| parts[at].formulas.count());
    let quickly = |&at: &usize| {
        attempt(
            search(
                parts[at],
                &Context {
                    threads: 1,
                    ..*context
                },
                &budget.with_fuel(EASY),
            ),
            budget,
        )
    };
    for batch in open[..open.len() - 1].chunks(context.batch()) {
        batch
            .iter()
            .zip(context.map(batch, quickly)?)
            .for_each(|(&at, outcome)| outcomes[at] = outcome);
        if lost(&outcomes) {
            return Ok(outcomes);
        }
    }
    // One lost part loses all, so no hard part may hold up the others for good.
    let mut fuel = 64 * EASY;
    loop {
        open.retain(|&at| outcomes[at].is_none());
        for &at in open.iter().rev() {
            let last = outcomes.iter().filter(|outcome| outcome.is_none()).count() == 1;
            let allowance = if last {
                budget.child()
            } else {
                budget.with_fuel(fuel)
            };
            outcomes[at] = attempt(race(parts[at], context, &allowance), budget)?;
            if lost(&outcomes) || outcomes.iter().all(Option::is_some) {
                return Ok(outcomes);
            }
        }
        fuel = fuel.saturating_mul(8);
    }
}

/// The plan that a variant gives for the real problem, if the system wins it.
pub fn try_variant(variant: Variant, context: &Context, budget: &Budget) -> Limited<Option<Plan>> {
    let mut whole = Plan::default();
    for stage in variant.0 {
        let victory = solve(stage, &context.without_variants(), budget)?;
        if victory.winner != Side::Output {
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

/// Solves a part and, once it has turned out hard, its variants beside it, until one of them gives the answer.
fn race(problem: &Problem, context: &Context, budget: &Budget) -> Limited<(Side, Plan)> {
    if !context.has_variants() {
        return search(problem, context, budget);
    }
    let race = Race {
        all: budget.child(),
        result: OnceLock::new(),
        turns: Turns::new((context.threads - 1).max(1)),
    };
    // With a core to spare the real problem never waits; otherwise it gets as much as three variants.
    let own = if context.threads > 1 {
        race.all.child()
    } else {
        race.all.taking_turns(&race.turns, 3 * SLICE)
    };
    std::thread::scope(|scope| {
        let _if_panicking = race.all.abandon_on_panic();
        let (race, own) = (&race, &own);
        race.enter(scope, context, move |budget| {
            while own.spent() < EASY {
                budget.check()?;
                std::thread::sleep(Duration::from_micros(100));
            }
            for variant in problem.variants(context.techniques, budget)? {
                race.enter(scope, context, move |budget| {
                    Ok(try_variant(variant, context, budget)?.map(|plan| (Side::Output, plan)))
                });
            }
            Ok(None)
        });
        own.in_turn(|| race.finish(search(problem, context, own)));
    });
    race.result.into_inner().unwrap_or(Err(Stop::Cancelled))
}

struct Race {
    all: Budget,
    result: OnceLock<Limited<(Side, Plan)>>,
    turns: Arc<Turns>,
}

impl Race {
    fn finish(&self, result: Limited<(Side, Plan)>) {
        self.result.get_or_init(|| result);
        self.all.abandon();
    }

    /// Starts a task that may give the answer. If it fails, even for want of memory, it only drops out.
    fn enter<'a>(
        &'a self,
        scope: &'a Scope<'a, '_>,
        context: &Context,
        task: impl FnOnce(&Budget) -> Limited<Outcome> + Send + 'a,
    ) {
        let budget = self.all.taking_turns(&self.turns, SLICE);
        let seat = budget.clone();
        let started = stack::spawn(scope, context.levels, move || {
            let _if_panicking = self.all.abandon_on_panic();
            budget.in_turn(|| {
                if let Ok(Some(outcome)) = budget.check().and_then(|()| task(&budget)) {
                    self.finish(Ok(outcome));
                }
            });
        });
        if started.is_err() {
            seat.leave_queue();
        }
    }
}
