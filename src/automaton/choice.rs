//! What a player looks at when it chooses a letter in a state. Only the order of the search
//! depends on this, never a verdict.

use super::condition::{Polarity, Slot, variable};
use super::dpa::{Automaton, StateId};
use super::encoding::{Encoding, Role};
use super::guide::{Taste, Term};
use super::monitor::{Goal, MonitorState};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::{Player, Priority};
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
struct Concern {
    formula: Bdd,
    /// Whether the follower wants it true.
    wanted: bool,
    weight: f32,
    /// Whether it is a goal that the chooser is working for.
    is_own_goal: bool,
}

impl Automaton {
    /// The best of the `allowed` choices of a role, as a cube. For the follower, `fixed` is the leader's.
    pub fn choose(
        &mut self,
        state: StateId,
        role: Role,
        mut allowed: Bdd,
        fixed: Bdd,
        taste: &mut Taste,
    ) -> Limited<Bdd> {
        let mut terms = Vec::new();
        if let Taste::Trueness = taste {
            for intent in [Intent::Spare, Intent::Break] {
                allowed = self.narrowed(state, role, intent, allowed, fixed)?;
            }
            terms = self.terms(state, role, allowed, fixed)?;
        }
        self.guide
            .pick(&mut self.encoding, role, allowed, &mut terms, taste)
    }

    /// The choices that keep the chooser's monitors alive, or falsify the opponent's, as far as any do.
    fn narrowed(
        &mut self,
        state: StateId,
        role: Role,
        intent: Intent,
        mut allowed: Bdd,
        fixed: Bdd,
    ) -> Limited<Bdd> {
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

    fn terms(
        &mut self,
        state: StateId,
        role: Role,
        allowed: Bdd,
        fixed: Bdd,
    ) -> Limited<Vec<Term>> {
        let mut concerns = Vec::new();
        for at in 0..self.slots(state).len() {
            let (slot, current) = self.monitor_at(state, at);
            let success = self.success_priority(state, slot);
            self.add_concerns(slot, current, success, role, &mut concerns);
        }
        let diagrams = &mut self.encoding.diagrams;
        let mut terms = Vec::new();
        for concern in concerns {
            let mut formula = diagrams.cofactor(concern.formula, fixed)?;
            // An early signal must not rule out the letters that a goal needs.
            if concern.is_own_goal && !formula.is_constant() {
                formula = diagrams.and(formula, allowed)?;
            }
            if !formula.is_constant() {
                terms.push(Term::new(formula, concern.wanted, concern.weight));
            }
        }
        Ok(terms)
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
