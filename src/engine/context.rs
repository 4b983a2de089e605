//! What all the arms of one synthesis share.

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use super::counters::{Activity, Counters};
use crate::automaton::{Automaton, Role};
use crate::budget::{Budget, Limited, Stop};
use crate::ltl::Signal;
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::stack;
use crate::techniques::{Technique, Techniques};
use crate::tuning::Tuning;

const VARIANTS: [Technique; 2] = [Technique::Stronger, Technique::Observers];

/// Each thread gets this many small tasks at once, which evens out their lengths.
const TASKS_PER_THREAD: usize = 16;
/// Fewer tasks are not worth starting threads for.
const LEAST_PARALLEL_TASKS: usize = 4;

/// The arms that may solve a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Engine {
    /// The explorer first, and the symbolic arm beside it on hard parts
    #[default]
    Auto,
    /// The explorer alone, which lists the states that it needs
    Explore,
    /// The symbolic arm alone, which solves on sets of states
    Symbolic,
}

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
    pub engine: Engine,
    pub exploration: Exploration,
    pub seed: u64,
    pub threads: usize,
    pub techniques: Techniques,
    pub tuning: Tuning,
    /// Whether the winner's strategy is wanted.
    pub wants_strategy: bool,
    /// A bound on the depth of recursion.
    pub levels: usize,
    pub counters: &'a Counters,
}

impl Context<'_> {
    pub fn has_variants(&self) -> bool {
        VARIANTS
            .into_iter()
            .any(|technique| self.techniques.has(technique))
    }

    /// The arm that starts first, on one core, and no other.
    pub fn first_arm_alone(&self) -> Self {
        Context {
            engine: if self.engine == Engine::Auto {
                Engine::Explore
            } else {
                self.engine
            },
            techniques: VARIANTS
                .into_iter()
                .fold(self.techniques, Techniques::without),
            threads: 1,
            ..*self
        }
    }

    /// Counts a use of a technique, for the tests that it is reached.
    pub fn used(&self, technique: Technique) {
        self.counters.uses(technique).add(1);
    }

    /// How many small tasks to give to [`Context::map`] at once, if one result can make the rest moot.
    pub fn batch(&self) -> usize {
        if self.threads == 1 {
            1
        } else {
            TASKS_PER_THREAD * self.threads
        }
    }

    /// Runs independent tasks on a pool of their own, so that syntheses share nothing.
    pub fn map<T: Sync, U: Send>(
        &self,
        items: &[T],
        task: impl Fn(&T) -> Limited<U> + Sync,
    ) -> Limited<Vec<U>> {
        if self.threads == 1 || items.len() < LEAST_PARALLEL_TASKS {
            return items.iter().map(task).collect();
        }
        let pool = ThreadPoolBuilder::new()
            .num_threads(self.threads.min(items.len()))
            .stack_size(stack::size(self.levels));
        let results = pool.build_scoped(
            |thread| thread.run(),
            |pool| pool.install(|| items.par_iter().map(&task).collect()),
        );
        results.map_err(|_| Stop::Memory)?
    }

    /// The automaton of the formula that the side which moves second wants to hold.
    pub fn automaton(&self, problem: &Problem, budget: &Budget) -> Limited<Automaton> {
        let formula = problem
            .formula
            .negated_if(problem.leader == Side::Output && !problem.is_finite());
        let _timer = self.counters.time(Activity::Automaton);
        Automaton::new(
            problem.formulas.clone(),
            formula,
            |signal| problem.role(signal),
            self.techniques,
            &self.tuning,
            budget,
        )
    }
}

impl Problem {
    pub fn role(&self, signal: Signal) -> Role {
        if self.signals.sides[signal] == self.leader {
            Role::Leader
        } else {
            Role::Follower
        }
    }

    pub fn side(&self, role: Role) -> Side {
        match role {
            Role::Leader => self.leader,
            Role::Follower => self.leader.other(),
        }
    }
}
