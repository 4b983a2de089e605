//! The parts of a problem, in an order that lets no hard one hold up the verdict.

use super::race::{first_arm, race};
use crate::arm::{Context, Decider, Phase, Plan, Stage, Win};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Block;
use crate::ltl::Signal;
use crate::preprocess::{Problem, Variant};
use crate::spec::Side;
use crate::techniques::Technique;

/// Of several parts, each is first tried without a race for this many times the work of an easy one.
const FIRST_TRY: u64 = 8;
/// While several are open after that, each race first gets this many times that work.
const FIRST_RACE: u64 = 512;
/// And this many times as much in each round after that.
const RACE_GROWTH: u64 = 8;

/// The winner of a problem, and how it wins.
pub struct Victory {
    pub winner: Side,
    /// The winner's signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or the one that it loses.
    pub parts: Vec<(Problem, Plan)>,
    /// If the system wins, the circuits of the outputs that no part has.
    pub defined: Vec<Block>,
    /// Of the arms that decided those parts, the last to join a race.
    pub decider: Decider,
}

impl Victory {
    /// The automaton states that the plans reach, if all have been listed.
    pub fn states(&self) -> Option<u64> {
        self.parts.iter().map(|(_, plan)| plan.states).sum()
    }
}

pub fn solve(problem: Problem, context: &Context, budget: &Budget) -> Limited<Victory> {
    let signals = problem.signals.clone();
    let timer = context.counters.time(Phase::Preprocess);
    let reduction = problem.reduce(context.techniques, budget)?;
    drop(timer);
    let problems: Vec<_> = reduction.parts.iter().map(|part| &part.problem).collect();
    let wins = decide(&problems, context, budget)?;
    let mut victory = Victory {
        winner: if is_lost(&wins) {
            Side::Input
        } else {
            Side::Output
        },
        constants: reduction.constants,
        parts: Vec::new(),
        defined: Vec::new(),
        decider: Decider::Explore,
    };
    if victory.winner == Side::Output && !reduction.defined.is_empty() {
        context.used(Technique::Definitions);
        victory.defined = reduction.defined;
    }
    for (part, win) in reduction.parts.into_iter().zip(wins) {
        let Some(win) = win.filter(|win| win.winner == victory.winner) else {
            continue;
        };
        victory.constants.extend(part.constants);
        victory.parts.push((part.problem, win.plan));
        victory.decider = victory.decider.max(win.decider);
        if victory.winner == Side::Input {
            break;
        }
    }
    victory
        .constants
        .retain(|&(signal, _)| signals.sides[signal] == victory.winner);
    Ok(victory)
}

fn is_lost(wins: &[Option<Win>]) -> bool {
    wins.iter().flatten().any(|win| win.winner == Side::Input)
}

/// Solves parts until all are won or one is lost, the small ones first.
fn decide(parts: &[&Problem], context: &Context, budget: &Budget) -> Limited<Vec<Option<Win>>> {
    let mut wins = vec![None; parts.len()];
    let mut open: Vec<_> = (0..parts.len()).collect();
    open.sort_by_key(|&at| parts[at].formulas.count());
    let all_but_largest = &open[..open.len() - 1];
    for batch in all_but_largest.chunks(context.batch()) {
        let results = context.map(batch, |&at| solve_if_easy(parts[at], context, budget))?;
        for (&at, win) in batch.iter().zip(results) {
            wins[at] = win;
        }
        if is_lost(&wins) {
            return Ok(wins);
        }
    }
    // One lost part loses all, so no hard part may hold up the others for good.
    let mut fuel = FIRST_RACE * context.tuning.easy;
    loop {
        open.retain(|&at| wins[at].is_none());
        for &at in open.iter().rev() {
            let is_last = wins.iter().filter(|win| win.is_none()).count() == 1;
            let allowance = if is_last {
                budget.child()
            } else {
                budget.with_fuel(fuel)
            };
            wins[at] = attempt(race(parts[at], context, &allowance), budget)?;
            if is_lost(&wins) || wins.iter().all(Option::is_some) {
                return Ok(wins);
            }
        }
        fuel = fuel.saturating_mul(RACE_GROWTH);
    }
}

fn solve_if_easy(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Option<Win>> {
    let alone = Context {
        threads: 1,
        ..*context
    };
    let allowance = budget.with_fuel(FIRST_TRY * context.tuning.easy);
    let result = first_arm(problem, context).solve(&alone, &allowance);
    Ok(attempt(result, budget)?.flatten())
}

/// The plan that a variant gives for the real problem, if its side wins it.
pub fn try_variant(variant: &Variant, context: &Context, budget: &Budget) -> Limited<Option<Plan>> {
    let mut whole = Plan {
        constants: Vec::new(),
        stages: Vec::new(),
        states: Some(0),
    };
    for problem in &variant.problems {
        let victory = solve(problem.clone(), &context.first_arm_alone(), budget)?;
        if victory.winner != variant.winner {
            return Ok(None);
        }
        whole.states = [whole.states, victory.states()].into_iter().sum();
        whole.constants.extend(victory.constants);
        let plans = victory.parts.into_iter().map(|(_, plan)| plan);
        whole.stages.extend(plans.flat_map(|plan| plan.stages));
        let defined = victory.defined.into_iter();
        whole.stages.extend(defined.map(|block| Stage::Circuit {
            block,
            order: Vec::new(),
        }));
    }
    Ok(Some(whole))
}
