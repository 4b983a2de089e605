//! Interned LTL formulas: rewriting, the normal form and printing.

mod class;
mod formula;
#[cfg(test)]
pub mod lasso;
mod normal_form;
mod print;
pub mod random;
mod simplify;
#[cfg(test)]
mod tests;
mod traverse;

pub use formula::{Formula, Formulas, Signal, Temporal, View};
pub use normal_form::normalise;
pub use print::quote;
pub use simplify::simplify;
