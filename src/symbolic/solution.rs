//! From a game to its winner, and later to the winner's circuit.

use super::bdd_game::BddGame;
use super::game::Game;
use super::solve::{Extent, Phases};
use super::strategy::{PhaseGraph, extract};
use crate::budget::{Budget, Limited};
use crate::engine::{Component, Context};
use crate::game::Role;
use crate::techniques::Technique;

/// A game whose winning regions are known, as far as the initial state needs them.
pub struct Solution<'a> {
    game: BddGame<'a>,
    phases: Phases,
    pub winner: Role,
}

impl<'a> Solution<'a> {
    pub fn new(game: Game, context: &Context<'a>, budget: &Budget) -> Limited<Solution<'a>> {
        let mut game = BddGame::new(game, context, budget)?;
        let solved = Phases::solve(&mut game, Extent::ToInitial);
        context.counters.note_memory();
        let siftings = game.manager.schedule.siftings;
        context.counters.uses(Technique::Reorder).add(siftings);
        let (phases, winner) = solved?;
        Ok(Solution {
            game,
            phases,
            winner,
        })
    }

    /// The counters that the winner's circuit would have: one for each level of nested goals.
    pub fn goal_counters(&self) -> usize {
        PhaseGraph::new(&self.phases, self.winner, &self.game)
            .most_goals
            .len()
    }

    /// The winner's circuit. The settings must have asked for a strategy when the game was solved.
    pub fn extract(mut self, budget: &Budget) -> Limited<Component> {
        self.game.set_budget(budget);
        extract(self.game, self.phases, self.winner)
    }
}
