//! Local search with random restarts, for the smallest circuit that some strategies can give.
//!
//! Each round starts from a new draft if one is promising, and else from the best circuit so far.

use fastrand::Rng;

use super::draft::{Attempt, Drafter};
use super::effort::Effort;
use super::local_search::LocalSearch;
use super::wiring::Interface;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block};
use crate::engine::{Component, Strategy};
use crate::tuning::Tuning;

/// The drafts of one round get one part in so many of the work that is left.
const DRAFTING: u64 = 3;
/// A draft is improved unless it has this many times the size of the smallest so far,
const PROMISING: f64 = 1.5;
/// and this much more.
const SLACK: usize = 2;
/// A random walk gets one part in so many of the work that is left.
const WALKING: u64 = 3;

pub struct Search<'a> {
    /// The smallest circuit so far. It has the interface of the local search's checker.
    pub best: Block,
    /// That of the part.
    pub interface: &'a Interface,
    pub strategies: &'a [Strategy],
    /// None if the formula's automaton takes too long to set up.
    pub local_search: Option<LocalSearch<'a>>,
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
        self.improve(first.filter(|aig| aig.size() <= self.size()), budget)?;

        let mut idle_rounds = 0;
        let mut walked_from = None;
        while idle_rounds < effort.patience(self.size()) {
            let before = self.size();
            if before <= self.tuning.random_walk_size
                && walked_from.is_none_or(|size| before < size)
            {
                walked_from = Some(before);
                self.random_walk(budget)?;
            }
            let start = self.next_start(&mut smallest_draft, budget)?;
            self.improve(start, budget)?;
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

    /// A new draft to improve, if one is promising.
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
                let joined = self.interface.join(&blocks, strategy);
                drafts.push(Interface::of(&self.best).adapt(joined).aig);
            }
        }
        Ok(drafts)
    }

    /// Improves a circuit, or else the best one again, and keeps it unless it is larger than that.
    fn improve(&mut self, start: Option<Aig>, budget: &Budget) -> Limited<()> {
        let mut aig = start.unwrap_or_else(|| self.best.aig.clone());
        let outcome = match &mut self.local_search {
            Some(local_search) => local_search.improve(&mut aig, &mut self.rng, budget),
            None => Ok(()),
        };
        if aig.size() <= self.size() {
            self.best.aig = aig;
        }
        // Only a listed strategy gives new drafts, which may have fewer states to check.
        let mut components = self
            .strategies
            .iter()
            .flat_map(|strategy| &strategy.components);
        if components.any(|component| matches!(component, Component::Explicit(_))) {
            attempt(outcome, budget)?;
            return Ok(());
        }
        outcome
    }

    fn random_walk(&mut self, budget: &Budget) -> Limited<()> {
        if let Some(local_search) = &mut self.local_search {
            let walk =
                local_search.random_walk(&mut self.best.aig, &mut self.rng, &budget.share(WALKING));
            attempt(walk, budget)?;
        }
        Ok(())
    }
}
