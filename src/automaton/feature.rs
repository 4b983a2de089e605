//! Facts about states that a controller's latches can follow.

use super::condition::Slot;
use super::dpa::Dpa;
use super::monitor::MonitorId;
use super::traits::StateId;
use crate::bdd::Variable;
use crate::budget::Limited;
use crate::index::Index;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Feature {
    Undecided(MonitorId),
    /// An atom of the residual, and whether it is wanted true.
    Pending(MonitorId, Variable, bool),
    Owed(MonitorId, Variable),
    /// A bit of the goal's number.
    Goal(MonitorId, u32),
    /// A bit of the leaf's number.
    Leaf(u32),
}

impl Dpa {
    /// Yes-or-no facts about a state, each tied to one atom or counter, for encodings of controllers.
    pub(super) fn facts_about(&mut self, state: StateId) -> Limited<Vec<Feature>> {
        let bits = |number: usize| (0..usize::BITS).filter(move |bit| number >> bit & 1 == 1);
        let leaf = self.state(state).leaf;
        let mut features: Vec<_> = bits(leaf.index()).map(Feature::Leaf).collect();
        for at in 0..self.slots(state).len() {
            let (Slot { monitor, .. }, current) = self.monitor_at(state, at);
            let derivative = self.folded_residual(state, monitor);
            let diagrams = &mut self.encoding.diagrams;
            features.push(Feature::Undecided(monitor));
            for bit in bits(current.goal as usize) {
                features.push(Feature::Goal(monitor, bit));
            }
            for atom in diagrams.support(&[current.owed]) {
                features.push(Feature::Owed(monitor, atom));
            }
            for node in diagrams.nodes(&[derivative]) {
                let (atom, low, high) = diagrams.branch(node);
                features.push(Feature::Pending(
                    monitor,
                    atom,
                    diagrams.implies(low, high)?,
                ));
            }
        }
        Ok(features)
    }
}
