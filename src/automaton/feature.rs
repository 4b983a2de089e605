//! Facts about states that a controller's latches can follow.

use super::dpa::{Automaton, StateId};
use super::monitor::MonitorId;
use crate::bdd::Variable;
use crate::budget::Limited;
use crate::index::Index;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Feature {
    Undecided(MonitorId),
    /// An atom of `all`, and whether it is wanted true.
    Pending(MonitorId, Variable, bool),
    Owed(MonitorId, Variable),
    /// A bit of the goal's number.
    Goal(MonitorId, u32),
    /// A bit of the leaf's number.
    Leaf(u32),
}

impl Automaton {
    /// Yes-or-no facts about a state, each tied to one atom or counter, for encodings of controllers.
    pub fn features(&mut self, state: StateId) -> Limited<Vec<Feature>> {
        let bits = |number: usize| (0..usize::BITS).filter(move |bit| number >> bit & 1 == 1);
        let mut features: Vec<_> = bits(self.state(state).leaf.index())
            .map(Feature::Leaf)
            .collect();
        for at in 0..self.slots(state).len() {
            let (monitor, track) = (self.slots(state)[at].monitor, self.state(state).tracks[at]);
            features.push(Feature::Undecided(monitor));
            features.extend(bits(track.goal as usize).map(|bit| Feature::Goal(monitor, bit)));
            features.extend(
                self.encoding
                    .diagrams
                    .support(&[track.owed])
                    .into_iter()
                    .map(|atom| Feature::Owed(monitor, atom)),
            );
            for node in self
                .encoding
                .diagrams
                .nodes(&[self.derivative(state, monitor)])
            {
                let (atom, low, high) = self.encoding.diagrams.branch(node);
                features.push(Feature::Pending(
                    monitor,
                    atom,
                    self.encoding.diagrams.implies(low, high)?,
                ));
            }
        }
        Ok(features)
    }
}
