//! Changes to a circuit that alter its strategy. Each is kept only if the circuit still wins.

mod acceptance;
mod checker;
mod product;
mod prune;
mod random_walk;

pub use acceptance::Acceptance;
pub use checker::ProductChecker;
pub use prune::prune;
pub use random_walk::random_walk;
