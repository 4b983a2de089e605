//! The answer to the question whether a controller exists.

use std::fmt::{self, Display, Formatter};

use crate::error::Limit;
use crate::spec::Side;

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
