//! The parity automaton of an automaton that a file lists.
//!
//! A colour that decides the acceptance condition whatever the later ones do gets a priority of its
//! own. For a parity condition those are all. The other colours go through a Zielonka tree, and a
//! state is a listed one together with a leaf of that tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::traits::{Automaton, Decisive, Dominance, LetterVariable, StateId, TransitionId};
use super::zielonka_tree::{NodeId, Tree};
use crate::bdd::{Bdd, Diagrams, Kept, Variable, VariableSet};
use crate::budget::{Budget, Limited};
use crate::game::{Player, Priority, Role};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Formulas, Signal};
use crate::spec::{ListedAutomaton, ListedState, Side, Turns};
use crate::tuning::Tuning;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Listed(ListedState, NodeId),
    Sink(Player),
}

/// Letters that lead from a state to one target with one priority.
#[derive(Clone, Copy)]
pub struct Arrow {
    pub guard: Bdd,
    target: State,
    pub priority: Priority,
}

/// Turns the colours of a step into a priority.
struct Priorities {
    diagrams: Diagrams,
    /// For the colours that decide by themselves.
    direct: FxHashMap<Variable, Priority>,
    /// The colours that the tree is about, in order.
    others: Vec<Variable>,
    tree: Tree,
    first_leaf: NodeId,
}

impl Priorities {
    /// `condition` is what the player of odd priorities wants.
    fn new(mut diagrams: Diagrams, mut condition: Bdd, tuning: &Tuning) -> Limited<Priorities> {
        let mut deciding = Vec::new();
        while !condition.is_constant()
            && let (colour, if_rare, if_recurring) = diagrams.branch(condition)
            && if_recurring.is_constant()
        {
            deciding.push((colour, winner_if(if_recurring == Bdd::TRUE)));
            condition = if_rare;
        }
        let others = diagrams.support(&[condition]);
        let mut tree = Tree::new(others.len(), tuning.skipped_children);
        let mut priority = tree.top();
        let mut direct = FxHashMap::default();
        for (colour, winner) in deciding.into_iter().rev() {
            priority.0 += u32::from(priority.favours() != winner);
            direct.insert(colour, priority);
        }
        Ok(Priorities {
            first_leaf: tree.first_leaf(&mut diagrams, condition)?,
            diagrams,
            direct,
            others,
            tree,
        })
    }

    /// The priority of a step with some colours, which are in order, and the next leaf.
    fn step(&mut self, leaf: NodeId, colours: &[Variable]) -> Limited<(Priority, NodeId)> {
        if let Some(&priority) = colours.iter().find_map(|colour| self.direct.get(colour)) {
            return Ok((priority, leaf));
        }
        let mut successes = colours.to_vec();
        successes.retain(|colour| self.others.binary_search(colour).is_ok());
        self.tree.step(&mut self.diagrams, leaf, &successes)
    }
}

fn winner_if(is_accepted: bool) -> Player {
    if is_accepted {
        Player::Odd
    } else {
        Player::Even
    }
}

fn least_priority_for(player: Player) -> Priority {
    match player {
        Player::Odd => Priority(1),
        Player::Even => Priority(2),
    }
}

pub struct Explicit {
    listed: Arc<ListedAutomaton>,
    /// The player who wants the listed automaton to accept.
    system: Player,
    diagrams: Diagrams,
    letters: Vec<LetterVariable>,
    follower: VariableSet,
    priorities: Priorities,
    states: Interner<State>,
    /// What [`ListedAutomaton::sink`] has said so far.
    sinks: FxHashMap<ListedState, Option<bool>>,
    /// For the states that have been asked for them. Their guards partition the letters.
    arrows: FxHashMap<StateId, Arc<[Arrow]>>,
    /// Each is a state and the place of one of its arrows.
    transitions: Interner<(StateId, usize)>,
    targets: IndexVec<TransitionId, StateId>,
}

