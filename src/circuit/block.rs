//! Circuits over signals, and wiring them together without building their product.

use rustc_hash::FxHashMap;

use super::aig::{Aig, Builder, Wire};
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
        let mut builder = Builder::new(
            reads.len(),
            blocks.iter().map(|block| block.aig.latches.len()).sum(),
        );
        let mut wires: FxHashMap<_, _> = constants
            .iter()
            .map(|&(signal, value)| (signal, Wire::FALSE.negated_if(value)))
            .collect();
        wires.extend(
            reads
                .iter()
                .enumerate()
                .map(|(at, &signal)| (signal, builder.aig.input(at))),
        );
        let wire = |wires: &FxHashMap<Signal, Wire>, signal| {
            wires.get(signal).copied().unwrap_or(Wire::FALSE)
        };
        let mut first_latch = 0;
        for block in blocks {
            let outputs = builder.insert(
                &block.aig,
                block.reads.iter().map(|signal| wire(&wires, signal)),
                first_latch,
            );
            wires.extend(block.drives.iter().copied().zip(outputs));
            first_latch += block.aig.latches.len();
        }
        builder.aig.outputs = drives.iter().map(|signal| wire(&wires, signal)).collect();
        Block {
            aig: builder.aig.pruned(),
            reads,
            drives,
        }
    }
}
