//! Circuits for a listed strategy: merging its states, encoding them, and mapping that to gates.

use fastrand::Rng;

use super::encode::{self, Codes};
use super::logic::gates;
use super::machine::Machine;
use super::merge::merge;
use super::resubstitute::Rewirer;
use super::table::Table;
use crate::arm::Strategy;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block, Care};

/// One-hot codes are tried for these numbers of states. Fewer have no other codes than binary ones.
const ONE_HOT_STATES: std::ops::RangeInclusive<usize> = 3..=40;
/// Merging states, and the first thorough mapping, each get one part in so many of the work.
const STEP: u64 = 4;
/// Of the encodings, so many of the smallest are rewired.
const FINALISTS: usize = 2;
/// Rewiring a fresh circuit ends with the first pass that gains nothing.
const NO_IDLE_PASSES: usize = 0;

/// How the ties in a draft fall.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    InOrder,
    AtRandom,
}

impl Ties {
    fn breaker(self, rng: &mut Rng) -> Option<&mut Rng> {
        (self == Ties::AtRandom).then_some(rng)
    }
}

/// A circuit within `budget`, which is as small as a little of `optional` makes it.
pub fn first_draft(strategy: &Strategy, optional: &Budget, budget: &Budget) -> Limited<Block> {
    let mut machine = Machine::new(strategy, None, budget)?;
    merge(&mut machine, None, &optional.share(STEP));
    let codes = encode::binary(machine.states.len(), None);
    let mut table = Table::new(&machine, codes, budget)?;
    table.diagrams.budget = optional.share(STEP);
    let aig = gates(&mut table, Care::Thorough, None).or_else(|_| {
        table.diagrams.budget = budget.clone();
        gates(&mut table, Care::Plain, None)
    })?;
    Ok(block(&machine, aig))
}

/// The best of a few encodings of a strategy, unless `allowance` is too little for any.
pub fn draft(
    strategy: &Strategy,
    ties: Ties,
    rng: &mut Rng,
    allowance: &Budget,
    budget: &Budget,
) -> Limited<Option<Block>> {
    let whole = Machine::new(strategy, ties.breaker(rng), allowance);
    let Some(mut whole) = attempt(whole, budget)? else {
        return Ok(None);
    };
    let mut merged = whole.clone();
    merge(&mut merged, ties.breaker(rng), &allowance.share(STEP));

    let states = merged.states.len();
    let mut merged_codes = vec![encode::binary(states, ties.breaker(rng))];
    let mut whole_codes = None;
    if ONE_HOT_STATES.contains(&states) {
        merged_codes.push(encode::one_hot(states));
    }
    if states >= *ONE_HOT_STATES.start() {
        merged_codes.extend(attempt(encode::structured(&mut merged, rng), budget)?);
        whole_codes = attempt(encode::structured(&mut whole, rng), budget)?;
    }
    let mut options: Vec<_> = merged_codes
        .into_iter()
        .map(|codes| (&merged, codes))
        .collect();
    options.extend(whole_codes.map(|codes| (&whole, codes)));

    let mut drafts = Vec::new();
    // The last share is for the rewiring.
    let shares = options.len() + 1;
    for (done, (machine, codes)) in options.into_iter().enumerate() {
        let share = allowance.share((shares - done) as u64);
        drafts.extend(attempt(
            mapped(machine, codes, ties.breaker(rng), &share),
            budget,
        )?);
    }
    drafts.sort_by_key(|(aig, _)| aig.size());
    drafts.truncate(FINALISTS);
    for (aig, table) in &mut drafts {
        table.diagrams.budget = allowance.clone();
        attempt(rewire(aig, table, rng), budget)?;
    }
    let circuits = drafts.into_iter().map(|(aig, _)| aig.pruned());
    Ok(circuits
        .min_by_key(Aig::size)
        .map(|aig| block(&merged, aig)))
}

/// The gates for random binary codes, rewired unless they are more than `hopeless`.
pub fn recoded(
    machine: &Machine,
    hopeless: usize,
    rng: &mut Rng,
    allowance: &Budget,
    budget: &Budget,
) -> Limited<Option<Aig>> {
    let codes = encode::binary(machine.states.len(), Some(rng));
    let Some((mut aig, mut table)) = attempt(mapped(machine, codes, Some(rng), allowance), budget)?
    else {
        return Ok(None);
    };
    if aig.size() <= hopeless {
        attempt(rewire(&mut aig, &mut table, rng), budget)?;
    }
    Ok(Some(aig.pruned()))
}

fn mapped(
    machine: &Machine,
    codes: Codes,
    rng: Option<&mut Rng>,
    budget: &Budget,
) -> Limited<(Aig, Table)> {
    let mut table = Table::new(machine, codes, budget)?;
    let aig = gates(&mut table, Care::Thorough, rng)?;
    Ok((aig, table))
}

fn rewire(aig: &mut Aig, table: &mut Table, rng: &mut Rng) -> Limited<()> {
    Rewirer::new(table, rng)?.run(aig, NO_IDLE_PASSES)
}

fn block(machine: &Machine, aig: Aig) -> Block {
    let ports = machine.ports.iter();
    let reads = ports.clone().filter(|port| !port.driven);
    let drives = ports.filter(|port| port.driven);
    Block {
        aig,
        reads: reads.map(|port| port.signal).collect(),
        drives: drives.map(|port| port.signal).collect(),
    }
}
