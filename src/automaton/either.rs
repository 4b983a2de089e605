//! The parity automaton of any problem: built from its formula, or from the automaton that it lists.

use rustc_hash::FxHashMap;

use super::chooser::{PriorityChooser, TruenessChooser};
use super::dpa::Dpa;
use super::explicit::Explicit;
use super::feature::Feature;
use super::label::Master;
use super::traits::{
    Automaton, Choice, Chooser, Decisive, Dominance, LetterVariable, StateId, TransitionId,
};
use crate::bdd::{Bdd, Diagrams, Kept};
use crate::budget::{Budget, Limited};
use crate::engine::{Context, Measure};
use crate::game::{Player, Priority};
use crate::index::IndexVec;
use crate::ltl::{Formula, Formulas, Signal, Trueness};
use crate::preprocess::Problem;
use crate::spec::ListedState;

/// The trueness of a state without a formula, unless it is a sink.
const UNDECIDED: f64 = 0.5;
/// The bytes after which the text of a formula is cut short.
const MOST_BYTES: usize = 1 << 16;

pub enum ParityAutomaton {
    Semantic(Box<Dpa>),
    Explicit(Box<Explicit>),
}

#[derive(PartialEq, Eq, Hash)]
pub enum Language {
    Master(Master),
    Listed(Option<ListedState>),
}

/// Calls the same method on either kind.
macro_rules! either {
    ($automaton:ident.$method:ident($($argument:expr),*)) => {
        match $automaton {
            ParityAutomaton::Semantic(own) => own.$method($($argument),*),
            ParityAutomaton::Explicit(own) => own.$method($($argument),*),
        }
    };
}

impl ParityAutomaton {
    pub fn new(problem: &Problem, context: &Context, budget: &Budget) -> Limited<ParityAutomaton> {
        Ok(match problem.automaton.clone() {
            Some(listed) => {
                let explicit = Explicit::new(listed, &problem.turns, context.tuning, budget)?;
                ParityAutomaton::Explicit(Box::new(explicit))
            }
            None => ParityAutomaton::Semantic(Box::new(Dpa::new(problem, context, budget)?)),
        })
    }

    /// What a player still has to meet in a state: the master formula or its negation. A listed state gives its name.
    pub fn master_text(
        &mut self,
        state: StateId,
        player: Player,
        names: &IndexVec<Signal, String>,
    ) -> String {
        match self {
            ParityAutomaton::Semantic(dpa) => {
                let master = dpa.master_formula(state).negated_if(player == Player::Even);
                dpa.formulas().abridged(master, names, MOST_BYTES)
            }
            ParityAutomaton::Explicit(explicit) => explicit.name(state).to_owned(),
        }
    }

    /// The trueness of a state's master formula.
    pub fn trueness(&mut self, state: StateId, trueness: &mut Trueness) -> Limited<f64> {
        match self {
            ParityAutomaton::Semantic(dpa) => {
                let master = dpa.master_formula(state);
                trueness.unfolded(dpa.formulas(), master)
            }
            ParityAutomaton::Explicit(explicit) => {
                let winner = explicit.sink(state);
                Ok(winner.map_or(UNDECIDED, |winner| f64::from(winner == Player::Odd)))
            }
        }
    }

    /// What each ranked monitor waits for, with the priority of its success. The highest comes first.
    pub fn monitors(&mut self, state: StateId) -> Vec<(Priority, Formula)> {
        match self {
            ParityAutomaton::Semantic(dpa) => dpa.monitor_formulas(state),
            ParityAutomaton::Explicit(_) => Vec::new(),
        }
    }

    /// The table of the formulas that it gives.
    pub fn formulas(&self) -> &Formulas {
        match self {
            ParityAutomaton::Semantic(dpa) => dpa.formulas(),
            ParityAutomaton::Explicit(explicit) => explicit.formulas(),
        }
    }

    pub fn text(&self, f: Formula, names: &IndexVec<Signal, String>) -> String {
        self.formulas().abridged(f, names, MOST_BYTES)
    }

