//! Shrinking one circuit whose states can be listed, with the referee at hand. It wins at all times.

use fastrand::Rng;

use super::draft::Drafter;
use super::judge::Judge;
use super::merge::merge;
use super::prune::prune;
use super::referee::Referee;
use super::resubstitute::Rewirer;
use super::sweep::Sight;
use super::table::TransitionTable;
use super::ties::Ties;
use super::wander::wander;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Aig;
use crate::tuning::Tuning;

/// Each of these steps gets one part in so many of the work that is left.
const PRUNING: u64 = 3;
const MERGING: u64 = 8;
const RECODING: u64 = 4;
/// Rewiring goes on through so many passes that gain nothing.
const IDLE_PASSES: usize = 2;
/// New codes that take this many times the gates of the old ones are not worth rewiring.
const HOPELESS: usize = 4;

/// The circuits that it takes have their ports in the referee's order.
pub struct Polisher {
    pub referee: Referee,
    pub sight: Sight,
    pub tuning: Tuning,
}

impl Polisher {
    /// Cuts, rewires and merges in turn, until none of them gains.
    pub fn polish(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        loop {
            let before = aig.size();
            let allowance = budget.share(PRUNING);
            let judge = Judge::new(aig, self.sight, &mut self.referee, &allowance);
            attempt(
                judge.and_then(|mut judge| prune(aig, &mut judge, rng)),
                budget,
            )?;
            self.rebuild(aig, rng, budget)?;
            if aig.size() >= before {
                return Ok(());
            }
        }
    }

    pub fn wander(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        let mut judge = Judge::new(aig, self.sight, &mut self.referee, budget)?;
        wander(aig, &mut judge, rng)
    }

    /// Rewires a circuit within the freedom that its plays leave, and tries new codes for its machine.
    fn rebuild(&mut self, aig: &mut Aig, rng: &mut Rng, budget: &Budget) -> Limited<()> {
        let product = self.referee.play(aig, budget)?.expect("the circuit wins");
        let (mut machine, codes) = self.referee.machine(&product, budget)?;
        machine.leads = self.sight == Sight::Latches;
        let states = codes.len();
        let mut table = TransitionTable::new(&machine, codes, budget)?;
        Rewirer::new(&mut table, &self.tuning, rng)?.run(aig, IDLE_PASSES)?;
        *aig = aig.pruned();
        // The referee's machine lets its outputs read the inputs, and so would new gates.
        if machine.leads {
            return Ok(());
        }
        merge(&mut machine, Ties::AtRandom(rng), &budget.share(MERGING));
        if machine.states.len() < states || rng.bool() {
            let hopeless = HOPELESS * aig.size() + 1;
            let mut drafter = Drafter {
                rng,
                tuning: &self.tuning,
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
