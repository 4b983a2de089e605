//! Rounds of drafting and polishing, for the smallest circuit that some strategies can give.

use fastrand::Rng;

use super::draft::{Attempt, Drafter};
use super::effort::Effort;
use super::polish::Polisher;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block};
use crate::engine::{Component, Strategy};
use crate::tuning::Tuning;

/// The drafts of one round get one part in so many of the work that is left.
const DRAFTING: u64 = 3;
/// A draft is polished unless it has this many times the size of the smallest so far,
const PROMISING: f64 = 1.5;
/// and this much more.
const SLACK: usize = 2;
/// A circuit up to this size is small enough for a random walk to find a smaller one.
const WANDERING_SIZE: usize = 14;
/// A walk gets one part in so many of the work that is left.
const WANDERING: u64 = 3;

pub struct Search<'a> {
    /// The smallest circuit so far. Its ports are in the order of the polisher's referee.
    pub best: Block,
    pub strategies: &'a [Strategy],
    /// None if the formula's automaton takes too long to set up, or cannot judge the circuit.
    pub polisher: Option<Polisher>,
    pub rng: Rng,
    pub tuning: &'a Tuning,
}

impl Search<'_> {
    /// Goes on until too many rounds in a row gain nothing.
    pub fn run(&mut self, effort: Effort, budget: &Budget) -> Limited<()> {
        let every_strategy: Vec<_> = self.strategies.iter().collect();
        let first = self.drafts(&every_strategy, Attempt::First, budget)?;
        let first = first.into_iter().min_by_key(Aig::size);
        let mut smallest_draft = first.as_ref().map_or(usize::MAX, Aig::size);
        self.polish(first.filter(|aig| aig.size() <= self.size()), budget)?;

        let mut idle_rounds = 0;
        let mut wandered_from = None;
        while idle_rounds < effort.patience(self.size()) {
            let before = self.size();
            if before <= WANDERING_SIZE && wandered_from.is_none_or(|size| before < size) {
                wandered_from = Some(before);
                self.wander(budget)?;
            }
            let start = self.next_start(&mut smallest_draft, budget)?;
            self.polish(start, budget)?;
            idle_rounds = if self.size() < before {
                0
            } else {
                idle_rounds + 1
            };
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.best.aig.size()
    }

    /// A new draft to polish, if one is promising.
    fn next_start(&mut self, smallest_draft: &mut usize, budget: &Budget) -> Limited<Option<Aig>> {
        let mut some_strategies: Vec<_> = self.strategies.iter().collect();
        some_strategies.retain(|_| self.rng.bool());
        let drafts = self.drafts(&some_strategies, Attempt::Later, budget)?;
        // A large draft of another strategy can end up smallest, so chance often decides.
        if self.rng.bool() {
            return Ok(self.rng.choice(drafts));
        }
        let drafted = drafts.into_iter().min_by_key(Aig::size);
        Ok(drafted.filter(|aig| {
            *smallest_draft = aig.size().min(*smallest_draft);
            aig.size() <= (PROMISING * *smallest_draft as f64) as usize + SLACK
        }))
    }

    /// A circuit for each of some strategies, as far as the work allows.
    fn drafts(
        &mut self,
        strategies: &[&Strategy],
        kind: Attempt,
        budget: &Budget,
    ) -> Limited<Vec<Aig>> {
        let mut drafts = Vec::new();
        for strategy in strategies {
            let mut drafter = Drafter {
                rng: &mut self.rng,
                tuning: self.tuning,
                allowance: budget.share(DRAFTING * self.strategies.len() as u64),
                budget,
            };
            let blocks = strategy.components.iter().map(|component| match component {
                Component::Explicit(transducer) => drafter.draft(transducer, kind),
                Component::Circuit { block, .. } => Ok(Some(block.clone())),
            });
            if let Some(blocks) = blocks.collect::<Limited<Option<Vec<_>>>>()? {
                let Block { reads, drives, .. } = &self.best;
                drafts.push(
                    Block::wire(&blocks, &strategy.constants, reads.clone(), drives.clone()).aig,
                );
            }
        }
        Ok(drafts)
    }

    /// Polishes a circuit, or else the best one again, and keeps it unless it is larger than that.
    fn polish(&mut self, start: Option<Aig>, budget: &Budget) -> Limited<()> {
        let mut aig = start.unwrap_or_else(|| self.best.aig.clone());
        let outcome = match &mut self.polisher {
            Some(polisher) => polisher.polish(&mut aig, &mut self.rng, budget),
            None => Ok(()),
        };
        if aig.size() <= self.size() {
            self.best.aig = aig;
        }
        outcome
    }

    fn wander(&mut self, budget: &Budget) -> Limited<()> {
        if let Some(polisher) = &mut self.polisher {
            let walk = polisher.wander(&mut self.best.aig, &mut self.rng, &budget.share(WANDERING));
            attempt(walk, budget)?;
        }
        Ok(())
    }
}
