//! The states and transitions of the deterministic parity automaton (DPA), built as they are asked for.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::condition::{ConditionId, Conditions, Slot, variable};
use super::decomposition::Decomposition;
use super::encoding::Encoding;
use super::layout::{Monitors, lay_out};
use super::monitor::{Derivative, MonitorId, MonitorState};
use super::traits::{StateId, TransitionId};
use super::zielonka_tree::NodeId;
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::engine::{Activity, Context};
use crate::game::{Priority, Role};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Signal, normalise};
use crate::preprocess::Problem;
use crate::spec::{Side, Turn};
use crate::techniques::Techniques;
use crate::tuning::Tuning;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub condition: ConditionId,
    pub leaf: NodeId,
    /// One for each slot of the condition.
    pub monitor_states: SmallVec<[MonitorState; 2]>,
}

pub(super) type Derivatives = SmallVec<[Derivative; 2]>;

pub struct Dpa {
    pub(super) formulas: Formulas,
    pub(super) encoding: Encoding,
    pub(super) monitors: Monitors,
    pub(super) conditions: Conditions,
    pub(super) states: Interner<State>,
    pub(super) transitions: IndexMap<(StateId, Derivatives), (StateId, Priority), FxBuildHasher>,
    /// For each state, the transition that found it.
    pub(super) origins: IndexVec<StateId, Option<TransitionId>>,
    /// For a residual, the letters that leave it satisfiable.
    pub(super) survivors: FxHashMap<Bdd, Bdd>,
    pub(super) techniques: Techniques,
}

