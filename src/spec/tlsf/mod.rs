//! The reader of TLSF: text to syntax tree, and syntax tree to formulas.

mod elaborate;
mod evaluate;
mod operators;
mod parse;
mod syntax;
mod value;

pub use elaborate::read;