impl Explicit {
    pub fn new(
        listed: Arc<ListedAutomaton>,
        turns: &Turns,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<Explicit> {
        let system = match turns.leader() {
            Side::Input => Role::Follower.player(),
            Side::Output => Role::Leader.player(),
        };
        let mut conditions = Diagrams::new(budget);
        let accepted = listed.acceptance.diagram(&mut conditions)?;
        let priorities = Priorities::new(
            conditions,
            accepted.negated_if(system == Player::Even),
            tuning,
        )?;

        let letter = |(place, &signal): (usize, &Signal)| LetterVariable {
            variable: Variable::new(place),
            signal,
            turn: turns.of(signal),
        };
        let letters = Vec::from_iter(listed.signals.iter().enumerate().map(letter));
        let followers = letters.iter().filter(|it| it.turn.role() == Role::Follower);
        let mut diagrams = Diagrams::new(budget);
        let mut automaton = Explicit {
            follower: diagrams.set(followers.map(|letter| letter.variable)),
            listed,
            system,
            diagrams,
            letters,
            priorities,
            states: Interner::default(),
            sinks: FxHashMap::default(),
            arrows: FxHashMap::default(),
            transitions: Interner::default(),
            targets: IndexVec::default(),
        };
        let initial = automaton.state_at(automaton.listed.start, automaton.priorities.first_leaf);
        automaton.states.insert(initial);
        Ok(automaton)
    }

    fn state_at(&mut self, state: ListedState, leaf: NodeId) -> State {
        match *self
            .sinks
            .entry(state)
            .or_insert_with(|| self.listed.sink(state))
        {
            Some(true) => State::Sink(self.system),
            Some(false) => State::Sink(self.system.opponent()),
            None => State::Listed(state, leaf),
        }
    }

    pub fn formulas(&self) -> &Formulas {
        &self.listed.guards
    }

    /// What the file calls a state.
    pub fn name(&self, state: StateId) -> &str {
        match self.states[state.index()] {
            State::Listed(listed, _) => &self.listed.states[listed].name,
            State::Sink(winner) if winner == self.system => "true",
            State::Sink(_) => "false",
        }
    }

    /// Whether the target of an arrow has been reached before.
    pub fn is_known(&self, arrow: &Arrow) -> bool {
        self.states.contains(&arrow.target)
    }

    pub fn arrows(&mut self, state: StateId) -> Limited<Arc<[Arrow]>> {
        if !self.arrows.contains_key(&state) {
            let arrows = match self.states[state.index()] {
                State::Listed(listed, leaf) => self.listed_arrows(listed, leaf)?,
                State::Sink(winner) => vec![arrow_to_sink(Bdd::TRUE, winner)],
            };
            self.arrows.insert(state, arrows.into());
        }
        Ok(self.arrows[&state].clone())
    }

    fn listed_arrows(&mut self, state: ListedState, leaf: NodeId) -> Limited<Vec<Arrow>> {
        let listed = self.listed.clone();
        let mut translator = listed.translator();
        let mut arrows = Vec::new();
        let mut missing = Bdd::TRUE;
        for edge in &listed.states[state].edges {
            let guard = translator.diagram(edge.guard, &mut self.diagrams)?;
            let colours = listed.acceptance.variables(&edge.colours);
            let (priority, next_leaf) = self.priorities.step(leaf, &colours)?;
            arrows.push(Arrow {
                guard,
                target: self.state_at(edge.target, next_leaf),
                priority,
            });
            if !listed.states[state].is_complete {
                missing = self.diagrams.minus(missing, guard)?;
            }
        }
        if !listed.states[state].is_complete {
            arrows.push(arrow_to_sink(missing, self.system.opponent()));
        }
        Ok(arrows)
    }

    fn arrow_of(&self, transition: TransitionId) -> Arrow {
        let (state, place) = self.transitions[transition.index()];
        self.arrows[&state][place]
    }
}

fn arrow_to_sink(guard: Bdd, winner: Player) -> Arrow {
    Arrow {
        guard,
        target: State::Sink(winner),
        priority: least_priority_for(winner),
    }
}

impl Automaton for Explicit {
    /// Nothing for a sink.
    type Language = Option<ListedState>;
    type Feature = ();

    fn diagrams(&mut self) -> &mut Diagrams {
        &mut self.diagrams
    }

    fn letter_variables(&self) -> Vec<LetterVariable> {
        self.letters.clone()
    }

    fn answerable(&mut self, letters: Bdd) -> Limited<Bdd> {
        self.diagrams.exists(letters, self.follower)
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId> {
        let arrows = self.arrows(state)?;
        self.diagrams.budget.spend(arrows.len() as u64)?;
        let mut values = vec![false; self.letters.len()];
        for cube in [leader, follower] {
            for (variable, value) in self.diagrams.path(cube, |_| false) {
                values[variable.index()] = value;
            }
        }
        let is_taken = |arrow: &Arrow| self.diagrams.holds(arrow.guard, |it| values[it.index()]);
        let place = arrows.iter().position(is_taken);
        let place = place.expect("the guards cover all letters");
        let (transition, is_new) = self.transitions.insert_full((state, place));
        if is_new {
            let (target, _) = self.states.insert_full(arrows[place].target);
            self.targets.push(StateId::new(target));
        }
        Ok(TransitionId::new(transition))
    }

    fn arrival(&self, transition: TransitionId) -> (StateId, Priority) {
        (self.targets[transition], self.arrow_of(transition).priority)
    }

    fn guard(&mut self, transition: TransitionId, _: Dominance, fixed: Bdd) -> Limited<Bdd> {
        self.diagrams
            .cofactor(self.arrow_of(transition).guard, fixed)
    }

    fn language(&self, state: StateId) -> Option<ListedState> {
        match self.states[state.index()] {
            State::Listed(listed, _) => Some(listed),
            State::Sink(_) => None,
        }
    }

    fn collect_garbage(&mut self, mut roots: Vec<Bdd>) -> Kept {
        let arrows = self.arrows.values().flat_map(|arrows| arrows.iter());
        roots.extend(arrows.map(|arrow| arrow.guard));
        self.diagrams.collect_garbage(roots)
    }

    fn set_budget(&mut self, budget: &Budget) {
        self.diagrams.budget = budget.clone();
        self.priorities.diagrams.budget = budget.clone();
    }

    fn has_cheap_states(&self) -> bool {
        true
    }

    fn sink(&self, state: StateId) -> Option<Player> {
        match self.states[state.index()] {
            State::Listed(..) => None,
            State::Sink(winner) => Some(winner),
        }
    }

    fn decisive(&mut self, state: StateId) -> Limited<Decisive> {
        let mut decisive = Decisive {
            fatal: Bdd::FALSE,
            winning: Bdd::FALSE,
        };
        for arrow in self.arrows(state)?.iter() {
            let letters = match arrow.target {
                State::Sink(Player::Even) => &mut decisive.fatal,
                State::Sink(Player::Odd) => &mut decisive.winning,
                State::Listed(..) => continue,
            };
            *letters = self.diagrams.or(*letters, arrow.guard)?;
        }
        Ok(decisive)
    }
}
