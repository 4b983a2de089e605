//! Iterative squaring (Burch, Clarke, McMillan, Dill and Hwang): `2^k` steps of a relation in `k` products.
//!
//! A timer of a day makes a search take 86,400 images, and its relation 17 squarings. The powers of most
//! other relations are huge, so callers give this little work, and else go step by step.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::counters::significances;
use super::relation::Relation;
use super::transitions::System;
use crate::bdd::{Bit, Function, Manager, Substitution, VariableSet};
use crate::budget::Limited;
use crate::index::Index;

/// Each latch has a variable for its value before some steps, between them, and after them.
#[derive(Clone, Copy)]
enum Time {
    Before,
    Between,
    After,
}

const TIMES: [Time; 3] = [Time::Before, Time::Between, Time::After];

fn bit(latch: usize, time: Time) -> Bit {
    Bit::new(TIMES.len() * latch + time as usize)
}

/// Counters that run together differ by the same number after many steps. That takes few nodes only if
/// their bits are interleaved.
fn interleaved_latches(relation: &Relation, system: &System) -> Vec<Bit> {
    let mut latches = relation.nodes.clone();
    latches.retain(|&node| system.netlist.elements[node].is_latch());
    let significances = significances(&latches, &system.netlist);
    latches.sort_by_key(|&latch| {
        let significance = significances.get(&latch).copied().map(Reverse);
        (significance, system.manager.level(system.bit(latch)))
    });
    latches.into_iter().map(|latch| system.bit(latch)).collect()
}

/// A relation between states, in a manager of its own.
pub struct Power {
    manager: Manager,
    /// The system's variable of each latch.
    latches: Vec<Bit>,
    relation: Function,
    before: VariableSet,
    between: VariableSet,
    before_to_between: Substitution,
    after_to_between: Substitution,
    after_to_before: Substitution,
}

impl Power {
    /// The single steps of a relation.
    pub fn new(relation: &Relation, system: &mut System) -> Limited<Power> {
        let latches = interleaved_latches(relation, system);
        let groups = (0..latches.len()).map(|latch| TIMES.map(|time| bit(latch, time)).to_vec());
        let budget = system.manager.budget();
        let mut manager = Manager::new(&Vec::from_iter(groups), system.upkeep, budget);
        let all = |time| Vec::from_iter((0..latches.len()).map(|latch| bit(latch, time)));
        let mut renaming = |from, to| {
            let images = all(to).into_iter().map(|image| manager.literal(image));
            let images = images.collect::<Limited<Vec<_>>>()?;
            manager.substitution(all(from).into_iter().zip(images).collect())
        };
        let mut power = Power {
            before_to_between: renaming(Time::Before, Time::Between)?,
            after_to_between: renaming(Time::After, Time::Between)?,
            after_to_before: renaming(Time::After, Time::Before)?,
            before: manager.set(all(Time::Before)),
            between: manager.set(all(Time::Between)),
            relation: Function::never(),
            manager,
            latches,
        };
        power.relation = power.steps_of(relation, system)?;
        Ok(power)
    }

    fn steps_of(&mut self, relation: &Relation, system: &mut System) -> Limited<Function> {
        let mut images = self.images_of_latches()?;
        let mut conjuncts = Vec::new();
        for (at, &latch) in self.latches.iter().enumerate() {
            let value = system.manager.literal(latch)?;
            let next = system.manager.compose(&value, system.forward)?;
            let variable = system.manager.support(&next)[0];
            let is_negated = system.manager.holds_at_zero(&next);
            let after = self
                .manager
                .literal(bit(at, Time::After))?
                .negated_if(is_negated);
            // The next value of a latch that copies another is that one's variable.
            match images.get(&variable) {
                Some(copied) => conjuncts.push(self.manager.iff(&after, copied)?),
                None => _ = images.insert(variable, after),
            }
        }
        let steps = relation.between_states(&Function::always(), &[], system)?;
        conjuncts.push(self.manager.import(&system.manager, &steps, &images)?);
        self.manager.conjunction(conjuncts)
    }

    fn images_of_latches(&mut self) -> Limited<FxHashMap<Bit, Function>> {
        let image = |(at, &latch)| Ok((latch, self.manager.literal(bit(at, Time::Before))?));
        self.latches.iter().enumerate().map(image).collect()
    }

    fn import(&mut self, states: &Function, system: &System) -> Limited<Function> {
        let images = self.images_of_latches()?;
        self.manager.import(&system.manager, states, &images)
    }

    fn square(&mut self) -> Limited<()> {
        let first = self
            .manager
            .compose(&self.relation, self.after_to_between)?;
        let second = self
            .manager
            .compose(&self.relation, self.before_to_between)?;
        self.relation = self.manager.and_exists(&first, &second, self.between)?;
        Ok(())
    }

    fn image(&mut self, states: &Function) -> Limited<Function> {
        let after = self
            .manager
            .and_exists(states, &self.relation, self.before)?;
        self.manager.compose(&after, self.after_to_before)
    }

    /// Whether every run from some states ends, if that shows within about so many steps.
    pub fn dies_out(mut self, states: &Function, steps: u64, system: &System) -> Limited<bool> {
        let mut frontier = self.import(states, system)?;
        for _ in 0..=steps.ilog2() {
            frontier = self.image(&frontier)?;
            if frontier.is_false() {
                return Ok(true);
            }
            self.square()?;
        }
        Ok(false)
    }

    /// All that some states lead to.
    pub fn reachable(mut self, states: &Function, system: &mut System) -> Limited<Function> {
        // With a step that changes nothing, a power makes any number of steps up to its exponent.
        let mut stays = Vec::new();
        for latch in 0..self.latches.len() {
            let before = self.manager.literal(bit(latch, Time::Before))?;
            let after = self.manager.literal(bit(latch, Time::After))?;
            stays.push(self.manager.iff(&before, &after)?);
        }
        let stays = self.manager.conjunction(stays)?;
        self.relation = self.manager.or(&self.relation, &stays)?;
        let mut all = self.import(states, system)?;
        loop {
            let more = self.image(&all)?;
            if more == all {
                break;
            }
            all = more;
            self.square()?;
        }
        let image = |(at, &latch)| Ok((bit(at, Time::Before), system.manager.literal(latch)?));
        let images = self.latches.iter().enumerate().map(image);
        let images = images.collect::<Limited<_>>()?;
        system.manager.import(&self.manager, &all, &images)
    }
}
