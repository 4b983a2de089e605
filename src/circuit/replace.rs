//! Putting a few new gates in the place of a node.

use super::aig::{Aig, Node, Wire};
use super::builder::Builder;
use crate::index::{Index, IndexVec};

/// A few gates over the wires of a circuit.
#[derive(Clone, Debug)]
pub enum Expression {
    Wire(Wire),
    And(Box<[Expression; 2]>),
    Nand(Box<[Expression; 2]>),
}

/// A copy of a circuit that is being made.
struct Copy {
    builder: Builder,
    /// The wire of each node that has been copied.
    images: IndexVec<Node, Option<Wire>>,
}

impl Aig {
    /// The circuit with a node replaced by an expression over nodes that do not depend on it. What
    /// is no longer read stays.
    pub fn with_replaced(&self, node: Node, replacement: &Expression) -> Aig {
        let sources = (0..self.first_gate()).map(|at| Some(Wire::of(Node::new(at))));
        let mut copy = Copy {
            builder: Builder::new(self.inputs, self.latches.len()),
            images: sources.collect(),
        };
        copy.images.resize(self.node_count(), None);
        copy.images[node] = None;

        copy.add_ready_gates(self, node);
        copy.images[node] = Some(copy.build(replacement));
        copy.add_ready_gates(self, node);

        let images = |wires: &[Wire]| wires.iter().filter_map(|&wire| copy.image(wire)).collect();
        Aig {
            latches: images(&self.latches),
            outputs: images(&self.outputs),
            ..copy.builder.aig
        }
    }
}

impl Copy {
    fn image(&self, wire: Wire) -> Option<Wire> {
        Some(self.images[wire.node()]?.negated_if(wire.is_negated()))
    }

    /// Copies the gates whose operands have been copied, but for one.
    fn add_ready_gates(&mut self, aig: &Aig, replaced: Node) {
        for (at, &[a, b]) in aig.gates.iter().enumerate() {
            let gate = aig.gate(at);
            if gate != replaced
                && self.images[gate].is_none()
                && let Some(a) = self.image(a)
                && let Some(b) = self.image(b)
            {
                self.images[gate] = Some(self.builder.and(a, b));
            }
        }
    }

    fn build(&mut self, expression: &Expression) -> Wire {
        match expression {
            Expression::Wire(wire) => self.image(*wire).expect("no cycle is made"),
            Expression::And(operands) => self.conjunction(operands),
            Expression::Nand(operands) => !self.conjunction(operands),
        }
    }

    fn conjunction(&mut self, operands: &[Expression; 2]) -> Wire {
        let [a, b] = operands.each_ref().map(|operand| self.build(operand));
        self.builder.and(a, b)
    }
}
