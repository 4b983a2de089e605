//! The steps from a formula as it was read to the formula of its game.

use super::fold::fold_future;
use super::memory::{Memory, MemoryBuilder};
use super::past::without_past;
use super::pastify::pastify;
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::ltl::Formula;
use crate::spec::{Signals, Specification};
use crate::techniques::Technique;

/// A formula without past operators and timers, together with the rules for its latches.
pub struct Lowered {
    /// In the table of the memory.
    pub formula: Formula,
    /// Those of the specification, and the latches.
    pub signals: Signals,
    pub memory: Memory,
}

pub fn lower(
    spec: &Specification,
    formula: Formula,
    context: &Context,
    budget: &Budget,
) -> Limited<Lowered> {
    let least_counted = match context.has(Technique::Timers) {
        true => context.tuning.least_counted_steps,
        false => u32::MAX,
    };
    let mut memory = MemoryBuilder::new(spec, least_counted, budget);
    let mut formula = without_past(formula, &mut memory)?;
    formula = memory.formulas.write_out(formula, least_counted, budget)?;
    formula = fold_future(formula, least_counted, &mut memory.formulas);
    formula = pastify(formula, &mut memory)?;

    let (formula, signals, memory) = memory.finish(formula);
    if !signals.counters.is_empty() {
        context.used(Technique::Timers);
    }
    Ok(Lowered {
        formula,
        signals,
        memory,
    })
}
