//! The guides: which letter the explorer tries next.

mod concerns;
mod trueness;
mod uninformed;

pub use trueness::TruenessGuide;
pub use uninformed::{FirstLetter, RandomLetter};
