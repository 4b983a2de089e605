//! The semantic labels of states: master formula, ranked monitors and their progress.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::condition::{ConditionId, Polarity, variable};
use super::dpa::{Automaton, StateId};
use super::encoding::Meaning;
use super::monitor::MonitorId;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::game::{Player, Priority};
use crate::index::Index;
use crate::ltl::{Formula, Formulas};

/// Equal for states with the same master formula, which accept the same words.
#[derive(PartialEq, Eq, Hash)]
pub struct Master(ConditionId, SmallVec<[Bdd; 4]>);

impl Automaton {
    pub fn master(&self, state: StateId) -> Master {
        let state = self.state(state);
        Master(
            state.condition,
            state.tracks.iter().map(|track| track.all).collect(),
        )
    }

    pub fn formulas(&self) -> &Formulas {
        &self.formulas
    }

    /// A folded derivative of a monitor that unfolds to its `all` in a state.
    pub(super) fn derivative(&self, state: StateId, monitor: MonitorId) -> Bdd {
        let Some(transition) = self.origins[state] else {
            return self.monitors[monitor].start;
        };
        let ((source, residues), _) = self
            .transitions
            .get_index(transition.index())
            .expect("a known transition");
        residues[self
            .slots(*source)
            .partition_point(|slot| slot.monitor < monitor)]
        .all
    }

    fn formula(&mut self, f: Bdd) -> Formula {
        let meanings = &self.encoding.meanings;
        let mut atom = |formulas: &mut Formulas, variable: Variable| match meanings[variable] {
            Meaning::Letter(signal, _) | Meaning::Signal(signal, _) => formulas.signal(signal),
            Meaning::Temporal(atom) => atom,
        };
        as_formula(
            &mut self.encoding.diagrams,
            f,
            &mut self.formulas,
            &mut atom,
            &mut FxHashMap::default(),
        )
    }

    /// The master formula, with or without the invariants that it has in every state.
    pub fn master_formula(&mut self, state: StateId, lasting: bool) -> Formula {
        let mut parts = FxHashMap::default();
        for slot in self.slots(state).to_vec() {
            let (own, rules) = (
                self.formula(self.derivative(state, slot.monitor)),
                self.monitors[slot.monitor].lasting,
            );
            parts.insert(
                variable(slot.monitor),
                if lasting {
                    self.formulas.and([own, rules])
                } else {
                    own
                },
            );
        }
        if !lasting && !parts.is_empty() {
            // Without their invariants the monitors make no sense under negation: list what is pending.
            let wanted = self
                .slots(state)
                .iter()
                .filter(|slot| slot.polarity != Polarity::Negative);
            let pending: Vec<_> = wanted.map(|slot| parts[&variable(slot.monitor)]).collect();
            return self.formulas.and(pending);
        }
        let function = self.conditions.all[self.state(state).condition].function;
        as_formula(
            &mut self.conditions.diagrams,
            function,
            &mut self.formulas,
            &mut |_, monitor| parts[&monitor],
            &mut FxHashMap::default(),
        )
    }

    /// The monitors whose successes count, highest rank first: each with the priority of its
    /// success and its unfolded `owed`.
    fn ranking(&self, state: StateId) -> Vec<(Priority, MonitorId, Bdd)> {
        let watched = self
            .slots(state)
            .iter()
            .zip(&self.state(state).tracks)
            .filter(|(slot, _)| slot.watched);
        let priority = |monitor| {
            self.conditions
                .tree
                .priority(self.state(state).leaf, &[variable(monitor)])
        };
        let mut ranking: Vec<_> = watched
            .map(|(slot, track)| (priority(slot.monitor), slot.monitor, track.owed))
            .collect();
        ranking.sort_by_key(|&(priority, ..)| std::cmp::Reverse(priority));
        ranking
    }

    /// What each ranked monitor waits for, with the priority of its success.
    pub fn monitor_formulas(&mut self, state: StateId) -> Vec<(Priority, Formula)> {
        let meanings = self.encoding.meanings.clone();
        let mut atom = |formulas: &mut Formulas, variable: Variable| match meanings[variable] {
            Meaning::Letter(signal, _) => formulas.signal(signal),
            Meaning::Signal(signal, _) => {
                let signal = formulas.signal(signal);
                formulas.next(signal)
            }
            Meaning::Temporal(atom) => formulas.next(atom),
        };
        let ranking = self.ranking(state).into_iter();
        let mut formula = |owed| {
            as_formula(
                &mut self.encoding.diagrams,
                owed,
                &mut self.formulas,
                &mut atom,
                &mut FxHashMap::default(),
            )
        };
        ranking
            .map(|(priority, _, owed)| (priority, formula(owed)))
            .collect()
    }

    /// The paper's `progress` of a step: the greatest gain in trueness among the monitors that
    /// rank above its priority. For a monitor whose success is bad, a loss counts as the gain.
    pub fn progress(&self, source: StateId, target: StateId, priority: Priority) -> f64 {
        let (after, mut known) = (self.ranking(target), FxHashMap::default());
        let mut trueness = |owed| self.encoding.diagrams.probability(owed, &mut known);
        let gains = self
            .ranking(source)
            .into_iter()
            .filter(|&(rank, ..)| rank > priority)
            .filter_map(|(rank, monitor, before)| {
                let &(.., owed) = after.iter().find(|&&(_, other, _)| other == monitor)?;
                let gain = trueness(owed) - trueness(before);
                Some(if rank.favours() == Player::Odd {
                    gain
                } else {
                    -gain
                })
            });
        gains.reduce(f64::max).unwrap_or(0.0)
    }
}

/// A diagram as a formula, without a negated atom where the diagram is monotone.
fn as_formula(
    diagrams: &mut Diagrams,
    f: Bdd,
    formulas: &mut Formulas,
    atom: &mut impl FnMut(&mut Formulas, Variable) -> Formula,
    done: &mut FxHashMap<Bdd, Formula>,
) -> Formula {
    if f.is_constant() {
        return Formula::constant(f == Bdd::TRUE);
    }
    if let Some(&formula) = done.get(&f) {
        return formula;
    }
    let (variable, low, high) = diagrams.branch(f);
    let (rising, falling) = (
        diagrams.implies(low, high) == Ok(true),
        diagrams.implies(high, low) == Ok(true),
    );
    let [low, high] = [low, high].map(|child| as_formula(diagrams, child, formulas, atom, done));
    let atom = atom(formulas, variable);
    let cases = [(falling, atom, high), (rising, !atom, low)].map(|(moot, literal, child)| {
        let operands = formulas.flatten(child);
        formulas.and((!moot).then_some(literal).into_iter().chain(operands))
    });
    let formula = formulas.or(cases);
    done.insert(f, formula);
    formula
}
