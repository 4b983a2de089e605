//! Building as little of the parity game as it takes to find its winner.

mod arena;
mod context;
mod frontier;
mod full;
mod portfolio;
mod pursuit;
mod search;
mod statistics;
mod strategy;
mod worker;

pub use context::{Context, Exploration};
pub use full::{FullAutomaton, FullGame, FullSize, full_size};
pub use portfolio::{Victory, solve, try_variant};
pub use statistics::{Counters, Phase, Seconds, Statistics};
pub use strategy::{Plan, Port, Strategy, StrategyState};
