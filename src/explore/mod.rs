//! Building as little of the parity game as it takes to find its winner.

mod arena;
mod full;
mod guided;
mod labels;
mod lessons;
mod scoring;
mod search;
mod size;
mod solution;
mod strategy;
mod survey;
#[cfg(test)]
mod tests;
mod unguided;
mod worker;

pub use full::{FullAutomaton, FullGame};
pub use lessons::{Lesson, Trial, trial};
pub use size::{FullSize, full_size};
pub use solution::{Solution, solve};
pub use strategy::ports_of;
pub use survey::{Survey, SurveyedEdge, SurveyedState, Visit};
