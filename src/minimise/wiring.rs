//! One circuit from those for the components of a strategy.

use super::causality::Causality;
use crate::circuit::{Block, low_unless_driven};
use crate::engine::Strategy;
use crate::ltl::Signal;
use crate::spec::Turns;

/// The signals that a circuit reads and drives, in the order of its inputs and outputs.
#[derive(Clone)]
pub struct Interface {
    pub reads: Vec<Signal>,
    pub drives: Vec<Signal>,
}

impl Interface {
    pub fn of(block: &Block) -> Interface {
        Interface {
            reads: block.reads.clone(),
            drives: block.drives.clone(),
        }
    }

    pub fn causality(&self, turns: &Turns) -> Causality {
        let turn = |&signal| turns.of(signal);
        Causality::new(self.reads.iter().map(turn), self.drives.iter().map(turn))
    }

    /// Joins a block for each component of a strategy. A strategy wins whatever the values of the
    /// signals that it does not drive.
    pub fn join(&self, blocks: &[Block], strategy: &Strategy) -> Block {
        let free = self.drives.iter().chain(&strategy.free).copied();
        let constants = low_unless_driven(free, blocks, &strategy.constants);
        Block::wire(blocks, &constants, self.reads.clone(), self.drives.clone())
    }

    /// A circuit for the same formula, with this interface. The formula must not depend on the signals
    /// that only one of the two interfaces has, so that those may be low.
    pub fn adapt(&self, block: Block) -> Block {
        let missing_inputs = block
            .reads
            .iter()
            .filter(|signal| !self.reads.contains(signal));
        let free = Vec::from_iter(missing_inputs.chain(&self.drives).copied());
        let blocks = [block];
        let constants = low_unless_driven(free, &blocks, &[]);
        Block::wire(&blocks, &constants, self.reads.clone(), self.drives.clone())
    }
}