impl Dpa {
    /// The automaton of a problem's game.
    pub fn new(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Dpa> {
        let _timer = context.counters.time(Activity::Automaton);
        let techniques = context.settings.techniques;
        let mut formulas = problem.formulas.clone();
        let system = problem.role(Side::Output);
        let decomposition = decompose(
            &mut formulas,
            problem.formula,
            system,
            techniques,
            context.tuning,
            budget,
        )?;
        let turn = |signal| problem.turns.of(signal);
        Dpa::of_decomposition(
            formulas,
            decomposition,
            turn,
            techniques,
            context.tuning,
            budget,
        )
    }

    /// The automaton that accepts the models of a formula. All signals are the follower's.
    pub fn of_formula(
        mut formulas: Formulas,
        formula: Formula,
        techniques: Techniques,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<Dpa> {
        let decomposition = decompose(
            &mut formulas,
            formula,
            Role::Follower,
            techniques,
            tuning,
            budget,
        )?;
        Dpa::of_decomposition(
            formulas,
            decomposition,
            |_| Turn::Second,
            techniques,
            tuning,
            budget,
        )
    }

    fn of_decomposition(
        mut formulas: Formulas,
        decomposition: Decomposition,
        turn: impl Fn(Signal) -> Turn,
        techniques: Techniques,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<Dpa> {
        let (encoding, monitors) = lay_out(
            &mut formulas,
            &decomposition,
            turn,
            techniques,
            tuning,
            budget,
        )?;
        let is_safety: Vec<_> = monitors
            .iter()
            .map(|monitor| monitor.goals.is_empty())
            .collect();
        let starts: Vec<_> = monitors
            .entries()
            .map(|(id, monitor)| (id, monitor.start))
            .collect();
        let mut automaton = Dpa {
            conditions: Conditions::new(decomposition.diagrams, &is_safety, tuning)?,
            formulas,
            encoding,
            monitors,
            states: Interner::default(),
            transitions: IndexMap::default(),
            origins: IndexVec::default(),
            survivors: FxHashMap::default(),
            techniques,
        };
        let initial = automaton.start(decomposition.condition, &starts)?;
        automaton.states.insert(initial);
        automaton.origins.push(None);
        Ok(automaton)
    }

    pub(super) fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    pub(super) fn slots(&self, state: StateId) -> &[Slot] {
        &self.conditions.all[self.state(state).condition].slots
    }

    /// A state's slot at a place, and the state of its monitor.
    pub(super) fn monitor_at(&self, state: StateId, at: usize) -> (Slot, MonitorState) {
        (self.slots(state)[at], self.state(state).monitor_states[at])
    }

    /// The condition that remains in a state.
    pub(super) fn condition(&self, state: StateId) -> Bdd {
        self.conditions.all[self.state(state).condition].function
    }

    /// The state that a transition leaves, and what its letters leave of that state's monitors.
    pub(super) fn departure(&self, transition: TransitionId) -> &(StateId, Derivatives) {
        let entry = self.transitions.get_index(transition.index());
        entry.expect("a known transition").0
    }

    /// The transition for the letter that is made of the leader's and the follower's cube.
    pub(super) fn transition(&mut self, state: StateId, letter: [Bdd; 2]) -> Limited<TransitionId> {
        let mut derivatives = Derivatives::new();
        for at in 0..self.slots(state).len() {
            let (slot, current) = self.monitor_at(state, at);
            derivatives.push(self.derivative(slot, current, letter)?);
        }
        let departure = (state, derivatives);
        if let Some(known) = self.transitions.get_index_of(&departure) {
            return Ok(TransitionId::new(known));
        }

        let (target, priority) = self.successor(state, &departure.1)?;
        let (target, is_new) = self.states.insert_full(target);
        let transition = TransitionId::new(self.transitions.len());
        self.transitions
            .insert(departure, (StateId::new(target), priority));
        if is_new {
            self.origins.push(Some(transition));
        }
        Ok(transition)
    }

    fn derivative(
        &mut self,
        slot: Slot,
        current: MonitorState,
        [leader, follower]: [Bdd; 2],
    ) -> Limited<Derivative> {
        let derive = |encoding: &mut Encoding, f| {
            let half = encoding.diagrams.cofactor(f, leader)?;
            encoding.diagrams.cofactor(half, follower)
        };
        let residual = derive(&mut self.encoding, current.residual)?;
        let owed = derive(&mut self.encoding, current.owed)?;
        let mut goal = current.goal;
        if slot.watched && owed == Bdd::TRUE {
            let meets =
                |encoding: &mut Encoding, letters| Ok(derive(encoding, letters)? == Bdd::TRUE);
            let monitor = &self.monitors[slot.monitor];
            goal = monitor.first_open(goal as usize + 1, residual, &mut self.encoding, meets)?;
        }
        Ok(Derivative {
            residual,
            owed,
            goal,
        })
    }

    /// The value of a monitor, if a folded derivative decides it.
    pub(super) fn verdict(&mut self, monitor: MonitorId, folded: Bdd) -> Limited<Option<bool>> {
        self.monitors[monitor].verdict(folded, &self.formulas, &mut self.encoding)
    }

    /// The state in which the monitors that a condition still needs begin a round.
    fn start(&mut self, function: Bdd, derivatives: &[(MonitorId, Bdd)]) -> Limited<State> {
        let mut decided = Vec::new();
        for &(monitor, folded) in derivatives {
            if let Some(value) = self.verdict(monitor, folded)? {
                decided.push((variable(monitor), value));
            }
        }
        let condition = self.conditions.remaining(function, &decided)?;
        let remaining = &self.conditions.all[condition];

        let mut monitor_states = SmallVec::new();
        let mut derivatives = derivatives.iter();
        for slot in &remaining.slots {
            let own = derivatives.find(|&&(monitor, _)| monitor == slot.monitor);
            let &(_, folded) = own.expect("conditions only shrink");
            let monitor = &mut self.monitors[slot.monitor];
            monitor_states.push(if slot.watched {
                monitor.new_round(folded, &self.formulas, &mut self.encoding)?
            } else {
                MonitorState {
                    residual: monitor.residual(folded, &self.formulas, &mut self.encoding)?,
                    owed: Bdd::TRUE,
                    goal: 0,
                }
            });
        }
        Ok(State {
            condition,
            leaf: remaining.first_leaf,
            monitor_states,
        })
    }

    fn successor(
        &mut self,
        source: StateId,
        derivatives: &[Derivative],
    ) -> Limited<(State, Priority)> {
        let State {
            condition, leaf, ..
        } = *self.state(source);
        let mut monitor_states = SmallVec::new();
        let mut successes = SmallVec::<[_; 8]>::new();
        for (at, &derivative) in derivatives.iter().enumerate() {
            let slot = self.slots(source)[at];
            if self.verdict(slot.monitor, derivative.residual)?.is_some() {
                return self.simpler_successor(source, derivatives);
            }
            let monitor = &mut self.monitors[slot.monitor];
            let is_paid = slot.watched && derivative.owed == Bdd::TRUE;
            if is_paid && monitor.is_past_the_last(derivative.goal) {
                successes.push(variable(slot.monitor));
            }
            monitor_states.push(if is_paid {
                monitor.loaded(
                    derivative.goal,
                    derivative.residual,
                    &self.formulas,
                    &mut self.encoding,
                )?
            } else {
                monitor.waiting(derivative, &self.formulas, &mut self.encoding)?
            });
        }
        let Conditions { tree, diagrams, .. } = &mut self.conditions;
        let (priority, leaf) = tree.step(diagrams, leaf, &successes)?;
        Ok((
            State {
                condition,
                leaf,
                monitor_states,
            },
            priority,
        ))
    }

    /// The successor by a step that decides some monitor.
    fn simpler_successor(
        &mut self,
        source: StateId,
        derivatives: &[Derivative],
    ) -> Limited<(State, Priority)> {
        let pairs = self.slots(source).iter().zip(derivatives);
        let derivatives: Vec<_> = pairs
            .map(|(slot, derivative)| (slot.monitor, derivative.residual))
            .collect();
        let target = self.start(self.condition(source), &derivatives)?;
        // No cycle has such a step, so its priority is free: that of waiting in the target.
        let priority = self.conditions.tree.priority(target.leaf, &[]);
        Ok((target, priority))
    }

    /// The diagrams that the states and transitions so far rely on.
    pub(super) fn roots(&self) -> Vec<Bdd> {
        let mut roots = Vec::new();
        for monitor in self.monitors.iter() {
            roots.extend(monitor.roots());
            roots.extend(monitor.derivatives());
        }
        for current in self.states.iter().flat_map(|state| &state.monitor_states) {
            roots.extend([current.residual, current.owed]);
        }
        for derivative in self
            .transitions
            .keys()
            .flat_map(|(_, derivatives)| derivatives)
        {
            roots.extend([derivative.residual, derivative.owed]);
        }
        for (&residual, &letters) in &self.survivors {
            roots.extend([residual, letters]);
        }
        roots
    }
}

/// The decomposition of a formula that the player in the role `system` wants to hold.
fn decompose(
    formulas: &mut Formulas,
    formula: Formula,
    system: Role,
    techniques: Techniques,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<Decomposition> {
    if formulas.last().is_some() {
        return Decomposition::finite(formulas, formula, system, budget);
    }
    let accepted = formula.negated_if(system == Role::Leader);
    let normal = normalise(formulas, accepted, tuning.first_rewriting_fuel, budget)?;
    Decomposition::new(formulas, normal, techniques, budget)
}
