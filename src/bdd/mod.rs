//! Binary decision diagrams in one shared store.
//!
//! The states of an automaton differ in a few nodes of large diagrams. A shared store with one
//! operation cache makes a successor cost those few nodes, and makes equality a comparison of
//! indices; `benches/engine.rs` measures the gain over diagrams that each own their nodes.

mod cover;
mod operations;
mod queries;
mod sifting;
mod store;
#[cfg(test)]
mod tests;

pub use cover::Cube;
pub use store::{Bdd, Diagrams, VarSet, Variable};
