//! Cores: the few obligations of the opponent that a winner relies on.
//!
//! Each one that can be broken for ever costs a strategy a counter, and its check a tableau. So
//! where counters would be nested, the circuit is built for a core.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Limited, attempt};
use crate::engine::{Context, Engine, Strategy};
use crate::ltl::Formula;
use crate::preprocess::{AssumeGuarantee, Problem, Variant};
use crate::spec::Side;
use crate::techniques::Technique;

/// The search for a core may take this many times the work of the verdict,
const SEARCH_SHARE: u64 = 2;
/// and this much more.
const SEARCH_ALLOWANCE: u64 = 4_000_000;
/// The questions that were too hard get this many times as much work in the next round.
const FUEL_GROWTH: u64 = 4;

/// The strategy that a variant gives, if its side wins it.
pub type TryVariant = fn(&Variant, &Context, &Budget) -> Limited<Option<Strategy>>;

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

/// The winner's strategy for a core of a problem that took `solving` units of work. None if that is no simpler.
pub fn plan_for_core(
    problem: &Problem,
    winner: Side,
    solving: u64,
    try_variant: TryVariant,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Strategy>> {
    let building = Context {
        engine: Engine::Symbolic,
        techniques: context.techniques.without(Technique::Cores),
        ..*context
    };
    let mut judge = Judge {
        claim: AssumeGuarantee::new(problem, winner),
        try_variant,
        is_won: FxHashMap::default(),
        context: Context {
            wants_strategy: false,
            ..building
        },
    };
    let violations = judge.claim.violations();
    let mut core = violations.clone();
    let allowance = budget.with_fuel(SEARCH_SHARE * solving + SEARCH_ALLOWANCE);
    let search = shrink(&mut core, solving, &allowance, |kept, budget| {
        judge.wins_without(&without(&violations, kept), budget)
    });
    attempt(search, budget)?;

    let pieces = judge.claim.pieces(&without(&violations, &core));

    if pieces.len() == 1 && core.len() == violations.len() {
        return Ok(None);
    }
    context.used(Technique::Cores);
    try_variant(&judge.claim.variant(&pieces), &building, budget)
}

struct Judge<'a> {
    claim: AssumeGuarantee,
    try_variant: TryVariant,
    is_won: FxHashMap<Formula, bool>,
    context: Context<'a>,
}

impl Judge<'_> {
    fn wins_without(&mut self, dropped: &[Formula], budget: &Budget) -> Limited<bool> {
        for piece in self.claim.pieces(dropped) {
            if !self.is_won.contains_key(&piece) {
                let variant = self.claim.variant(&[piece]);
                let strategy = (self.try_variant)(&variant, &self.context, budget)?;
                self.is_won.insert(piece, strategy.is_some());
            }
            if !self.is_won[&piece] {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
