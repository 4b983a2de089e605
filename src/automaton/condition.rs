//! The Boolean condition over the monitors that remains in a state.
//!
//! A decided monitor is replaced by its value, and one that the condition no longer depends on is
//! dropped. In the limit an undecided safety monitor is true; only the monitors that still matter
//! then need their `owed`. Both are sound because the condition changes only finitely often.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::monitor::MonitorId;
use super::zielonka_tree::{NodeId, Tree};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::Limited;
use crate::game::Player;
use crate::index::{Index, IndexVec, index_type};
use crate::tuning::Tuning;

index_type! { pub ConditionId }

/// How a monitor's truth bears on the condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Positive,
    Negative,
    Mixed,
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub monitor: MonitorId,
    pub polarity: Polarity,
    /// Whether the monitor's successes count.
    pub watched: bool,
}

impl Polarity {
    /// Whether a player gains by the monitor's truth, unless that depends on the others.
    pub fn helps(self, player: Player) -> Option<bool> {
        match self {
            Polarity::Positive => Some(player == Player::Odd),
            Polarity::Negative => Some(player == Player::Even),
            Polarity::Mixed => None,
        }
    }
}

pub struct Condition {
    pub function: Bdd,
    /// The monitors that it depends on, in order.
    pub slots: Vec<Slot>,
    pub first_leaf: NodeId,
}

pub struct Conditions {
    pub diagrams: Diagrams,
    pub tree: Tree,
    pub all: IndexVec<ConditionId, Condition>,
    ids: FxHashMap<Bdd, ConditionId>,
    /// The cube that makes the safety monitors true.
    safe: Bdd,
}

pub fn variable(monitor: MonitorId) -> Variable {
    Variable::new(monitor.index())
}

impl Conditions {
    pub fn new(mut diagrams: Diagrams, is_safety: &[bool], tuning: &Tuning) -> Limited<Conditions> {
        let safety_monitors = (0..is_safety.len()).filter(|&at| is_safety[at]);
        let all_true: Vec<_> = safety_monitors
            .map(|at| (Variable::new(at), true))
            .collect();
        Ok(Conditions {
            safe: diagrams.cube(&all_true)?,
            tree: Tree::new(is_safety.len() - all_true.len(), tuning.skipped_children),
            diagrams,
            all: IndexVec::default(),
            ids: FxHashMap::default(),
        })
    }

    /// What remains of a condition when some monitors, given in order, are decided.
    pub fn remaining(
        &mut self,
        function: Bdd,
        decided: &[(Variable, bool)],
    ) -> Limited<ConditionId> {
        let cube = self.diagrams.cube(decided)?;
        let function = self.diagrams.cofactor(function, cube)?;
        if let Some(&id) = self.ids.get(&function) {
            return Ok(id);
        }
        let limit = self.diagrams.cofactor(function, self.safe)?;
        let watched = self.diagrams.support(&[limit]);
        let slot = |(variable, polarity): (Variable, _)| Slot {
            monitor: MonitorId::new(variable.index()),
            polarity,
            watched: watched.binary_search(&variable).is_ok(),
        };
        let slots = self.polarities(function)?.into_iter().map(slot).collect();
        let first_leaf = self.tree.first_leaf(&mut self.diagrams, limit)?;
        let id = self.all.push(Condition {
            function,
            slots,
            first_leaf,
        });
        self.ids.insert(function, id);
        Ok(id)
    }

    /// A function is monotone in a variable iff each of its nodes for that variable is.
    fn polarities(&mut self, function: Bdd) -> Limited<BTreeMap<Variable, Polarity>> {
        let mut polarities = BTreeMap::new();
        for node in self.diagrams.nodes(&[function]) {
            let (variable, low, high) = self.diagrams.branch(node);
            let rises = self.diagrams.implies(low, high)?;
            let falls = self.diagrams.implies(high, low)?;
            let polarity = match (rises, falls) {
                (true, _) => Polarity::Positive,
                (_, true) => Polarity::Negative,
                _ => Polarity::Mixed,
            };
            let known = polarities.entry(variable).or_insert(polarity);
            if *known != polarity {
                *known = Polarity::Mixed;
            }
        }
        Ok(polarities)
    }
}
