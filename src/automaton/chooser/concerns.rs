//! The formulas whose trueness a player looks at when it chooses a letter, and their weights.

use crate::automaton::condition::{Polarity, Slot, variable};
use crate::automaton::dpa::Dpa;
use crate::automaton::encoding::Encoding;
use crate::automaton::monitor::{Goal, MonitorState};
use crate::automaton::traits::{Choice, StateId};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::{Player, Priority, Role};
use crate::techniques::Technique;

/// The weight of a monitor's `residual`, and of what it waits for.
const RESIDUAL_WEIGHT: f32 = 1.0;
const OWED_WEIGHT: f32 = 2.0;
/// The weight of a consideration that only breaks ties.
const TIE_WEIGHT: f32 = 0.01;
/// A success that stays this many levels down in the Zielonka tree counts half.
const HALVING_DEPTH: f32 = 4.0;
/// The goals ahead of the present one that a choice looks at.
const GOALS_AHEAD: usize = 8;

/// What a chooser would like to do to a monitor.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Intent {
    Spare,
    Break,
}

/// A formula that bears on a choice.
pub struct Concern {
    pub formula: Bdd,
    /// Whether the follower wants it true.
    pub wanted: bool,
    pub weight: f32,
    /// Whether it is a goal that the chooser is working for.
    is_own_goal: bool,
}

/// Narrows a choice to the values that decide monitors well, and gives the formulas that bear on the rest.
pub fn concerns(choice: &mut Choice, automaton: &mut Dpa) -> Limited<Vec<Concern>> {
    for intent in [Intent::Spare, Intent::Break] {
        choice.allowed = automaton.narrowed(*choice, intent)?;
    }
    automaton.open_concerns(*choice)
}

impl Dpa {
    /// The choices that keep the chooser's monitors alive, or falsify the opponent's, as far as any do.
    fn narrowed(&mut self, choice: Choice, intent: Intent) -> Limited<Bdd> {
        let Choice {
            state,
            role,
            mut allowed,
            fixed,
        } = choice;
        for at in 0..self.slots(state).len() {
            let (slot, current) = self.monitor_at(state, at);
            if slot.polarity.helps(role.player()) != Some(intent == Intent::Spare) {
                continue;
            }
            let surviving = self.surviving(current.residual)?;
            let Encoding {
                follower, diagrams, ..
            } = &mut self.encoding;
            let fitting = match (role, intent) {
                (Role::Follower, Intent::Spare) => diagrams.cofactor(surviving, fixed)?,
                (Role::Follower, Intent::Break) => !diagrams.cofactor(surviving, fixed)?,
                (Role::Leader, Intent::Spare) => diagrams.forall(surviving, *follower)?,
                (Role::Leader, Intent::Break) => !diagrams.exists(surviving, *follower)?,
            };
            let narrower = diagrams.and(allowed, fitting)?;
            if narrower != Bdd::FALSE {
                allowed = narrower;
            }
        }
        Ok(allowed)
    }

    /// The concerns that the leader's signals, if they are fixed, leave undecided.
    fn open_concerns(&mut self, choice: Choice) -> Limited<Vec<Concern>> {
        let Choice {
            state,
            role,
            allowed,
            fixed,
        } = choice;
        let mut concerns = Vec::new();
        for at in 0..self.slots(state).len() {
            let (slot, current) = self.monitor_at(state, at);
            let success = self.success_priority(state, slot);
            self.add_concerns(slot, current, success, role, &mut concerns);
        }
        let diagrams = &mut self.encoding.diagrams;
        let mut open = Vec::new();
        for concern in concerns {
            let mut formula = diagrams.cofactor(concern.formula, fixed)?;
            // An early signal must not rule out the letters that a goal needs.
            if concern.is_own_goal && !formula.is_constant() {
                formula = diagrams.and(formula, allowed)?;
            }
            if !formula.is_constant() {
                open.push(Concern { formula, ..concern });
            }
        }
        Ok(open)
    }

    /// The priority of a step in which only this monitor succeeds, if its successes count.
    fn success_priority(&self, state: StateId, slot: Slot) -> Priority {
        let success = slot.watched.then_some(variable(slot.monitor));
        self.conditions
            .tree
            .priority(self.state(state).leaf, success.as_slice())
    }

    fn add_concerns(
        &self,
        slot: Slot,
        current: MonitorState,
        success: Priority,
        role: Role,
        concerns: &mut Vec<Concern>,
    ) {
        let wanted = slot
            .polarity
            .helps(Player::Odd)
            .unwrap_or(success.favours() == Player::Odd);
        let concern = |formula, weight| Concern {
            formula,
            wanted,
            weight,
            is_own_goal: false,
        };
        let is_mixed = slot.polarity == Polarity::Mixed;
        concerns.push(concern(
            current.residual,
            if is_mixed {
                TIE_WEIGHT
            } else {
                RESIDUAL_WEIGHT
            },
        ));
        if !slot.watched {
            return;
        }

        let has_foresight = self.techniques.has(Technique::Foresight);
        let full_weight = if has_foresight {
            OWED_WEIGHT
        } else {
            TIE_WEIGHT
        };
        let depth = (self.conditions.tree.top().0 - success.0) as f32;
        let weight = full_weight / (1.0 + depth / HALVING_DEPTH);
        concerns.push(Concern {
            is_own_goal: has_foresight && wanted == (role == Role::Follower),
            ..concern(current.owed, weight)
        });
        let ahead = self.monitors[slot.monitor]
            .goals
            .iter()
            .skip(current.goal as usize + 1);
        for goal in ahead.take(GOALS_AHEAD) {
            if let Goal::Recurring { owed, .. } = *goal {
                concerns.push(concern(owed, weight * TIE_WEIGHT));
            }
        }
    }
}
