//! The semantic labels of states: master formula, ranked monitors and their progress.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::condition::{ConditionId, Polarity, Slot, variable};
use super::dpa::{Dpa, State};
use super::encoding::Meaning;
use super::monitor::MonitorId;
use super::traits::{Automaton, StateId};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::engine::Measure;
use crate::game::{Player, Priority};
use crate::ltl::{Formula, Formulas};

/// Equal for states with the same master formula, which accept the same words.
#[derive(PartialEq, Eq, Hash)]
pub struct Master(ConditionId, SmallVec<[Bdd; 4]>);

/// A monitor whose successes count.
struct Ranked {
    monitor: MonitorId,
    /// The priority of its success.
    rank: Priority,
    /// Unfolded.
    owed: Bdd,
}

impl Dpa {
    pub(super) fn master(&self, state: StateId) -> Master {
        let state = self.state(state);
        Master(
            state.condition,
            state
                .monitor_states
                .iter()
                .map(|current| current.residual)
                .collect(),
        )
    }

    pub fn formulas(&self) -> &Formulas {
        &self.formulas
    }

    /// A folded derivative of a monitor that unfolds to its `residual` in a state.
    pub(super) fn folded_residual(&self, state: StateId, monitor: MonitorId) -> Bdd {
        let Some(transition) = self.origins[state] else {
            return self.monitors[monitor].start;
        };
        let (source, derivatives) = self.departure(transition);
        let place = self
            .slots(*source)
            .partition_point(|slot| slot.monitor < monitor);
        derivatives[place].residual
    }

    /// What a monitor has pending in a state, besides its invariants.
    fn derivative_formula(&mut self, state: StateId, monitor: MonitorId) -> Formula {
        let derivative = self.folded_residual(state, monitor);
        let meanings = &self.encoding.meanings;
        let atom = |formulas: &mut Formulas, variable: Variable| match meanings[variable] {
            Meaning::Letter(signal, _) | Meaning::Signal(signal, _) => formulas.signal(signal),
            Meaning::Temporal(atom) => atom,
        };
        as_formula(
            derivative,
            &mut self.encoding.diagrams,
            &mut self.formulas,
            atom,
        )
    }

    /// The formula whose models a state accepts.
    pub fn master_formula(&mut self, state: StateId) -> Formula {
        let mut parts = FxHashMap::default();
        for slot in self.slots(state).to_vec() {
            let pending = self.derivative_formula(state, slot.monitor);
            let whole = self
                .formulas
                .and([pending, self.monitors[slot.monitor].lasting]);
            parts.insert(variable(slot.monitor), whole);
        }
        let condition = self.condition(state);
        as_formula(
            condition,
            &mut self.conditions.diagrams,
            &mut self.formulas,
            |_, monitor| parts[&monitor],
        )
    }

    /// What is still to be done in a state, without the invariants that every state has. Without
    /// those the monitors make no sense under negation, so only the wanted ones are listed.
    pub fn pending_formula(&mut self, state: StateId) -> Formula {
        if let Some(winner) = self.sink(state) {
            return Formula::constant(winner == Player::Odd);
        }
        let mut pending = Vec::new();
        for slot in self.slots(state).to_vec() {
            let own = self.derivative_formula(state, slot.monitor);
            if slot.polarity != Polarity::Negative {
                pending.push(own);
            }
        }
        self.formulas.and(pending)
    }

    /// The monitors whose successes count, highest rank first.
    fn ranking(&self, state: StateId) -> Vec<Ranked> {
        let State {
            leaf,
            monitor_states,
            ..
        } = self.state(state);
        let mut ranking = Vec::new();
        for (slot, current) in self.slots(state).iter().zip(monitor_states) {
            if slot.watched {
                ranking.push(Ranked {
                    monitor: slot.monitor,
                    rank: self
                        .conditions
                        .tree
                        .priority(*leaf, &[variable(slot.monitor)]),
                    owed: current.owed,
                });
            }
        }
        ranking.sort_by_key(|ranked| Reverse(ranked.rank));
        ranking
    }

