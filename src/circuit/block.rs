//! Circuits over signals, and wiring them together without building their product.

use rustc_hash::FxHashMap;

use super::aig::{Aig, Wire};
use super::builder::Builder;
use crate::ltl::Signal;

#[derive(Clone, Debug)]
pub struct Block {
    pub aig: Aig,
    /// The signal of each input and of each output.
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
}

impl Block {
    /// Runs blocks side by side; each may read what those before it drive. A signal that nothing
    /// drives keeps its constant, or false.
    pub fn wire(
        blocks: &[Block],
        constants: &[(Signal, bool)],
        reads: Vec<Signal>,
        drives: Vec<Signal>,
    ) -> Block {
        let latches = blocks.iter().map(|block| block.aig.latches.len()).sum();
        let mut builder = Builder::new(reads.len(), latches);
        let mut wires = FxHashMap::default();
        for &(signal, value) in constants {
            wires.insert(signal, Wire::constant(value));
        }
        for (at, &signal) in reads.iter().enumerate() {
            wires.insert(signal, builder.aig.input(at));
        }

        let mut first_latch = 0;
        for block in blocks {
            let outputs = builder.insert(&block.aig, wires_of(&block.reads, &wires), first_latch);
            wires.extend(block.drives.iter().copied().zip(outputs));
            first_latch += block.aig.latches.len();
        }
        builder.aig.outputs = wires_of(&drives, &wires);
        Block {
            aig: builder.aig.pruned(),
            reads,
            drives,
        }
    }
}

fn wires_of(signals: &[Signal], wires: &FxHashMap<Signal, Wire>) -> Vec<Wire> {
    let wire = |signal| wires.get(signal).copied().unwrap_or(Wire::FALSE);
    signals.iter().map(wire).collect()
}
