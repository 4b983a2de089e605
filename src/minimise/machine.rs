//! Machines with one successor for each input, and all the freedom in their outputs that is harmless.

use fastrand::Rng;

use crate::arm::{Port, Strategy, StrategyState};
use crate::bdd::{Bdd, Diagrams, VarSet, Variable};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec, Interner, index_type};

index_type! { pub StateId }

#[derive(Clone)]
pub struct State {
    /// The letters that may be produced.
    pub allowed: Bdd,
    /// Disjoint sets of inputs with their successors. After any other input nothing matters.
    pub edges: Vec<(Bdd, StateId)>,
    pub features: Vec<u32>,
}

/// It starts in state 0.
#[derive(Clone)]
pub struct Machine {
    pub diagrams: Diagrams,
    pub ports: IndexVec<Variable, Port>,
    pub driven: VarSet,
    /// Whether the outputs may not depend on the inputs of their step.
    pub leads: bool,
    pub states: IndexVec<StateId, State>,
}

impl Machine {
    /// Settles the strategy's choices, preferring successors that the machine has already.
    /// With `rng`, ties fall at random.
    pub fn new(
        strategy: &Strategy,
        mut rng: Option<&mut Rng>,
        budget: &Budget,
    ) -> Limited<Machine> {
        let mut diagrams = strategy.diagrams.clone();
        diagrams.budget = budget.clone();
        let driven = diagrams.set(
            strategy
                .ports
                .indices()
                .filter(|&variable| strategy.ports[variable].driven),
        );
        let (mut used, mut states) = (
            Interner::from_iter([StrategyState::new(0)]),
            IndexVec::default(),
        );
        while let Some(&source) = used.get_index(states.len()) {
            let mut options = strategy.edges[source].clone();
            if let Some(rng) = &mut rng {
                rng.shuffle(&mut options);
            }
            options.sort_by_key(|(_, target)| target.map(|target| !used.contains(&target)));
            let mut state = State {
                allowed: Bdd::FALSE,
                edges: Vec::new(),
                features: strategy.features[source].clone(),
            };
            let mut rest = Bdd::TRUE;
            for (guard, target) in options {
                let guard = diagrams.and(guard, rest)?;
                let inputs = diagrams.exists(guard, driven)?;
                (state.allowed, rest) = (
                    diagrams.or(state.allowed, guard)?,
                    diagrams.minus(rest, inputs)?,
                );
                if let Some(target) = target.filter(|_| inputs != Bdd::FALSE) {
                    state
                        .edges
                        .push((inputs, StateId::new(used.insert_full(target).0)));
                }
            }
            assert_eq!(rest, Bdd::FALSE, "a winning strategy answers every input");
            states.push(state);
        }
        Ok(Machine {
            diagrams,
            ports: strategy.ports.clone(),
            driven,
            leads: strategy.leads,
            states,
        })
    }

    /// The variables of the signals that are driven, or of those that are read.
    pub fn variables(&self, driven: bool) -> Vec<Variable> {
        self.ports
            .indices()
            .filter(|&variable| self.ports[variable].driven == driven)
            .collect()
    }
}
