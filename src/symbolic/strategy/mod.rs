//! From the winning regions of a symbolic game to the winner's circuit.
//!
//! For each phase that the winner can come to (`phase_graph`), its sub-strategies become a relation of
//! allowed moves (`moves`). `preferences` may narrow that, and it becomes one function for each signal
//! (`determinise`, `partial`, `functions`). `circuit` turns those into gates beside the game's own latches.

mod circuit;
mod determinise;
mod extraction;
mod functions;
mod moves;
mod partial;
mod phase_graph;
mod preferences;
mod winning_exits;

pub use extraction::extract;
pub use phase_graph::PhaseGraph;
