//! Rebuilding the gates of a circuit from fewer, within the don't-cares of its transition table.

mod express;
mod patterns;
mod resubstitute;

pub use resubstitute::Resubstituter;
