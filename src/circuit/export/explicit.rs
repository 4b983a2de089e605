//! The reachable states of a circuit, for the formats that list them.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams, Upkeep, Variable};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Code, Controller, Functions, Relation, System, Wire, Wiring};
use crate::error::Error;
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::Signal;

const MOST_EDGES: usize = 2_000_000;
const MOST_EDGES_OF_STATE: usize = MOST_EDGES / 16;
const FEW_OUTPUTS: usize = 1024;
/// The work that may go into counting the edges before they are listed.
const COUNTING_FUEL: u64 = 10_000_000;

/// What to do with a state in which the driven signals take more than a few values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outputs {
    /// Describe them by their relation to the other signals.
    Related,
    /// Give each value edges of its own.
    Listed,
}

pub struct Edge {
    pub reads: Bdd,
    /// A cube over the driven signals, or their relation to the others.
    pub drives: Bdd,
    pub target: usize,
}

pub struct Explicit {
    pub diagrams: Diagrams,
    pub signals: IndexVec<Variable, Signal>,
    pub edges: Vec<Vec<Edge>>,
    /// For each state, its latches' values, until something better is put here.
    pub labels: Vec<String>,
}

impl Explicit {
    pub fn new(controller: &Controller, many: Outputs, budget: &Budget) -> Result<Explicit, Error> {
        if controller.has_more_edges_than(MOST_EDGES, budget)? == Some(true) {
            return Err(Error::TooLarge);
        }
        let most_outputs = match many {
            Outputs::Related => FEW_OUTPUTS,
            Outputs::Listed => MOST_EDGES_OF_STATE,
        };
        let aig = &controller.aig;
        let all = &controller.spec.signals;
        let order: Interner<Signal> = controller
            .order
            .iter()
            .copied()
            .filter(|signal| signal.index() < all.names.len())
            .chain(all.names.indices())
            .collect();
        let mut diagrams = Diagrams::new(budget);
        let mut literals = |side| {
            let variables = all
                .of(side)
                .filter_map(|signal| order.get_index_of(&signal))
                .map(Variable::new);
            variables
                .map(|variable| diagrams.literal(variable, true))
                .collect::<Limited<Vec<_>>>()
        };
        let (inputs, outputs) = (
            literals(controller.side.other())?,
            literals(controller.side)?,
        );
        let (mut codes, mut edges, mut count) = (
            Interner::from_iter([vec![false; aig.latches.len()]]),
            Vec::new(),
            0,
        );
        while let Some(code) = codes.get_index(edges.len()) {
            let (mut functions, mut own) = (Functions::in_state(aig, &inputs, code), Vec::new());
            let values = functions.cases(&aig.outputs, Bdd::TRUE, most_outputs, &mut diagrams)?;
            let mut cases = Vec::new();
            if values.len() > MOST_EDGES_OF_STATE {
                return Err(Error::TooLarge);
            } else if values.len() > most_outputs {
                cases.push((Bdd::TRUE, functions.relation(&outputs, &mut diagrams)?));
            } else {
                for (values, reads) in values {
                    let mut literals: Vec<_> = outputs
                        .iter()
                        .map(|&output| diagrams.top(output))
                        .zip(values)
                        .collect();
                    literals.sort_unstable();
                    cases.push((reads, diagrams.cube(&literals)?));
                }
            }
            for (within, drives) in cases {
                let successors =
                    functions.cases(&aig.latches, within, MOST_EDGES_OF_STATE, &mut diagrams)?;
                count += successors.len();
                if count > MOST_EDGES || successors.len() > MOST_EDGES_OF_STATE {
                    return Err(Error::TooLarge);
                }
                own.extend(successors.into_iter().map(|(next, reads)| Edge {
                    reads,
                    drives,
                    target: codes.insert_full(next).0,
                }));
            }
            edges.push(own);
        }
        let bits = |code: &Code| {
            code.iter()
                .map(|&bit| if bit { '1' } else { '0' })
                .collect()
        };
        Ok(Explicit {
            diagrams,
            signals: order.into_iter().collect(),
            edges,
            labels: codes.iter().map(bits).collect(),
        })
    }
}

impl Controller {
    /// Whether more than so many pairs of a state and a successor can be reached, if counting on
    /// sets of states tells with little work.
    pub(crate) fn has_more_edges_than(
        &self,
        most: usize,
        budget: &Budget,
    ) -> Limited<Option<bool>> {
        let latches = self.aig.latches.len();
        let successor_bits = latches.min(self.aig.inputs);
        if latches + successor_bits <= most.ilog2() as usize {
            return Ok(Some(false));
        }
        let (wiring, netlist) = Wiring::new(self);
        let nodes = netlist.cone(netlist.elements.indices().map(Wire::of));
        let count = || {
            let allowance = budget.with_fuel(COUNTING_FUEL);
            let mut system = System::new(
                netlist,
                &wiring.anchors,
                &FxHashMap::default(),
                Upkeep::default(),
                &allowance,
            )?;
            Relation::new(nodes, Vec::new(), &mut system)?.has_more_edges_than(most, &mut system)
        };
        attempt(count(), budget)
    }
}
