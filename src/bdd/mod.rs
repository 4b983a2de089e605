//! Binary decision diagrams with complement edges, in one shared store.
//!
//! The states of an automaton differ in a few nodes of large diagrams. A shared store with one
//! operation cache makes a successor cost those few nodes, and makes equality a comparison of
//! indices; `benches/engine.rs` measures the gain over diagrams that each own their nodes.
//!
//! [`Diagrams`] keeps its order, and frees nothing unasked. A [`Manager`] wraps it for long
//! computations whose diagrams come and go.

mod cache;
mod cover;
mod function;
mod groups;
mod indices;
mod levels;
mod manager;
mod operations;
mod pairing;
mod product;
mod quantify;
mod queries;
mod schedule;
mod sifting;
mod store;
mod substitute;
#[cfg(test)]
mod tests;
mod zielonka;

pub use cover::Cube;
pub use function::Function;
pub use groups::chain_groups;
pub use indices::{Bdd, Substitution, Variable, VariableSet};
pub use manager::{Bit, Manager};
pub use pairing::cluster;
pub use product::RelationalProduct;
pub use schedule::Upkeep;
pub use store::{Diagrams, Kept};
