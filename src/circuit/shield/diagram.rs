//! A decision diagram as a plain table, over the inputs and the latches of a circuit.

use rustc_hash::FxHashSet;

use crate::circuit::aig::Node;
use crate::index::{Index, IndexVec, index_type};

index_type! {
    /// False, true, or a decision.
    pub DecisionId
}

impl DecisionId {
    pub fn constant(value: bool) -> DecisionId {
        DecisionId::new(value.into())
    }

    pub fn is_constant(self) -> bool {
        self <= DecisionId::constant(true)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    pub node: Node,
    /// Where to go on if the node is false, and if it is true.
    pub branches: [DecisionId; 2],
}

#[derive(Debug)]
pub struct Diagram {
    /// Each comes after its branches. The first two only keep the places of the constants.
    pub decisions: IndexVec<DecisionId, Decision>,
    pub root: DecisionId,
}

impl Default for Diagram {
    fn default() -> Diagram {
        let constant = |value| Decision {
            node: Node::new(0),
            branches: [DecisionId::constant(value); 2],
        };
        Diagram {
            decisions: [false, true].into_iter().map(constant).collect(),
            root: DecisionId::constant(true),
        }
    }
}

impl Diagram {
    pub fn holds(&self, values: &IndexVec<Node, bool>) -> bool {
        let mut at = self.root;
        while !at.is_constant() {
            let Decision { node, branches } = self.decisions[at];
            at = branches[usize::from(values[node])];
        }
        at == DecisionId::constant(true)
    }

    /// Changes some of the `free` values so that the diagram holds, or nothing if that cannot be done.
    /// From the top down, each keeps its value if it can.
    pub fn complete(&self, values: &mut IndexVec<Node, bool>, free: &[Node]) -> bool {
        let mut is_free = IndexVec::filled(false, values.len());
        free.iter().for_each(|&node| is_free[node] = true);
        let mut visited = FxHashSet::default();
        // The free decisions on the way here, each with the value that is being tried.
        let mut path: Vec<(DecisionId, bool)> = Vec::new();
        let mut at = self.root;
        while at != DecisionId::constant(true) {
            let Decision { node, branches } = self.decisions[at];
            if !at.is_constant() && (!is_free[node] || visited.insert(at)) {
                path.extend(is_free[node].then_some((at, values[node])));
                at = branches[usize::from(values[node])];
                continue;
            }
            let is_first_try =
                |&(at, value): &(DecisionId, bool)| value == values[self.decisions[at].node];
            let Some(place) = path.iter().rposition(is_first_try) else {
                return false;
            };
            path.truncate(place + 1);
            let (fork, value) = &mut path[place];
            *value = !*value;
            at = self.decisions[*fork].branches[usize::from(*value)];
        }
        for (at, value) in path {
            values[self.decisions[at].node] = value;
        }
        true
    }
}
