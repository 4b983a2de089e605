//! The optimisations that can be switched off.

/// A way of doing less work. None changes a verdict; all are on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Technique {
    /// Rewrite the formula to a smaller, equivalent one
    Simplify,
    /// Fix each signal of one polarity to its owner's best constant
    Polarity,
    /// Solve conjuncts that share no output apart
    Split,
    /// Try to realize stronger formulas beside the real one
    Stronger,
    /// Try to realize the formula with separate observers for what it asks about the inputs
    Observers,
    /// Watch the goals of a conjunction one at a time, in one monitor
    Merge,
    /// Leave out moves that are no better than one already explored
    Dominance,
    /// Carry a win over to the states with the same master formula
    Transfer,
    /// Choose the variable order of the decision diagrams by their size
    Reorder,
    /// Guide by a trueness that sees who controls a signal, and what the monitors wait for
    Foresight,
    /// Solve only what has changed in the explored fragment, component by component
    Incremental,
    /// On sets of states: judge rules over a few steps on one shared copy of the signals' past
    Windows,
    /// On sets of states: give a clause a latch for each term, where a binary code is dearer
    Subsets,
    /// On sets of states: leave the game for a simpler one when a conjunction fails for good
    Exits,
    /// On sets of states: keep relations in clusters, and quantify early
    Clusters,
    /// On sets of states: look only at the values that the signals' past can reach
    Reachable,
    /// On sets of states: leave out the values that two latches never have together
    Invariants,
    /// On sets of states: drop the goals that a subgame does not have from its condition
    Colours,
    /// On sets of states: build the circuit for those of the opponent's clauses that the winner relies on
    Cores,
    /// Build the gates of outputs that a rule defines, without a game
    Definitions,
    /// Keep a long timer in a binary counter, where it would take a latch for each step
    Timers,
    /// Solve the control of a data path by itself, and one bit of the data for all
    Slices,
}

impl Technique {
    /// A bound on their number.
    pub(crate) const MOST: usize = u32::BITS as usize;

    fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// A set of techniques.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Techniques {
    off: u32,
}

impl Techniques {
    pub fn has(self, technique: Technique) -> bool {
        self.off & technique.bit() == 0
    }

    pub fn without(self, technique: Technique) -> Techniques {
        Techniques {
            off: self.off | technique.bit(),
        }
    }
}
