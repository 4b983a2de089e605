//! Choosing the variable order: a few guesses, improved by sifting while the monitors are large.
//! Any order is sound.

use super::encoding::{Encoding, Role};
use super::monitor::{Monitor, MonitorId};
use super::structure::Structure;
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited, attempt};
use crate::index::{IndexVec, Interner};
use crate::ltl::{Formula, Formulas, Guess, Signal, View, order};

/// Monitors of fewer nodes than this are good enough.
const SMALL: usize = if cfg!(test) { 8 } else { 3000 };
const FIRST_FUEL: u64 = 1 << 17;
/// The work of one round of sifting, while the monitors cannot be built at all.
const SIFTING_FUEL: u64 = 1 << 22;

pub type Monitors = IndexVec<MonitorId, Monitor>;

/// The monitors under one order, as far as they could be built.
struct Layout {
    order: Vec<Formula>,
    encoding: Encoding,
    monitors: Option<Monitors>,
    roots: Vec<Bdd>,
    size: usize,
}

struct Builder<'a, R> {
    formulas: &'a mut Formulas,
    structure: &'a Structure,
    role: R,
    budget: &'a Budget,
}

pub fn lay_out(
    formulas: &mut Formulas,
    structure: &Structure,
    role: impl Fn(Signal) -> Role,
    reorder: bool,
    budget: &Budget,
) -> Limited<(Encoding, Monitors)> {
    let conjuncts: Vec<_> = structure.components.iter().flatten().copied().collect();
    let guesses = [Guess::Appearance, Guess::Interleaved]
        .into_iter()
        .take(1 + usize::from(reorder));
    let mut orders: Vec<_> = guesses
        .map(|guess| order(formulas, &conjuncts, guess))
        .collect();
    if let Some(is_last) = structure.is_last {
        for order in &mut orders {
            let atoms = [is_last]
                .into_iter()
                .chain(order.iter().map(|atom| atom.stored()));
            *order = Interner::from_iter(atoms).into_iter().collect();
        }
    }
    orders.dedup();
    let (mut fuel, mut builder) = (
        if reorder { FIRST_FUEL } else { u64::MAX },
        Builder {
            formulas,
            structure,
            role,
            budget,
        },
    );
    let mut best: Option<Layout> = None;
    loop {
        let before = best.as_ref().map_or(usize::MAX, |best| best.size);
        let mut layouts = orders
            .into_iter()
            .map(|order| builder.build(order, fuel))
            .collect::<Limited<Vec<_>>>()?;
        layouts.extend(best.take());
        layouts.sort_by_key(|layout| (layout.monitors.is_none(), layout.size));
        let affordable = budget.fuel_left() > 4 * SIFTING_FUEL;
        if layouts[0].monitors.is_some() {
            layouts.truncate(1);
            if !(reorder
                && affordable
                && layouts[0].size > SMALL
                && layouts[0].size < before / 4 * 3)
            {
                let Layout {
                    mut encoding,
                    monitors,
                    ..
                } = layouts.swap_remove(0);
                encoding.diagrams.budget = budget.clone();
                return Ok((encoding, monitors.unwrap_or_default()));
            }
        }
        orders = layouts
            .iter()
            .map(|layout| {
                if affordable {
                    builder.sifted(
                        layout,
                        if layout.monitors.is_some() {
                            16 * layout.encoding.diagrams.budget.spent()
                        } else {
                            SIFTING_FUEL.max(fuel)
                        },
                    )
                } else {
                    Ok(layout.order.clone())
                }
            })
            .collect::<Limited<_>>()?;
        best = layouts
            .into_iter()
            .next()
            .filter(|layout| layout.monitors.is_some());
        fuel = fuel.saturating_mul(if best.is_some() { 1 } else { 3 });
    }
}

impl<R: Fn(Signal) -> Role> Builder<'_, R> {
    fn build(&mut self, order: Vec<Formula>, fuel: u64) -> Limited<Layout> {
        let mut encoding = Encoding::new(
            self.formulas,
            &order,
            &self.role,
            &self.budget.with_fuel(fuel),
        );
        if let Some(is_last) = self.structure.is_last {
            encoding.end_traces(is_last);
        }
        let mut roots = Vec::new();
        let monitors = self.structure.components.iter().map(|conjuncts| {
            let mut monitor = match encoding.last {
                Some(last) => Monitor::finite(conjuncts[0], last, self.formulas, &mut encoding)?,
                None => Monitor::new(self.formulas, conjuncts, &mut encoding)?,
            };
            roots.extend(monitor.roots());
            roots.push(monitor.all(monitor.start, self.formulas, &mut encoding)?);
            Ok(monitor)
        });
        let monitors = attempt(monitors.collect(), self.budget)?;
        roots.append(&mut encoding.diagrams.unfinished);
        Ok(Layout {
            size: encoding.diagrams.size(&roots),
            order,
            encoding,
            monitors,
            roots,
        })
    }

    fn sifted(&self, layout: &Layout, fuel: u64) -> Limited<Vec<Formula>> {
        // A signal has two variables.
        let widths: Vec<_> = layout
            .order
            .iter()
            .map(|&atom| 1 + usize::from(matches!(self.formulas.view(atom), View::Literal(..))))
            .collect();
        let places =
            layout
                .encoding
                .diagrams
                .sift(&layout.roots, &widths, fuel / 4, self.budget)?;
        Ok(places
            .into_iter()
            .map(|place| layout.order[place])
            .collect())
    }
}
