//! Machines with one successor for each input, and all the freedom in their outputs that is harmless.

use crate::bdd::{Bdd, Diagrams, Variable, VariableSet};
use crate::budget::{Budget, Limited};
use crate::engine::{Port, Transducer, TransducerState};
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::minimise::causality::Causality;
use crate::minimise::ties::Ties;

index_type! { pub MachineState }

#[derive(Clone)]
pub struct State {
    /// The letters that may be produced.
    pub allowed: Bdd,
    /// Disjoint sets of inputs with their successors. After any other input nothing matters.
    pub edges: Vec<(Bdd, MachineState)>,
    pub features: Vec<u32>,
}

/// It starts in state 0.
#[derive(Clone)]
pub struct Machine {
    pub diagrams: Diagrams,
    pub ports: IndexVec<Variable, Port>,
    pub driven: VariableSet,

    pub states: IndexVec<MachineState, State>,
}

impl Machine {
    /// Settles the strategy's choices, preferring successors that the machine has already.
    pub fn new(strategy: &Transducer, mut ties: Ties, budget: &Budget) -> Limited<Machine> {
        let mut diagrams = strategy.diagrams.clone();
        diagrams.budget = budget.clone();
        let mut machine = Machine::without_states(diagrams, strategy.ports.clone());
        let mut used = Interner::from_iter([TransducerState::new(0)]);
        while let Some(&source) = used.get_index(machine.states.len()) {
            let mut options = strategy.edges[source].clone();
            ties.arrange(&mut options);
            // First those that settle the formula, then those to known states.
            options.sort_by_key(|(_, target)| target.map(|target| !used.contains(&target)));
            let mut state = machine.taking_first(&options, &mut used)?;
            state.features = strategy.features[source].clone();
            machine.states.push(state);
        }
        Ok(machine)
    }

    /// A machine over some ports, whose states are still to be added.
    pub fn without_states(mut diagrams: Diagrams, ports: IndexVec<Variable, Port>) -> Machine {
        let driven = diagrams.set(ports.indices().filter(|&variable| ports[variable].driven));
        Machine {
            diagrams,
            ports,
            driven,
            states: IndexVec::default(),
        }
    }

    pub fn causality(&self) -> Causality {
        let (outputs, inputs): (Vec<Port>, Vec<Port>) =
            self.ports.iter().partition(|port| port.driven);
        let turn = |port: &Port| port.turn;
        Causality::new(inputs.iter().map(turn), outputs.iter().map(turn))
    }

    /// The state that answers each input by the first option that can.
    fn taking_first(
        &mut self,
        options: &[(Bdd, Option<TransducerState>)],
        used: &mut Interner<TransducerState>,
    ) -> Limited<State> {
        let diagrams = &mut self.diagrams;
        let mut state = State {
            allowed: Bdd::FALSE,
            edges: Vec::new(),
            features: Vec::new(),
        };
        let mut unanswered = Bdd::TRUE;
        for &(guard, target) in options {
            let letters = diagrams.and(guard, unanswered)?;
            let inputs = diagrams.exists(letters, self.driven)?;
            state.allowed = diagrams.or(state.allowed, letters)?;
            unanswered = diagrams.minus(unanswered, inputs)?;
            if inputs != Bdd::FALSE
                && let Some(target) = target
            {
                let (number, _) = used.insert_full(target);
                state.edges.push((inputs, MachineState::new(number)));
            }
        }
        assert_eq!(
            unanswered,
            Bdd::FALSE,
            "a winning strategy answers every input"
        );
        Ok(state)
    }
}
