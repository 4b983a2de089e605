//! Model checking a circuit against the specification as written.
//!
//! It shares no simplification, normal form, preprocessing or automaton with the synthesis. The
//! negated formula is cut into cases, a tableau of each runs beside the circuit, and a fair cycle
//! is a violation. The synthesis may hint at an order of the signals, which changes no answer.

mod cases;
mod checker;
mod cycle;
mod duties;
mod ends;
mod inquiry;
mod plain;
mod progress;
mod question;
mod replay;
mod search;
mod tableau;
#[cfg(test)]
mod tests;

pub use self::checker::Fault;
pub use self::inquiry::Checker;
pub use self::progress::Progress;
pub use self::replay::Witness;
