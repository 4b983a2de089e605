//! Sets of letters: those that decide a state at once, and those that a transition stands for.
//!
//! A player may treat a letter as if it took a transition that is worse for that player in every
//! monitor, in `all` and in `owed`. Sound because derivatives are monotone: a monitor whose
//! formulas are strengthened along the way succeeds infinitely often only on words that satisfy
//! it, one whose formulas are weakened does so on all of those, and the condition is monotone in
//! each monitor that is not held to equality.

use super::condition::{Polarity, variable};
use super::dpa::{Automaton, StateId, TransitionId};
use super::encoding::{Meaning, Role};
use super::monitor::Goal;
use crate::bdd::{Bdd, Variable};
use crate::budget::Limited;
use crate::game::Player;
use crate::index::Index;
use crate::ltl::Signal;
use crate::techniques::Technique;

/// How the letters of a guard relate to its transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// They lead to its target with its priority.
    Exact,
    /// They are at least as good for this player.
    AsGoodFor(Player),
}

impl Automaton {
    /// The letters that stand in a relation to a transition, with the cube `fixed` put in.
    pub fn guard(
        &mut self,
        transition: TransitionId,
        relation: Relation,
        fixed: Bdd,
    ) -> Limited<Bdd> {
        let relation = if self.techniques.has(Technique::Dominance) {
            relation
        } else {
            Relation::Exact
        };
        let (&(source, ref residues), &(target, _)) = self
            .transitions
            .get_index(transition.index())
            .expect("a known transition");
        let (residues, same_condition) = (
            residues.clone(),
            self.state(source).condition == self.state(target).condition,
        );
        let mut guard = Bdd::TRUE;
        for (at, residue) in residues.into_iter().enumerate() {
            let (slot, track) = (self.slots(source)[at], self.state(source).tracks[at]);
            let (polarity, verdict) = match self
                .slots(target)
                .binary_search_by_key(&slot.monitor, |slot| slot.monitor)
            {
                Ok(place) => (self.slots(target)[place].polarity, None),
                Err(_) => match self.verdict(slot.monitor, residue.all)? {
                    None => continue,
                    verdict => (slot.polarity, verdict),
                },
            };
            let (at_least, at_most) = match (relation, polarity) {
                (Relation::Exact, _) | (_, Polarity::Mixed) => (true, true),
                (Relation::AsGoodFor(player), _) => {
                    let wants_true = (player == Player::Odd) == (polarity == Polarity::Positive);
                    (wants_true, !wants_true)
                }
            };
            let bounds = (
                at_least && verdict != Some(false),
                at_most && verdict != Some(true),
            );
            guard = self.bound(guard, track.all, residue.all, bounds, fixed)?;
            if !(same_condition && slot.watched) {
                continue;
            }
            guard = self.bound(guard, track.owed, residue.owed, bounds, fixed)?;
            if residue.owed == Bdd::TRUE && at_least {
                // The goals that were passed over must really be met. Passing over fewer is always allowed.
                let end = residue.goal as usize + usize::from(relation == Relation::Exact);
                for (at, &goal) in self.monitors[slot.monitor]
                    .goals
                    .iter()
                    .enumerate()
                    .take(end)
                    .skip(track.goal as usize + 1)
                {
                    if let Goal::Recurring { met, .. } = goal {
                        let diagrams = &mut self.encoding.diagrams;
                        let met = diagrams.cofactor(met, fixed)?;
                        guard = if at == residue.goal as usize {
                            diagrams.minus(guard, met)?
                        } else {
                            diagrams.and(guard, met)?
                        };
                    }
                }
            }
        }
        Ok(guard)
    }

    /// Keeps the letters whose derivative of `unfolded` is at least, or at most, as true as `folded`.
    fn bound(
        &mut self,
        mut guard: Bdd,
        unfolded: Bdd,
        folded: Bdd,
        (at_least, at_most): (bool, bool),
        fixed: Bdd,
    ) -> Limited<Bdd> {
        let (atoms, diagrams) = (self.encoding.atoms, &mut self.encoding.diagrams);
        let unfolded = diagrams.cofactor(unfolded, fixed)?;
        for (wanted, stronger, weaker) in
            [(at_least, folded, unfolded), (at_most, unfolded, folded)]
        {
            if wanted {
                let exceptions = diagrams.minus_exists(stronger, weaker, atoms)?;
                guard = diagrams.minus(guard, exceptions)?;
            }
        }
        Ok(guard)
    }

    /// The leader's choices to which the follower has an answer among these letters.
    pub fn answerable(&mut self, letters: Bdd) -> Limited<Bdd> {
        self.encoding
            .diagrams
            .exists(letters, self.encoding.follower)
    }

    /// The letters that do not make an `all` false.
    pub(super) fn surviving(&mut self, all: Bdd) -> Limited<Bdd> {
        if let Some(&letters) = self.survivors.get(&all) {
            return Ok(letters);
        }
        let letters = self.encoding.diagrams.exists(all, self.encoding.atoms)?;
        self.survivors.insert(all, letters);
        Ok(letters)
    }

    /// Letters that make the master formula false, and letters that make it true.
    pub fn decisive(&mut self, state: StateId) -> Limited<(Bdd, Bdd)> {
        let mut verdicts = Vec::new();
        for at in 0..self.slots(state).len() {
            let (monitor, all) = (
                self.slots(state)[at].monitor,
                self.state(state).tracks[at].all,
            );
            let surviving = self.surviving(all)?;
            let diagrams = &mut self.encoding.diagrams;
            let finished = if self.monitors[monitor].can_finish() {
                diagrams.forall(all, self.encoding.atoms)?
            } else {
                Bdd::FALSE
            };
            verdicts.push((variable(monitor), surviving, finished));
        }
        let function = self.conditions.all[self.state(state).condition].function;
        let mut nodes = self.conditions.diagrams.nodes(&[function]);
        nodes.sort_by_key(|&node| std::cmp::Reverse(self.conditions.diagrams.top(node)));
        // For each node of the condition, the letters that make it false and true.
        let mut decided = rustc_hash::FxHashMap::from_iter([
            (Bdd::FALSE, [Bdd::TRUE, Bdd::FALSE]),
            (Bdd::TRUE, [Bdd::FALSE, Bdd::TRUE]),
        ]);
        for node in nodes {
            let (monitor, low, high) = self.conditions.diagrams.branch(node);
            let (_, surviving, finished) =
                verdicts[verdicts.partition_point(|&(other, ..)| other < monitor)];
            let (diagrams, mut letters) = (&mut self.encoding.diagrams, [Bdd::FALSE; 2]);
            for (letters, (&low, &high)) in letters
                .iter_mut()
                .zip(decided[&low].iter().zip(&decided[&high]))
            {
                let low_or_moot = diagrams.or(low, finished)?;
                let alive = diagrams.and(high, low_or_moot)?;
                *letters = diagrams.ite(surviving, alive, low)?;
            }
            decided.insert(node, letters);
        }
        Ok(decided[&function].into())
    }

    /// The signal that each letter variable stands for.
    pub fn letter_variables(&self) -> impl Iterator<Item = (Variable, Signal, Role)> + use<'_> {
        self.encoding
            .meanings
            .entries()
            .filter_map(|(variable, meaning)| match *meaning {
                Meaning::Letter(signal, role) => Some((variable, signal, role)),
                _ => None,
            })
    }
}
