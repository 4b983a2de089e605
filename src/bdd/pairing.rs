//! Conjoining many diagrams as a balanced tree, into one diagram or into a few clusters.
//!
//! Clusters are the partitioned relations of Burch, Clarke and Long. We join neighbours in pairs
//! and not from left to right, which keeps the intermediate results small.

use super::indices::Variable;
use crate::budget::Limited;

/// The operations that pairing needs. Both kinds of store have them.
pub trait Conjoining: Sized {
    type Handle: Clone + PartialEq;

    fn always() -> Self::Handle;

    fn top_variable(&self, f: &Self::Handle) -> Variable;

    fn node_count(&self, f: &Self::Handle) -> usize;

    fn both(&mut self, f: &Self::Handle, g: &Self::Handle) -> Limited<Self::Handle>;

    /// `f ∧ g`, unless it has more than so many nodes or takes long to find.
    fn both_within(
        &mut self,
        f: &Self::Handle,
        g: &Self::Handle,
        nodes: usize,
    ) -> Limited<Option<Self::Handle>>;

    /// Is told the operands that were still to be joined when a limit struck.
    fn note_unfinished(&mut self, _operands: impl Iterator<Item = Self::Handle>) {}
}

pub fn conjunction<S: Conjoining>(
    mut operands: Vec<S::Handle>,
    store: &mut S,
) -> Limited<S::Handle> {
    operands.sort_by_key(|operand| store.top_variable(operand));
    let whole = join_in_pairs(operands, store, S::both)?;
    Ok(whole.unwrap_or_else(S::always))
}

/// Diagrams with the same conjunction as the parts. Neighbours are joined for as long as the result
/// has at most so many nodes.
pub fn cluster<S: Conjoining>(
    mut parts: Vec<S::Handle>,
    nodes: usize,
    store: &mut S,
) -> Limited<Vec<S::Handle>> {
    let always = S::always();
    parts.retain(|part| *part != always);
    let mut clusters = Vec::new();
    let last = join_in_pairs(parts, store, |store, first, second| {
        if let Some(both) = store.both_within(first, second, nodes)? {
            return Ok(both);
        }
        // The smaller one may still fit its next neighbour.
        let mut pair = [first.clone(), second.clone()];
        pair.sort_by_cached_key(|part| store.node_count(part));
        let [smaller, larger] = pair;
        clusters.push(larger);
        Ok(smaller)
    });
    let last = last.inspect_err(|_| store.note_unfinished(clusters.iter().cloned()))?;
    clusters.extend(last);
    Ok(clusters)
}

/// Replaces neighbours by what `join` makes of them, round after round, until one is left.
fn join_in_pairs<S: Conjoining>(
    mut parts: Vec<S::Handle>,
    store: &mut S,
    mut join: impl FnMut(&mut S, &S::Handle, &S::Handle) -> Limited<S::Handle>,
) -> Limited<Option<S::Handle>> {
    while parts.len() > 1 {
        let mut unpaired = std::mem::take(&mut parts).into_iter();
        while let Some(first) = unpaired.next() {
            let Some(second) = unpaired.next() else {
                parts.push(first);
                break;
            };
            match join(store, &first, &second) {
                Ok(joined) => parts.push(joined),
                Err(stop) => {
                    store.note_unfinished(parts.into_iter().chain([first, second]).chain(unpaired));
                    return Err(stop);
                }
            }
        }
    }
    Ok(parts.pop())
}
