//! The specification at run time: a shield keeps a system safe, a monitor watches it, and `check` judges its trace.

mod check;
mod monitor;
mod shield;

pub use check::{CheckError, check};
pub use monitor::{Flag, Monitor, monitor};
pub use shield::{Shield, shield};
