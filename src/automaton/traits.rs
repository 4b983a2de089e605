//! What the explorer needs of a parity automaton, and of the chooser that orders its search.

use std::hash::Hash;

use crate::bdd::{Bdd, Diagrams, Kept, Variable};
use crate::budget::{Budget, Limited};
use crate::game::{ByRole, Player, Priority, Role};
use crate::index::index_type;
use crate::ltl::Signal;
use crate::spec::Turn;

index_type! {
    /// States are numbered in the order in which they are discovered.
    pub StateId
}
index_type! { pub TransitionId }

impl StateId {
    pub const INITIAL: StateId = StateId(0);
}

/// The variable that stands for a signal in sets of letters.
#[derive(Clone, Copy)]
pub struct LetterVariable {
    pub variable: Variable,
    pub signal: Signal,
    pub turn: Turn,
}

/// How the letters of a guard relate to its transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dominance {
    /// They lead to its target with its priority.
    Exact,
    /// They are at least as good for this player. The exact ones always are.
    AsGoodFor(Player),
}

/// The letters that decide at once whether a word is accepted.
#[derive(Clone, Copy)]
pub struct Decisive {
    /// After these, no word is.
    pub fatal: Bdd,
    /// After these, every word is.
    pub winning: Bdd,
}

/// A deterministic, complete parity automaton over signals, whose states are built on demand.
///
/// It accepts a word if the greatest priority that recurs is odd, which is what the follower wants.
/// No priority is [`Priority::NEUTRAL`]. No transition depends on a signal of [`Turn::Third`]: the
/// leader sets such a signal in the step that decides the play in its favour.
///
/// The methods with a body are shortcuts. An automaton may leave them as they are.
pub trait Automaton {
    /// States with equal values of this accept the same words.
    type Language: Eq + Hash;
    /// A yes-or-no fact about a state, which a latch of the controller might follow.
    type Feature: Eq + Hash;

    /// The store of all sets of letters.
    fn diagrams(&mut self) -> &mut Diagrams;

    /// In the order of the diagrams.
    fn letter_variables(&self) -> Vec<LetterVariable>;

    /// The leader's choices to which the follower has an answer among some letters.
    fn answerable(&mut self, letters: Bdd) -> Limited<Bdd>;

    /// The number of states discovered so far.
    fn state_count(&self) -> usize;

    /// The transition for a letter, given as cubes over all the leader's and all the follower's signals.
    fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId>;

    /// The target and the priority of a transition.
    fn arrival(&self, transition: TransitionId) -> (StateId, Priority);

    /// The letters that stand in a relation to a transition, with the cube `fixed` put in.
    fn guard(&mut self, transition: TransitionId, relation: Dominance, fixed: Bdd) -> Limited<Bdd>;

    fn language(&self, state: StateId) -> Self::Language;

    /// Frees the diagrams that neither the roots nor the automaton need.
    fn collect_garbage(&mut self, roots: Vec<Bdd>) -> Kept;

    /// Charges all work from now on to a budget.
    fn set_budget(&mut self, budget: &Budget) {
        self.diagrams().budget = budget.clone();
    }

    /// Whether a state costs so little to build that many rounds of solving cost more than all states.
    fn has_cheap_states(&self) -> bool {
        false
    }

    /// The winner of a state that is known to accept all words or none.
    fn sink(&self, _state: StateId) -> Option<Player> {
        None
    }

    /// Letters that lead from a state to a sink.
    fn decisive(&mut self, _state: StateId) -> Limited<Decisive> {
        Ok(Decisive {
            fatal: Bdd::FALSE,
            winning: Bdd::FALSE,
        })
    }

    fn features(&mut self, _state: StateId) -> Limited<Vec<Self::Feature>> {
        Ok(Vec::new())
    }
}

/// The letter variables of each role, in order.
pub fn variables_by_role(automaton: &impl Automaton) -> ByRole<Vec<Variable>> {
    let mut variables = ByRole::<Vec<_>>::default();
    for letter in automaton.letter_variables() {
        variables[letter.turn.role()].push(letter.variable);
    }
    variables
}

/// What a chooser is asked: which values a player should try next for its signals.
#[derive(Clone, Copy)]
pub struct Choice {
    pub state: StateId,
    pub role: Role,
    /// The values that are still to be tried. There is at least one.
    pub allowed: Bdd,
    /// For the follower, the cube that the leader has chosen.
    pub fixed: Bdd,
}

impl Choice {
    pub fn of_leader(state: StateId, allowed: Bdd) -> Choice {
        Choice {
            state,
            role: Role::Leader,
            allowed,
            fixed: Bdd::TRUE,
        }
    }

    pub fn of_follower(state: StateId, allowed: Bdd, fixed: Bdd) -> Choice {
        Choice {
            state,
            role: Role::Follower,
            allowed,
            fixed,
        }
    }
}

/// Decides in which order the explorer tries letters. No verdict depends on that.
pub trait Chooser<A> {
    /// One of the allowed values, as a cube over all the signals of the role.
    fn choose(&mut self, choice: Choice, automaton: &mut A) -> Limited<Bdd>;

    /// Is told that the explorer has come to a state for the first time, and from which.
    fn reached(&mut self, _state: StateId, _source: StateId) {}

    /// Is told who wins a state.
    fn decided(&mut self, _state: StateId, _winner: Player) {}

    /// Is told which diagrams a collection of garbage has kept.
    fn forget(&mut self, _kept: &Kept) {}
}
