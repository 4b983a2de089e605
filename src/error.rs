//! What can go wrong, as callers see it.

use crate::budget::Stop;

/// Why an operation gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached first.
    #[error("{0}")]
    Limit(#[from] Limit),
    /// A machine or a game has too many states or edges to list them.
    #[error("there are too many states or edges to list")]
    TooLarge,
    /// A simulation step was given the wrong number of values.
    #[error("expected {expected} values, found {found}")]
    #[non_exhaustive]
    SignalCount {
        /// The number of signals, or of variables, that the circuit reads.
        expected: usize,
        /// The number of values given.
        found: usize,
    },
    /// A simulation step was given a value outside its variable's type.
    #[error("{cause}")]
    #[non_exhaustive]
    Value {
        /// The name of the variable.
        variable: String,
        /// What is wrong, with the values that it may have.
        cause: String,
    },
    /// What was asked for cannot be done for this specification or in this format. The text says why.
    #[error("{0}")]
    Unsupported(String),
    /// A [`Guide`](crate::Guide) gave an error or NaN. The text says which.
    #[error("the guide failed: {0}")]
    Guide(String),
    /// The finished circuit failed its check against the specification. This is a bug.
    #[error("internal error: the circuit fails its check: {0}")]
    Verification(String),
    /// A thread of the synthesiser panicked. This is a bug.
    #[error("internal error: {0}")]
    Internal(String),
}

/// What ended a computation early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    #[error("out of time")]
    Time,
    /// The memory ran out.
    #[error("out of memory")]
    Memory,
    /// It was cancelled.
    #[error("interrupted")]
    Cancelled,
}

impl From<Stop> for Limit {
    fn from(stop: Stop) -> Limit {
        match stop {
            Stop::Time => Limit::Time,
            Stop::Memory => Limit::Memory,
            Stop::Cancelled | Stop::Abandoned => Limit::Cancelled,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Limit(stop.into())
    }
}
