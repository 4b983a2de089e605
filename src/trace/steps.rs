//! What the readers of all formats give.

use crate::index::IndexVec;
use crate::ltl::Signal;
use crate::spec::InputError;

/// A value for each signal.
pub type Letter = IndexVec<Signal, bool>;

pub trait Steps {
    /// Sets the signals that the trace has, and gives the line or the time of that step. None at its end.
    fn read(&mut self, letter: &mut Letter) -> Result<Option<u64>, InputError>;

    /// A line or a time in words.
    fn place(&self, position: u64) -> String;
}
