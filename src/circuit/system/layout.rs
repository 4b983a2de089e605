//! The variables of a netlist, in the order that they start in. Any order is sound.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::netlist::{Element, Netlist};
use crate::bdd::{Bit, chain_groups};
use crate::circuit::aig::{Node, Wire};
use crate::index::{Index, IndexVec};
use crate::tuning::Tuning;

/// A latch that reads more variables than this steers the rest, like a counter, and goes to the top.
const LOCAL: usize = 10;
/// So does one that more than this many latches and cuts read, like a bit of a state code.
const FEW_READERS: usize = 6;

#[derive(Default)]
pub struct Layout {
    pub groups: Vec<Vec<Bit>>,
    /// The variable of each input, latch and cut.
    pub bits: FxHashMap<Node, Bit>,
    /// For each latch, a variable with its next value: the one that it copies, or one of its own.
    pub next: FxHashMap<Node, Bit>,
    count: usize,
}

impl Layout {
    /// The nodes of the `anchors` come in their order. Another node goes behind the last one that
    /// its wire in the `order_hints` reads, or else its driver.
    pub fn new(
        netlist: &Netlist,
        anchors: &[Wire],
        order_hints: &FxHashMap<Node, Wire>,
        tuning: &Tuning,
    ) -> Layout {
        let chains = Chains::new(netlist);
        let mut heads = places(netlist, &chains, anchors, order_hints);
        let is_anchor: FxHashSet<_> = anchors.iter().map(|anchor| anchor.node()).collect();
        heads.sort_by_cached_key(|head, &place| (place, !is_anchor.contains(head)));

        let mut layout = Layout::default();
        for &head in heads.keys() {
            let own_next = netlist.elements[head].is_latch().then(|| layout.fresh());
            layout.add_chain(own_next, &chains.from(head), tuning.grouped_copies);
        }
        layout
    }

    fn fresh(&mut self) -> Bit {
        self.count += 1;
        Bit::new(self.count - 1)
    }

    /// Each member of the chain follows the variable before it, and stands above it.
    fn add_chain(&mut self, first: Option<Bit>, chain: &[Node], grouped: usize) {
        let mut bits = Vec::from_iter(first);
        for &node in chain {
            let bit = self.fresh();
            self.bits.insert(node, bit);
            self.next.extend(bits.last().map(|&before| (node, before)));
            bits.push(bit);
        }
        self.groups.extend(chain_groups(bits, grouped));
    }
}

/// The inputs, latches and cuts of a netlist, in chains of latches that each copy the one before.
struct Chains {
    variables: Vec<Node>,
    /// The latch that copies a variable, negated or not.
    copies: FxHashMap<Node, Node>,
    is_copy: IndexVec<Node, bool>,
}

impl Chains {
    fn new(netlist: &Netlist) -> Chains {
        let is_variable =
            |&node: &Node| !matches!(netlist.elements[node], Element::False | Element::And(..));
        let mut chains = Chains {
            variables: netlist.elements.indices().filter(is_variable).collect(),
            copies: FxHashMap::default(),
            is_copy: IndexVec::filled(false, netlist.elements.len()),
        };
        for (latch, &element) in netlist.elements.entries() {
            let Element::Latch(next) = element else {
                continue;
            };
            let source = next.node();
            // A ring of copies would have no head.
            if is_variable(&source)
                && !chains.copies.contains_key(&source)
                && !chains.from(latch).contains(&source)
            {
                chains.copies.insert(source, latch);
                chains.is_copy[latch] = true;
            }
        }
        chains
    }

    /// A variable, its copy, the copy of that, and so on.
    fn from(&self, first: Node) -> Vec<Node> {
        std::iter::successors(Some(first), |node| self.copies.get(node).copied()).collect()
    }
}

/// For the head of each chain, the anchor that it goes behind. Those without one go to the top.
fn places(
    netlist: &Netlist,
    chains: &Chains,
    anchors: &[Wire],
    order_hints: &FxHashMap<Node, Wire>,
) -> IndexMap<Node, Option<usize>, FxBuildHasher> {
    let mut sources = FxHashMap::default();
    let mut readers = IndexVec::<Node, usize>::filled(0, netlist.elements.len());
    for &node in &chains.variables {
        let driver = order_hints
            .get(&node)
            .copied()
            .or(netlist.elements[node].driver());
        let read = netlist.sources(driver);
        for &source in &read {
            readers[source] += 1;
        }
        sources.insert(node, read);
    }

    let mut places = FxHashMap::default();
    for (place, anchor) in anchors.iter().enumerate() {
        for node in chains.from(anchor.node()) {
            places.entry(node).or_insert(Some(place));
        }
    }
    let mut heads = IndexMap::default();
    for &head in chains
        .variables
        .iter()
        .filter(|&&node| !chains.is_copy[node])
    {
        let chain = chains.from(head);
        let place_of = |node| *places.get(node)?;
        let mut place = chain.iter().find_map(place_of);
        let is_local = sources[&head].len() <= LOCAL && readers[head] <= FEW_READERS;
        if place.is_none() && is_local {
            place = sources[&head].iter().filter_map(place_of).max();
        }
        places.extend(chain.into_iter().map(|node| (node, place)));
        heads.insert(head, place);
    }
    heads
}
