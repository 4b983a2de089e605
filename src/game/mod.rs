//! Parity games and their solvers. Nothing here knows of LTL.

mod arena;
mod improvement;
mod partial;
#[cfg(test)]
mod tests;
mod valuation;
#[cfg(test)]
pub mod zielonka;

pub use arena::{Edge, EdgeId, Game, Player, Priority, Strategy, Vertex};
pub use improvement::improve;
pub use partial::{Advice, Fragment, PartialGame};
