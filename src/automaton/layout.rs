//! Choosing the variable order: a few guesses, improved by sifting while the monitors are large.
//! Any order is sound.

use super::encoding::{Encoding, Role};
use super::monitor::{Monitor, MonitorId};
use super::structure::Structure;
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, attempt};
use crate::index::{IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Guess, Signal, order};
use crate::techniques::{Technique, Techniques};
use crate::tuning::Tuning;

/// While no order gives the monitors, each round has this many times the work of the last.
const FUEL_GROWTH: u64 = 3;
/// Sifting a half-built layout gets one part in so many of that work,
const SIFTING_SHARE: u64 = 4;
/// and at least this much.
const LEAST_SIFTING_FUEL: u64 = 1 << 20;
/// Sifting a whole one gets this many times the work of building it.
const POLISHING_FACTOR: u64 = 4;
/// An attempt with no more work left does not sift.
const LEAST_FUEL_LEFT: u64 = 1 << 24;
/// Another round of sifting follows one that has left less than this share of the nodes.
const FRUITFUL: f64 = 0.75;

pub type Monitors = IndexVec<MonitorId, Monitor>;

/// The monitors under one order, as far as they could be built.
struct Layout {
    order: Vec<Formula>,
    encoding: Encoding,
    /// None if the work ran out.
    monitors: Option<Monitors>,
    roots: Vec<Bdd>,
    size: usize,
}

struct Builder<'a, R> {
    formulas: &'a mut Formulas,
    structure: &'a Structure,
    role: R,
    /// The work that one layout may take.
    fuel: u64,
    tuning: &'a Tuning,
    budget: &'a Budget,
}

/// The monitors of a structure, under an order that keeps them small.
pub fn lay_out(
    formulas: &mut Formulas,
    structure: &Structure,
    role: impl Fn(Signal) -> Role,
    techniques: Techniques,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<(Encoding, Monitors)> {
    let mut builder = Builder {
        formulas,
        structure,
        role,
        fuel: tuning.first_layout_fuel,
        tuning,
        budget,
    };
    let mut layout = if techniques.has(Technique::Reorder) {
        let mut orders = [Guess::Appearance, Guess::Interleaved]
            .map(|guess| builder.guess(guess))
            .to_vec();
        orders.dedup();
        let first = builder.first_whole(orders)?;
        builder.polished(first)?
    } else {
        builder.fuel = u64::MAX;
        let order = builder.guess(Guess::Appearance);
        builder.build(order)?
    };
    layout.encoding.diagrams.budget = budget.clone();
    Ok((
        layout.encoding,
        layout.monitors.expect("the layout is whole"),
    ))
}

impl<R: Fn(Signal) -> Role> Builder<'_, R> {
    fn guess(&mut self, guess: Guess) -> Vec<Formula> {
        let conjuncts: Vec<_> = self
            .structure
            .components
            .iter()
            .flatten()
            .copied()
            .collect();
        let atoms = order(self.formulas, &conjuncts, guess);
        let Some(is_last) = self.structure.is_last else {
            return atoms;
        };
        // On finite traces an atom and its negation share a variable.
        let stored = atoms.into_iter().map(Formula::stored);
        let distinct: Interner<_> = [is_last].into_iter().chain(stored).collect();
        distinct.into_iter().collect()
    }

    /// Sifts what some orders give with more and more work, until one gives all the monitors.
    fn first_whole(&mut self, mut orders: Vec<Vec<Formula>>) -> Limited<Layout> {
        loop {
            let layouts = orders.into_iter().map(|order| self.build(order));
            let mut layouts = layouts.collect::<Limited<Vec<_>>>()?;
            layouts.sort_by_key(|layout| layout.size);
            if let Some(at) = layouts.iter().position(|layout| layout.monitors.is_some()) {
                return Ok(layouts.swap_remove(at));
            }
            let fuel = LEAST_SIFTING_FUEL.max(self.fuel / SIFTING_SHARE);
            orders = if self.can_afford_sifting() {
                layouts
                    .iter()
                    .map(|layout| self.sifted(layout, fuel))
                    .collect::<Limited<_>>()?
            } else {
                layouts.into_iter().map(|layout| layout.order).collect()
            };
            self.fuel = self.fuel.saturating_mul(FUEL_GROWTH);
        }
    }

    /// Sifts a whole layout for as long as it is large and that gains much.
    fn polished(&mut self, mut best: Layout) -> Limited<Layout> {
        while best.size > self.tuning.small_monitors && self.can_afford_sifting() {
            let building = best.encoding.diagrams.budget.spent();
            let order = self.sifted(&best, POLISHING_FACTOR * building)?;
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
        self.budget.fuel_left() > LEAST_FUEL_LEFT
    }

    fn build(&mut self, order: Vec<Formula>) -> Limited<Layout> {
        let allowance = self.budget.with_fuel(self.fuel);
        let mut encoding = Encoding::new(self.formulas, &order, &self.role, &allowance);
        if let Some(is_last) = self.structure.is_last {
            encoding.end_traces(is_last);
        }
        let mut roots = Vec::new();
        let monitors = attempt(self.monitors(&mut encoding, &mut roots), self.budget)?;
        roots.append(&mut encoding.diagrams.unfinished);
        Ok(Layout {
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
        for conjuncts in &self.structure.components {
            let mut monitor = match encoding.last {
                Some(last) => Monitor::finite(conjuncts[0], last, self.formulas, encoding)?,
                None => Monitor::new(self.formulas, conjuncts, encoding, self.tuning)?,
            };
            roots.extend(monitor.roots());
            roots.push(monitor.all(monitor.start, self.formulas, encoding)?);
            monitors.push(monitor);
        }
        Ok(monitors)
    }

    fn sifted(&self, layout: &Layout, fuel: u64) -> Limited<Vec<Formula>> {
        // A signal has a variable in the letter too.
        let width = |&atom: &Formula| {
            if self.formulas.view(atom).is_temporal() {
                1
            } else {
                2
            }
        };
        let widths: Vec<_> = layout.order.iter().map(width).collect();
        let places = layout
            .encoding
            .diagrams
            .sift(&layout.roots, &widths, fuel, self.budget)?;
        Ok(places
            .into_iter()
            .map(|place| layout.order[place])
            .collect())
    }
}
