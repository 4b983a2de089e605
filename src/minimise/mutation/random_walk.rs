//! A random walk among winning circuits that never grow, as in Cartesian genetic programming (Miller).
//!
//! Each step moves one connection. Steps that keep the size lead to other strategies, from which a
//! later step leaves some gates unread. Each step is model-checked.

use fastrand::Rng;

use super::acceptance::Acceptance;
use crate::budget::Limited;
use crate::circuit::{Aig, Node, Wire};
use crate::index::Index;

/// The walk ends when so many steps for each pair of nodes have gained nothing.
const PATIENCE: usize = 20;

/// The circuit wins at all times.
pub fn random_walk(aig: &mut Aig, acceptance: &mut Acceptance, rng: &mut Rng) -> Limited<()> {
    // It keeps the gates that nothing reads, since a later step may use them again.
    let mut whole = aig.clone();
    let mut idle_steps = 0;
    while idle_steps < PATIENCE * aig.size() * aig.node_count() {
        idle_steps += 1;
        let mut moved = whole.clone();
        move_connection(&mut moved, rng);
        let changed = moved.pruned();
        if changed == *aig || acceptance.accepts(&changed, aig.size())? {
            if changed.size() < aig.size() {
                idle_steps = 0;
            }
            *aig = changed;
            whole = moved;
        }
    }
    Ok(())
}

/// Gives one operand, latch or output another wire, from the nodes that come before it.
fn move_connection(aig: &mut Aig, rng: &mut Rng) {
    let first_gate = aig.first_gate();
    let nodes = aig.node_count();
    let mut connections = Vec::new();
    for (at, operands) in aig.gates.iter_mut().enumerate() {
        connections.extend(operands.iter_mut().map(|wire| (wire, first_gate + at)));
    }
    let ends = aig.latches.iter_mut().chain(&mut aig.outputs);
    connections.extend(ends.map(|wire| (wire, nodes)));
    let (wire, earlier_nodes) = connections.swap_remove(rng.usize(..connections.len()));
    *wire = Wire::of(Node::new(rng.usize(..earlier_nodes))).negated_if(rng.bool());
}
