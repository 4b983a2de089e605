//! The explorer as an engine: from a problem to its winner, and later to the winner's strategy.

use std::sync::Arc;

use super::arena::{Arena, BoxedChooser};
use super::scoring::Scoring;
use super::search::find_winner;
use super::strategy::{extract, solution_states};
use crate::automaton::{Automaton, BestFirst, FirstLetter, ParityAutomaton, RandomLetter};
use crate::budget::{Budget, Limited};
use crate::engine::{Component, Context, Exploration};
use crate::game::{Player, Role};
use crate::preprocess::Problem;

/// An arena whose initial vertex is decided.
pub struct Solution<'a, A: Automaton = ParityAutomaton> {
    pub(super) arena: Arena<'a, A>,
    pub(super) winner: Player,
}

/// Solves the game of a problem's lazy automaton, under the chooser that the settings ask for.
pub fn solve<'a>(
    problem: &Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Solution<'a>> {
    let automaton = ParityAutomaton::new(problem, context, budget)?;
    let chooser: BoxedChooser<ParityAutomaton> = match (context.guide, context.settings.exploration)
    {
        (Some(guide), _) => Box::new(Scoring::new(guide, &automaton, problem)),
        (None, Exploration::Trueness | Exploration::Learned) => {
            Box::new(BestFirst::new(&automaton))
        }
        (None, Exploration::Random) => {
            Box::new(RandomLetter::new(&automaton, context.settings.seed))
        }
        (None, Exploration::Bfs | Exploration::Dfs) => Box::new(FirstLetter::new(&automaton)),
    };
    Solution::new(automaton, chooser, context, budget)
}

impl<'a, A: Automaton> Solution<'a, A> {
    /// Solves the game of any automaton.
    pub fn new(
        automaton: A,
        chooser: BoxedChooser<'a, A>,
        context: &Context<'a>,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut arena = Arena::new(automaton, chooser, context);
        let winner = find_winner(&mut arena, context, budget);
        context.counters.note_memory();
        Ok(Solution {
            winner: winner?,
            arena,
        })
    }

    pub fn winner(&self) -> Role {
        Role::of(self.winner)
    }

    /// The number of automaton states that the winner's strategy reaches.
    pub fn states(&self) -> u64 {
        solution_states(&self.arena, self.winner)
    }

    pub fn extract(mut self, budget: &Budget) -> Limited<Component> {
        self.arena.automaton.set_budget(budget);
        let transducer = extract(&mut self.arena, self.winner, budget)?;
        Ok(Component::Explicit(Arc::new(transducer)))
    }
}
