//! States and transitions.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::condition::{ConditionId, Conditions, Slot, variable};
use super::encoding::{Encoding, Role};
use super::guide::Guide;
use super::layout::{Monitors, lay_out};
use super::monitor::{MonitorId, Residue, Track};
use super::structure::Structure;
use super::zielonka::NodeId;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::game::{Player, Priority};
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Formulas, Signal, normalise};
use crate::techniques::{Technique, Techniques};

index_type! { pub StateId }
index_type! { pub TransitionId }

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub condition: ConditionId,
    pub leaf: NodeId,
    /// One for each slot of the condition.
    pub tracks: SmallVec<[Track; 2]>,
}

pub(super) type Residues = SmallVec<[Residue; 2]>;

pub struct Automaton {
    pub(super) formulas: Formulas,
    pub(super) encoding: Encoding,
    pub(super) monitors: Monitors,
    pub(super) conditions: Conditions,
    pub(super) states: Interner<State>,
    pub(super) transitions: IndexMap<(StateId, Residues), (StateId, Priority), FxBuildHasher>,
    /// For each state, the transition that found it.
    pub(super) origins: IndexVec<StateId, Option<TransitionId>>,
    pub(super) guide: Guide,
    /// For an `all`, the letters that leave it satisfiable.
    pub(super) survivors: FxHashMap<Bdd, Bdd>,
    pub(super) techniques: Techniques,
}

impl Automaton {
    pub const INITIAL: StateId = StateId(0);

    /// The follower wants the formula to hold. But on finite traces the side that has the signal
    /// `last` wants a prefix to satisfy it.
    pub fn new(
        mut formulas: Formulas,
        formula: Formula,
        role: impl Fn(Signal) -> Role,
        techniques: Techniques,
        budget: &Budget,
    ) -> Limited<Automaton> {
        let structure = match formulas.last() {
            Some(last) => Structure::finite(&mut formulas, formula, role(last), budget)?,
            None => {
                let normal = normalise(&mut formulas, formula, budget)?;
                Structure::new(
                    &mut formulas,
                    normal,
                    techniques.has(Technique::Merge),
                    budget,
                )?
            }
        };
        let (encoding, monitors) = lay_out(
            &mut formulas,
            &structure,
            role,
            techniques.has(Technique::Reorder),
            budget,
        )?;
        let is_safety: Vec<_> = monitors
            .iter()
            .map(|monitor| monitor.goals.is_empty())
            .collect();
        let mut automaton = Automaton {
            guide: Guide::new(&encoding, techniques.has(Technique::Foresight)),
            conditions: Conditions::new(structure.diagrams, &is_safety)?,
            formulas,
            encoding,
            monitors,
            states: Interner::default(),
            transitions: IndexMap::default(),
            origins: IndexVec::default(),
            survivors: FxHashMap::default(),
            techniques,
        };
        let starts = automaton
            .monitors
            .entries()
            .map(|(id, monitor)| (id, monitor.start))
            .collect::<Vec<_>>();
        let initial = automaton.start(structure.condition, &starts)?;
        automaton.states.insert(initial);
        automaton.origins.push(None);
        Ok(automaton)
    }

    pub fn diagrams(&mut self) -> &mut Diagrams {
        &mut self.encoding.diagrams
    }

    pub fn set_budget(&mut self, budget: &Budget) {
        self.encoding.diagrams.budget = budget.clone();
        self.conditions.diagrams.budget = budget.clone();
    }

    /// On finite traces, if the system moves first: the letter variable by which it ends the trace.
    /// No transition depends on it; the trace ends with those that settle the formula.
    pub fn announcement(&self) -> Option<Variable> {
        self.monitors.first()?.announced
    }

