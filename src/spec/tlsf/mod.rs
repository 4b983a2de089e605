//! The reader of TLSF: text to syntax tree, and syntax tree to formulas.

mod binders;
mod elaborate;
mod evaluate;
mod info;
mod letters;
mod lint;
mod logic;
mod misspelling;
mod operators;
mod parse;
mod patterns;
mod scope;
mod statement;
mod syfco;
mod syntax;
mod value;

pub use elaborate::read;
