//! Solving a problem: part by part, with a race of the arms on each hard part.

mod core;
mod parts;
mod race;
mod statistics;

pub use self::core::shrink;
pub use parts::{Victory, solve, try_variant};
pub use race::try_other_arm;
pub use statistics::{Seconds, Statistics};
