//! What a tableau asks of the runs of a netlist.

use crate::circuit::{Node, Wire};

/// If infinitely many steps have the trigger, infinitely many have the response.
#[derive(Clone, Copy)]
pub struct Pair {
    pub trigger: Wire,
    pub response: Wire,
}

/// What a run has to do.
#[derive(Clone, Default)]
pub struct Constraints {
    /// Each is true in every step.
    pub invariants: Vec<Wire>,
    pub pairs: Vec<Pair>,
    /// The inputs and latches of the promises that those read.
    pub promises: Vec<Node>,
    /// The steps of all the timers among those.
    pub timer_steps: u64,
}

impl Constraints {
    pub fn all<'a>(parts: impl IntoIterator<Item = &'a Constraints>) -> Constraints {
        let mut all = Constraints::default();
        parts.into_iter().for_each(|part| all.extend(part));
        all
    }

    /// All that takes part. The promises are named too, since the gates that read one may have folded away.
    pub fn wires(&self) -> impl Iterator<Item = Wire> {
        let promises = self.promises.iter().copied().map(Wire::of);
        let pairs = self
            .pairs
            .iter()
            .flat_map(|pair| [pair.trigger, pair.response]);
        self.invariants.iter().copied().chain(pairs).chain(promises)
    }

    pub fn extend(&mut self, other: &Constraints) {
        self.invariants.extend(&other.invariants);
        self.pairs.extend(&other.pairs);
        self.promises.extend(&other.promises);
        self.timer_steps += other.timer_steps;
    }
}

/// A run meets a target if it has a step with `start`, and keeps the constraints from there on.
pub struct Target {
    /// Each is true in every step before that one.
    pub before_start: Vec<Wire>,
    pub start: Wire,
    /// The most steps before that one, if they are few and the constraints soon end.
    pub wait: Option<usize>,
    pub constraints: Constraints,
}
