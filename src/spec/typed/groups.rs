//! Which integers should have their bits interleaved in a variable order: those that are compared or added.
//!
//! The diagram of `a = b + c` is linear in the width if bits of equal weight are neighbours, and else
//! exponential. But each such relation then has a carry that crosses the whole group, so many narrow
//! integers are better off one below another.
//!
//! The groups are kept in a union-find forest, where an integer is known by its lowest bit.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ltl::Signal;
use crate::spec::signals::Signals;
use crate::spec::types::Type;

/// Integers of no more bits are narrow.
const NARROW_BITS: usize = 4;
/// A larger group of narrow integers is not interleaved.
const MOST_NARROW_MEMBERS: usize = 2;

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
            groups.entry(self.root(bits[0])).or_default().push(bits);
        }
        let mut orders = Vec::new();
        for members in groups.into_values() {
            let is_narrow = members.iter().all(|bits| bits.len() <= NARROW_BITS);
            if is_narrow && members.len() > MOST_NARROW_MEMBERS {
                orders.extend(members.chunks(1).map(by_weight));
            } else {
                orders.push(by_weight(&members));
            }
        }
        orders
    }
}

/// The bits of some integers, from the highest weight down.
fn by_weight(members: &[&[Signal]]) -> Vec<Signal> {
    let mut weighted = Vec::new();
    for bits in members {
        let places = bits.iter().enumerate();
        weighted.extend(places.map(|(weight, &bit)| (Reverse(weight), bit)));
    }
    weighted.sort_unstable();
    weighted.into_iter().map(|(_, bit)| bit).collect()
}
