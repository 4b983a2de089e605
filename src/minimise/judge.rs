//! Telling whether a changed circuit may take the place of a winning one.

use super::referee::Referee;
use super::sweep::Sight;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Aig;

/// A change that makes the check much harder is unlikely to have made the circuit simpler. So a
/// check may take this many times the work of the first circuit's,
const CHECK_SHARE: u64 = 4;
/// and this much more.
const CHECK_ALLOWANCE: u64 = 20_000;
/// The work of making a changed circuit, for each of its nodes.
const COPYING: u64 = 2;

pub struct Judge<'a> {
    referee: &'a mut Referee,
    sight: Sight,
    fuel: u64,
    budget: &'a Budget,
}

impl<'a> Judge<'a> {
    /// For changes to a circuit that wins.
    pub fn new(
        aig: &Aig,
        sight: Sight,
        referee: &'a mut Referee,
        budget: &'a Budget,
    ) -> Limited<Judge<'a>> {
        let first = budget.child();
        referee.play(aig, &first)?;
        Ok(Judge {
            referee,
            sight,
            fuel: CHECK_SHARE * first.spent() + CHECK_ALLOWANCE,
            budget,
        })
    }

    /// Whether a circuit has at most this size, reads only what it may, and wins.
    pub fn accepts(&mut self, changed: &Aig, most: usize) -> Limited<bool> {
        self.budget.spend(COPYING * changed.node_count() as u64)?;
        if changed.size() > most || (self.sight == Sight::Latches && reads_inputs(changed)) {
            return Ok(false);
        }
        let plays = self
            .referee
            .play(changed, &self.budget.with_fuel(self.fuel));
        Ok(attempt(plays, self.budget)?.flatten().is_some())
    }
}

/// Whether an output depends on an input of its step.
fn reads_inputs(aig: &Aig) -> bool {
    let is_sighted = aig.dependents(|node| aig.is_input(node));
    aig.outputs.iter().any(|wire| is_sighted[wire.node()])
}
