//! A circuit as a transition system on sets of states.
//!
//! A *state* gives each latch a value, and a *step* adds those of the inputs and the cuts.

mod counters;
mod depth;
mod layout;
mod netlist;
mod relation;
mod squaring;
mod transitions;
mod wiring;

pub use depth::{dies_out, reachable};
pub use netlist::{Copies, Element, Netlist};
pub use relation::{Preimage, Relation, Rings};
#[cfg(test)]
pub use squaring::Power;
pub use transitions::System;
pub use wiring::Wiring;
