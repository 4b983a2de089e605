//! The latches for past operators and timers in a counter-strategy.

use crate::circuit::{Aig, Block, Builder, Gates, Wire};
use crate::preprocess::Memory;

/// Gives a counter-strategy the latches of the memory, which its game let it read as outputs. They are
/// the last signals that the block reads.
pub fn with_own_memory(block: &Block, memory: &Memory) -> Aig {
    let formulas = &memory.formulas;
    let inputs = block.reads.len() - memory.next.len();
    let first_latch = block.aig.latches.len();
    let mut builder = Builder::new(inputs, first_latch + memory.next.len());
    let mut read: Vec<_> = (0..inputs).map(|at| builder.aig.input(at)).collect();
    read.extend((0..memory.next.len()).map(|at| builder.aig.latch(first_latch + at)));
    let outputs = builder.insert(&block.aig, read.iter().copied(), 0);

    let mut gates = Gates::new(formulas);
    gates.signals.extend(block.reads.iter().copied().zip(read));
    gates
        .signals
        .extend(block.drives.iter().copied().zip(outputs.iter().copied()));
    // After the last step nothing matters.
    gates
        .signals
        .extend(formulas.last().map(|last| (last, Wire::FALSE)));
    for (at, &(_, next)) in memory.next.iter().enumerate() {
        builder.aig.latches[first_latch + at] = gates.wire(next, &mut builder);
    }
    builder.aig.outputs = outputs;
    builder.aig.pruned()
}
