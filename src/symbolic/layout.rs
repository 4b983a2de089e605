//! The variables of a network, in the order that they start in. Any order is sound.
//!
//! A signal starts beside its past values, and sifting keeps it beside the latest. Any other latch
//! goes behind the last signal that it reads.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::history::Latches;
use super::network::Network;
use crate::bdd::Bit;
use crate::index::{Index, IndexVec};
use crate::ltl::{Formula, Signal, View, signal_order};

/// A signal and its last two values move together. Older ones may belong beside those of other signals.
const GROUP: usize = 3;

#[derive(Default)]
pub struct Layout {
    /// The signal or the latch that each variable stands for.
    pub signals: IndexVec<Bit, Signal>,
    pub bits: FxHashMap<Signal, Bit>,
    pub groups: Vec<Vec<Bit>>,
    /// For the latches that hold the last value of a variable, that variable. None has two.
    pub sources: FxHashMap<Bit, Bit>,
    /// For the other latches, a variable just below that can take the next value. These are numbered last.
    pub spares: FxHashMap<Bit, Bit>,
}

impl Layout {
    /// `formula` is the one that the network follows.
    pub fn new(network: &mut Network, formula: Formula) -> Layout {
        let formulas = &mut network.formulas;
        let mut copies = FxHashMap::default();
        let mut others = Vec::new();
        for (&latch, &next) in &network.latches.next {
            match formulas.view(next) {
                View::Literal(source, true) if source < latch && !copies.contains_key(&source) => {
                    copies.insert(source, latch);
                }
                _ => others.push(latch),
            }
        }
        let chain =
            |head: Signal| std::iter::successors(Some(head), |signal| copies.get(signal).copied());

        // The place of each group's head. Latches that read no signal have none, and come first.
        let mut heads = IndexMap::<Signal, Option<usize>, FxBuildHasher>::default();
        let mut places = FxHashMap::default();
        for (place, signal) in signal_order(formulas, formula).into_iter().enumerate() {
            heads.insert(signal, Some(place));
            places.extend(chain(signal).map(|member| (member, Some(place))));
        }
        for latch in others {
            let read = formulas.signals(network.latches.next[&latch]).into_iter();
            let place = read.filter_map(|signal| *places.get(&signal)?).max();
            heads.insert(latch, place);
            places.extend(chain(latch).map(|member| (member, place)));
        }
        heads.sort_by(|_, place, _, other| place.cmp(other));

        let mut layout = Layout::default();
        for &head in heads.keys() {
            layout.add_chain(chain(head));
        }
        layout.add_spares(&network.latches);
        layout
    }

    fn add_spares(&mut self, latches: &Latches) {
        for group in &mut self.groups {
            let lowest = group[group.len() - 1];
            if latches.next.contains_key(&self.signals[lowest])
                && !self.sources.contains_key(&lowest)
            {
                let spare = Bit::new(self.signals.len() + self.spares.len());
                self.spares.insert(lowest, spare);
                group.push(spare);
            }
        }
    }

    /// Each member of the chain holds the last value of the one before it, and stands above it.
    fn add_chain(&mut self, chain: impl Iterator<Item = Signal>) {
        let mut group = Vec::new();
        for signal in chain {
            let bit = self.signals.push(signal);
            self.bits.insert(signal, bit);
            self.sources
                .extend(group.last().map(|&source| (bit, source)));
            group.push(bit);
        }
        let older = group.split_off(group.len().min(GROUP));
        self.groups
            .extend(older.into_iter().rev().map(|bit| vec![bit]));
        group.reverse();
        self.groups.push(group);
    }
}
