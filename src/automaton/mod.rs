//! The lazy, semantic parity automaton of a formula, in the style of Esparza, Křetínský, Raskin and
//! Sickert, and the choosers that choose its letters.
//!
//! A state holds what remains of the formula: a Boolean condition over monitors, what each monitor
//! still has to see, and a leaf of the condition's Zielonka tree, whose path ranks the monitors.
//! We depart from those authors in starting from the Δ₂ normal form of Sickert and Esparza, whose
//! monitors are deterministic already, and in keeping letters in decision diagrams.
//!
//! In each step the *leader* sets its signals first. The *follower* answers, and wants the word to be
//! accepted: it is the player of odd priorities.

mod boolean;
mod chooser;
mod condition;
mod decomposition;
mod dpa;
mod either;
mod encoding;
mod explicit;
mod feature;
mod guard;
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
pub use chooser::{FirstLetter, RandomLetter};
pub use dpa::Dpa;
pub use either::{BestFirst, ParityAutomaton};
pub use latched::{Coding, Latched, Template};
#[cfg(test)]
pub use traits::LetterVariable;
pub use traits::{Automaton, Choice, Chooser, Decisive, Dominance, StateId, TransitionId};
