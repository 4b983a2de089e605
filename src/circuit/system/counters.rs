//! Recognising the counters of a netlist by what its latches read. It serves only a variable order.
//!
//! The bits of a counter each read themselves, and the highest reads all that the others read.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::netlist::Netlist;
use crate::circuit::aig::Node;

/// For each of some latches that is a bit of a counter, how many bits come before it. Netlists have the lowest first.
pub fn significances(latches: &[Node], netlist: &Netlist) -> FxHashMap<Node, usize> {
    let with_sources = |&latch: &Node| (latch, netlist.sources(netlist.elements[latch].driver()));
    let mut sources: FxHashMap<_, _> = latches.iter().map(with_sources).collect();
    sources.retain(|latch, read| read.contains(latch));
    let mut widest_first = Vec::from_iter(sources.keys().copied());
    widest_first.sort_unstable_by_key(|latch| (Reverse(sources[latch].len()), *latch));

    let mut significances = FxHashMap::default();
    for highest in widest_first {
        let Some(read) = sources.get(&highest).cloned() else {
            continue;
        };
        let is_within = |own: &Vec<Node>| own.iter().all(|node| read.binary_search(node).is_ok());
        let mut bits = read.clone();
        bits.retain(|node| sources.get(node).is_some_and(is_within));
        for (significance, bit) in bits.into_iter().enumerate() {
            sources.remove(&bit);
            significances.insert(bit, significance);
        }
    }
    significances
}
