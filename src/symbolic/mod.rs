//! Solving one game on sets of states, for formulas whose every strategy visits too many to list.
//!
//! Each clause gets latches of its own (`network`), which become diagrams (`game`). The game is
//! cut into phases by the conjunctions that have failed (`phase`), and each is solved by attractors
//! (`solver`). The winner's attractors give its circuit (`play`, `strategy`, `circuit`).

mod arena;
mod circuit;
mod clause;
mod determinise;
mod ending;
mod exits;
mod game;
mod history;
mod invariants;
mod layout;
mod network;
mod phase;
mod play;
mod reach;
mod shaper;
mod solver;
mod strategy;
mod wirer;

use self::circuit::Course;
use self::game::Game;
use self::phase::Phases;
use crate::automaton::Role;
use crate::budget::{Budget, Limited};
use crate::engine::{Activity, Context, Strategy};
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::techniques::Technique;

/// A game whose winner is known.
pub struct Solved<'a> {
    game: Game<'a>,
    phases: Phases,
    role: Role,
    pub winner: Side,
}

impl<'a> Solved<'a> {
    pub fn new(
        problem: &Problem,
        context: &'a Context<'a>,
        budget: &Budget,
    ) -> Limited<Solved<'a>> {
        let _timer = context.counters.time(Activity::Symbolic);
        let mut game = Game::new(problem, context, budget)?;
        let solved = Phases::solve(&mut game);
        context.counters.note_memory();
        context
            .counters
            .uses(Technique::Reorder)
            .add(game.manager.schedule.siftings);
        let (phases, role) = solved?;
        Ok(Solved {
            game,
            phases,
            role,
            winner: problem.side(role),
        })
    }

    /// The counters that the winner's circuit would have: one for each level of nested goals.
    pub fn counters(&self) -> usize {
        Course::new(&self.phases, self.role, &self.game).goals.len()
    }

    /// It has the winner's circuit, if that is wanted.
    pub fn plan(self) -> Limited<Strategy> {
        let context = self.game.context;
        let mut components = Vec::new();
        if context.wants_strategy {
            let _timer = context.counters.time(Activity::Controller);
            components.push(circuit::build(self.game, self.phases, self.role)?);
        }
        Ok(Strategy {
            constants: Vec::new(),
            components,
            states: None,
        })
    }
}
