//! What a circuit computes, as decision diagrams.

use super::aig::{Aig, Node, Wire};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::Limited;
use crate::index::IndexVec;

/// The functions of a circuit's wires, each built when it is first asked for.
pub struct Functions<'a> {
    aig: &'a Aig,
    known: IndexVec<Node, Option<Bdd>>,
}

/// A latch state.
pub type Code = Vec<bool>;

impl<'a> Functions<'a> {
    /// `sources` are the functions of the inputs and then of the latches.
    pub fn new(aig: &'a Aig, sources: impl IntoIterator<Item = Bdd>) -> Functions<'a> {
        let mut known: IndexVec<Node, _> =
            [Bdd::FALSE].into_iter().chain(sources).map(Some).collect();
        known.resize(aig.node_count(), None);
        Functions { aig, known }
    }

    /// The functions of the inputs in one latch state.
    pub fn in_state(aig: &'a Aig, inputs: &[Bdd], state: &[bool]) -> Functions<'a> {
        Functions::new(
            aig,
            inputs
                .iter()
                .copied()
                .chain(state.iter().map(|&bit| Bdd::constant(bit))),
        )
    }

    pub fn of(&mut self, wire: Wire, diagrams: &mut Diagrams) -> Limited<Bdd> {
        let mut pending = vec![wire.node()];
        while let Some(&node) = pending.last() {
            if self.known[node].is_some() {
                pending.pop();
                continue;
            }
            let [a, b] = self
                .aig
                .operands(node)
                .expect("all but the gates are known");

            self.known[node] = match (self.function(a), self.function(b)) {
                (Some(Bdd::FALSE), _) | (_, Some(Bdd::FALSE)) => Some(Bdd::FALSE),
                (Some(f), Some(g)) => Some(diagrams.and(f, g)?),
                (_, second) => {
                    pending.push(if second.is_none() { b.node() } else { a.node() });
                    None
                }
            };
            diagrams.tick()?;
        }
        Ok(self.function(wire).expect("the loop has built it"))
    }

    fn function(&self, wire: Wire) -> Option<Bdd> {
        self.known[wire.node()].map(|f| f.negated_if(wire.is_negated()))
    }

    /// The values that some wires take together, each with the inputs of `within` that give it.
    /// Stops early with more than `most`.
    pub fn cases(
        &mut self,
        wires: &[Wire],
        within: Bdd,
        most: usize,
        diagrams: &mut Diagrams,
    ) -> Limited<Vec<(Code, Bdd)>> {
        let mut cases = vec![(Code::new(), within)];
        for &wire in wires {
            let f = self.of(wire, diagrams)?;
            for at in 0..cases.len() {
                let low = diagrams.minus(cases[at].1, f)?;
                let high = diagrams.and(cases[at].1, f)?;
                diagrams.tick()?;
                if low != Bdd::FALSE && high != Bdd::FALSE {
                    cases.push(([&cases[at].0[..], &[true]].concat(), high));
                    cases[at].1 = low;
                }
                cases[at].0.push(low == Bdd::FALSE);
            }
            if cases.len() > most {
                break;
            }
        }
        Ok(cases)
    }

    /// The relation between the inputs and the given functions of the outputs.
    pub fn relation(&mut self, outputs: &[Bdd], diagrams: &mut Diagrams) -> Limited<Bdd> {
        let mut ties = Vec::new();
        for (&wire, &output) in self.aig.outputs.iter().zip(outputs) {
            let f = self.of(wire, diagrams)?;
            ties.push(diagrams.iff(output, f)?);
        }
        diagrams.conjunction(ties)
    }
}
