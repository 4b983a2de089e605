//! Choosers that know nothing of the automaton, for the unguided orders and for listing all transitions.

use fastrand::Rng;

use crate::automaton::traits::{Automaton, Choice, Chooser, variables_by_role};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Limited;
use crate::game::ByRole;

/// Keeps each signal low if it can, in the order of the diagrams.
pub struct FirstLetter {
    variables: ByRole<Vec<Variable>>,
}

impl FirstLetter {
    pub fn new(automaton: &impl Automaton) -> FirstLetter {
        FirstLetter {
            variables: variables_by_role(automaton),
        }
    }
}

impl<A: Automaton> Chooser<A> for FirstLetter {
    fn choose(&mut self, choice: Choice, automaton: &mut A) -> Limited<Bdd> {
        let variables = &self.variables[choice.role];
        cube_within(choice.allowed, variables, automaton.diagrams(), || false)
    }
}

/// Tosses a coin for each signal that may have either value.
pub struct RandomLetter {
    variables: ByRole<Vec<Variable>>,
    rng: Rng,
}

impl RandomLetter {
    pub fn new(automaton: &impl Automaton, seed: u64) -> RandomLetter {
        RandomLetter {
            variables: variables_by_role(automaton),
            rng: Rng::with_seed(seed),
        }
    }
}

impl<A: Automaton> Chooser<A> for RandomLetter {
    fn choose(&mut self, choice: Choice, automaton: &mut A) -> Limited<Bdd> {
        let variables = &self.variables[choice.role];
        cube_within(choice.allowed, variables, automaton.diagrams(), || {
            self.rng.bool()
        })
    }
}

/// The only value that a variable can have, given the sets that its two values leave.
pub(super) fn forced_value(if_low: Bdd, if_high: Bdd) -> Option<bool> {
    match (if_low, if_high) {
        (Bdd::FALSE, _) => Some(true),
        (_, Bdd::FALSE) => Some(false),
        _ => None,
    }
}

/// A cube over some variables within a set. `free_value` gives the values that the set leaves open.
fn cube_within(
    mut allowed: Bdd,
    variables: &[Variable],
    diagrams: &mut Diagrams,
    mut free_value: impl FnMut() -> bool,
) -> Limited<Bdd> {
    let mut literals = Vec::with_capacity(variables.len());
    for &variable in variables {
        let (if_low, if_high) = diagrams.split(allowed, variable);
        let value = forced_value(if_low, if_high).unwrap_or_else(&mut free_value);
        allowed = if value { if_high } else { if_low };
        literals.push((variable, value));
    }
    diagrams.budget.spend(variables.len() as u64)?;
    diagrams.cube(&literals)
}
