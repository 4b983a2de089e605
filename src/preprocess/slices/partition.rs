//! Telling the control from the slices. Any choice is sound.
//!
//! A signal's *degree* is the number of clauses that have it. The degree of a control signal grows with
//! the width, and that of a slice's signal does not. So the signals of the highest degrees are set aside
//! until the others fall into connected components, of which several are alike.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::contract::{Clause, Contract};
use crate::budget::{Budget, Limited};
use crate::index::{IndexVec, Interner, index_type};
use crate::ltl::Signal;
use crate::preprocess::problem::Problem;
use crate::spec::Side;

index_type! { pub Slice }

#[derive(Clone)]
pub struct Partition {
    /// The first slice of each shape.
    pub samples: Vec<Slice>,
    /// The signals of each slice. All others are the control's.
    pub slices: IndexVec<Slice, Vec<Signal>>,
    /// The slice of each clause, or none for the control. No clause has a signal of another slice.
    pub owners: IndexVec<Clause, Option<Slice>>,
}

impl Partition {
    /// None unless at least `least_slices` components are alike.
    pub fn new(
        contract: &Contract,
        problem: &Problem,
        least_slices: usize,
        budget: &Budget,
    ) -> Limited<Option<Partition>> {
        let graph = Incidence::new(contract, problem, budget)?;
        let mut degrees = Vec::from_iter(graph.clauses.values().map(Vec::len));
        let edges = degrees.iter().sum::<usize>();
        degrees.sort_unstable();
        degrees.dedup();
        for &most_degree in degrees.iter().rev() {
            budget.spend(edges as u64)?;
            let components = graph.components(most_degree);
            let slices = recurring(components, problem, least_slices);
            if !slices.is_empty() {
                return Ok(Some(Partition::of(slices, contract, problem)));
            }
        }
        Ok(None)
    }

    fn of(components: Vec<Component>, contract: &Contract, problem: &Problem) -> Partition {
        let mut shapes = FxHashSet::default();
        let mut partition = Partition {
            samples: Vec::new(),
            slices: IndexVec::default(),
            owners: IndexVec::filled(None, contract.clauses.len()),
        };
        for component in components {
            let is_new = shapes.insert(component.shape(problem));
            let slice = partition.slices.push(component.signals);
            partition.samples.extend(is_new.then_some(slice));
            for clause in component.clauses {
                partition.owners[clause] = Some(slice);
            }
        }
        partition
    }
}

struct Component {
    signals: Vec<Signal>,
    clauses: Interner<Clause>,
}

#[derive(PartialEq, Eq, Hash)]
struct Shape {
    clauses: usize,
    signals: usize,
    outputs: usize,
}

impl Component {
    fn shape(&self, problem: &Problem) -> Shape {
        let is_output = |signal: &&Signal| problem.signals.sides[**signal] == Side::Output;
        Shape {
            clauses: self.clauses.len(),
            signals: self.signals.len(),
            outputs: self.signals.iter().filter(is_output).count(),
        }
    }
}

/// The components with an output whose shape at least so many have.
fn recurring(mut components: Vec<Component>, problem: &Problem, least: usize) -> Vec<Component> {
    let mut counts = FxHashMap::<Shape, usize>::default();
    for component in &components {
        *counts.entry(component.shape(problem)).or_default() += 1;
    }
    components.retain(|component| {
        let shape = component.shape(problem);
        shape.outputs > 0 && counts[&shape] >= least
    });
    components
}

/// Which clauses have which signals.
struct Incidence {
    signals: IndexVec<Clause, Vec<Signal>>,
    clauses: IndexMap<Signal, Vec<Clause>, FxBuildHasher>,
}

impl Incidence {
    fn new(contract: &Contract, problem: &Problem, budget: &Budget) -> Limited<Incidence> {
        let mut graph = Incidence {
            signals: IndexVec::default(),
            clauses: IndexMap::default(),
        };
        for (clause, &formula) in contract.clauses.entries() {
            let signals = problem.formulas.signals(formula);
            budget.spend(signals.len() as u64)?;
            for &signal in &signals {
                graph.clauses.entry(signal).or_default().push(clause);
            }
            graph.signals.push(signals);
        }
        Ok(graph)
    }

    /// The connected components among the signals of at most this degree.
    fn components(&self, most_degree: usize) -> Vec<Component> {
        let mut seen = FxHashSet::default();
        let mut is_new = |signal| self.clauses[&signal].len() <= most_degree && seen.insert(signal);
        let mut components = Vec::new();
        for &first in self.clauses.keys() {
            if is_new(first) {
                components.push(self.component(first, &mut is_new));
            }
        }
        components
    }

    fn component(&self, first: Signal, mut is_new: impl FnMut(Signal) -> bool) -> Component {
        let mut signals = vec![first];
        let mut clauses = Interner::default();
        let mut done = 0;
        while let Some(signal) = signals.get(done).copied() {
            done += 1;
            for &clause in &self.clauses[&signal] {
                if clauses.insert(clause) {
                    let neighbours = self.signals[clause].iter().copied();
                    signals.extend(neighbours.filter(|&other| is_new(other)));
                }
            }
        }
        Component { signals, clauses }
    }
}
