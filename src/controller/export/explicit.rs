//! The reachable states of a circuit, for the formats that list them.

use crate::automaton::{Automaton, Role, StateId};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Functions;
use crate::controller::circuit::Controller;
use crate::error::Error;
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Signal, simplify};
use crate::spec::Side;
use crate::techniques::Techniques;

const MOST_EDGES: usize = 2_000_000;
/// With more values of the outputs than this in one state, they are described by a relation.
const MOST_OUTPUTS: usize = 1024;
/// The work that may go into labels.
const LABEL_FUEL: u64 = 3_000_000;
const LABEL_BYTES: usize = 160;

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
    /// What remains to be done when a state is first reached.
    pub labels: Vec<String>,
}

impl Explicit {
    pub fn new(controller: &Controller, budget: &Budget) -> Result<Explicit, Error> {
        let (aig, all) = (&controller.aig, &controller.spec.signals);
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
            let values = functions.cases(&aig.outputs, Bdd::TRUE, MOST_OUTPUTS, &mut diagrams)?;
            let mut cases = Vec::new();
            if values.len() > MOST_OUTPUTS {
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
                    functions.cases(&aig.latches, within, MOST_EDGES / 16, &mut diagrams)?;
                count += successors.len();
                if count > MOST_EDGES || successors.len() > MOST_EDGES / 16 {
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
        let mut machine = Explicit {
            diagrams,
            signals: order.into_iter().collect(),
            edges,
            labels: Vec::new(),
        };
        attempt(
            machine.label(controller, &budget.with_fuel(LABEL_FUEL)),
            budget,
        )?;
        let unlabelled = codes.iter().skip(machine.labels.len());
        machine.labels.extend(unlabelled.map(|code| {
            code.iter()
                .map(|&bit| if bit { '1' } else { '0' })
                .collect()
        }));
        Ok(machine)
    }

    /// Runs the automaton of what the circuit's side wants along the shortest way to each state.
    fn label(&mut self, controller: &Controller, budget: &Budget) -> Limited<()> {
        let (mut formulas, formula) = controller.spec.formulas.extract(controller.spec.formula);
        let goal = simplify(
            &mut formulas,
            formula.negated_if(controller.side == Side::Input),
            budget,
        )?;
        let mut automaton = Automaton::new(
            formulas,
            goal,
            |_| Role::Follower,
            Techniques::default(),
            budget,
        )?;
        let mut states: Vec<StateId> = vec![Automaton::INITIAL];
        for (source, edges) in self.edges.iter().enumerate() {
            let remaining = automaton.master_formula(states[source], false);
            budget.spend(500)?;
            self.labels.push(automaton.formulas().abridged(
                remaining,
                &controller.spec.signals.names,
                LABEL_BYTES,
            ));
            for edge in edges {
                if edge.target == states.len() {
                    let letters = self.diagrams.and(edge.reads, edge.drives)?;
                    let high = self
                        .diagrams
                        .path(letters, |_| false)
                        .into_iter()
                        .filter(|&(_, value)| value);
                    let high: Vec<_> = high.map(|(variable, _)| self.signals[variable]).collect();
                    let literals: Vec<_> = automaton
                        .letter_variables()
                        .map(|(variable, signal, _)| (variable, high.contains(&signal)))
                        .collect();
                    let letter = automaton.diagrams().cube(&literals)?;
                    let transition = automaton.step(states[source], Bdd::TRUE, letter)?;
                    states.push(automaton.outcome(transition).0);
                }
            }
        }
        Ok(())
    }
}
