//! Structural register correspondence (van Eijk): latches that the same gates feed are merged.
//!
//! All latches start at false, so at first they form one class. A class is split for as long as its
//! members' next values are different gates, once each latch is read as its class. In the end, the latches
//! of a class are equal in every step, by induction.

use super::aig::{Aig, Node, Wire};
use super::builder::Builder;
use crate::index::{IndexVec, Interner};

/// A shift register takes a round for each latch, so the search gives up after this many.
const MOST_ROUNDS: usize = 64;

impl Aig {
    /// A circuit with the same outputs in every run.
    pub fn with_twin_latches_merged(&self) -> Aig {
        let mut classes = vec![0; self.latches.len()];
        for _ in 0..MOST_ROUNDS {
            let (mut merged, images) = self.quotient(&classes);
            let next = self.latches.iter().map(|next| next.read(&images));
            let mut kinds = Interner::default();
            let kind = |pair: (&usize, Wire)| kinds.insert_full((*pair.0, pair.1)).0;
            let refined = Vec::from_iter(classes.iter().zip(next).map(kind));
            if refined == classes {
                merged.latches = kinds.into_iter().map(|(_, next)| next).collect();
                merged.outputs = self.outputs.iter().map(|wire| wire.read(&images)).collect();
                return merged.pruned();
            }
            classes = refined;
        }
        self.clone()
    }

    /// The gates over one latch for each class, and the wire that each node has become.
    fn quotient(&self, classes: &[usize]) -> (Aig, IndexVec<Node, Wire>) {
        let count = classes.iter().max().map_or(0, |last| last + 1);
        let mut builder = Builder::new(self.inputs, count);
        let mut images = IndexVec::from_iter([Wire::FALSE]);
        images.extend((0..self.inputs).map(|at| builder.aig.input(at)));
        images.extend(classes.iter().map(|&class| builder.aig.latch(class)));
        for [a, b] in &self.gates {
            images.push(builder.and(a.read(&images), b.read(&images)));
        }
        (builder.aig, images)
    }
}
