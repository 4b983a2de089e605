//! Guards, which are the sets of letters that transitions stand for, and the letters that decide a state.
//!
//! We let a transition also stand for the letters that it *dominates*, as antichain algorithms do with
//! states (Filiot, Jin and Raskin). Under `G(a -> X b)`, a follower that can answer `a` can answer `!a`
//! too, since that leaves less to do. So the leader's `!a` needs no edge of its own.
//!
//! In general a player may treat a letter as if it took a transition that is worse for that player in
//! every monitor, in the residual and in `owed`. This is sound because derivatives are monotone. A monitor
//! whose formulas are strengthened along the way succeeds infinitely often only on words that satisfy it,
//! and one whose formulas are weakened does so on all of those. The condition is monotone in each monitor
//! for which we do not ask for equality.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::condition::{Polarity, Slot, variable};
use super::dpa::Dpa;
use super::encoding::Encoding;
use super::monitor::{Derivative, Goal, MonitorId};
use super::traits::{Automaton, Decisive, Dominance, StateId, TransitionId};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::Limited;

use crate::techniques::Technique;

/// What a guard asks of a letter's derivative, compared with that of the transition.
#[derive(Clone, Copy)]
struct Bounds {
    at_least_as_true: bool,
    at_most_as_true: bool,
}

impl Bounds {
    fn new(relation: Dominance, polarity: Polarity) -> Bounds {
        let wants_true = match relation {
            Dominance::Exact => None,
            Dominance::AsGoodFor(player) => polarity.helps(player),
        };
        Bounds {
            at_least_as_true: wants_true != Some(false),
            at_most_as_true: wants_true != Some(true),
        }
    }

    /// Nothing is less true than a monitor that has failed, or truer than one that has finished.
    fn given(self, verdict: bool) -> Bounds {
        Bounds {
            at_least_as_true: self.at_least_as_true && verdict,
            at_most_as_true: self.at_most_as_true && !verdict,
        }
    }
}

/// A guard that is being narrowed.
struct Letters {
    set: Bdd,
    /// The cube that is put in.
    fixed: Bdd,
}

impl Dpa {
    /// The letters that stand in a relation to a transition, with the cube `fixed` put in.
    pub(super) fn related_letters(
        &mut self,
        transition: TransitionId,
        mut relation: Dominance,
        fixed: Bdd,
    ) -> Limited<Bdd> {
        if !self.techniques.has(Technique::Dominance) {
            relation = Dominance::Exact;
        }
        let (source, derivatives) = self.departure(transition).clone();
        let (target, _) = self.arrival(transition);
        // With a new condition every monitor begins a new round, so what was owed does not count.
        let keeps_condition = self.state(source).condition == self.state(target).condition;

        let mut letters = Letters {
            set: Bdd::TRUE,
            fixed,
        };
        for (at, derivative) in derivatives.into_iter().enumerate() {
            let (slot, current) = self.monitor_at(source, at);
            let Some(bounds) = self.bounds(slot, derivative, target, relation)? else {
                continue;
            };
            self.bound(&mut letters, current.residual, derivative.residual, bounds)?;
            if keeps_condition && slot.watched {
                self.bound(&mut letters, current.owed, derivative.owed, bounds)?;
                if derivative.owed == Bdd::TRUE && bounds.at_least_as_true {
                    let passed = current.goal as usize + 1..derivative.goal as usize;
                    self.pass_goals(&mut letters, slot.monitor, passed, relation)?;
                }
            }
        }
        Ok(letters.set)
    }

    /// The bounds on one monitor in a step to a target. None if it is dropped without being decided.
    fn bounds(
        &mut self,
        slot: Slot,
        derivative: Derivative,
        target: StateId,
        relation: Dominance,
    ) -> Limited<Option<Bounds>> {
        let remaining = self.slots(target);
        if let Ok(place) = remaining.binary_search_by_key(&slot.monitor, |slot| slot.monitor) {
            return Ok(Some(Bounds::new(relation, remaining[place].polarity)));
        }
        let verdict = self.verdict(slot.monitor, derivative.residual)?;
        Ok(verdict.map(|verdict| Bounds::new(relation, slot.polarity).given(verdict)))
    }

