//! The members of the portfolio for one part: the explorer, the symbolic engine, and the explorer on
//! each variant of the formula.
//!
//! This is a parallel algorithm portfolio (Gomes and Selman), with a staggered start: the explorer
//! starts alone, and the others join once the part has turned out hard.

use super::parallel::{Member, first_result};
use super::parts::solve_by_parts;
use super::solution::{PartSolution, Solution, SolvedGame};
use crate::budget::{Budget, Limited};
use crate::compile::compile;
use crate::engine::{Activity, Context, Decider, Decision, Engine, Settings};
use crate::explore;
use crate::preprocess::{Problem, Variant};
use crate::symbolic;

/// The lengths of the members' turns on a shared core, in slices.
const EXPLORER_SLICES: u64 = 12;
/// A hard game of rules and goals is wide, and the symbolic engine needs no monitor for it.
const EXPLORER_SLICES_IN_GR1: u64 = 2;
const SYMBOLIC_SLICES: u64 = 24;
const VARIANT_SLICES: u64 = 4;
/// Beside the symbolic engine a variant is seldom first.
const VARIANT_SLICES_BESIDE_SYMBOLIC: u64 = 1;

/// Finds the winner of a problem.
pub fn solve<'a>(
    problem: Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Solution<'a>> {
    solve_by_parts(problem, solve_part, context, budget)
}

fn solve_part<'a>(
    problem: &Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<PartSolution<'a>> {
    let settings = context.settings;
    match settings.engine {
        _ if problem.automaton.is_some() => return solve_by_exploring(problem, context, budget),
        Engine::Symbolic => return solve_symbolically(problem, context, budget),
        Engine::Explore if !settings.has_variants() => {
            return solve_by_exploring(problem, context, budget);
        }
        Engine::Explore | Engine::Auto => {}
    }
    let explorer_slices = match settings.engine == Engine::Auto && problem.is_gr1() {
        true => EXPLORER_SLICES_IN_GR1,
        false => EXPLORER_SLICES,
    };
    let explorer = Member::new(explorer_slices, |budget| {
        solve_by_exploring(problem, context, budget).map(Some)
    });
    let add_later_members = |add: &dyn Fn(_), budget: &Budget| {
        let mut variant_slices = VARIANT_SLICES;
        if settings.engine == Engine::Auto {
            variant_slices = VARIANT_SLICES_BESIDE_SYMBOLIC;
            add(Member::new(SYMBOLIC_SLICES, |budget| {
                solve_symbolically(problem, context, budget).map(Some)
            }));
        }
        for variant in problem.variants(settings.techniques, budget)? {
            add(Member::new(variant_slices, move |budget| {
                solve_by_variant(&variant, context, budget)
            }));
        }
        Ok(())
    };
    first_result(explorer, add_later_members, context, budget)
}

pub fn solve_by_exploring<'a>(
    problem: &Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<PartSolution<'a>> {
    let solution = explore::solve(problem, context, budget)?;
    let decision = Decision {
        winner: problem.side(solution.winner()),
        decider: Decider::Explore,
        states: Some(solution.states()),
    };
    Ok(part_solution(
        decision,
        SolvedGame::Explored(Box::new(solution)),
        context,
    ))
}

pub fn solve_symbolically<'a>(
    problem: &Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<PartSolution<'a>> {
    let _timer = context.counters.time(Activity::Symbolic);
    let account = budget.child();
    let game = compile(problem, context, &account)?;
    let solution = symbolic::Solution::new(game, context, &account)?;
    let decision = Decision {
        winner: problem.side(solution.winner),
        decider: Decider::Symbolic,
        states: None,
    };
    let game = SolvedGame::Symbolic {
        solution: Box::new(solution),
        work: account.spent(),
    };
    Ok(part_solution(decision, game, context))
}

/// The solution of each problem of a variant, if its side wins them all.
pub fn solve_variant<'a>(
    variant: &Variant,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Option<Vec<(Problem, Solution<'a>)>>> {
    let alone = context.with(Settings::first_engine_alone);
    let mut solutions = Vec::new();
    for problem in &variant.problems {
        let solution = solve(problem.clone(), &alone, budget)?;
        if solution.decision.winner != variant.winner {
            return Ok(None);
        }
        solutions.push((problem.clone(), solution));
    }
    Ok(Some(solutions))
}

fn solve_by_variant<'a>(
    variant: &Variant,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Option<PartSolution<'a>>> {
    let Some(solutions) = solve_variant(variant, context, budget)? else {
        return Ok(None);
    };
    let decisions = solutions.iter().map(|(_, solution)| solution.decision);
    let decision = Decision {
        decider: Decider::Variant,
        ..Decision::of_all(variant.winner, decisions)
    };
    Ok(Some(part_solution(
        decision,
        SolvedGame::Variant(solutions),
        context,
    )))
}

fn part_solution<'a>(
    decision: Decision,
    game: SolvedGame<'a>,
    context: &Context,
) -> PartSolution<'a> {
    PartSolution {
        decision,
        game: context.settings.wants_strategy.then_some(game),
    }
}
