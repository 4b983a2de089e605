//! Building as little of the parity game as it takes to find its winner.

mod arena;
mod full;
mod guided;
mod search;
mod size;
mod strategy;
#[cfg(test)]
mod tests;
mod unguided;
mod worker;

pub use full::{FullAutomaton, FullGame};
pub use search::Explorer;
pub use size::{FullSize, full_size};
