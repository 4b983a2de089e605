//! The parts of a problem, in an order that lets no hard one hold up the verdict.

use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Block;
use crate::engine::{Activity, Context, Decider, Strategy, Win};
use crate::ltl::Signal;
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::techniques::Technique;

/// Of several parts, each is first tried without a race for this many times the work of an easy one.
const FIRST_TRY: u64 = 8;
/// While several are open after that, each race first gets this many times that work.
const FIRST_RACE: u64 = 512;
/// And this many times as much in each round after that.
const RACE_GROWTH: u64 = 8;

/// Decides one part. The arms of a race solve whole problems in turn, so the race is handed in.
pub type PartSolver = fn(&Problem, &Context, &Budget) -> Limited<Win>;

/// The winner of a problem, and how it wins.
pub struct Victory {
    pub winner: Side,
    /// The winner's signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or the one that it loses.
    pub parts: Vec<(Problem, Strategy)>,
    /// If the system wins, the circuits of the outputs that no part has.
    pub defined: Vec<Block>,
    /// Of the arms that decided those parts, the last to join a race.
    pub decider: Decider,
}

impl Victory {
    /// The automaton states that the strategies reach, if all have been listed.
    pub fn states(&self) -> Option<u64> {
        self.parts.iter().map(|(_, strategy)| strategy.states).sum()
    }
}

pub fn solve_by_parts(
    problem: Problem,
    race: PartSolver,
    context: &Context,
    budget: &Budget,
) -> Limited<Victory> {
    let signals = problem.signals.clone();
    let timer = context.counters.time(Activity::Preprocess);
    let reduction = problem.reduce(context.techniques, budget)?;
    drop(timer);
    let problems: Vec<_> = reduction.parts.iter().map(|part| &part.problem).collect();
    let wins = decide(&problems, race, context, budget)?;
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
        victory.parts.push((part.problem, win.strategy));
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

/// Solves parts until all are won or one is lost.
fn decide(
    parts: &[&Problem],
    race: PartSolver,
    context: &Context,
    budget: &Budget,
) -> Limited<Vec<Option<Win>>> {
    let mut wins = vec![None; parts.len()];
    let mut by_size: Vec<_> = (0..parts.len()).collect();
    by_size.sort_by_key(|&at| parts[at].formulas.count());
    let all_but_largest = &by_size[..by_size.len() - 1];
    solve_easy_parts(parts, all_but_largest, &mut wins, race, context, budget)?;

    // One lost part loses all, so no hard part may hold up the others for good.
    let mut fuel = FIRST_RACE * context.tuning.easy;
    while !is_decided(&wins) {
        race_open_parts(parts, &by_size, fuel, &mut wins, race, context, budget)?;
        fuel = fuel.saturating_mul(RACE_GROWTH);
    }
    Ok(wins)
}

fn is_decided(wins: &[Option<Win>]) -> bool {
    is_lost(wins) || wins.iter().all(Option::is_some)
}

/// Gives the parts at some places a first try, side by side, until one is lost.
fn solve_easy_parts(
    parts: &[&Problem],
    places: &[usize],
    wins: &mut [Option<Win>],
    race: PartSolver,
    context: &Context,
    budget: &Budget,
) -> Limited<()> {
    for batch in places.chunks(context.batch()) {
        let results = context.map(batch, |&at| {
            let allowance = budget.with_fuel(FIRST_TRY * context.tuning.easy);
            attempt(
                race(parts[at], &context.first_arm_alone(), &allowance),
                budget,
            )
        })?;
        for (&at, win) in batch.iter().zip(results) {
            wins[at] = win;
        }
        if is_lost(wins) {
            break;
        }
    }
    Ok(())
}

/// Gives each open part a race of so much work, one after another and the largest first. The last
/// one that is open gets all that it needs.
fn race_open_parts(
    parts: &[&Problem],
    by_size: &[usize],
    fuel: u64,
    wins: &mut [Option<Win>],
    race: PartSolver,
    context: &Context,
    budget: &Budget,
) -> Limited<()> {
    for &at in by_size.iter().rev() {
        if wins[at].is_some() || is_lost(wins) {
            continue;
        }
        let open = wins.iter().filter(|win| win.is_none()).count();
        let allowance = if open == 1 {
            budget.child()
        } else {
            budget.with_fuel(fuel)
        };
        wins[at] = attempt(race(parts[at], context, &allowance), budget)?;
    }
    Ok(())
}
