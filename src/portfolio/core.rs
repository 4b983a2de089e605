//! Cores: the few obligations of the opponent that a winner relies on.
//!
//! Each obligation that can be broken for ever costs a symbolic strategy a counter, and its check a
//! tableau. So where counters would be nested, the circuit is built for a core. The search is the
//! deletion-based one of Cimatti, Roveri, Schuppan and Tchaltsev, with groups that halve as in
//! delta debugging (Zeller and Hildebrandt). We put hard questions off until easy ones have shrunk the core.

use rustc_hash::FxHashMap;

use super::members::solve_variant;
use crate::budget::{Budget, Limited, attempt};
use crate::engine::{Context, Settings};
use crate::ltl::Formula;
use crate::preprocess::{AssumeGuarantee, Problem, Variant};
use crate::spec::Side;

/// The search for a core may take this many times the work of the verdict, and a fixed amount more.
const SEARCH_SHARE: u64 = 2;
/// The questions that were too hard get this many times as much work in the next round.
const FUEL_GROWTH: u64 = 4;

/// Drops members for as long as those left suffice, first in large groups. At the end no single
/// one can go. If a limit stops it, those left still suffice. Each question first gets `fuel`.
pub fn shrink<T: Copy + PartialEq>(
    core: &mut Vec<T>,
    mut fuel: u64,
    budget: &Budget,
    mut suffices: impl FnMut(&[T], &Budget) -> Limited<bool>,
) -> Limited<()> {
    let mut width = core.len();
    let mut needed = Vec::new();
    while core.iter().any(|member| !needed.contains(member)) {
        for group in without(core, &needed).rchunks(width) {
            let rest = without(core, group);
            // A hard question waits until the easy ones have made the core smaller.
            match attempt(suffices(&rest, &budget.with_fuel(fuel)), budget)? {
                Some(true) => *core = rest,
                Some(false) if group.len() == 1 => needed.extend(group),
                _ => budget.check()?,
            }
        }
        if width == 1 {
            fuel = fuel.saturating_mul(FUEL_GROWTH);
        }
        width = width.div_ceil(2);
    }
    Ok(())
}

fn without<T: Copy + PartialEq>(all: &[T], some: &[T]) -> Vec<T> {
    let rest = all.iter().filter(|member| !some.contains(member));
    rest.copied().collect()
}

/// The variant of a problem in which the winner relies only on a core. None if that is no simpler.
/// The problem has taken `solving` units of work.
pub fn core_variant(
    problem: &Problem,
    winner: Side,
    solving: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Variant>> {
    let mut search = CoreSearch {
        contract: AssumeGuarantee::new(problem, winner),
        is_won: FxHashMap::default(),
        context: context.with(Settings::verdict_only),
    };
    let violations = search.contract.violations();
    let mut core = violations.clone();
    let allowance = budget.with_fuel(SEARCH_SHARE * solving + context.tuning.core_fuel);
    let shrinking = shrink(&mut core, solving.max(1), &allowance, |kept, budget| {
        search.wins_without(&without(&violations, kept), budget)
    });
    attempt(shrinking, budget)?;

    let pieces = search.contract.pieces(&without(&violations, &core));
    let is_simpler = pieces.len() != 1 || core.len() < violations.len();
    Ok(is_simpler.then(|| search.contract.variant(&pieces)))
}

struct CoreSearch<'a> {
    contract: AssumeGuarantee,
    is_won: FxHashMap<Formula, bool>,
    context: Context<'a>,
}

impl CoreSearch<'_> {
    fn wins_without(&mut self, dropped: &[Formula], budget: &Budget) -> Limited<bool> {
        for piece in self.contract.pieces(dropped) {
            if !self.is_won.contains_key(&piece) {
                let variant = self.contract.variant(&[piece]);
                let solution = solve_variant(&variant, &self.context, budget)?;
                self.is_won.insert(piece, solution.is_some());
            }
            if !self.is_won[&piece] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
