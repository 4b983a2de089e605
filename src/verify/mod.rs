//! Model checking a circuit against the specification as written.
//!
//! It shares no simplification, normal form, preprocessing or automaton with the synthesis. The
//! negated formula is cut into cases, a tableau of each runs beside the circuit, and a fair cycle
//! is a violation. The synthesis may hint at an order of the signals, which changes no answer.

mod automaton;
mod blocking;
mod cases;
mod checker;
mod constraints;
mod counter;

mod fair_cycle;
mod instrument;
mod lasso;
mod parallel;
mod progress;
mod query;
mod refinement;
mod replay;
mod tableau;
#[cfg(test)]
mod tests;

pub use self::blocking::Blocked;
pub use self::checker::{Checker, Fault};
pub use self::progress::Progress;

pub use self::replay::Witness;
