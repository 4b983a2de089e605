//! The paper's algorithms, its random formulas and its tables.

mod algorithm;
mod check;
mod classes;
mod corpus;
mod labelled;
mod learner;
mod tables;
#[cfg(test)]
mod tests;

pub use algorithm::{Algorithm, Measurement};
pub use classes::{CLASSES, Class, Scale};
pub use corpus::{Laboratory, Sample, Setup};
pub use labelled::LabelledGame;
pub use tables::report;
