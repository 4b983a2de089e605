//! The lazy, semantic parity automaton of a formula, in the style of Esparza and Křetínský.
//!
//! A state holds what remains of the formula: a Boolean condition over monitors, what each monitor
//! still has to see, and a leaf of the condition's Zielonka tree, whose path ranks the monitors.
//! In each step the *leader* sets its signals first. The *follower* answers, and wants the formula
//! to hold: it is the player of odd priorities.

mod choice;
mod condition;
mod dpa;
mod encoding;
mod feature;
mod guard;
mod guide;
mod label;
mod latched;
mod layout;
mod monitor;
mod structure;
#[cfg(test)]
mod tests;
mod zielonka_tree;

pub use dpa::{Automaton, StateId, TransitionId};
pub use encoding::Role;
pub use guard::{Decisive, Dominance};
pub use guide::Taste;
pub use label::Master;
pub use latched::{Coding, Latched, Template};
pub use zielonka_tree::largest_subset;
