//! Solving a game that is hard for strategy improvement, whose values grow with each priority.
//!
//! Zielonka's recursion is fast on irregular games, and tangle learning on long chains of priorities. Each
//! of the three is very slow somewhere. So they take turns, with more work each time, until one finishes.

use super::arena::{Game, Player, Priority, Solved, Strategy};
use super::improvement::improve;
use super::recursion::solve_by_recursion;
use super::tangles::solve_by_tangles;
use crate::budget::{Budget, Limited, attempt};
use crate::index::Interner;

/// The work of a first turn, for each vertex and edge.
const FIRST_TURN: u64 = 16;
/// Each turn is this many times as long as the last.
const GROWTH: u64 = 4;

type Solver<'a> = dyn Fn(&Game, &Budget) -> Limited<Solved> + 'a;

/// Whether a game has more than so many different priorities.
pub fn has_more_priorities(game: &Game, most: usize) -> bool {
    let mut seen = Interner::default();
    let mut priorities = game.edges.iter().map(|edge| edge.priority);
    priorities
        .any(|priority| priority != Priority::NEUTRAL && seen.insert(priority) && seen.len() > most)
}

/// Solves a game for both players. Improvement begins with the edges of `start`.
pub fn solve_in_turns(game: &Game, start: &Strategy, budget: &Budget) -> Limited<Solved> {
    let by_improvement = |game: &Game, budget: &Budget| solve_by_improvement(game, start, budget);
    let solvers: [&Solver; 3] = [&solve_by_recursion, &solve_by_tangles, &by_improvement];
    let mut fuel = FIRST_TURN * (1 + game.owners.len() + game.edges.len()) as u64;
    loop {
        for solver in solvers {
            if let Some(solution) = attempt(solver(game, &budget.with_fuel(fuel)), budget)? {
                return Ok(solution);
            }
        }
        fuel = fuel.saturating_mul(GROWTH);
    }
}

pub(super) fn solve_by_improvement(
    game: &Game,
    start: &Strategy,
    budget: &Budget,
) -> Limited<Solved> {
    let odd = improve(game, Player::Odd, |_| false, start, budget)?;
    let even = improve(game, Player::Even, |vertex| odd.won[vertex], start, budget)?;
    let outcome = |vertex| match odd.won[vertex] {
        true => (Player::Odd, odd.strategy[vertex]),
        false => (Player::Even, even.strategy[vertex]),
    };
    let winners = game.vertices().map(|vertex| outcome(vertex).0);
    let strategy = game.vertices().map(|vertex| outcome(vertex).1);
    Ok((winners.collect(), strategy.collect()))
}
