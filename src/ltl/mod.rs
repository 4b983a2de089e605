//! Interned LTL formulas: rewriting, the normal form and printing.

mod arrangement;
mod class;
mod formula;
mod formulas;
mod implication;
mod lasso;
mod normal_form;
mod order;
mod past;
mod print;
mod progression;
pub mod random;
mod simplify;
#[cfg(test)]
mod tests;
mod traverse;
mod trueness;
mod write_out;

pub use class::Class;
pub use formula::{Formula, Past, Signal, Temporal, View};
pub use formulas::Formulas;
pub use lasso::Lasso;
pub use normal_form::normalise;
pub use order::{Guess, arranged_order, order, signal_order};
pub use print::{Syntax, quote};
pub use progression::Progression;
pub use simplify::simplify;
pub use trueness::Trueness;
pub use write_out::MOST_WRITTEN_STEPS;
