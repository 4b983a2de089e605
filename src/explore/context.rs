//! What all the searches of one synthesis share.

use super::statistics::{Counters, Phase};
use crate::automaton::{Automaton, Role};
use crate::budget::{Budget, Limited};
use crate::game::Player;
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::techniques::Techniques;

/// The order in which the game is explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Exploration {
    /// Each player's edges of best trueness first
    #[default]
    Trueness,
    /// Breadth-first, unguided
    Bfs,
    /// Depth-first, unguided
    Dfs,
    /// Any state of the frontier, drawn by the seed
    Random,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub exploration: Exploration,
    pub seed: u64,
    pub threads: usize,
    pub techniques: Techniques,
    /// Whether the winner's strategy is wanted.
    pub strategy: bool,
    pub counters: &'a Counters,
}

impl Context<'_> {
    /// The automaton of the formula that the side which moves second wants to hold.
    pub fn automaton(&self, problem: &Problem, budget: &Budget) -> Limited<Automaton> {
        let formula = problem.formula.negated_if(problem.leader == Side::Output);
        let role = |signal| if problem.signals.sides[signal] == problem.leader { Role::Leader } else { Role::Follower };
        let _timer = self.counters.time(Phase::Automaton);
        Automaton::new(problem.formulas.clone(), formula, role, self.techniques, budget)
    }
}

/// The side that a player of the problem's game stands for.
pub fn side(problem: &Problem, player: Player) -> Side {
    if player == Player::Even { problem.leader } else { problem.leader.other() }
}
