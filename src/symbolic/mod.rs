//! The symbolic engine: solving an Emerson-Lei game on sets of states, as decision diagrams.
//!
//! It knows no formula. Its input is a [`Game`], which is a circuit with objectives. `bdd_game` turns
//! the circuit into diagrams, `solve` finds the winning regions, and `strategy` builds the winner's
//! circuit from those. `permissive` takes all winning moves instead.

mod bdd_game;
mod behaviour;
mod clusters;
mod game;
mod layout;
mod permissive;
mod solution;
mod solve;
mod strategy;
mod successor;
#[cfg(test)]
mod tests;

pub use behaviour::{Assumed, Behaviour, Preference, Request};
pub use game::{Game, Invariant, Objective, Port, Termination};
pub use permissive::{Permissive, permissive};
pub use solution::Solution;
