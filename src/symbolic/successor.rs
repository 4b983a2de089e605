//! The steps into a set of states: its preimage under the latches' next values.
//!
//! For most latches that is a substitution, which needs no transition relation. But each bit of a counter
//! reads all the lower ones, so substituting them takes time quadratic in the diagram. A counter's
//! relation between its present and its next value is small, so counters go through a relational product.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::layout::Layout;
use crate::bdd::{Bit, Function, Manager, RelationalProduct, Substitution};
use crate::budget::Limited;
use crate::circuit::Node;

pub struct Successor {
    /// Puts its spare variable in the place of each bit of a counter, and its next value in that of any other latch.
    substitution: Substitution,
    /// Gives those spare variables their values.
    counting: Option<RelationalProduct>,
}

impl Successor {
    pub fn new(
        next: &IndexMap<Bit, Function, FxBuildHasher>,
        counters: &[Vec<Node>],
        layout: &Layout,
        manager: &mut Manager,
    ) -> Limited<Successor> {
        let mut images = next.clone();
        let mut relations = Vec::new();
        let mut spares = Vec::new();
        for counter in counters {
            let mut ties = Vec::new();
            for latch in counter.iter().map(|latch| layout.bits[latch]) {
                let spare = layout.spares[&latch];
                images[&latch] = manager.literal(spare)?;
                ties.push(manager.iff(&images[&latch], &next[&latch])?);
                spares.push(spare);
            }
            relations.push(manager.conjunction(ties)?);
        }
        Ok(Successor {
            substitution: manager.substitution(images.into_iter().collect())?,
            counting: (!spares.is_empty())
                .then(|| RelationalProduct::new(relations, &spares, manager)),
        })
    }

    pub fn steps_into(&self, states: &Function, manager: &mut Manager) -> Limited<Function> {
        let substituted = manager.compose(states, self.substitution)?;
        match &self.counting {
            Some(counting) => counting.apply(&substituted, manager),
            None => Ok(substituted),
        }
    }
}
