//! And-inverter graphs with latches that start at 0.

use std::ops::{BitAnd, Not};

use rustc_hash::FxHashMap;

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
        self.negated_if(true)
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
        for [a, b] in &self.gates {
            values.push(a.read(&values) & b.read(&values));
        }
        values
    }

    /// The nodes that some wires depend on: in the same step, or `through_latches` in any.
    pub fn cone(
        &self,
        wires: impl IntoIterator<Item = Wire>,
        through_latches: bool,
    ) -> IndexVec<Node, bool> {
        let (mut inside, mut pending) = (
            IndexVec::filled(false, self.node_count()),
            Vec::from_iter(wires),
        );
        while let Some(node) = pending.pop().map(Wire::node) {
            if !std::mem::replace(&mut inside[node], true) {
                pending.extend(
                    self.operands(node)
                        .into_iter()
                        .flatten()
                        .chain(self.next_of(node).filter(|_| through_latches)),
                );
            }
        }
        inside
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

    /// The circuit with `node` replaced by what `replacement` builds from the nodes that do not
    /// depend on it, without what is no longer used. Latches go only if `prune_latches`.
    pub fn with_replaced(&self, node: Node, prune_latches: bool, replacement: &Expression) -> Aig {
        let mut builder = Builder::new(self.inputs, self.latches.len());
        let mut images: IndexVec<Node, Option<Wire>> = (0..self.node_count())
            .map(|at| (at < self.first_gate()).then(|| Wire::of(Node::new(at))))
            .collect();
        images[node] = None;
        // The first pass copies what does not depend on the node, the second the rest.
        for first in [true, false] {
            for (at, operands) in self
                .gates
                .iter()
                .enumerate()
                .map(|(gate, operands)| (Node::new(self.first_gate() + gate), operands))
            {
                if let (None, [Some(a), Some(b)], false) = (
                    images[at],
                    operands.map(|wire| image(&images, wire)),
                    at == node,
                ) {
                    images[at] = Some(builder.and(a, b));
                }
            }
            if first {
                images[node] = Some(replacement.build(&mut builder, &|wire| {
                    image(&images, wire).expect("no cycle is made")
                }));
            }
        }
        let [latches, outputs] = [&self.latches, &self.outputs].map(|wires| {
            wires
                .iter()
                .filter_map(|&wire| image(&images, wire))
                .collect()
        });
        Aig {
            latches,
            outputs,
            ..builder.aig
        }
        .swept(prune_latches)
    }

    /// The circuit without the gates and latches that no output depends on.
    pub fn pruned(&self) -> Aig {
        self.swept(true)
    }

    /// The circuit without the gates, and perhaps the latches, that no output depends on.
    pub fn swept(&self, prune_latches: bool) -> Aig {
        let all_latches = (0..self.latches.len())
            .filter(|_| !prune_latches)
            .map(|at| self.latch(at));
        let used = self.cone(self.outputs.iter().copied().chain(all_latches), true);
        let (mut images, mut count) = (IndexVec::<Node, Wire>::default(), 0);
        for (node, &used) in used.entries() {
            images.push(Wire::of(Node::new(count)));
            count += usize::from(used || node.index() <= self.inputs);
        }
        let kept = |first: usize| {
            let used = &used;
            move |&(at, _): &(usize, _)| used[Node::new(first + at)]
        };
        let gates = self
            .gates
            .iter()
            .enumerate()
            .filter(|&(at, _)| used[Node::new(self.first_gate() + at)]);
        Aig {
            inputs: self.inputs,
            latches: self
                .latches
                .iter()
                .enumerate()
                .filter(kept(1 + self.inputs))
                .map(|(_, next)| next.read(&images))
                .collect(),
            gates: gates
                .map(|(_, operands)| operands.map(|wire| wire.read(&images)))
                .collect(),
            outputs: self.outputs.iter().map(|wire| wire.read(&images)).collect(),
        }
    }
}

fn image(images: &IndexVec<Node, Option<Wire>>, wire: Wire) -> Option<Wire> {
    images[wire.node()].map(|image| image.negated_if(wire.is_negated()))
}

/// A few gates over the wires of a circuit.
#[derive(Clone, Debug)]
pub enum Expression {
    Wire(Wire),
    /// A conjunction, negated or not.
    And(Box<[Expression; 2]>, bool),
}

impl Expression {
    fn build(&self, builder: &mut Builder, image: &impl Fn(Wire) -> Wire) -> Wire {
        match self {
            Expression::Wire(wire) => image(*wire),
            Expression::And(operands, negated) => {
                let [a, b] = operands
                    .each_ref()
                    .map(|operand| operand.build(builder, image));
                builder.and(a, b).negated_if(*negated)
            }
        }
    }
}

/// Adds gates to a circuit, each once.
#[derive(Clone)]
pub struct Builder {
    pub aig: Aig,
    known: FxHashMap<[Wire; 2], Wire>,
}

impl Builder {
    pub fn new(inputs: usize, latches: usize) -> Builder {
        Builder {
            aig: Aig {
                inputs,
                latches: vec![Wire::FALSE; latches],
                ..Aig::default()
            },
            known: FxHashMap::default(),
        }
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        match [a.max(b), a.min(b)] {
            [high, low] if low == Wire::FALSE || low == !high => Wire::FALSE,
            [high, low] if low == Wire::TRUE || low == high => high,
            operands => *self.known.entry(operands).or_insert_with(|| {
                self.aig.gates.push(operands);
                Wire::of(Node::new(self.aig.node_count() - 1))
            }),
        }
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        let both = self.and(a, b);
        let neither = self.and(!a, !b);
        self.and(!both, !neither)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires
            .into_iter()
            .fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    /// Takes back the gates from this number on.
    pub fn truncate(&mut self, gates: usize) {
        for operands in self.aig.gates.drain(gates..) {
            self.known.remove(&operands);
        }
    }

    /// Adds a whole circuit, whose latches become those from `first_latch` on, and returns its outputs.
    pub fn insert(
        &mut self,
        aig: &Aig,
        inputs: impl IntoIterator<Item = Wire>,
        first_latch: usize,
    ) -> Vec<Wire> {
        let latches = (0..aig.latches.len()).map(|at| self.aig.latch(first_latch + at));
        let mut images: IndexVec<Node, Wire> = [Wire::FALSE]
            .into_iter()
            .chain(inputs)
            .chain(latches)
            .collect();
        for [a, b] in &aig.gates {
            images.push(self.and(a.read(&images), b.read(&images)));
        }
        for (at, next) in aig.latches.iter().enumerate() {
            self.aig.latches[first_latch + at] = next.read(&images);
        }
        aig.outputs.iter().map(|wire| wire.read(&images)).collect()
    }
}
