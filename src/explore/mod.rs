//! Building as little of the parity game as it takes to find its winner.

mod arena;
mod full;
mod guided;
mod search;
mod size;
mod solution;
mod strategy;
#[cfg(test)]
mod tests;
mod unguided;
mod worker;

pub use full::{FullAutomaton, FullGame};
pub use size::{FullSize, full_size};
pub use solution::{Solution, solve};
pub use strategy::ports_of;
