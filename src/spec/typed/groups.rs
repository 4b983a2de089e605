//! Which integers should have their bits interleaved in a variable order: those that are compared or added.
//!
//! The diagram of `a = b + c` is linear in the width if bits of equal weight are neighbours, and else
//! exponential. The groups are kept in a union-find forest, where an integer is known by its lowest bit.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ltl::Signal;
use crate::spec::signals::Signals;
use crate::spec::types::Type;

#[derive(Default)]
pub struct Groups {
    parents: FxHashMap<Signal, Signal>,
}

impl Groups {
    fn root(&mut self, mut member: Signal) -> Signal {
        while let Some(&parent) = self.parents.get(&member) {
            if let Some(&grandparent) = self.parents.get(&parent) {
                self.parents.insert(member, grandparent);
            }
            member = parent;
        }
        member
    }

    /// Joins the groups of two values, and gives a member. A constant has none.
    pub fn join(&mut self, a: Option<Signal>, b: Option<Signal>) -> Option<Signal> {
        if let (Some(a), Some(b)) = (a, b) {
            let [a, b] = [self.root(a), self.root(b)];
            if a != b {
                self.parents.insert(a.max(b), a.min(b));
            }
        }
        a.or(b)
    }

    /// The bits of each group, the highest first.
    pub fn interleaved(&mut self, signals: &Signals) -> Vec<Vec<Signal>> {
        let mut groups = IndexMap::<Signal, Vec<_>, FxBuildHasher>::default();
        let variables = signals
            .typed
            .values()
            .filter(|variable| variable.element_type != Type::Boolean);
        for bits in variables.flat_map(|variable| variable.elements()) {
            let weighted = bits
                .iter()
                .enumerate()
                .map(|(weight, &bit)| (Reverse(weight), bit));
            groups
                .entry(self.root(bits[0]))
                .or_default()
                .extend(weighted);
        }
        let in_order = |mut weighted: Vec<(_, Signal)>| {
            weighted.sort_unstable();
            weighted.into_iter().map(|(_, bit)| bit).collect()
        };
        groups.into_values().map(in_order).collect()
    }
}