    /// Keeps the letters that meet the goals which a transition passes over. They may meet the next one
    /// too, since passing over fewer is always allowed, unless the guard is to be exact.
    fn pass_goals(
        &mut self,
        letters: &mut Letters,
        monitor: MonitorId,
        passed: Range<usize>,
        relation: Dominance,
    ) -> Limited<()> {
        let goals = &self.monitors[monitor].goals;
        let diagrams = &mut self.encoding.diagrams;
        for at in passed.clone() {
            if let Goal::Recurring { met, .. } = goals[at] {
                let met = diagrams.cofactor(met, letters.fixed)?;
                letters.set = diagrams.and(letters.set, met)?;
            }
        }
        if relation == Dominance::Exact
            && let Some(&Goal::Recurring { met, .. }) = goals.get(passed.end)
        {
            let met = diagrams.cofactor(met, letters.fixed)?;
            letters.set = diagrams.minus(letters.set, met)?;
        }
        Ok(())
    }

    /// Keeps the letters whose derivative of `unfolded` is within the bounds of `folded`.
    fn bound(
        &mut self,
        letters: &mut Letters,
        unfolded: Bdd,
        folded: Bdd,
        bounds: Bounds,
    ) -> Limited<()> {
        let Encoding {
            atoms, diagrams, ..
        } = &mut self.encoding;
        let derivatives = diagrams.cofactor(unfolded, letters.fixed)?;
        if bounds.at_least_as_true {
            let less_true = diagrams.minus_exists(folded, derivatives, *atoms)?;
            letters.set = diagrams.minus(letters.set, less_true)?;
        }
        if bounds.at_most_as_true {
            let truer = diagrams.minus_exists(derivatives, folded, *atoms)?;
            letters.set = diagrams.minus(letters.set, truer)?;
        }
        Ok(())
    }

    /// The letters that do not make a residual false.
    pub(super) fn surviving(&mut self, residual: Bdd) -> Limited<Bdd> {
        if let Some(&letters) = self.survivors.get(&residual) {
            return Ok(letters);
        }
        let letters = self
            .encoding
            .diagrams
            .exists(residual, self.encoding.atoms)?;
        self.survivors.insert(residual, letters);
        Ok(letters)
    }

    /// The letters that decide the master formula of a state.
    pub(super) fn decisive_letters(&mut self, state: StateId) -> Limited<Decisive> {
        let mut of_monitors = FxHashMap::default();
        for at in 0..self.slots(state).len() {
            let (slot, current) = self.monitor_at(state, at);
            let fatal = !self.surviving(current.residual)?;
            let mut winning = Bdd::FALSE;
            if self.monitors[slot.monitor].can_finish() {
                winning = self
                    .encoding
                    .diagrams
                    .forall(current.residual, self.encoding.atoms)?;
            }
            of_monitors.insert(variable(slot.monitor), Decisive { fatal, winning });
        }

        // The condition is evaluated from the bottom up.
        let condition = self.condition(state);
        let logic = &self.conditions.diagrams;
        let mut nodes = logic.nodes(&[condition]);
        nodes.sort_by_key(|&node| Reverse(logic.top(node)));
        let constant = |value: Bdd| {
            (
                value,
                Decisive {
                    fatal: !value,
                    winning: value,
                },
            )
        };
        let mut of_nodes = FxHashMap::from_iter([Bdd::FALSE, Bdd::TRUE].map(constant));
        for node in nodes {
            let (monitor, low, high) = logic.branch(node);
            let [low, high] = [of_nodes[&low], of_nodes[&high]];
            let test = of_monitors[&monitor];
            let diagrams = &mut self.encoding.diagrams;
            let fatal = test.select(low.fatal, high.fatal, diagrams)?;
            let winning = test.select(low.winning, high.winning, diagrams)?;
            of_nodes.insert(node, Decisive { fatal, winning });
        }
        Ok(of_nodes[&condition])
    }
}

impl Decisive {
    /// The letters in the set for the value that they give the formula, or in both if they give none.
    fn select(self, if_false: Bdd, if_true: Bdd, diagrams: &mut Diagrams) -> Limited<Bdd> {
        let false_is_covered = diagrams.or(if_false, self.winning)?;
        let unless_fatal = diagrams.and(if_true, false_is_covered)?;
        diagrams.ite(!self.fatal, unless_fatal, if_false)
    }
}
