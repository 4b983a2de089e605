//! The search for a history that is viable and not alive.
//!
//! A *choice* is a state with the inputs of its step. One that is viable and not alive is a *suspect*, and
//! without a suspect nothing blocks. But a tableau guesses, so one history can end in several states, and it is
//! alive if one of them is. The nearest suspect is therefore held against all states of its history. If
//! that clears it, the subset construction decides.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::product::Product;
use crate::bdd::{Bit, Function, VariableSet};
use crate::budget::Limited;
use crate::circuit::{Relation, System};
use crate::verify::fair_cycle::retrace;

/// The inputs of a run, up to the step in which it stops being alive.
pub struct History {
    /// A cube for each step.
    pub letters: Vec<Function>,
    /// All states that the last step can start in, with its inputs.
    pub last_steps: Function,
}

pub struct Search<'a> {
    driven: &'a Relation,
    initial: Function,
    reached: Function,
    /// The reachable choices that are viable, and those that are alive.
    viable: Function,
    alive: Function,
    inputs: Vec<Bit>,
    /// The variables of a step besides those.
    others: VariableSet,
}

/// The states that some inputs lead to.
struct Subset {
    states: Function,
    letters: Vec<Function>,
}

impl<'a> Search<'a> {
    pub fn new(
        free: &Relation,
        viable_states: &Function,
        driven: &'a Relation,
        product: &mut Product,
    ) -> Limited<Search<'a>> {
        let states = product.fair_states(driven)?;
        let inputs = product.input_bits(driven);
        let system = &mut product.system;
        let any = Function::always();
        let viable = free.preimage(&product.inputs, system);
        let viable = viable.of(viable_states, &any, system)?;
        // A controller that has moved first is not to blame for the inputs that follow.
        let mut alive = states.fair;
        if !product.controller_leads {
            let choices = driven.preimage(&product.inputs, system);
            alive = choices.of(&alive, &states.reached, system)?;
        }
        let others = driven.bits().iter().filter(|bit| !inputs.contains(bit));
        Ok(Search {
            initial: system.at_rest(&driven.nodes)?,
            viable: system.manager.and(&viable, &states.reached)?,
            others: system.manager.set(others.copied().collect()),
            reached: states.reached,
            driven,
            alive,
            inputs,
        })
    }

    /// The same search among the choices that are still viable after the circuit's answer.
    pub fn after_answers(self, viable_states: &Function, product: &mut Product) -> Limited<Self> {
        let system = &mut product.system;
        let choices = self.driven.preimage(&product.inputs, system);
        Ok(Search {
            viable: choices.of(viable_states, &self.reached, system)?,
            ..self
        })
    }

    pub fn starts_alive(&self, product: &mut Product) -> Limited<bool> {
        product.system.manager.meets(&self.initial, &self.alive)
    }

    pub fn blocked_history(&self, product: &mut Product) -> Limited<Option<History>> {
        let system = &mut product.system;
        let suspects = system.manager.minus(&self.viable, &self.alive)?;
        if suspects.is_false() {
            return Ok(None);
        }
        let nearest = self.nearest(&suspects, system)?;
        if let Some(history) = self.ending_in(&nearest, system)? {
            return Ok(Some(history));
        }
        let inputs = system.manager.set(self.inputs.clone());
        let suspected = system.manager.exists(&suspects, inputs)?;
        let hopeful = self.driven.leading_to(suspected, &self.reached, system)?;
        self.among_subsets(&hopeful, system)
    }

    /// The subset of a shortest history to the state of a suspect.
    fn nearest(&self, suspects: &Function, system: &mut System) -> Limited<Subset> {
        let mut rings = Vec::new();
        let mut ring = self.initial.clone();
        let mut seen = ring.clone();
        while !system.manager.meets(&ring, suspects)? {
            let successors = self.driven.successors(&ring, system)?;
            rings.push(ring);
            ring = system.manager.minus(&successors, &seen)?;
            seen = system.manager.or(&seen, &ring)?;
        }
        let found = system.manager.and(&ring, suspects)?;
        let state = self.driven.pick(&found, system)?;
        let (_, steps) = retrace(self.driven, &rings, state, system)?;

        let mut subset = self.first_subset();
        for step in steps {
            let letter = system.manager.exists(&step, self.others)?;
            subset = self.after(&subset, letter, system)?;
        }
        Ok(subset)
    }

    /// Goes breadth first through the subsets that have one of the `hopeful` states.
    fn among_subsets(&self, hopeful: &Function, system: &mut System) -> Limited<Option<History>> {
        let mut pending = VecDeque::from([self.first_subset()]);
        // Diagrams move in their store, so the subsets are filed under one of their states.
        let mut seen = BTreeMap::<BTreeSet<Bit>, Vec<Function>>::new();
        while let Some(subset) = pending.pop_front() {
            if let Some(history) = self.ending_in(&subset, system)? {
                return Ok(Some(history));
            }
            let mut untried = self.letters(&subset.states, &self.viable, system)?;
            while !untried.is_false() {
                let letter = system.manager.pick(&untried, &self.inputs)?;
                untried = system.manager.minus(&untried, &letter)?;
                let next = self.after(&subset, letter, system)?;
                if !system.manager.meets(&next.states, hopeful)? {
                    continue;
                }
                let member = system.manager.true_in(&next.states).into_iter().collect();
                let alike = seen.entry(member).or_default();
                if !alike.contains(&next.states) {
                    alike.push(next.states.clone());
                    pending.push_back(next);
                }
            }
        }
        Ok(None)
    }

    fn after(&self, subset: &Subset, letter: Function, system: &mut System) -> Limited<Subset> {
        let steps = system.manager.and(&subset.states, &letter)?;
        system.manager.budget().spend(subset.letters.len() as u64)?;
        Ok(Subset {
            states: self.driven.successors(&steps, system)?,
            letters: [&subset.letters[..], &[letter]].concat(),
        })
    }

    fn first_subset(&self) -> Subset {
        Subset {
            states: self.initial.clone(),
            letters: Vec::new(),
        }
    }

    /// The inputs that make one of some choices at one of some states.
    fn letters(
        &self,
        states: &Function,
        choices: &Function,
        system: &mut System,
    ) -> Limited<Function> {
        system.manager.and_exists(states, choices, self.others)
    }

    /// The history of a subset with one more step, if some inputs are viable there and not alive.
    fn ending_in(&self, subset: &Subset, system: &mut System) -> Limited<Option<History>> {
        let viable = self.letters(&subset.states, &self.viable, system)?;
        let alive = self.letters(&subset.states, &self.alive, system)?;
        let blocked = system.manager.minus(&viable, &alive)?;
        if blocked.is_false() {
            return Ok(None);
        }
        let letter = system.manager.pick(&blocked, &self.inputs)?;
        Ok(Some(History {
            last_steps: system.manager.and(&subset.states, &letter)?,
            letters: [&subset.letters[..], &[letter]].concat(),
        }))
    }
}
