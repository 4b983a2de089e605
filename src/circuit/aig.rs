//! And-inverter graphs with latches that start at 0.

use std::ops::{BitAnd, Not};

use crate::index::{Index, IndexVec, index_type};

index_type! {
    /// The constant false, an input, a latch or a gate, numbered in this order.
    pub Node
}

/// A node or its negation, numbered as in AIGER.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(pub u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn of(node: Node) -> Wire {
        Wire(2 * node.index() as u32)
    }

    pub fn node(self) -> Node {
        Node::new(self.0 as usize / 2)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Wire {
        Wire(self.0 ^ u32::from(negate))
    }

    pub fn constant(value: bool) -> Wire {
        Wire(value.into())
    }

    /// The conjunction of two wires, where it takes no gate.
    pub fn evident_and(self, other: Wire) -> Option<Wire> {
        let low = self.min(other);
        let high = self.max(other);
        if low == Wire::FALSE || low == !high {
            Some(Wire::FALSE)
        } else if low == Wire::TRUE || low == high {
            Some(high)
        } else {
            None
        }
    }

    /// The value of the wire, given those of the nodes.
    pub fn read<T: Copy + Not<Output = T>>(self, values: &IndexVec<Node, T>) -> T {
        if self.is_negated() {
            !values[self.node()]
        } else {
            values[self.node()]
        }
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Aig {
    pub inputs: usize,
    /// The next value of each latch.
    pub latches: Vec<Wire>,
    /// Operands come before their users.
    pub gates: Vec<[Wire; 2]>,
    pub outputs: Vec<Wire>,
}

impl Aig {
    /// What the competition scores.
    pub fn size(&self) -> usize {
        self.latches.len() + self.gates.len()
    }

    pub fn input(&self, at: usize) -> Wire {
        Wire::of(Node::new(1 + at))
    }

    pub fn latch(&self, at: usize) -> Wire {
        Wire::of(Node::new(1 + self.inputs + at))
    }

    pub fn gate(&self, at: usize) -> Node {
        Node::new(self.first_gate() + at)
    }

    pub fn first_gate(&self) -> usize {
        1 + self.inputs + self.latches.len()
    }

    pub fn node_count(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    pub fn operands(&self, node: Node) -> Option<[Wire; 2]> {
        node.index()
            .checked_sub(self.first_gate())
            .map(|gate| self.gates[gate])
    }

    /// The next value of a node that is a latch.
    pub fn next_of(&self, node: Node) -> Option<Wire> {
        self.latches
            .get(node.index().checked_sub(1 + self.inputs)?)
            .copied()
    }

    /// The values of all nodes, given those of the constant, the inputs and the latches.
    pub fn evaluate<T: Copy + Not<Output = T> + BitAnd<Output = T>>(
        &self,
        sources: impl IntoIterator<Item = T>,
    ) -> IndexVec<Node, T> {
        let mut values: IndexVec<Node, T> = sources.into_iter().collect();
        values.reserve(self.gates.len());
        for [a, b] in &self.gates {
            values.push(a.read(&values) & b.read(&values));
        }
        values
    }

    /// Takes one step from a state, and gives the outputs.
    pub fn step(&self, inputs: &[bool], state: &mut [bool]) -> Vec<bool> {
        let values = self.evaluate([false].iter().chain(inputs).chain(&*state).copied());
        for (latch, next) in state.iter_mut().zip(&self.latches) {
            *latch = next.read(&values);
        }
        self.outputs.iter().map(|it| it.read(&values)).collect()
    }

    /// The nodes that some wires depend on, in any step.
    pub fn cone(&self, wires: impl IntoIterator<Item = Wire>) -> IndexVec<Node, bool> {
        self.nodes_below(wires, |node| self.next_of(node))
    }

    /// The nodes that some wires depend on in the same step.
    pub fn cone_in_step(&self, wires: impl IntoIterator<Item = Wire>) -> IndexVec<Node, bool> {
        self.nodes_below(wires, |_| None)
    }

    fn nodes_below(
        &self,
        wires: impl IntoIterator<Item = Wire>,
        beyond: impl Fn(Node) -> Option<Wire>,
    ) -> IndexVec<Node, bool> {
        let mut inside = IndexVec::filled(false, self.node_count());
        let mut pending = Vec::from_iter(wires);
        while let Some(node) = pending.pop().map(Wire::node) {
            if !inside[node] {
                inside[node] = true;
                pending.extend(self.operands(node).into_iter().flatten());
                pending.extend(beyond(node));
            }
        }
        inside
    }

    /// How many gates, latches and outputs read each node.
    pub fn readers(&self) -> IndexVec<Node, u32> {
        let mut readers = IndexVec::filled(0, self.node_count());
        let operands = self.gates.iter().flatten();
        for wire in operands.chain(&self.latches).chain(&self.outputs) {
            readers[wire.node()] += 1;
        }
        readers
    }

    pub fn is_input(&self, node: Node) -> bool {
        (1..=self.inputs).contains(&node.index())
    }

    /// Some nodes, and the gates that depend on them in the same step.
    pub fn dependents(&self, is_source: impl Fn(Node) -> bool) -> IndexVec<Node, bool> {
        let mut depends = IndexVec::default();
        for node in (0..self.node_count()).map(Node::new) {
            depends.push(
                is_source(node)
                    || self
                        .operands(node)
                        .is_some_and(|[a, b]| depends[a.node()] || depends[b.node()]),
            );
        }
        depends
    }

    /// The circuit without the gates and latches that no output depends on.
    pub fn pruned(&self) -> Aig {
        self.restricted_to(&self.cone(self.outputs.iter().copied()))
    }

    /// The circuit without the gates that no output and no latch depends on.
    pub fn without_unread_gates(&self) -> Aig {
        let latches = (0..self.latches.len()).map(|at| self.latch(at));
        self.restricted_to(&self.cone(self.outputs.iter().copied().chain(latches)))
    }

    /// The circuit with all its inputs, and the latches and gates of a cone.
    fn restricted_to(&self, cone: &IndexVec<Node, bool>) -> Aig {
        let mut images = IndexVec::<Node, Wire>::default();
        let mut kept = 0;
        for (node, &is_inside) in cone.entries() {
            images.push(Wire::of(Node::new(kept)));
            if is_inside || node.index() <= self.inputs {
                kept += 1;
            }
        }
        let image = |wire: Wire| wire.read(&images);
        let latches = (0..self.latches.len()).filter(|&at| cone[self.latch(at).node()]);
        let gates = (0..self.gates.len()).filter(|&at| cone[self.gate(at)]);
        Aig {
            inputs: self.inputs,
            latches: latches.map(|at| image(self.latches[at])).collect(),
            gates: gates.map(|at| self.gates[at].map(image)).collect(),
            outputs: self.outputs.iter().copied().map(image).collect(),
        }
    }
}
