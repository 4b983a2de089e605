//! Cutting gates and latches out of a circuit, wherever the changed circuit still wins.
//!
//! This is redundancy removal, with the specification in the place of equivalence: a cut may change the
//! strategy, so each one is model-checked.

use std::ops::Range;

use fastrand::Rng;

use super::acceptance::Acceptance;
use crate::budget::Limited;
use crate::circuit::{Aig, Expression, Node, Wire};
use crate::index::Index;
use crate::tuning::Tuning;

/// The wires that are tried in one place.
const TRIED_WIRES: usize = 24;
const CONSTANTS: [Wire; 2] = [Wire::FALSE, Wire::TRUE];

struct Pruner<'a, 'b, 'c> {
    aig: &'a mut Aig,
    acceptance: &'a mut Acceptance<'b, 'c>,
    tuning: &'a Tuning,
    rng: &'a mut Rng,
}

/// Makes one pass over a winning circuit, which stays winning at all times.
pub fn prune(
    aig: &mut Aig,
    acceptance: &mut Acceptance,
    tuning: &Tuning,
    rng: &mut Rng,
) -> Limited<()> {
    let mut pruner = Pruner {
        aig,
        acceptance,
        tuning,
        rng,
    };
    for output in 0..pruner.aig.outputs.len() {
        pruner.cut_output(output)?;
    }
    for latch in (0..pruner.aig.latches.len()).rev() {
        pruner.cut_latch(latch)?;
    }
    // A cut may take other gates with it.
    let mut remaining = pruner.aig.gates.len();
    while let Some(gate) = remaining.checked_sub(1) {
        pruner.cut_gate(gate)?;
        remaining = gate.min(pruner.aig.gates.len());
    }
    Ok(())
}

impl Pruner<'_, '_, '_> {
    fn cut_output(&mut self, output: usize) -> Limited<()> {
        for wire in self.some_wires(0..self.aig.first_gate()) {
            let mut changed = self.aig.clone();
            changed.outputs[output] = wire;
            if self.adopt(&changed)? {
                break;
            }
        }
        Ok(())
    }

    /// Puts a plain wire in the place of a latch, or of its next value.
    fn cut_latch(&mut self, latch: usize) -> Limited<()> {
        let wires = self.some_wires(0..self.aig.first_gate());
        // An earlier cut may have taken it away.
        if latch >= self.aig.latches.len() {
            return Ok(());
        }
        let node = self.aig.latch(latch).node();
        for wire in wires {
            if wire.node() != node && self.replace(node, wire)? {
                break;
            }
            let mut changed = self.aig.clone();
            changed.latches[latch] = wire;
            if self.adopt(&changed)? {
                break;
            }
        }
        Ok(())
    }

    fn cut_gate(&mut self, gate: usize) -> Limited<()> {
        let node = self.aig.gate(gate);
        let mut wires = [CONSTANTS, self.aig.gates[gate]].concat();
        if self.aig.size() <= self.tuning.fully_pruned_size {
            wires.extend(self.some_wires(1..node.index()));
        }
        for wire in wires {
            if self.replace(node, wire)? {
                break;
            }
        }
        Ok(())
    }

    fn replace(&mut self, node: Node, wire: Wire) -> Limited<bool> {
        self.adopt(&self.aig.with_replaced(node, &Expression::Wire(wire)))
    }

    /// Takes a changed circuit if it is smaller and wins.
    fn adopt(&mut self, changed: &Aig) -> Limited<bool> {
        let Some(most) = self.aig.size().checked_sub(1) else {
            return Ok(false);
        };
        let changed = changed.pruned();
        let is_better = self.acceptance.accepts(&changed, most)?;
        if is_better {
            *self.aig = changed;
        }
        Ok(is_better)
    }

    /// A few of the wires of some nodes, the constants first.
    fn some_wires(&mut self, nodes: Range<usize>) -> Vec<Wire> {
        let plain = nodes.map(Node::new).map(Wire::of);
        let mut wires: Vec<_> = plain.flat_map(|wire| [wire, !wire]).collect();
        self.rng.shuffle(&mut wires);
        wires.sort_by_key(|wire| !CONSTANTS.contains(wire));
        let is_large = self.aig.size() > self.tuning.sparingly_pruned_size;
        wires.truncate(if is_large {
            CONSTANTS.len()
        } else {
            TRIED_WIRES
        });
        wires
    }
}
