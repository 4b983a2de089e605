//! Cutting gates and latches out of a circuit, wherever the changed circuit still wins.
//! Unlike rewiring this changes the strategy, so the referee has the last word on each cut.

use fastrand::Rng;

use super::judge::Judge;
use crate::budget::Limited;
use crate::circuit::{Aig, Expression, Node, Wire};
use crate::index::Index;

/// Up to this many wires, each is tried in the place of each output and latch.
const FEW_WIRES: usize = 24;

/// Makes one pass over a winning circuit, which stays winning at all times.
pub fn prune(aig: &mut Aig, judge: &mut Judge, rng: &mut Rng) -> Limited<()> {
    let mut adopt = |aig: &mut Aig, changed: Aig| {
        let is_better = aig.size() > 0 && judge.accepts(&changed, aig.size() - 1)?;
        if is_better {
            *aig = changed;
        }
        Limited::Ok(is_better)
    };
    for output in 0..aig.outputs.len() {
        for wire in plain_wires(aig, 0..aig.first_gate(), rng) {
            let mut changed = aig.clone();
            changed.outputs[output] = wire;
            if adopt(aig, changed.pruned())? {
                break;
            }
        }
    }
    for latch in (0..aig.latches.len()).rev() {
        for wire in plain_wires(aig, 0..aig.first_gate(), rng) {
            let Some(node) = (latch < aig.latches.len()).then(|| aig.latch(latch).node()) else {
                break;
            };
            let mut loaded = aig.clone();
            loaded.latches[latch] = wire;
            let replaced = (wire.node() != node)
                .then(|| aig.with_replaced(node, true, &Expression::Wire(wire)));
            if replaced.map_or(Ok(false), |replaced| adopt(aig, replaced))?
                || adopt(aig, loaded.pruned())?
            {
                break;
            }
        }
    }
    let mut gate = aig.gates.len();
    while gate > 0 {
        let node = Node::new(aig.first_gate() + gate - 1);
        let [a, b] = aig.gates[gate - 1];
        let others = if aig.size() <= FEW_WIRES {
            plain_wires(aig, 1..node.index(), rng)
        } else {
            Vec::new()
        };
        for wire in [Wire::FALSE, Wire::TRUE, a, b].into_iter().chain(others) {
            if adopt(aig, aig.with_replaced(node, true, &Expression::Wire(wire)))? {
                break;
            }
        }
        gate = (gate - 1).min(aig.gates.len());
    }
    Ok(())
}

/// A few of the wires of some nodes, the constants first.
fn plain_wires(aig: &Aig, nodes: std::ops::Range<usize>, rng: &mut Rng) -> Vec<Wire> {
    let mut wires: Vec<_> = nodes
        .map(Node::new)
        .flat_map(|node| [Wire::of(node), !Wire::of(node)])
        .collect();
    rng.shuffle(&mut wires);
    wires.sort_by_key(|&wire| wire > Wire::TRUE);
    wires.truncate(if aig.size() > 8 * FEW_WIRES {
        2
    } else {
        FEW_WIRES
    });
    wires
}
