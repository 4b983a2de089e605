//! Reading wide conjunctions and equivalences back out of two-input gates.
//!
//! A *supergate* is a largest tree of gates that are joined by wires without negation (Mishchenko,
//! Chatterjee and Brayton). A diagram is built far more cheaply from its leaves than gate by gate.

use rustc_hash::FxHashSet;

use super::aig::{Aig, Node, Wire};

impl Aig {
    /// The two wires whose exclusive or a gate computes, if it has the usual three gates of one.
    pub fn xor_operands(&self, gate: Node) -> Option<[Wire; 2]> {
        let [first, second] = self.operands(gate)?;
        let [a, b] = self.operands(first.node())?;
        let opposite = self.operands(second.node())?;
        let is_xor = first.is_negated()
            && second.is_negated()
            && (opposite == [!a, !b] || opposite == [!b, !a]);
        is_xor.then_some([a, b])
    }

    /// The leaves of the supergate of a wire, or else that wire alone, in the order in which they were
    /// built. An exclusive or is a leaf.
    pub fn conjuncts(&self, wire: Wire) -> Vec<Wire> {
        let mut leaves = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![wire];
        while let Some(wire) = pending.pop() {
            if !seen.insert(wire) {
                continue;
            }
            let is_inner = !wire.is_negated() && self.xor_operands(wire.node()).is_none();
            match self.operands(wire.node()) {
                Some(operands) if is_inner => pending.extend(operands),
                _ => leaves.push(wire),
            }
        }
        leaves.sort_unstable();
        leaves
    }

    /// The inputs and latches that a wire reads in its own step.
    pub fn support(&self, wire: Wire) -> Vec<Node> {
        let mut support = Vec::new();
        let mut seen = FxHashSet::from_iter([Wire::FALSE.node()]);
        let mut pending = vec![wire];
        while let Some(node) = pending.pop().map(Wire::node) {
            if !seen.insert(node) {
                continue;
            }
            match self.operands(node) {
                Some(operands) => pending.extend(operands),
                None => support.push(node),
            }
        }
        support
    }
}
