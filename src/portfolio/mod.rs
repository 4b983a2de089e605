//! Solving a problem: part by part, with a race of the arms on each hard part.

mod core;
mod parts;
mod race;
mod statistics;

pub use self::core::shrink;
pub use parts::Victory;
pub use race::{solve, try_other_arm, try_variant};
pub use statistics::{Seconds, Statistics};
