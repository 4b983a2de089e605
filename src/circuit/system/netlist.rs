//! A circuit that can grow in any order, for adding monitors to a finished one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::aig::{Aig, Node, Wire};
use crate::index::{Index, IndexVec};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Element {
    /// Node 0.
    False,
    /// Takes any value in each step.
    Input,
    /// Starts at false, and then has the last value of a wire.
    Latch(Wire),
    And(Wire, Wire),
    /// Equals a wire, but is a variable of its own, so that the diagrams of its readers stay small.
    Cut(Wire),
}

#[derive(Clone)]
pub struct Netlist {
    pub elements: IndexVec<Node, Element>,
    gates: FxHashMap<[Wire; 2], Wire>,
    /// A latch for each wire that has one.
    pasts: FxHashMap<Wire, Wire>,
}

/// Where the nodes of a circuit are in a netlist.
pub type Copies = IndexVec<Node, Wire>;

impl Netlist {
    /// A copy of a circuit, with a cut at each gate that drives an output.
    pub fn of(aig: &Aig) -> (Netlist, Copies) {
        let mut netlist = Netlist {
            elements: IndexVec::from_iter([Element::False]),
            gates: FxHashMap::default(),
            pasts: FxHashMap::default(),
        };
        let mut copies = Copies::from_iter([Wire::FALSE]);
        for _ in 1..aig.first_gate() {
            copies.push(netlist.input());
        }
        let mut is_output = IndexVec::filled(false, aig.node_count());
        for output in &aig.outputs {
            is_output[output.node()] = true;
        }
        for [a, b] in &aig.gates {
            let gate = netlist.and(a.read(&copies), b.read(&copies));
            let is_cut = is_output[Node::new(copies.len())];
            copies.push(if is_cut {
                netlist.add(Element::Cut(gate))
            } else {
                gate
            });
        }
        for (at, next) in aig.latches.iter().enumerate() {
            let latch = aig.latch(at).read(&copies);
            let next = next.read(&copies);
            netlist.elements[latch.node()] = Element::Latch(next);
            netlist.pasts.insert(next, latch);
        }
        (netlist, copies)
    }

    fn add(&mut self, element: Element) -> Wire {
        Wire::of(self.elements.push(element))
    }

    pub fn input(&mut self) -> Wire {
        self.add(Element::Input)
    }

    pub fn cut(&mut self, wire: Wire) -> Wire {
        self.add(Element::Cut(wire))
    }

    /// Adds a copy of a circuit that reads some wires, and gives its outputs.
    pub fn insert(&mut self, aig: &Aig, inputs: Vec<Wire>) -> Vec<Wire> {
        let mut copies = Copies::from_iter([Wire::FALSE].into_iter().chain(inputs));
        copies.extend(aig.latches.iter().map(|_| self.input()));
        for [a, b] in &aig.gates {
            copies.push(self.and(a.read(&copies), b.read(&copies)));
        }
        for (at, next) in aig.latches.iter().enumerate() {
            self.close_latch(aig.latch(at).read(&copies), next.read(&copies));
        }
        aig.outputs.iter().map(|wire| wire.read(&copies)).collect()
    }

    /// The last value of a wire; false in the first step. A latch that has it already is shared.
    pub fn past(&mut self, wire: Wire) -> Wire {
        if wire == Wire::FALSE {
            return wire;
        }
        if let Some(&latch) = self.pasts.get(&wire) {
            return latch;
        }
        let latch = self.add(Element::Latch(wire));
        self.pasts.insert(wire, latch);
        latch
    }

    /// Turns an input into a latch. That way the latch's next value can read the latch itself.
    pub fn close_latch(&mut self, input: Wire, next: Wire) {
        self.elements[input.node()] = Element::Latch(next);
    }

    /// Whether a wire has been true in all earlier steps.
    pub fn so_far(&mut self, wire: Wire) -> Wire {
        if wire == Wire::TRUE {
            return wire;
        }
        let has_failed = self.input();
        let next = self.or(has_failed, !wire);
        self.close_latch(has_failed, next);
        !has_failed
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        if let Some(wire) = a.evident_and(b) {
            return wire;
        }
        let new_gate = || Wire::of(self.elements.push(Element::And(a, b)));
        *self
            .gates
            .entry([a.min(b), a.max(b)])
            .or_insert_with(new_gate)
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    /// The conjunction, as a balanced tree.
    pub fn all(&mut self, wires: &[Wire]) -> Wire {
        match wires {
            [] => Wire::TRUE,
            [only] => *only,
            _ => {
                let (first, last) = wires.split_at(wires.len() / 2);
                let first = self.all(first);
                let last = self.all(last);
                self.and(first, last)
            }
        }
    }

    /// The inputs, latches and cuts that some wires read in the same step.
    pub fn sources(&self, wires: impl IntoIterator<Item = Wire>) -> Vec<Node> {
        self.variables_below(wires, |_| None)
    }

    /// The inputs, latches and cuts that some wires depend on, in any step.
    pub fn cone(&self, wires: impl IntoIterator<Item = Wire>) -> Vec<Node> {
        self.cone_up_to(wires, &[])
    }

    /// The same without what only the drivers of some cuts depend on.
    pub fn cone_up_to(&self, wires: impl IntoIterator<Item = Wire>, cuts: &[Node]) -> Vec<Node> {
        let cuts = FxHashSet::from_iter(cuts);
        let driver = |node| {
            self.elements[node]
                .driver()
                .filter(|_| !cuts.contains(&node))
        };
        self.variables_below(wires, driver)
    }

    fn variables_below(
        &self,
        wires: impl IntoIterator<Item = Wire>,
        beyond: impl Fn(Node) -> Option<Wire>,
    ) -> Vec<Node> {
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(wires);
        let mut variables = Vec::new();
        while let Some(node) = pending.pop().map(Wire::node) {
            match self.elements[node] {
                _ if !seen.insert(node) => {}
                Element::False => {}
                Element::And(a, b) => pending.extend([a, b]),
                _ => {
                    variables.push(node);
                    pending.extend(beyond(node));
                }
            }
        }
        variables.sort_unstable();
        variables
    }
}

impl Element {
    /// The wire that gives a latch its next value, or a cut its value.
    pub fn driver(self) -> Option<Wire> {
        match self {
            Element::Latch(wire) | Element::Cut(wire) => Some(wire),
            _ => None,
        }
    }

    pub fn is_latch(self) -> bool {
        matches!(self, Element::Latch(_))
    }
}
