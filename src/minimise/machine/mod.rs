//! From an explicit strategy to gates: a Mealy machine, fewer states, their codes, and the logic for those.

pub mod encode;
mod logic;
mod mealy;
mod merge;
mod table;

pub use encode::Codes;
pub use logic::gates;
pub use mealy::{Machine, MachineState, State};
pub use merge::merge;
pub use table::TransitionTable;