    /// See [`Dpa::measure`].
    pub fn measure(
        &self,
        state: StateId,
        measure: Measure,
        shares: &mut FxHashMap<Bdd, f64>,
    ) -> f64 {
        match self {
            ParityAutomaton::Semantic(dpa) => dpa.measure(state, measure, shares),
            ParityAutomaton::Explicit(_) => 0.0,
        }
    }

    /// See [`Dpa::progress`].
    pub fn progress(&self, source: StateId, target: StateId, priority: Priority) -> f64 {
        match self {
            ParityAutomaton::Semantic(dpa) => dpa.progress(source, target, priority),
            ParityAutomaton::Explicit(_) => 0.0,
        }
    }
}

impl Automaton for ParityAutomaton {
    type Language = Language;
    type Feature = Feature;

    fn diagrams(&mut self) -> &mut Diagrams {
        either!(self.diagrams())
    }

    fn letter_variables(&self) -> Vec<LetterVariable> {
        either!(self.letter_variables())
    }

    fn answerable(&mut self, letters: Bdd) -> Limited<Bdd> {
        either!(self.answerable(letters))
    }

    fn state_count(&self) -> usize {
        either!(self.state_count())
    }

    fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId> {
        either!(self.step(state, leader, follower))
    }

    fn arrival(&self, transition: TransitionId) -> (StateId, Priority) {
        either!(self.arrival(transition))
    }

    fn guard(&mut self, transition: TransitionId, relation: Dominance, fixed: Bdd) -> Limited<Bdd> {
        either!(self.guard(transition, relation, fixed))
    }

    fn language(&self, state: StateId) -> Language {
        match self {
            ParityAutomaton::Semantic(dpa) => Language::Master(dpa.language(state)),
            ParityAutomaton::Explicit(explicit) => Language::Listed(explicit.language(state)),
        }
    }

    fn collect_garbage(&mut self, roots: Vec<Bdd>) -> Kept {
        either!(self.collect_garbage(roots))
    }

    fn set_budget(&mut self, budget: &Budget) {
        either!(self.set_budget(budget))
    }

    fn has_cheap_states(&self) -> bool {
        either!(self.has_cheap_states())
    }

    fn sink(&self, state: StateId) -> Option<Player> {
        either!(self.sink(state))
    }

    fn decisive(&mut self, state: StateId) -> Limited<Decisive> {
        either!(self.decisive(state))
    }

    fn features(&mut self, state: StateId) -> Limited<Vec<Feature>> {
        match self {
            ParityAutomaton::Semantic(dpa) => dpa.features(state),
            ParityAutomaton::Explicit(_) => Ok(Vec::new()),
        }
    }
}

/// Chooses by trueness where states have formulas, and by priorities where they have none.
pub enum BestFirst {
    Trueness(TruenessChooser),
    Priority(PriorityChooser),
}

impl BestFirst {
    pub fn new(automaton: &ParityAutomaton) -> BestFirst {
        match automaton {
            ParityAutomaton::Semantic(dpa) => BestFirst::Trueness(TruenessChooser::new(dpa)),
            ParityAutomaton::Explicit(_) => BestFirst::Priority(PriorityChooser::new(automaton)),
        }
    }
}

impl Chooser<ParityAutomaton> for BestFirst {
    fn choose(&mut self, choice: Choice, automaton: &mut ParityAutomaton) -> Limited<Bdd> {
        match (self, automaton) {
            (BestFirst::Trueness(own), ParityAutomaton::Semantic(dpa)) => own.choose(choice, dpa),
            (BestFirst::Priority(own), ParityAutomaton::Explicit(it)) => own.choose(choice, it),
            _ => unreachable!("it was made for this automaton"),
        }
    }

    fn forget(&mut self, kept: &Kept) {
        if let BestFirst::Trueness(own) = self {
            own.forget(kept);
        }
    }
}
