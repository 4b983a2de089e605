//! The paper's algorithms, its random formulas and its tables.

mod algorithm;
mod check;
mod corpus;
mod labelled;
mod learner;
mod tables;
#[cfg(test)]
mod tests;

pub use algorithm::{Algorithm, Measurement};
pub use corpus::{CLASSES, Setup};
pub use labelled::LabelledGame;
pub use tables::report;
