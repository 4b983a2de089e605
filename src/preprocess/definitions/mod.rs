//! Outputs that a rule defines, such as `G (sum ↔ (a ↔ b))` or `G (X stage ↔ bit)`.

mod circuit;
mod inlining;
mod latches;
mod reading;
mod removal;

pub use latches::hidden_latches;
pub use removal::take_out;
