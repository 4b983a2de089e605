//! Solving a problem part by part, with a portfolio of engines on each hard part.
//!
//! [`solve`] gives a [`Solution`], which has the verdict. [`extract`] is the later step that makes a
//! strategy of it.

mod core;
mod decomposition;
mod extraction;
mod members;
mod parallel;
mod parts;
mod solution;
mod statistics;
#[cfg(test)]
mod tests;

pub use self::core::shrink;
pub use extraction::{WholeStrategy, extract, strategy_by_other_engine, strategy_by_variant};
pub use members::solve;
pub use solution::Solution;
pub use statistics::{Seconds, Statistics};
