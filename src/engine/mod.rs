//! What the ways of solving a game have in common: what they are given, and what they give back.

mod context;
mod counters;
mod strategy;

pub use context::{Context, Engine, Exploration};
pub use counters::{Activity, Counters};
pub use strategy::{Component, Decider, Port, Strategy, Transducer, TransducerState, Win};

use crate::budget::{Budget, Limited};

/// One way of solving one problem.
pub trait Arm: Send + Sync {
    /// The winner and its strategy. None if this way has ended without telling.
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>>;
}
