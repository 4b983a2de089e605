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
    /// Further formulas over the same latches.
    pub companions: Vec<Formula>,
    /// Those of the specification, and the latches.
    pub signals: Signals,
    pub memory: Memory,
}

pub fn lower(
    spec: &Specification,
    formula: Formula,
    companions: &[Formula],
    context: &Context,
    budget: &Budget,
) -> Limited<Lowered> {
    let least_counted = match context.has(Technique::Timers) {
        true => context.tuning.least_counted_steps,
        false => u32::MAX,
    };
    let mut memory = MemoryBuilder::new(spec, least_counted, budget);
    let all_with_latches = |memory: &mut MemoryBuilder| {
        let all = [&formula].into_iter().chain(companions);
        all.map(|&f| with_latches(f, memory))
            .collect::<Limited<Vec<_>>>()
    };
    let mut lowered = all_with_latches(&mut memory)?;
    // Only now is it known which timers can share a counter, and how long that has to be.
    if let Some(planned_steps) = memory.shared_counters() {
        memory = MemoryBuilder::new(spec, least_counted, budget);
        memory.planned_steps = planned_steps;
        lowered = all_with_latches(&mut memory)?;
    }

    let companions = lowered.split_off(1);
    let (formula, signals, memory) = memory.finish(lowered[0], &companions);
    if !signals.counters.is_empty() {
        context.used(Technique::Timers);
    }
    Ok(Lowered {
        formula,
        companions,
        signals,
        memory,
    })
}

fn with_latches(formula: Formula, memory: &mut MemoryBuilder) -> Limited<Formula> {
    let least_counted = memory.least_counted;
    let future = without_past(formula, memory)?;
    let long_timers = memory
        .formulas
        .write_out(future, least_counted, memory.budget)?;
    let folded = fold_future(long_timers, least_counted, &mut memory.formulas);
    pastify(folded, memory)
}
