//! Shrinking one circuit whose states can be listed, by pruning, resubstitution and re-encoding in turn.
//!
//! The circuit wins at all times, so the search can be stopped anywhere.

use fastrand::Rng;

use super::causality::Causality;
use super::draft::Drafter;
use super::machine::TransitionTable;
use super::machine::merge;
use super::mutation::Acceptance;
use super::mutation::ProductChecker;
use super::mutation::prune;
use super::mutation::random_walk;
use super::resubstitution::Resubstituter;
use super::ties::Ties;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Aig;
use crate::tuning::Tuning;

/// Each of these steps gets one part in so many of the work that is left.
const PRUNING: u64 = 3;
const CHECKING: u64 = 8;
const MERGING: u64 = 8;
const RECODING: u64 = 4;
/// Resubstitution goes on through so many passes that gain nothing.
const IDLE_PASSES: usize = 2;
/// New codes that take this many times the gates of the old ones are not worth resubstitution.
const HOPELESS: usize = 4;

/// The circuits that it takes have the checker's interface.
pub struct LocalSearch<'a> {
    pub checker: ProductChecker<'a>,
    pub causality: Causality,
    pub tuning: &'a Tuning,
}

impl LocalSearch<'_> {
    /// Prunes, resubstitutes and merges in turn, until none of them gains. Each checks the circuit
    /// again and again, so one that takes long to check is abandoned.
    pub fn improve(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        loop {
            let before = aig.size();
            let allowance = budget.share(PRUNING);
            let first_check = budget.share(CHECKING);
            let mut acceptance = Acceptance::new(
                aig,
                &self.causality,
                &mut self.checker,
                &first_check,
                &allowance,
            )?;
            attempt(prune(aig, &mut acceptance, self.tuning, rng), budget)?;
            self.rebuild(aig, rng, budget)?;
            if aig.size() >= before {
                return Ok(());
            }
        }
    }

    pub fn random_walk(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        let mut acceptance =
            Acceptance::new(aig, &self.causality, &mut self.checker, budget, budget)?;
        random_walk(aig, &mut acceptance, rng)
    }

    /// Rebuilds the gates of a circuit within the freedom that its plays leave, and tries new codes for its machine.
    fn rebuild(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        let product = self
            .checker
            .winning_product(aig, budget)?
            .expect("the circuit wins");
        let (mut machine, codes) = self.checker.machine(&product, budget)?;
        let states = codes.len();
        let mut table = TransitionTable::new(&machine, codes, budget)?;
        Resubstituter::new(&mut table, self.tuning, rng)?.run(aig, IDLE_PASSES)?;
        *aig = aig.pruned();
        // The checker's machine allows outputs that depend on the inputs, and new gates might take those.
        if self.causality.has_early_outputs() {
            return Ok(());
        }
        merge(&mut machine, Ties::AtRandom(rng), &budget.share(MERGING));
        if machine.states.len() < states || rng.bool() {
            let hopeless = HOPELESS * aig.size() + 1;
            let mut drafter = Drafter {
                rng,
                tuning: self.tuning,
                allowance: budget.share(RECODING),
                budget,
            };
            let other = drafter.recoded(&machine, hopeless)?;
            if let Some(other) = other.filter(|other| other.size() < aig.size()) {
                *aig = other;
            }
        }
        Ok(())
    }
}
