//! A winning strategy as an engine extracts it, before it is minimised.

use std::sync::Arc;

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::circuit::Block;
use crate::index::{IndexVec, index_type};
use crate::ltl::Signal;
use crate::spec::Turn;

/// How one part is won.
#[derive(Clone, Default)]
pub struct Strategy {
    /// Signals that are kept constant.
    pub constants: Vec<(Signal, bool)>,
    /// They drive different signals. One may read what those before it drive.
    pub components: Vec<Component>,
    /// Signals of the winner that may have any value if they are neither constant nor driven.
    pub free: Vec<Signal>,
}

impl Strategy {
    pub fn of(component: Component) -> Strategy {
        Strategy {
            components: vec![component],
            ..Strategy::default()
        }
    }

    pub fn size(&self) -> usize {
        self.components.iter().map(Component::size).sum()
    }
}

#[derive(Clone)]
pub enum Component {
    /// The explorer's, state by state.
    Explicit(Arc<Transducer>),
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
            Component::Explicit(transducer) => {
                transducer.ports.iter().map(|port| port.signal).collect()
            }
            Component::Circuit { order, .. } => order.clone(),
        }
    }

    /// Its edges, or its gates and latches.
    pub fn size(&self) -> usize {
        match self {
            Component::Explicit(transducer) => transducer.edges.iter().map(Vec::len).sum(),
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

    /// The edges of each state. One without a target settles the formula.
    pub edges: IndexVec<TransducerState, Vec<(Bdd, Option<TransducerState>)>>,
    /// For each state, the numbers of the facts that hold of its automaton state.
    pub features: IndexVec<TransducerState, Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Port {
    pub signal: Signal,
    pub driven: bool,
    pub turn: Turn,
}
