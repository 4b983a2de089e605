//! Adding gates to a circuit.

use rustc_hash::FxHashMap;

use super::aig::{Aig, Node, Wire};
use crate::index::IndexVec;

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
        if let Some(wire) = a.evident_and(b) {
            return wire;
        }
        let operands = [a.max(b), a.min(b)];
        *self.known.entry(operands).or_insert_with(|| {
            let gate = self.aig.gate(self.aig.gates.len());
            self.aig.gates.push(operands);
            Wire::of(gate)
        })
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        let both = self.and(a, b);
        let neither = self.and(!a, !b);
        self.and(!both, !neither)
    }

    pub fn ite(&mut self, test: Wire, then: Wire, otherwise: Wire) -> Wire {
        if then == Wire::TRUE {
            return self.or(test, otherwise);
        } else if otherwise == Wire::TRUE {
            return self.or(!test, then);
        }
        let if_true = self.and(test, then);
        let if_false = self.and(!test, otherwise);
        self.or(if_true, if_false)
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
        let images = self.copy(aig, inputs, first_latch);
        aig.outputs.iter().map(|wire| wire.read(&images)).collect()
    }

    /// Like [`Builder::insert`], but returns the wire that each node of the circuit has become.
    pub fn copy(
        &mut self,
        aig: &Aig,
        inputs: impl IntoIterator<Item = Wire>,
        first_latch: usize,
    ) -> IndexVec<Node, Wire> {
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
        images
    }
}
