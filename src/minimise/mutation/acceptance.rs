//! Whether a changed circuit may take the place of a winning one.

use super::checker::ProductChecker;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Aig;
use crate::minimise::causality::Causality;

/// A change that makes the check much harder is unlikely to have made the circuit simpler. So a
/// check may take this many times the work of the first circuit's,
const CHECK_SHARE: u64 = 4;
/// and this much more.
const CHECK_ALLOWANCE: u64 = 20_000;
/// The work of making a changed circuit, for each of its nodes.
const COPYING: u64 = 2;

pub struct Acceptance<'a, 'b> {
    checker: &'a mut ProductChecker<'b>,
    causality: &'a Causality,
    fuel: u64,
    budget: &'a Budget,
}

impl<'a, 'b> Acceptance<'a, 'b> {
    /// For changes to a circuit that wins, and whose own check is within `first_check`.
    pub fn new(
        aig: &Aig,
        causality: &'a Causality,
        checker: &'a mut ProductChecker<'b>,
        first_check: &Budget,
        budget: &'a Budget,
    ) -> Limited<Self> {
        let first = first_check.child();
        checker.winning_product(aig, &first)?;
        Ok(Acceptance {
            checker,
            causality,
            fuel: CHECK_SHARE * first.spent() + CHECK_ALLOWANCE,
            budget,
        })
    }

    /// Whether a circuit has at most this size, reads only what it may, and wins.
    pub fn accepts(&mut self, changed: &Aig, most: usize) -> Limited<bool> {
        self.budget.spend(COPYING * changed.node_count() as u64)?;
        if changed.size() > most || !self.causality.is_kept_by(changed) {
            return Ok(false);
        }
        let product = self
            .checker
            .winning_product(changed, &self.budget.with_fuel(self.fuel));
        Ok(attempt(product, self.budget)?.flatten().is_some())
    }
}
