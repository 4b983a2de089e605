//! Changes that make a specification realizable.

use std::fmt::{self, Display, Formatter};

use super::clause::Clause;

/// One change that has been checked to make a specification realizable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggestion {
    /// One more assumption. The assumptions can still be met together, and the system cannot break it.
    #[non_exhaustive]
    Assume {
        /// In LTL, over the variables of the specification.
        formula: String,
        /// As the language of the specification says it.
        statement: String,
    },
    /// Another value for a parameter.
    #[non_exhaustive]
    Parameter {
        /// Its name.
        name: String,
        /// The value that it has.
        old: i64,
        /// The nearest that was found to work.
        value: i64,
    },
    /// Another upper bound for an operator such as `F[0:3]`.
    #[non_exhaustive]
    Bound {
        /// The clause that has it.
        clause: Clause,
        /// The bound that it has.
        old: i64,
        /// The nearest that was found to work.
        value: i64,
    },
}

impl Display for Suggestion {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Suggestion::Assume { statement, .. } => {
                writeln!(
                    out,
                    "  add the assumption: {}",
                    statement.replace('\n', "\n      ")
                )
            }
            Suggestion::Parameter { name, old, value } => {
                writeln!(out, "  set {name} = {value}, in place of {old}")
            }
            Suggestion::Bound { clause, old, value } => {
                writeln!(
                    out,
                    "  change the bound {old} to {value} in {}: {}",
                    clause.heading(),
                    clause.text
                )
            }
        }
    }
}
