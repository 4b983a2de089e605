//! The lazy automaton as the explorer sees it.

use super::dpa::Dpa;
use super::encoding::Meaning;
use super::feature::Feature;
use super::label::Master;
use super::traits::{Automaton, Decisive, Dominance, LetterVariable, StateId, TransitionId};
use crate::bdd::{Bdd, Diagrams, Kept};
use crate::budget::{Budget, Limited};
use crate::game::{Player, Priority};
use crate::index::Index;

impl Automaton for Dpa {
    type Language = Master;
    type Feature = Feature;

    fn diagrams(&mut self) -> &mut Diagrams {
        &mut self.encoding.diagrams
    }

    fn letter_variables(&self) -> Vec<LetterVariable> {
        let letter = |(variable, meaning): (_, &Meaning)| match *meaning {
            Meaning::Letter(signal, turn) => Some(LetterVariable {
                variable,
                signal,
                turn,
            }),
            _ => None,
        };
        self.encoding
            .meanings
            .entries()
            .filter_map(letter)
            .collect()
    }

    fn answerable(&mut self, letters: Bdd) -> Limited<Bdd> {
        let follower = self.encoding.follower;
        self.diagrams().exists(letters, follower)
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId> {
        self.transition(state, [leader, follower])
    }

    fn arrival(&self, transition: TransitionId) -> (StateId, Priority) {
        self.transitions[transition.index()]
    }

    fn guard(&mut self, transition: TransitionId, relation: Dominance, fixed: Bdd) -> Limited<Bdd> {
        self.related_letters(transition, relation, fixed)
    }

    fn language(&self, state: StateId) -> Master {
        self.master(state)
    }

    fn collect_garbage(&mut self, mut roots: Vec<Bdd>) -> Kept {
        roots.extend(self.roots());
        self.encoding.collect_garbage(roots)
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.encoding.diagrams.budget = budget.clone();
        self.conditions.diagrams.budget = budget.clone();
    }

    fn sink(&self, state: StateId) -> Option<Player> {
        match self.condition(state) {
            Bdd::TRUE => Some(Player::Odd),
            Bdd::FALSE => Some(Player::Even),
            _ => None,
        }
    }

    fn decisive(&mut self, state: StateId) -> Limited<Decisive> {
        self.decisive_letters(state)
    }

    fn features(&mut self, state: StateId) -> Limited<Vec<Feature>> {
        self.facts_about(state)
    }
}
