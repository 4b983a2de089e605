//! Random circuits, and plain ways to compare and to damage them.

use fastrand::Rng;

use crate::circuit::{Aig, Builder, Node, Wire};
use crate::index::{Index, Interner};
use crate::spec::Turn;

/// A random circuit has this many inputs, and as many outputs.
pub const PORTS: usize = 3;

/// The inputs have the second turn.
pub fn random_circuit(turn_of_outputs: Turn, rng: &mut Rng) -> Aig {
    let mut builder = Builder::new(PORTS, rng.usize(2..7));
    let wire = |aig: &Aig, rng: &mut Rng| {
        Wire::of(Node::new(rng.usize(1..aig.node_count()))).negated_if(rng.bool())
    };
    for _ in 0..rng.usize(10..60) {
        builder.and(wire(&builder.aig, rng), wire(&builder.aig, rng));
    }
    let mut aig = builder.aig;
    aig.latches = aig.latches.iter().map(|_| wire(&aig, rng)).collect();
    let is_hidden = aig.dependents(|node| turn_of_outputs == Turn::First && aig.is_input(node));
    let outputs =
        std::iter::repeat_with(|| wire(&aig, rng)).filter(|output| !is_hidden[output.node()]);
    aig.outputs = outputs.take(PORTS).collect();
    aig.pruned()
}

/// Runs two circuits side by side through all their reachable states.
pub fn assert_equivalent(circuits: [&Aig; 2]) {
    let mut states = Interner::from_iter([circuits.map(|aig| vec![false; aig.latches.len()])]);
    let mut done = 0;
    while let Some(latches) = states.get_index(done).cloned() {
        for letter in 0..1 << PORTS {
            let [first, second] = [0, 1].map(|at| {
                let inputs = (0..PORTS).map(|input| letter >> input & 1 == 1);
                let values = circuits[at]
                    .evaluate([false].into_iter().chain(inputs).chain(latches[at].clone()));
                let read =
                    |wires: &[Wire]| Vec::from_iter(wires.iter().map(|wire| wire.read(&values)));
                (read(&circuits[at].outputs), read(&circuits[at].latches))
            });
            assert_eq!(first.0, second.0);
            states.insert([first.1, second.1]);
        }
        done += 1;
    }
}

/// Negates an operand, a latch's next value or an output, or swaps two outputs.
pub fn mutate(aig: &mut Aig, rng: &mut Rng) {
    if rng.u8(..5) == 0 {
        let last = aig.outputs.len() - 1;
        aig.outputs.swap(rng.usize(..last), last);
        return;
    }
    let wires = aig
        .gates
        .iter_mut()
        .flatten()
        .chain(&mut aig.latches)
        .chain(&mut aig.outputs);
    let mut wires: Vec<_> = wires.collect();
    let wire = wires.swap_remove(rng.usize(..wires.len()));
    *wire = !*wire;
}
