//! The circuit of a whole strategy: each part is minimised by itself, and the parts are wired together.

mod controller;
mod helpers;
mod memory;
mod ranges;

pub use controller::{assemble, assemble_unchanged};
pub use helpers::{Choice, HelperCircuit, with_helpers_computed, with_helpers_driven};
