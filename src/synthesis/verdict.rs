//! The answer to the question whether a controller exists.

use std::fmt::{self, Display, Formatter};

use crate::error::{Error, Limit};
use crate::spec::{Side, Specification};

/// Whether a controller exists. `Display` gives the word that the command line prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Some controller meets the specification whatever the inputs.
    Realizable,
    /// The environment can make every controller violate it.
    Unrealizable,
    /// A limit was reached before the work was done.
    Unknown(Limit),
}

impl Verdict {
    /// The verdict of a specification whose game a side has won, unless its file leaves that in doubt.
    pub(crate) fn of(spec: &Specification, winner: Side) -> Result<Verdict, Error> {
        let doubt = spec
            .automaton
            .iter()
            .find_map(|it| it.error_if_lost.as_ref());
        match (winner, doubt) {
            (Side::Input, Some(doubt)) => Err(Error::Unsupported(doubt.to_string())),
            _ => Ok(Verdict::won_by(winner)),
        }
    }

    pub(crate) fn won_by(side: Side) -> Verdict {
        if side == Side::Output {
            Verdict::Realizable
        } else {
            Verdict::Unrealizable
        }
    }
}

impl Display for Verdict {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.pad(match self {
            Verdict::Realizable => "REALIZABLE",
            Verdict::Unrealizable => "UNREALIZABLE",
            Verdict::Unknown(_) => "UNKNOWN",
        })
    }
}
