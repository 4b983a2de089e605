//! The variables of a game, in the order that they start in. Any order is sound.
//!
//! An input starts beside the latches that hold its past values. Any other latch goes behind the last
//! input that it reads. The bits of a counter stay together, the highest first.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::bdd::{Bit, chain_groups};
use crate::circuit::{Aig, Node};
use crate::index::{Index, IndexVec};
use crate::tuning::Tuning;

#[derive(Default)]
pub struct Layout {
    /// The input or the latch that each variable stands for.
    pub nodes: IndexVec<Bit, Node>,
    pub bits: FxHashMap<Node, Bit>,
    pub groups: Vec<Vec<Bit>>,
    /// For the latches that hold the last value of a variable, that variable. None has two.
    pub sources: FxHashMap<Bit, Bit>,
    /// For the other latches, a variable just below that can take the next value. These are numbered last.
    pub spares: FxHashMap<Bit, Bit>,
}

impl Layout {
    pub fn new(aig: &Aig, counters: &[Vec<Node>], tuning: &Tuning) -> Layout {
        let counter_bits: FxHashSet<Node> = counters.iter().flatten().copied().collect();
        let mut copies = FxHashMap::default();
        let mut others = Vec::new();
        for (at, &next) in aig.latches.iter().enumerate() {
            let latch = aig.latch(at).node();
            let source = next.node();
            let is_copy = !next.is_negated() && source.index() > 0 && source < latch;
            if counter_bits.contains(&latch) {
                continue;
            } else if is_copy && !copies.contains_key(&source) {
                copies.insert(source, latch);
            } else {
                others.push((latch, next));
            }
        }
        let chain =
            |head: Node| std::iter::successors(Some(head), |node| copies.get(node).copied());

        // The input that each chain goes behind. Latches that read no input have none, and come first.
        let mut heads = IndexMap::<Node, Option<usize>, FxBuildHasher>::default();
        let mut places = FxHashMap::default();
        for place in 0..aig.inputs {
            let input = aig.input(place).node();
            heads.insert(input, Some(place));
            places.extend(chain(input).map(|member| (member, Some(place))));
        }
        for (latch, next) in others {
            let read = aig.support(next).into_iter();
            let place = read.filter_map(|node| *places.get(&node)?).max();
            heads.insert(latch, place);
            places.extend(chain(latch).map(|member| (member, place)));
        }
        for bits in counters {
            let next_values = bits.iter().filter_map(|&bit| aig.next_of(bit));
            let read = next_values.flat_map(|next| aig.support(next));
            let place = read.filter_map(|node| *places.get(&node)?).max();
            heads.extend(bits.iter().rev().map(|&bit| (bit, place)));
        }
        heads.sort_by(|_, place, _, other| place.cmp(other));

        let mut layout = Layout::default();
        for &head in heads.keys() {
            let bits = layout.number(chain(head));
            layout
                .groups
                .extend(chain_groups(bits, tuning.grouped_copies));
        }
        layout.add_spares(aig);
        layout
    }

    /// Gives variables to a chain in which each member holds the last value of the one before it.
    fn number(&mut self, chain: impl Iterator<Item = Node>) -> Vec<Bit> {
        let mut bits = Vec::new();
        for node in chain {
            let bit = self.nodes.push(node);
            self.bits.insert(node, bit);
            self.sources
                .extend(bits.last().map(|&source| (bit, source)));
            bits.push(bit);
        }
        bits
    }

    fn add_spares(&mut self, aig: &Aig) {
        for group in &mut self.groups {
            let lowest = group[group.len() - 1];
            if !aig.is_input(self.nodes[lowest]) && !self.sources.contains_key(&lowest) {
                let spare = Bit::new(self.nodes.len() + self.spares.len());
                self.spares.insert(lowest, spare);
                group.push(spare);
            }
        }
    }
}
