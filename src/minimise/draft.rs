//! Circuits for a listed strategy: merging its states, encoding them, and mapping that to gates.

use fastrand::Rng;

use super::machine::Machine;
use super::machine::TransitionTable;
use super::machine::gates;
use super::machine::merge;
use super::machine::{Codes, encode};
use super::resubstitution::Resubstituter;
use super::ties::Ties;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Block, Care};
use crate::engine::Transducer;
use crate::tuning::Tuning;

/// One-hot codes are tried for these numbers of states. Fewer have no other codes than binary ones.
const ONE_HOT_STATES: std::ops::RangeInclusive<usize> = 3..=40;
/// Merging states, and the first thorough mapping, each get one part in so many of the work.
const STEP: u64 = 4;
/// Of the encodings, so many of the smallest get resubstitution.
const FINALISTS: usize = 2;
/// Resubstitution in a fresh circuit ends with the first pass that gains nothing.
const NO_IDLE_PASSES: usize = 0;

/// The first draft of a strategy takes no chances, and the later ones differ by them.
#[derive(Clone, Copy)]
pub enum Attempt {
    First,
    Later,
}

impl Attempt {
    fn ties(self, rng: &mut Rng) -> Ties<'_> {
        match self {
            Attempt::First => Ties::InOrder,
            Attempt::Later => Ties::AtRandom(rng),
        }
    }
}

/// A circuit, and what it has to compute.
struct Mapped {
    aig: Aig,
    table: TransitionTable,
}

/// A circuit within `budget`, which is as small as a little of `optional` makes it.
pub fn first_draft(
    strategy: &Transducer,
    tuning: &Tuning,
    optional: &Budget,
    budget: &Budget,
) -> Limited<Block> {
    let mut machine = Machine::new(strategy, Ties::InOrder, budget)?;
    merge(&mut machine, Ties::InOrder, &optional.share(STEP));
    let codes = encode::binary(machine.states.len(), Ties::InOrder);
    let mut table = TransitionTable::new(&machine, codes, budget)?;
    table.diagrams.budget = optional.share(STEP);
    let aig = gates(&mut table, Care::Thorough, Ties::InOrder, tuning).or_else(|_| {
        table.diagrams.budget = budget.clone();
        gates(&mut table, Care::Plain, Ties::InOrder, tuning)
    })?;
    Ok(block(&machine, aig))
}

/// Tries encodings for as long as an allowance lasts.
pub struct Drafter<'a> {
    pub rng: &'a mut Rng,
    pub tuning: &'a Tuning,
    pub allowance: Budget,
    /// The end of this one is an error, and that of the allowance is not.
    pub budget: &'a Budget,
}

impl Drafter<'_> {
    /// The best of a few encodings of a strategy, unless the allowance is too little for any.
    pub fn draft(&mut self, strategy: &Transducer, kind: Attempt) -> Limited<Option<Block>> {
        let whole = Machine::new(strategy, kind.ties(self.rng), &self.allowance);
        let Some(whole) = attempt(whole, self.budget)? else {
            return Ok(None);
        };
        let mut merged = whole.clone();
        merge(
            &mut merged,
            kind.ties(self.rng),
            &self.allowance.share(STEP),
        );

        let encodings = self.encodings(&merged, &whole, kind)?;
        let mut drafts = self.map_each(encodings, kind)?;
        drafts.sort_by_key(|draft| draft.aig.size());
        drafts.truncate(FINALISTS);
        for draft in &mut drafts {
            self.resubstitute(draft)?;
        }
        let circuits = drafts.into_iter().map(|draft| draft.aig.pruned());
        Ok(circuits
            .min_by_key(Aig::size)
            .map(|aig| block(&merged, aig)))
    }

    /// The gates for random binary codes, with resubstitution unless they are more than `hopeless`.
    pub fn recoded(&mut self, machine: &Machine, hopeless: usize) -> Limited<Option<Aig>> {
        let codes = encode::binary(machine.states.len(), Ties::AtRandom(self.rng));
        let mapping = mapped(
            machine,
            codes,
            Ties::AtRandom(self.rng),
            self.tuning,
            &self.allowance,
        );
        let Some(mut draft) = attempt(mapping, self.budget)? else {
            return Ok(None);
        };
        if draft.aig.size() <= hopeless {
            self.resubstitute(&mut draft)?;
        }
        Ok(Some(draft.aig.pruned()))
    }

    /// Merging blurs the facts that structured codes follow, so those are tried on the whole machine too.
    fn encodings<'m>(
        &mut self,
        merged: &'m Machine,
        whole: &'m Machine,
        kind: Attempt,
    ) -> Limited<Vec<(&'m Machine, Codes)>> {
        let states = merged.states.len();
        let mut encodings = vec![(merged, encode::binary(states, kind.ties(self.rng)))];
        if ONE_HOT_STATES.contains(&states) {
            encodings.push((merged, encode::one_hot(states)));
        }
        if states >= *ONE_HOT_STATES.start() {
            for machine in [merged, whole] {
                let codes = attempt(encode::structured(machine, self.rng), self.budget)?;
                encodings.extend(codes.map(|codes| (machine, codes)));
            }
        }
        Ok(encodings)
    }

    /// The encodings get equal shares of the work, and one more share is left for the resubstitution.
    fn map_each(
        &mut self,
        encodings: Vec<(&Machine, Codes)>,
        kind: Attempt,
    ) -> Limited<Vec<Mapped>> {
        let mut shares = encodings.len() as u64 + 1;
        let mut drafts = Vec::new();
        for (machine, codes) in encodings {
            let mapping = mapped(
                machine,
                codes,
                kind.ties(self.rng),
                self.tuning,
                &self.allowance.share(shares),
            );
            drafts.extend(attempt(mapping, self.budget)?);
            shares -= 1;
        }
        Ok(drafts)
    }

    fn resubstitute(&mut self, draft: &mut Mapped) -> Limited<()> {
        draft.table.diagrams.budget = self.allowance.clone();
        let resubstituter = Resubstituter::new(&mut draft.table, self.tuning, self.rng);
        let resubstitution = resubstituter
            .and_then(|mut resubstituter| resubstituter.run(&mut draft.aig, NO_IDLE_PASSES));
        attempt(resubstitution, self.budget)?;
        Ok(())
    }
}

fn mapped(
    machine: &Machine,
    codes: Codes,
    ties: Ties,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<Mapped> {
    let mut table = TransitionTable::new(machine, codes, budget)?;
    let aig = gates(&mut table, Care::Thorough, ties, tuning)?;
    Ok(Mapped { aig, table })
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
