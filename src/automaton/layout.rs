//! Choosing the variable order: a few guesses, improved by sifting while the monitors are large.
//! Any order is sound.

use super::decomposition::Decomposition;
use super::encoding::Encoding;
use super::monitor::{Monitor, MonitorId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, attempt};
use crate::index::{IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Guess, Signal, order};
use crate::spec::Turn;
use crate::techniques::{Technique, Techniques};
use crate::tuning::Tuning;

/// While no order gives the monitors, each round has this many times the work of the last.
const FUEL_GROWTH: u64 = 3;
/// Sifting a half-built candidate gets one part in so many of that work,
const SIFTING_SHARE: u64 = 4;
/// and at least this much.
const LEAST_SIFTING_FUEL: u64 = 1 << 20;
/// Sifting a whole one gets this many times the work of building it.
const RESIFTING_FACTOR: u64 = 4;

/// Another round of sifting follows one that has left less than this share of the nodes.
const FRUITFUL: f64 = 0.75;

pub type Monitors = IndexVec<MonitorId, Monitor>;

/// The monitors under one order, as far as they could be built.
struct Candidate {
    order: Vec<Formula>,
    encoding: Encoding,
    /// None if the work ran out.
    monitors: Option<Monitors>,
    roots: Vec<Bdd>,
    size: usize,
}

struct OrderSearch<'a, R> {
    formulas: &'a mut Formulas,
    decomposition: &'a Decomposition,
    turn: R,
    /// The work that one candidate may take.
    fuel: u64,
    tuning: &'a Tuning,
    budget: &'a Budget,
}

/// The monitors of a decomposition, under an order that keeps them small.
pub fn lay_out(
    formulas: &mut Formulas,
    decomposition: &Decomposition,
    turn: impl Fn(Signal) -> Turn,
    techniques: Techniques,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<(Encoding, Monitors)> {
    let mut search = OrderSearch {
        formulas,
        decomposition,
        turn,
        fuel: tuning.first_layout_fuel,
        tuning,
        budget,
    };
    let mut candidate = if techniques.has(Technique::Reorder) {
        let mut orders = [Guess::Appearance, Guess::Interleaved]
            .map(|guess| search.guess(guess))
            .to_vec();
        orders.dedup();
        let first = search.first_whole(orders)?;
        search.resifted(first)?
    } else {
        search.fuel = u64::MAX;
        let order = search.guess(Guess::Appearance);
        search.build(order)?
    };
    candidate.encoding.diagrams.budget = budget.clone();
    Ok((
        candidate.encoding,
        candidate.monitors.expect("the candidate is whole"),
    ))
}

impl<R: Fn(Signal) -> Turn> OrderSearch<'_, R> {
    fn guess(&mut self, guess: Guess) -> Vec<Formula> {
        let conjuncts: Vec<_> = self
            .decomposition
            .conjuncts
            .iter()
            .flatten()
            .copied()
            .collect();
        let atoms = order(self.formulas, &conjuncts, guess);
        let Some(is_last) = self.decomposition.is_last else {
            return atoms;
        };
        // On finite traces an atom and its negation share a variable.
        let stored = atoms.into_iter().map(Formula::stored);
        let distinct: Interner<_> = [is_last].into_iter().chain(stored).collect();
        distinct.into_iter().collect()
    }

    /// Sifts what some orders give with more and more work, until one gives all the monitors.
    fn first_whole(&mut self, mut orders: Vec<Vec<Formula>>) -> Limited<Candidate> {
        loop {
            let candidates = orders.into_iter().map(|order| self.build(order));
            let mut candidates = candidates.collect::<Limited<Vec<_>>>()?;
            candidates.sort_by_key(|candidate| candidate.size);
            if let Some(at) = candidates
                .iter()
                .position(|candidate| candidate.monitors.is_some())
            {
                return Ok(candidates.swap_remove(at));
            }
            let fuel = LEAST_SIFTING_FUEL.max(self.fuel / SIFTING_SHARE);
            orders = if self.can_afford_sifting() {
                candidates
                    .iter()
                    .map(|candidate| self.sifted(candidate, fuel))
                    .collect::<Limited<_>>()?
            } else {
                candidates
                    .into_iter()
                    .map(|candidate| candidate.order)
                    .collect()
            };
            self.fuel = self.fuel.saturating_mul(FUEL_GROWTH);
        }
    }

    /// Sifts a whole candidate for as long as it is large and that gains much.
    fn resifted(&mut self, mut best: Candidate) -> Limited<Candidate> {
        while best.size > self.tuning.small_monitors && self.can_afford_sifting() {
            let building = best.encoding.diagrams.budget.spent();
            let order = self.sifted(&best, RESIFTING_FACTOR * building)?;
            let next = self.build(order)?;
            if next.monitors.is_none() || next.size > best.size {
                break;
            }
            let is_fruitful = (next.size as f64) < FRUITFUL * best.size as f64;
            best = next;
            if !is_fruitful {
                break;
            }
        }
        Ok(best)
    }

    fn can_afford_sifting(&self) -> bool {
        self.budget.fuel_left() > self.tuning.least_fuel_for_sifting
    }

    fn build(&mut self, order: Vec<Formula>) -> Limited<Candidate> {
        let allowance = self.budget.with_fuel(self.fuel);
        let mut encoding = Encoding::new(self.formulas, &order, &self.turn, &allowance);
        if let Some(is_last) = self.decomposition.is_last {
            encoding.end_traces(is_last);
        }
        let mut roots = Vec::new();
        let monitors = attempt(self.monitors(&mut encoding, &mut roots), self.budget)?;
        roots.append(&mut encoding.diagrams.unfinished);
        Ok(Candidate {
            size: encoding.diagrams.size(&roots),
            order,
            encoding,
            monitors,
            roots,
        })
    }

    /// Adds the diagrams of each monitor and of its first state to `roots`, even if it is cut short.
    fn monitors(&mut self, encoding: &mut Encoding, roots: &mut Vec<Bdd>) -> Limited<Monitors> {
        let mut monitors = Monitors::default();
        for conjuncts in &self.decomposition.conjuncts {
            let mut monitor = match encoding.last {
                Some(_) => Monitor::finite(conjuncts[0], self.formulas, encoding)?,
                None => Monitor::new(self.formulas, conjuncts, encoding, self.tuning)?,
            };
            roots.extend(monitor.roots());
            roots.push(monitor.residual(monitor.start, self.formulas, encoding)?);
            monitors.push(monitor);
        }
        Ok(monitors)
    }

    fn sifted(&self, candidate: &Candidate, fuel: u64) -> Limited<Vec<Formula>> {
        // A signal has a variable in the letter too.
        let width = |&atom: &Formula| {
            if self.formulas.view(atom).is_temporal() {
                1
            } else {
                2
            }
        };
        let widths: Vec<_> = candidate.order.iter().map(width).collect();
        let places =
            candidate
                .encoding
                .diagrams
                .sift(&candidate.roots, &widths, fuel, self.budget)?;
        Ok(places
            .into_iter()
            .map(|place| candidate.order[place])
            .collect())
    }
}
