//! Sharing the work between the two kinds of cure, and choosing among what they find.

use super::assumptions::{Aim, curing_rules};
use super::judge::Trouble;
use super::numbers::curing_numbers;
use super::refinement::refined;
use super::text::suggestion;
use crate::budget::Budget;
use crate::synthesis::findings::Suggestion;
use crate::synthesis::oracle::Oracle;

const MOST_SUGGESTIONS: usize = 3;
/// Each search gets this much work, and this many times that of the verdict.
const FUEL: u64 = 100_000_000;
const VERDICTS: u64 = 8;
/// The share of the time that is left that goes to the first.
const NUMBERS_TIME: f64 = 0.4;

/// The cures that the work and the time allow to be found.
pub fn cures(oracle: &mut Oracle, trouble: &Trouble, budget: &Budget) -> Vec<Suggestion> {
    let fuel = FUEL + VERDICTS * trouble.solving;
    let allowance = budget.with_time_share(NUMBERS_TIME).with_fuel(fuel);
    let mut found = curing_numbers(oracle, trouble, MOST_SUGGESTIONS, &allowance);
    // There is always room for one assumption.
    let wanted = (MOST_SUGGESTIONS - found.len()).max(1);
    let allowance = budget.with_fuel(fuel);
    let mut assumptions = curing_rules(oracle, trouble, Aim::AllGuarantees, wanted, &allowance);
    if assumptions.is_empty() && found.is_empty() {
        assumptions.extend(refined(oracle, trouble, &allowance).ok().flatten());
    }
    found.truncate(MOST_SUGGESTIONS - assumptions.len());
    found.extend(
        assumptions
            .iter()
            .map(|cure| suggestion(cure, &oracle.spec)),
    );
    found
}