    /// What each ranked monitor waits for, with the priority of its success.
    pub fn monitor_formulas(&mut self, state: StateId) -> Vec<(Priority, Formula)> {
        let ranking = self.ranking(state);
        let meanings = &self.encoding.meanings;
        // In an unfolded formula, the atoms are those of the next step.
        let atom = |formulas: &mut Formulas, variable: Variable| match meanings[variable] {
            Meaning::Letter(signal, _) => formulas.signal(signal),
            Meaning::Signal(signal, _) => {
                let signal = formulas.signal(signal);
                formulas.next(signal)
            }
            Meaning::Temporal(atom) => formulas.next(atom),
        };
        let mut formula =
            |owed| as_formula(owed, &mut self.encoding.diagrams, &mut self.formulas, atom);
        ranking
            .iter()
            .map(|ranked| (ranked.rank, formula(ranked.owed)))
            .collect()
    }

    /// A measure of a state, as the follower sees it. `shares` keeps the trueness of diagrams.
    pub fn measure(
        &self,
        state: StateId,
        measure: Measure,
        shares: &mut FxHashMap<Bdd, f64>,
    ) -> f64 {
        let diagrams = &self.encoding.diagrams;
        let monitors = self
            .slots(state)
            .iter()
            .zip(&self.state(state).monitor_states);
        let mut gain = |slot: &Slot, formula| {
            let share = diagrams.probability(formula, shares).max(f64::MIN_POSITIVE);
            match slot.polarity {
                Polarity::Positive => share.log2(),
                Polarity::Negative => -share.log2(),
                Polarity::Mixed => 0.0,
            }
        };
        match measure {
            Measure::Residual => monitors.map(|(slot, it)| gain(slot, it.residual)).sum(),
            Measure::Owed => monitors.map(|(slot, it)| gain(slot, it.owed)).sum(),
            Measure::Monitors => monitors.len() as f64,
            Measure::Size => {
                let residuals = Vec::from_iter(monitors.map(|(_, it)| it.residual));
                (1.0 + diagrams.size(&residuals) as f64).log2()
            }
        }
    }

    /// The `progress` of a step, after Křetínský, Manta and Meggendorfer: the greatest gain in trueness among the monitors that
    /// rank above its priority. For a monitor whose success is bad, a loss counts as the gain.
    pub fn progress(&self, source: StateId, target: StateId, priority: Priority) -> f64 {
        let afterwards = self.ranking(target);
        let mut known = FxHashMap::default();
        let mut trueness = |owed| self.encoding.diagrams.probability(owed, &mut known);
        let gain = |before: Ranked| {
            let after = afterwards
                .iter()
                .find(|after| after.monitor == before.monitor)?;
            let rise = trueness(after.owed) - trueness(before.owed);
            Some(match before.rank.favours() {
                Player::Odd => rise,
                Player::Even => -rise,
            })
        };
        let above = self
            .ranking(source)
            .into_iter()
            .filter(|ranked| ranked.rank > priority);
        above.filter_map(gain).reduce(f64::max).unwrap_or(0.0)
    }
}

/// A diagram as a formula, without a negated atom where the diagram is monotone.
fn as_formula(
    f: Bdd,
    diagrams: &mut Diagrams,
    formulas: &mut Formulas,
    atom: impl Fn(&mut Formulas, Variable) -> Formula,
) -> Formula {
    let mut translator = Translator {
        diagrams,
        formulas,
        atom,
        done: FxHashMap::default(),
    };
    translator.formula(f)
}

struct Translator<'a, A> {
    diagrams: &'a mut Diagrams,
    formulas: &'a mut Formulas,
    atom: A,
    done: FxHashMap<Bdd, Formula>,
}

impl<A: Fn(&mut Formulas, Variable) -> Formula> Translator<'_, A> {
    fn formula(&mut self, f: Bdd) -> Formula {
        if f.is_constant() {
            return Formula::constant(f == Bdd::TRUE);
        } else if let Some(&formula) = self.done.get(&f) {
            return formula;
        }
        let (variable, low, high) = self.diagrams.branch(f);
        let rises = self.diagrams.implies(low, high) == Ok(true);
        let falls = self.diagrams.implies(high, low) == Ok(true);
        let low = self.formula(low);
        let high = self.formula(high);
        let atom = (self.atom)(self.formulas, variable);
        let if_true = self.case(if falls { Formula::TRUE } else { atom }, high);
        let if_false = self.case(if rises { Formula::TRUE } else { !atom }, low);
        let formula = self.formulas.or([if_true, if_false]);
        self.done.insert(f, formula);
        formula
    }

    fn case(&mut self, test: Formula, then: Formula) -> Formula {
        let operands = self.formulas.flatten(then);
        self.formulas.and([test].into_iter().chain(operands))
    }
}
