//! What is known of a game as soon as it is solved.

use serde::{Deserialize, Serialize};

use crate::spec::Side;

/// The member of the portfolio that gave a verdict. `Display` gives its name in the statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decider {
    /// The explorer, on the formula itself.
    Explore,
    /// The explorer, on a variant of the formula whose verdict carries over.
    Variant,
    /// The fixpoints on sets of states.
    Symbolic,
}

impl std::fmt::Display for Decider {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(match self {
            Decider::Explore => "explore",
            Decider::Variant => "variant",
            Decider::Symbolic => "symbolic",
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub winner: Side,
    /// If several members decided parts, the one of them that starts last.
    pub decider: Decider,
    /// The automaton states that the winner's strategy reaches. None if a part was solved symbolically.
    pub states: Option<u64>,
}

impl Decision {
    /// The decision for parts that one side has all won.
    pub fn of_all(winner: Side, parts: impl Iterator<Item = Decision> + Clone) -> Decision {
        let deciders = parts.clone().map(|part| part.decider);
        Decision {
            winner,
            decider: deciders.max().unwrap_or(Decider::Explore),
            states: parts.map(|part| part.states).sum(),
        }
    }
}
