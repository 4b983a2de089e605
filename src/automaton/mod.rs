//! The lazy, semantic parity automaton of a formula, in the style of Esparza, Křetínský, Raskin and
//! Sickert, and the guides that choose its letters.
//!
//! A state holds what remains of the formula: a Boolean condition over monitors, what each monitor
//! still has to see, and a leaf of the condition's Zielonka tree, whose path ranks the monitors.
//! We depart from those authors in starting from the Δ₂ normal form of Sickert and Esparza, whose
//! monitors are deterministic already, and in keeping letters in decision diagrams.
//!
//! In each step the *leader* sets its signals first. The *follower* answers, and wants the word to be
//! accepted: it is the player of odd priorities.

mod boolean;
mod condition;
mod decomposition;
mod dpa;
mod encoding;
mod feature;
mod guard;
mod guide;
mod interface;
mod label;
mod latched;
mod layout;
mod monitor;
#[cfg(test)]
mod tests;
mod traits;
mod zielonka_tree;

pub use boolean::{Leaves, boolean_structure};
pub use dpa::Dpa;
pub use guide::{FirstLetter, RandomLetter, TruenessGuide};
pub use latched::{Coding, Latched, Template};
#[cfg(test)]
pub use traits::LetterVariable;
pub use traits::{Automaton, Choice, Decisive, Dominance, Guide, StateId, TransitionId};
