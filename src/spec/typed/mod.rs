//! The typed language: statements, integers, enumerations, arrays, quantifiers and macros.
//!
//! A text is parsed to a syntax tree (`parse`, with `files` for what it includes). Evaluating that
//! (`evaluator`) gives *terms*, whose bits are formulas over the signals (`term`, `integer`).

mod declare;
mod elaborate;
pub mod evaluator;
mod files;
mod grammar;
mod groups;
pub mod integer;
mod logic;
mod parse;
mod preferences;
pub mod syntax;
pub mod term;
mod values;

pub use elaborate::read;
pub use preferences::add_preferences;
