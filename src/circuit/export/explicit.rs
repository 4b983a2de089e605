//! The reachable states of a circuit, for the formats that list them.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::aig::{Aig, Wire};
use crate::circuit::controller::Controller;
use crate::circuit::functions::{Code, Functions};
use crate::circuit::system::{Relation, System, Wiring};
use crate::error::Error;
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::Signal;
use crate::tuning::Tuning;

/// A machine with more edges, in all or at one state, is too large to list.
const MOST_EDGES: usize = 2_000_000;
const MOST_EDGES_OF_STATE: usize = MOST_EDGES / 16;
/// Up to so many values of the driven signals in one state get edges of their own in any case.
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

#[derive(Clone, Copy)]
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
        if controller.is_too_large_to_list(budget)? {
            return Err(Error::TooLarge);
        }
        let signals = &controller.spec.signals;
        let order: Interner<Signal> = controller.hint().chain(signals.names.indices()).collect();
        let mut diagrams = Diagrams::new(budget);
        let mut literals = |side| -> Limited<Vec<_>> {
            let places = signals
                .of(side)
                .filter_map(|signal| order.get_index_of(&signal));
            places
                .map(|place| diagrams.variable(Variable::new(place)))
                .collect()
        };
        let mut lister = Lister {
            aig: &controller.aig,
            inputs: literals(controller.side.other())?,
            outputs: literals(controller.side)?,
            diagrams,
            many,
            codes: Interner::from_iter([vec![false; controller.latches()]]),
            edge_count: 0,
        };

        let mut edges = Vec::new();
        while edges.len() < lister.codes.len() {
            edges.push(lister.edges(edges.len())?);
        }
        let bits = |code: &Code| {
            code.iter()
                .map(|&bit| if bit { '1' } else { '0' })
                .collect()
        };
        Ok(Explicit {
            diagrams: lister.diagrams,
            signals: order.into_iter().collect(),
            edges,
            labels: lister.codes.iter().map(bits).collect(),
        })
    }
}

struct Lister<'a> {
    aig: &'a Aig,
    diagrams: Diagrams,
    /// The literals of the signals that are read, and of those that are driven.
    inputs: Vec<Bdd>,
    outputs: Vec<Bdd>,
    many: Outputs,
    /// The states found so far.
    codes: Interner<Code>,
    edge_count: usize,
}

impl Lister<'_> {
    fn edges(&mut self, state: usize) -> Result<Vec<Edge>, Error> {
        let mut functions = Functions::in_state(self.aig, &self.inputs, &self.codes[state]);
        let mut edges = Vec::new();
        for (within, drives) in self.reactions(&mut functions)? {
            let successors = functions.cases(
                &self.aig.latches,
                within,
                MOST_EDGES_OF_STATE,
                &mut self.diagrams,
            )?;
            self.edge_count += successors.len();
            if self.edge_count > MOST_EDGES || successors.len() > MOST_EDGES_OF_STATE {
                return Err(Error::TooLarge);
            }
            for (next, reads) in successors {
                let (target, _) = self.codes.insert_full(next);
                edges.push(Edge {
                    reads,
                    drives,
                    target,
                });
            }
        }
        Ok(edges)
    }

    /// Disjoint sets of inputs, each with what a state drives for them.
    fn reactions(&mut self, functions: &mut Functions) -> Result<Vec<(Bdd, Bdd)>, Error> {
        let diagrams = &mut self.diagrams;
        let most = match self.many {
            Outputs::Related => FEW_OUTPUTS,
            Outputs::Listed => MOST_EDGES_OF_STATE,
        };
        let cases = functions.cases(&self.aig.outputs, Bdd::TRUE, most, diagrams)?;
        if cases.len() > MOST_EDGES_OF_STATE {
            return Err(Error::TooLarge);
        } else if cases.len() > most {
            return Ok(vec![(
                Bdd::TRUE,
                functions.relation(&self.outputs, diagrams)?,
            )]);
        }
        let mut reactions = Vec::new();
        for (values, reads) in cases {
            let variables = self.outputs.iter().map(|&output| diagrams.top(output));
            let mut literals: Vec<_> = variables.zip(values).collect();
            literals.sort_unstable();
            reactions.push((reads, diagrams.cube(&literals)?));
        }
        Ok(reactions)
    }
}

impl Controller {
    /// Whether it is known to have more edges than HOA and DOT take.
    pub(crate) fn is_too_large_to_list(&self, budget: &Budget) -> Limited<bool> {
        Ok(self.has_more_edges_than(MOST_EDGES, budget)? == Some(true))
    }

    /// Whether more than so many pairs of a state and a successor can be reached, if counting on
    /// sets of states tells with little work.
    pub(crate) fn has_more_edges_than(
        &self,
        most: usize,
        budget: &Budget,
    ) -> Limited<Option<bool>> {
        let latches = self.aig.latches.len();
        let successor_bits = latches.min(self.aig.inputs);
        if most
            .checked_ilog2()
            .is_some_and(|bits| latches + successor_bits <= bits as usize)
        {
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
                &Tuning::default(),
                &allowance,
            )?;
            Relation::new(nodes, Vec::new(), &mut system)?.has_more_edges_than(most, &mut system)
        };
        attempt(count(), budget)
    }
}
