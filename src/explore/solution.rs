//! The explorer as an engine: from a problem to its winner, and later to the winner's strategy.

use std::sync::Arc;

use super::arena::{Arena, BoxedGuide};
use super::search::find_winner;
use super::strategy::{extract, solution_states};
use crate::automaton::{Automaton, Dpa, FirstLetter, RandomLetter, TruenessGuide};
use crate::budget::{Budget, Limited};
use crate::engine::{Component, Context, Exploration};
use crate::game::{Player, Role};
use crate::preprocess::Problem;

/// An arena whose initial vertex is decided.
pub struct Solution<'a, A: Automaton = Dpa> {
    arena: Arena<'a, A>,
    winner: Player,
}

/// Solves the game of a problem's lazy automaton, under the guide that the settings ask for.
pub fn solve<'a>(
    problem: &Problem,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Solution<'a>> {
    let automaton = Dpa::new(problem, context, budget)?;
    let guide: BoxedGuide<Dpa> = match context.settings.exploration {
        Exploration::Trueness => Box::new(TruenessGuide::new(&automaton)),
        Exploration::Random => Box::new(RandomLetter::new(&automaton, context.settings.seed)),
        Exploration::Bfs | Exploration::Dfs => Box::new(FirstLetter::new(&automaton)),
    };
    Solution::new(automaton, guide, context, budget)
}

impl<'a, A: Automaton> Solution<'a, A> {
    /// Solves the game of any automaton.
    pub fn new(
        automaton: A,
        guide: BoxedGuide<A>,
        context: &Context<'a>,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut arena = Arena::new(automaton, guide, context);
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
