//! What the circuit of a whole victory still needs for past operators and finite traces.

use crate::circuit::{Aig, Block, Builder, Gates, Wire};
use crate::ltl::Formulas;
use crate::preprocess::PastLatches;

/// Gives a counter-strategy the latches of the past, which its game let it read as outputs. They are
/// the last signals that the block reads.
pub fn with_own_past(block: &Block, past: &PastLatches, formulas: &Formulas) -> Aig {
    let inputs = block.reads.len() - past.next.len();
    let first_latch = block.aig.latches.len();
    let mut builder = Builder::new(inputs, first_latch + past.next.len());
    let mut read: Vec<_> = (0..inputs).map(|at| builder.aig.input(at)).collect();
    read.extend((0..past.next.len()).map(|at| builder.aig.latch(first_latch + at)));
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
    for (at, &(_, next)) in past.next.iter().enumerate() {
        builder.aig.latches[first_latch + at] = gates.wire(next, &mut builder);
    }
    builder.aig.outputs = outputs;
    builder.aig.pruned()
}

/// Cuts all outputs but the last off from the inputs. A system that moves first on finite traces
/// still sees the inputs before it ends the trace, so its circuit is minimised as if all outputs
/// could; but up to that end, the others do not depend on them.
pub fn blinded(aig: &Aig) -> Aig {
    let mut builder = Builder::new(aig.inputs, aig.latches.len());
    let mut outputs = builder.insert(aig, vec![Wire::FALSE; aig.inputs], 0);
    let inputs: Vec<_> = (0..aig.inputs).map(|at| builder.aig.input(at)).collect();
    let sighted = builder.insert(aig, inputs, 0);
    outputs.pop();
    outputs.extend(sighted.last());
    builder.aig.outputs = outputs;
    builder.aig.pruned()
}
