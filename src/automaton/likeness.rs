//! Comparing states with each other.

use smallvec::SmallVec;

use super::condition::{ConditionId, Polarity};
use super::dpa::{Automaton, StateId};
use super::zielonka::NodeId;
use crate::bdd::Bdd;
use crate::budget::Limited;

/// Equal for states with the same master formula, which accept the same words.
#[derive(PartialEq, Eq, Hash)]
pub struct Master(ConditionId, SmallVec<[Bdd; 4]>);

/// Equal for states that differ only in their monitors' formulas.
#[derive(PartialEq, Eq, Hash)]
pub struct Phase(ConditionId, NodeId, SmallVec<[u32; 4]>);

impl Automaton {
    pub fn master(&self, state: StateId) -> Master {
        let state = self.state(state);
        Master(state.condition, state.tracks.iter().map(|track| track.all).collect())
    }

    pub fn phase(&self, state: StateId) -> Phase {
        let state = self.state(state);
        Phase(state.condition, state.leaf, state.tracks.iter().map(|track| track.goal).collect())
    }

    /// Whether a state asks at least as much as another of its phase, in every `all` and `owed`.
    pub fn is_harder(&mut self, state: StateId, other: StateId) -> Limited<bool> {
        for at in 0..self.slots(state).len() {
            let (own, theirs) = (self.state(state).tracks[at], self.state(other).tracks[at]);
            for (a, b) in [(own.owed, theirs.owed), (own.all, theirs.all)] {
                let harder = match self.slots(state)[at].polarity {
                    Polarity::Positive => self.encoding.diagrams.implies(a, b)?,
                    Polarity::Negative => self.encoding.diagrams.implies(b, a)?,
                    Polarity::Mixed => a == b,
                };
                if !harder {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
