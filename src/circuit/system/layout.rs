//! The variables of a netlist, in the order that they start in. Any order is sound.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::netlist::{Element, Netlist};
use crate::bdd::Var;
use crate::circuit::{Node, Wire};
use crate::index::{Index, IndexVec};

/// A latch that reads more variables than this steers the rest, like a counter, and goes to the top.
const LOCAL: usize = 10;
/// So does one that more than this many latches and cuts read, like a bit of a state code.
const FEW_READERS: usize = 6;
/// A variable and its last two values move together.
const GROUP: usize = 3;

#[derive(Default)]
pub struct Layout {
    pub groups: Vec<Vec<Var>>,
    /// The variable of each input, latch and cut.
    pub vars: FxHashMap<Node, Var>,
    /// For each latch, a variable with its next value: the one that it copies, or one of its own.
    pub next: FxHashMap<Node, Var>,
    count: usize,
}

impl Layout {
    /// The nodes of the `anchors` come in their order. Another node goes behind the last one that
    /// its `companion` reads, or else its driver.
    pub fn new(netlist: &Netlist, anchors: &[Wire], companions: &FxHashMap<Node, Wire>) -> Layout {
        let is_variable =
            |&node: &Node| !matches!(netlist.elements[node], Element::False | Element::And(..));
        let variables: Vec<_> = netlist.elements.indices().filter(is_variable).collect();
        let mut copies = FxHashMap::default();
        let mut is_copy = IndexVec::filled(false, netlist.elements.len());
        let follow = |head, copies: &FxHashMap<Node, Node>| {
            Vec::from_iter(std::iter::successors(Some(head), |node| {
                copies.get(node).copied()
            }))
        };
        for &latch in &variables {
            if let Element::Latch(next) = netlist.elements[latch]
                && is_variable(&next.node())
                && !copies.contains_key(&next.node())
                // A ring of copies would have no head.
                && !follow(latch, &copies).contains(&next.node())
            {
                copies.insert(next.node(), latch);
                is_copy[latch] = true;
            }
        }

        let driver = |node: Node| {
            companions
                .get(&node)
                .copied()
                .or(netlist.elements[node].driver())
        };
        let sources: FxHashMap<_, _> = variables
            .iter()
            .map(|&node| (node, netlist.sources(driver(node))))
            .collect();
        let mut readers = IndexVec::<Node, usize>::filled(0, netlist.elements.len());
        for &source in sources.values().flatten() {
            readers[source] += 1;
        }
        let mut places = FxHashMap::default();
        for (place, anchor) in anchors.iter().enumerate() {
            for node in follow(anchor.node(), &copies) {
                places.entry(node).or_insert(Some(place));
            }
        }
        let mut heads = IndexMap::<Node, Option<usize>, FxBuildHasher>::default();
        for &head in variables.iter().filter(|&&node| !is_copy[node]) {
            let chain = follow(head, &copies);
            let is_local = sources[&head].len() <= LOCAL && readers[head] <= FEW_READERS;
            let last_read = sources[&head]
                .iter()
                .filter_map(|source| *places.get(source)?)
                .max();
            let anchored = chain.iter().find_map(|node| *places.get(node)?);
            let place = anchored.or(last_read.filter(|_| is_local));
            places.extend(chain.into_iter().map(|node| (node, place)));
            heads.insert(head, place);
        }
        let is_anchor: FxHashSet<_> = anchors.iter().map(|anchor| anchor.node()).collect();
        heads.sort_by_cached_key(|head, &place| (place, !is_anchor.contains(head)));

        let mut layout = Layout::default();
        for &head in heads.keys() {
            let own_next = netlist.elements[head].is_latch().then(|| layout.fresh());
            layout.add_chain(own_next, &follow(head, &copies));
        }
        layout
    }

    fn fresh(&mut self) -> Var {
        self.count += 1;
        Var::new(self.count - 1)
    }

    /// Each member of the chain follows the variable before it, and stands above it.
    fn add_chain(&mut self, first: Option<Var>, chain: &[Node]) {
        let mut vars = Vec::from_iter(first);
        for &node in chain {
            let var = self.fresh();
            self.vars.insert(node, var);
            self.next.extend(vars.last().map(|&before| (node, before)));
            vars.push(var);
        }
        let older = vars.split_off(vars.len().min(GROUP));
        self.groups
            .extend(older.into_iter().rev().map(|var| vec![var]));
        vars.reverse();
        self.groups.push(vars);
    }
}
