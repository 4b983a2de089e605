//! What the ways of solving a game have in common: what they are given, and what they give back.

mod context;
mod counters;
mod plan;
mod tuning;

pub use context::{Context, Engine, Exploration};
pub use counters::{Counters, Phase};
pub use plan::{Decider, Plan, Port, Stage, Strategy, StrategyState, Win};
pub use tuning::Tuning;

use crate::budget::{Budget, Limited};

/// One way of solving one problem.
pub trait Arm: Send + Sync {
    /// The winner and its plan. None if this way has ended without telling.
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>>;
}
