//! Solving one game on sets of states, for formulas whose every strategy visits too many to list.
//!
//! Each clause gets latches of its own (`network`), which become diagrams (`game`). The game is
//! cut into phases by the conjunctions that have failed (`phase`), and each is solved by attractors
//! (`solver`). The winner's attractors give its circuit (`play`, `strategy`, `circuit`).

mod arena;
mod circuit;
mod clause;
mod determinise;
mod exits;
mod game;
mod history;
mod invariants;
mod layout;
mod network;
mod phase;
mod play;
mod reach;
mod solver;
mod strategy;

use self::game::Game;
use self::phase::Phases;
use crate::arm::{Arm, Context, Decider, Phase, Plan, Win};
use crate::budget::{Budget, Limited};
use crate::preprocess::Problem;
use crate::techniques::Technique;

/// The arm that solves on sets of states.
pub struct Symbolic<'a>(pub &'a Problem);

impl Arm for Symbolic<'_> {
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>> {
        let problem = self.0;
        let timer = context.counters.time(Phase::Symbolic);
        let mut game = Game::new(problem, context, budget)?;
        let solved = Phases::solve(&mut game);
        context.counters.note_memory();
        context
            .counters
            .uses(Technique::Reorder)
            .add(game.manager.schedule.siftings);
        let (phases, winner) = solved?;
        drop(timer);
        let mut stages = Vec::new();
        if context.strategy {
            let _timer = context.counters.time(Phase::Controller);
            stages.push(circuit::build(game, phases, winner)?);
        }
        Ok(Some(Win {
            winner: problem.side(winner),
            plan: Plan {
                constants: Vec::new(),
                stages,
                states: None,
            },
            decider: Decider::Symbolic,
        }))
    }
}
