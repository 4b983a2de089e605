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
pub use lower::{
    Hold, Memory, MemoryBuilder, as_weak_deadline, fold_future, in_last_step,
    with_deadlines_merged, without_past,
};
pub use problem::Problem;
pub use reduction::{Decomposition, Part};
pub use slices::Slicing;
pub use two_steps::{Step, TwoSteps};
pub use variant::Variant;
