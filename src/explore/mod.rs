//! Building as little of the parity game as it takes to find its winner.

mod arena;
mod frontier;
mod full;
mod pursuit;
mod search;
mod strategy;
mod worker;

pub use full::{FullAutomaton, FullEdge, FullGame, FullSize, full_size};
pub use search::Explorer;
