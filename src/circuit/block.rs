//! Circuits over signals, and wiring them together without building their product.

use rustc_hash::{FxHashMap, FxHashSet};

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
    /// Runs blocks side by side; each may read what those before it drive. Every other signal that a
    /// block reads or that is to be driven must be among the `reads` or the `constants`.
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

/// The constants, and `false` for each of the `free` signals that has neither a constant nor a block.
/// It is for the caller to know that the value of such a signal does not matter.
pub fn low_unless_driven(
    free: impl IntoIterator<Item = Signal>,
    blocks: &[Block],
    constants: &[(Signal, bool)],
) -> Vec<(Signal, bool)> {
    let driven = blocks.iter().flat_map(|block| &block.drives);
    let constant = constants.iter().map(|(signal, _)| signal);
    let taken: FxHashSet<Signal> = driven.chain(constant).copied().collect();
    let undriven = free.into_iter().filter(|signal| !taken.contains(signal));
    let low = undriven.map(|signal| (signal, false));
    constants.iter().copied().chain(low).collect()
}

fn wires_of(signals: &[Signal], wires: &FxHashMap<Signal, Wire>) -> Vec<Wire> {
    let wire = |signal| match wires.get(signal) {
        Some(&wire) => wire,
        None => panic!("{signal:?} is read before anything drives it"),
    };
    signals.iter().map(wire).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::Index;

    fn copying(from: usize, to: usize) -> Block {
        let mut aig = Builder::new(1, 0).aig;
        aig.outputs.push(aig.input(0));
        Block {
            aig,
            reads: vec![Signal::new(from)],
            drives: vec![Signal::new(to)],
        }
    }

    fn wired(blocks: &[Block]) -> Aig {
        let free = low_unless_driven([1, 2].map(Signal::new), blocks, &[]);
        Block::wire(blocks, &free, vec![Signal::new(0)], vec![Signal::new(2)]).aig
    }

    #[test]
    fn a_block_reads_those_before_it_and_free_signals_are_low() {
        let chain = wired(&[copying(0, 1), copying(1, 2)]);
        assert_eq!(chain.outputs, [chain.input(0)]);
        assert_eq!(wired(&[copying(1, 2)]).outputs, [Wire::FALSE]);
    }

    #[test]
    #[should_panic(expected = "is read before anything drives it")]
    fn reading_a_later_block_is_an_internal_error() {
        wired(&[copying(1, 2), copying(0, 1)]);
    }
}
