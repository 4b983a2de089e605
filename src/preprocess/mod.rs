//! Smaller, equi-realizable problems, each with the way back to a strategy for the original.

mod assume_guarantee;
mod canonical;
mod definitions;
mod lower;
mod observers;
mod polarity;
mod problem;
mod reduction;
mod slices;
mod split;
#[cfg(test)]
mod tests;
mod two_steps;
mod variant;

pub use assume_guarantee::AssumeGuarantee;
pub use canonical::{CanonicalForm, Representative};
pub use definitions::hidden_latches;
pub use lower::{Memory, fold_future};
pub use problem::Problem;
pub use reduction::{Decomposition, Part};
pub use slices::Slicing;
pub use two_steps::{Step, TwoSteps};
pub use variant::Variant;
