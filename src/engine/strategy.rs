//! Who wins a problem, and how.

use serde::{Deserialize, Serialize};

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::circuit::Block;
use crate::index::{IndexVec, index_type};
use crate::ltl::Signal;
use crate::spec::Side;

/// The arm that gave a verdict. `Display` gives its name in the statistics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decider {
    /// The explorer, on the formula itself.
    Explore,
    /// The explorer, on a variant of the formula whose verdict carries over.
    Variant,
    /// The fixpoints on sets of states.
    Symbolic,
}

impl std::fmt::Display for Decider {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(match self {
            Decider::Explore => "explore",
            Decider::Variant => "variant",
            Decider::Symbolic => "symbolic",
        })
    }
}

#[derive(Clone)]
pub struct Win {
    pub winner: Side,
    pub strategy: Strategy,
    pub decider: Decider,
}

/// How one part is won.
#[derive(Clone)]
pub struct Strategy {
    /// Signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// They drive different signals, and are there if they were asked for. One may read what
    /// those before it drive.
    pub components: Vec<Component>,
    /// The automaton states that they reach, asked for or not. None if no arm has listed them.
    pub states: Option<u64>,
}

#[derive(Clone)]
pub enum Component {
    Explicit(Box<Transducer>),
    Circuit {
        block: Block,
        /// An order of the signals that has kept diagrams small.
        order: Vec<Signal>,
    },
}

impl Component {
    /// Its signals, in an order that has kept diagrams small.
    pub fn order(&self) -> Vec<Signal> {
        match self {
            Component::Explicit(strategy) => {
                strategy.ports.iter().map(|port| port.signal).collect()
            }
            Component::Circuit { order, .. } => order.clone(),
        }
    }

    /// Its edges, or its gates and latches.
    pub fn size(&self) -> usize {
        match self {
            Component::Explicit(strategy) => strategy.edges.iter().map(Vec::len).sum(),
            Component::Circuit { block, .. } => block.aig.size(),
        }
    }
}

index_type! { pub TransducerState }

/// A nondeterministic machine, every run of which is won. It starts in state 0, and has an edge
/// for whatever the opponent does.
#[derive(Clone)]
pub struct Transducer {
    pub diagrams: Diagrams,
    pub ports: IndexVec<Variable, Port>,
    /// Whether the winner moves first. The signals that it may drive then do not depend on those it reads.
    pub leads: bool,
    /// The edges of each state. One without a target settles the formula.
    pub edges: IndexVec<TransducerState, Vec<(Bdd, Option<TransducerState>)>>,
    /// For each state, the numbers of the facts that hold of its automaton state.
    pub features: IndexVec<TransducerState, Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Port {
    pub signal: Signal,
    pub driven: bool,
}
