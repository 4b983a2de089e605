//! What a shield consists of, and how it corrects outputs.
//!
//! A circuit follows the play, and a decision diagram over its inputs and latches says which outputs are
//! allowed. A proposal that is not allowed is *repaired*: some of its bits are set free, and the diagram is
//! searched for values for those. `gates` does the same in one combinational circuit.

mod diagram;
mod gates;
mod logic;

pub use diagram::{Decision, DecisionId, Diagram};
pub use logic::ShieldLogic;
