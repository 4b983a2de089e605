//! A circuit that computes the helpers of a specification from its other signals.
//!
//! Controllers do not show the helpers, so one from a file needs this circuit before it can be checked.
//! A counter-strategy takes it in, so that it need not read them. `rules` finds what the specification
//! asks of each helper, `skolem` a function that keeps those rules, and `circuit` the gates.
//! `composition` joins those to a circuit.

mod circuit;
mod composition;
mod rules;
mod skolem;

pub use circuit::{Choice, HelperCircuit};
pub use composition::{with_helpers_computed, with_helpers_driven};
