//! Cures for an unrealizable specification: an assumption to add, or a number to change.
//!
//! Candidates are guessed, and each is then checked by synthesis. So a poor guess costs only time.
//! `assumptions` searches among the `rule`s over `atom`s, which `text` puts into words, and `numbers`
//! among the bounds and the parameters. `refinement` joins the cures of several conflicts.

mod assumptions;
mod atom;
mod judge;
mod nearness;
mod numbers;
mod refinement;
mod rule;
mod search;
mod text;

pub use judge::Trouble;
pub use search::cures;
