//! The choosers: which letter the explorer tries next.

mod concerns;
mod priority;
mod trueness;
mod uninformed;

pub use priority::PriorityChooser;
pub use trueness::TruenessChooser;
pub use uninformed::{FirstLetter, RandomLetter};
