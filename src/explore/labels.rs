//! The semantic labels of states as users see them: from the system's side, whoever moves first.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, ParityAutomaton, StateId};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::engine::{Measure, MonitorLabel};
use crate::game::{Player, Priority};
use crate::ltl::Trueness;
use crate::preprocess::Problem;
use crate::spec::{Side, Signals};

/// Makes each part of a label once.
pub struct Labels {
    pub system: Player,
    signals: Arc<Signals>,
    /// Setting it up takes longer than many a game.
    trueness: Option<Trueness>,
    masters: FxHashMap<StateId, String>,
    truenesses: FxHashMap<StateId, f64>,
    monitors: FxHashMap<StateId, Vec<MonitorLabel>>,
    measures: FxHashMap<(StateId, Measure), f64>,
    /// The trueness of diagrams, until garbage is collected.
    pub shares: FxHashMap<Bdd, f64>,
}

impl Labels {
    pub fn new(problem: &Problem) -> Labels {
        Labels {
            system: problem.role(Side::Output).player(),
            signals: problem.signals.clone(),
            trueness: None,
            masters: FxHashMap::default(),
            truenesses: FxHashMap::default(),
            monitors: FxHashMap::default(),
            measures: FxHashMap::default(),
            shares: FxHashMap::default(),
        }
    }

    /// Odd if it favours the system.
    pub fn priority(&self, priority: Priority) -> u32 {
        priority.0 + u32::from(self.system == Player::Even)
    }

    pub fn master(&mut self, state: StateId, automaton: &mut ParityAutomaton) -> String {
        let text = || automaton.master_text(state, self.system, &self.signals.names);
        self.masters.entry(state).or_insert_with(text).clone()
    }

    fn calculator(&mut self, automaton: &mut ParityAutomaton) -> &mut Trueness {
        let budget = &automaton.diagrams().budget;
        let trueness = self.trueness.get_or_insert_with(|| Trueness::new(budget));
        trueness.budget = budget.clone();
        trueness
    }

    pub fn trueness(&mut self, state: StateId, automaton: &mut ParityAutomaton) -> Limited<f64> {
        if !self.truenesses.contains_key(&state) {
            let calculator = self.calculator(automaton);
            let share = automaton.trueness(state, calculator)?;
            self.truenesses.insert(state, share);
        }
        Ok(match self.system {
            Player::Odd => self.truenesses[&state],
            Player::Even => 1.0 - self.truenesses[&state],
        })
    }

    pub fn monitors(
        &mut self,
        state: StateId,
        automaton: &mut ParityAutomaton,
    ) -> Limited<Vec<MonitorLabel>> {
        if !self.monitors.contains_key(&state) {
            let mut monitors = Vec::new();
            for (priority, owed) in automaton.monitors(state) {
                monitors.push(MonitorLabel {
                    waits_for: automaton.text(owed, &self.signals.names),
                    trueness: self
                        .calculator(automaton)
                        .unfolded(automaton.formulas(), owed)?,
                    priority: self.priority(priority),
                });
            }
            self.monitors.insert(state, monitors);
        }
        Ok(self.monitors[&state].clone())
    }

    /// As the follower sees it.
    pub fn measure(
        &mut self,
        state: StateId,
        measure: Measure,
        automaton: &ParityAutomaton,
    ) -> f64 {
        let measured = || automaton.measure(state, measure, &mut self.shares);
        *self
            .measures
            .entry((state, measure))
            .or_insert_with(measured)
    }
}
