//! The operations that users ask for, each a path through the pipeline.

mod convert;
mod examiner;
mod explain;
mod export;
mod listing;
mod options;
mod synthesise;
#[cfg(test)]
mod tests;
mod vacuity;

pub use convert::{Target, convert};
pub use explain::{Explanation, broken, explain};
pub use options::{Handle, Options};
pub use synthesise::{Outcome, Verdict, synthesise, verify};
pub use vacuity::{Flaw, Vacuity};
