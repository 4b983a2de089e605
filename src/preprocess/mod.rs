//! Smaller, equi-realizable problems, each with the way back to a strategy for the original.

mod assume_guarantee;
mod definitions;
mod observers;
mod past;
mod polarity;
mod problem;
mod reduction;
mod split;
#[cfg(test)]
mod tests;
mod variant;

pub use assume_guarantee::AssumeGuarantee;
pub use past::PastLatches;
pub use problem::Problem;
pub use variant::Variant;
