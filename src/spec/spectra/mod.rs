//! The reader of Spectra. Its expressions become those of the typed language.
//!
//! Patterns, monitors, counters and triggers get *helper variables*, which the system drives and
//! guarantees bind.

mod counters;
mod elaborate;
mod expressions;
mod grammar;
mod modules;
mod regexp;
mod syntax;
mod triggers;

pub use elaborate::read;
