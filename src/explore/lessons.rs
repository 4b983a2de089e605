//! What solving a game under a guide shows about its moves.

use std::sync::Mutex;

use super::arena::Arena;
use super::scoring::{Alternatives, Scoring};
use super::solution::Solution;
use super::strategy::strategy_edges;
use crate::automaton::ParityAutomaton;
use crate::budget::{Budget, Limited};
use crate::engine::{Context, GuideInUse};
use crate::game::{EdgeId, Player, Role};
use crate::index::Index;
use crate::preprocess::Problem;

/// That one move should rank above another.
pub struct Lesson {
    pub role: Role,
    /// The features of the better move, less those of the worse.
    pub difference: Vec<f64>,
}

pub struct Trial {
    pub expanded: usize,
    pub lessons: Vec<Lesson>,
}

/// Solves a game. The context must have one thread, so that no choice is cut off before it has its edge.
pub fn trial(
    problem: &Problem,
    guide: &GuideInUse,
    context: &Context,
    budget: &Budget,
) -> Limited<Trial> {
    let log = Mutex::default();
    let automaton = ParityAutomaton::new(problem, context, budget)?;
    let mut chooser = Scoring::new(guide, &automaton, problem);
    chooser.log = Some(&log);
    let solution = Solution::new(automaton, Box::new(chooser), context, budget)?;
    let choices = log.lock().expect("nobody else has it");
    Ok(Trial {
        expanded: solution.arena.expanded.len(),
        lessons: lessons(&solution.arena, solution.winner, &choices),
    })
}

fn lessons(
    arena: &Arena<ParityAutomaton>,
    winner: Player,
    choices: &[Alternatives],
) -> Vec<Lesson> {
    let game = &arena.game;
    let played = strategy_edges(arena, winner);
    let mut lessons = Vec::new();
    for (at, alternatives) in choices.iter().enumerate() {
        let id = EdgeId::new(at);
        let edge = game.edge(id);
        let owner = game.owner(edge.source);
        let Some((taken, others)) = alternatives.split_first() else {
            continue;
        };
        // A move that loses where its owner wins was a mistake. One in a play of the winning strategy was not.
        let is_mistake = game.winner(edge.source) == Some(owner)
            && game.winner(edge.target) == Some(owner.opponent());
        let sign = match played.contains(&id) {
            true => 1.0,
            false if is_mistake => -1.0,
            false => continue,
        };
        for other in others {
            let pairs = taken.iter().zip(other);
            lessons.push(Lesson {
                role: Role::of(owner),
                difference: pairs.map(|(own, other)| sign * (own - other)).collect(),
            });
        }
    }
    lessons
}