    /// The number of states discovered so far.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(super) fn state(&self, state: StateId) -> &State {
        &self.states[state.index()]
    }

    pub(super) fn slots(&self, state: StateId) -> &[Slot] {
        &self.conditions.all[self.state(state).condition].slots
    }

    /// The winner of a state whose master formula is a constant.
    pub fn sink(&self, state: StateId) -> Option<Player> {
        match self.conditions.all[self.state(state).condition].function {
            Bdd::TRUE => Some(Player::Odd),
            Bdd::FALSE => Some(Player::Even),
            _ => None,
        }
    }

    /// The target and the priority of a transition.
    pub fn outcome(&self, transition: TransitionId) -> (StateId, Priority) {
        self.transitions[transition.index()]
    }

    /// The transition for a letter, given as cubes over all of the leader's and the follower's signals.
    pub fn step(&mut self, state: StateId, leader: Bdd, follower: Bdd) -> Limited<TransitionId> {
        let mut residues = Residues::new();
        for at in 0..self.slots(state).len() {
            let (slot, track) = (self.slots(state)[at], self.state(state).tracks[at]);
            let mut derive = |f| {
                let half = self.encoding.diagrams.cofactor(f, leader)?;
                self.encoding.diagrams.cofactor(half, follower)
            };
            let mut residue = Residue {
                all: derive(track.all)?,
                owed: derive(track.owed)?,
                goal: track.goal,
            };
            if slot.watched && residue.owed == Bdd::TRUE {
                let meets = |encoding: &mut Encoding, letters| {
                    let half = encoding.diagrams.cofactor(letters, leader)?;
                    Ok(encoding.diagrams.cofactor(half, follower)? == Bdd::TRUE)
                };
                residue.goal = self.monitors[slot.monitor].first_open(
                    track.goal as usize + 1,
                    residue.all,
                    &mut self.encoding,
                    meets,
                )?;
            }
            residues.push(residue);
        }
        let key = (state, residues);
        if let Some(known) = self.transitions.get_index_of(&key) {
            return Ok(TransitionId::new(known));
        }
        let (target, priority) = self.successor(state, &key.1)?;
        let (target, new) = self.states.insert_full(target);
        let transition = TransitionId::new(
            self.transitions
                .insert_full(key, (StateId::new(target), priority))
                .0,
        );
        if new {
            self.origins.push(Some(transition));
        }
        Ok(transition)
    }

    /// The value of a monitor, if a folded derivative decides it.
    pub(super) fn verdict(&mut self, monitor: MonitorId, folded: Bdd) -> Limited<Option<bool>> {
        Ok(
            match self.monitors[monitor].all(folded, &self.formulas, &mut self.encoding)? {
                // A trace that any next letter will end has not ended yet.
                Bdd::FALSE
                    if self.monitors[monitor].announced.is_none() || folded == Bdd::FALSE =>
                {
                    Some(false)
                }
                Bdd::TRUE if self.monitors[monitor].can_finish() => Some(true),
                _ => None,
            },
        )
    }

    /// The state in which the monitors that a condition still needs begin a round.
    fn start(&mut self, function: Bdd, derivatives: &[(MonitorId, Bdd)]) -> Limited<State> {
        let mut decided = Vec::new();
        for &(monitor, folded) in derivatives {
            decided.extend(
                self.verdict(monitor, folded)?
                    .map(|value| (variable(monitor), value)),
            );
        }
        let condition = self.conditions.remaining(function, &decided)?;
        let (mut tracks, mut derivatives) = (SmallVec::new(), derivatives.iter());
        for slot in &self.conditions.all[condition].slots {
            let &(_, folded) = derivatives
                .find(|&&(monitor, _)| monitor == slot.monitor)
                .expect("conditions only shrink");
            let monitor = &mut self.monitors[slot.monitor];
            let (owed, goal) = match slot.watched {
                true => monitor.load(
                    monitor.goals.len() as u32,
                    folded,
                    &self.formulas,
                    &mut self.encoding,
                )?,
                false => (Bdd::TRUE, 0),
            };
            tracks.push(Track {
                all: monitor.all(folded, &self.formulas, &mut self.encoding)?,
                owed,
                goal,
            });
        }
        Ok(State {
            condition,
            leaf: self.conditions.all[condition].first_leaf,
            tracks,
        })
    }

    fn successor(&mut self, source: StateId, residues: &[Residue]) -> Limited<(State, Priority)> {
        let State {
            condition, leaf, ..
        } = *self.state(source);
        let (mut tracks, mut successes) = (SmallVec::new(), SmallVec::<[_; 8]>::new());
        for (at, residue) in residues.iter().enumerate() {
            let slot = self.slots(source)[at];
            if self.verdict(slot.monitor, residue.all)?.is_some() {
                let derivatives: Vec<_> = self
                    .slots(source)
                    .iter()
                    .zip(residues)
                    .map(|(slot, residue)| (slot.monitor, residue.all))
                    .collect();
                let target = self.start(self.conditions.all[condition].function, &derivatives)?;
                // No cycle has such a step, so its priority is free: that of waiting in the target.
                let priority = self.conditions.tree.priority(target.leaf, &[]);
                return Ok((target, priority));
            }
            let monitor = &mut self.monitors[slot.monitor];
            let (owed, goal) = if slot.watched && residue.owed == Bdd::TRUE {
                successes.extend(
                    (residue.goal as usize == monitor.goals.len())
                        .then_some(variable(slot.monitor)),
                );
                monitor.load(
                    residue.goal,
                    residue.all,
                    &self.formulas,
                    &mut self.encoding,
                )?
            } else {
                (
                    self.encoding.unfold(&self.formulas, residue.owed)?,
                    residue.goal,
                )
            };
            tracks.push(Track {
                all: monitor.all(residue.all, &self.formulas, &mut self.encoding)?,
                owed,
                goal,
            });
        }
        let (priority, leaf) =
            self.conditions
                .tree
                .step(&mut self.conditions.diagrams, leaf, &successes)?;
        Ok((
            State {
                condition,
                leaf,
                tracks,
            },
            priority,
        ))
    }

    /// Frees the diagrams that neither the roots nor the automaton need.
    pub fn collect_garbage(&mut self, mut roots: Vec<Bdd>) {
        roots.extend(
            self.monitors
                .iter()
                .flat_map(|monitor| monitor.roots().chain(monitor.derivatives())),
        );
        roots.extend(
            self.states
                .iter()
                .flat_map(|state| &state.tracks)
                .flat_map(|track| [track.all, track.owed]),
        );
        roots.extend(
            self.transitions
                .keys()
                .flat_map(|(_, residues)| residues)
                .flat_map(|residue| [residue.all, residue.owed]),
        );
        roots.extend(
            self.survivors
                .iter()
                .flat_map(|(&all, &letters)| [all, letters]),
        );
        let kept = self.encoding.collect_garbage(roots);
        self.guide.forget(&kept);
    }
}
