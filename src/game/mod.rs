//! Parity games and their solvers. Nothing here knows of LTL.

mod alternation;
mod arena;
mod components;
mod exchange;
mod fragment;
mod improvement;
mod partial;
mod recursion;
mod regions;
mod role;
mod tangles;
#[cfg(test)]
mod tests;
mod valuation;
mod weight;
#[cfg(test)]
pub mod zielonka;

pub use alternation::{has_more_priorities, solve_in_turns};
pub use arena::{Edge, EdgeId, Game, Player, Priority, Strategy, Vertex};
pub use components::graph_components;
pub use fragment::{Fragment, FragmentSolution, Solving};
pub use improvement::{improve, solve_for};
pub use partial::PartialGame;
pub use role::{ByRole, Role};
