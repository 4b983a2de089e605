//! From the strategies of the parts to one circuit with the signals of the specification.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::FxHashMap;

use super::memory::with_own_memory;
use super::ranges::with_values_in_range;
use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Block, Controller, low_unless_driven};
use crate::engine::{Activity, Component, Context};
use crate::ltl::Signal;
use crate::minimise::{Effort, Minimiser, sweep_component};
use crate::portfolio::WholeStrategy;
use crate::preprocess::{CanonicalForm, Memory, Problem};
use crate::spec::{Side, Specification};

/// The share of the time that is left that may go into a smaller circuit. The rest is for its check.
const SPARE_TIME: f64 = 0.7;

/// The circuit of a strategy, which took `solving` units of work to find.
pub fn assemble(
    spec: &Specification,
    whole: &WholeStrategy,
    effort: Effort,
    solving: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let _timer = context.counters.time(Activity::Controller);
    let winner = whole.decision.winner;
    let effort = match winner {
        Side::Output => effort,
        // The size of a counter-strategy matters little.
        Side::Input => Effort::Fast,
    };
    let spec = spec.played_by(winner);
    let circuit = |effort: Effort| {
        let assembler = Assembler {
            effort,
            context,
            spare: budget.with_time_share(SPARE_TIME),
            budget,
        };
        let blocks = assembler.blocks(whole, effort.fuel(solving))?;
        let mut aig = wired(&blocks, &whole.constants, &whole.memory, winner, &spec);
        if !whole.subproblems.is_empty() {
            // The copies of a circuit often keep the same facts about the signals that they share.
            aig = aig.with_twin_latches_merged();
        }
        Limited::Ok(aig)
    };
    let mut aig = circuit(Effort::Fast)?;
    // Many latches without a gate are delay lines, which leave nothing to search for.
    let is_all_delays = aig.gates.is_empty() && aig.size() > context.tuning.random_walk_size;
    if effort != Effort::Fast && aig.size() > 0 && !is_all_delays {
        aig = std::cmp::min_by_key(circuit(effort)?, aig, Aig::size);
    }
    Ok(Controller {
        aig: with_values_in_range(aig, winner, &spec),
        spec,
        side: winner,
        order: signal_order(whole),
        with_helpers: None,
        import: None,
    })
}

/// The controller that behaves just as the circuit for a whole problem does. All work on the budget so
/// far counts as that of solving.
pub fn assemble_unchanged(
    spec: &Specification,
    problem: &Problem,
    mut component: Component,
    effort: Effort,
    context: &Context,
    budget: &Budget,
) -> Controller {
    let spec = spec.played_by(Side::Output);
    if effort != Effort::Fast {
        let spare = budget.unmetered().with_time_share(SPARE_TIME);
        let allowance = spare.with_fuel(effort.fuel(budget.spent()));
        sweep_component(&mut component, problem, context, &allowance);
    }
    let Component::Circuit { block, order } = component else {
        unreachable!("the symbolic engine lists no states")
    };
    let aig = wired(&[block], &[], &problem.memory, Side::Output, &spec);
    Controller {
        aig: with_values_in_range(aig.with_twin_latches_merged(), Side::Output, &spec),
        spec,
        side: Side::Output,
        order,
        with_helpers: None,
        import: None,
    }
}

/// An order of the signals that has kept diagrams small.
fn signal_order(whole: &WholeStrategy) -> Vec<Signal> {
    let components = whole
        .parts
        .iter()
        .flat_map(|(_, strategy)| &strategy.components);
    let mut order = Vec::from_iter(components.flat_map(Component::order));
    for (first, strategy) in &whole.subproblems {
        let mut own = signal_order(strategy);
        own.extend(first.problem.formulas.signals(first.problem.formula));
        order.extend(&own);
        for renaming in &first.renamings {
            order.extend(renamed(&own, renaming));
        }
    }
    order
}

fn renamed(signals: &[Signal], renaming: &FxHashMap<Signal, Signal>) -> Vec<Signal> {
    let image = |signal| *renaming.get(signal).unwrap_or(signal);
    signals.iter().map(image).collect()
}

struct Assembler<'a> {
    effort: Effort,
    context: &'a Context<'a>,
    /// What may go into a smaller circuit.
    spare: Budget,
    budget: &'a Budget,
}

impl Assembler<'_> {
    /// The circuits of a strategy. Each may read what those before it drive.
    fn blocks(&self, whole: &WholeStrategy, fuel: u64) -> Limited<Vec<Block>> {
        let mut blocks = self.of_parts(whole, fuel)?;
        for (first, strategy) in &whole.subproblems {
            let share = fuel / whole.subproblems.len() as u64;
            let block = self.of_subproblem(&first.problem, strategy, share)?;
            blocks.extend(first.renamings.iter().map(|renaming| Block {
                aig: block.aig.clone(),
                reads: renamed(&block.reads, renaming),
                drives: renamed(&block.drives, renaming),
            }));
            blocks.push(block);
        }
        blocks.extend(whole.defined.iter().cloned());
        Ok(blocks)
    }

    fn of_subproblem(&self, problem: &Problem, whole: &WholeStrategy, fuel: u64) -> Limited<Block> {
        let blocks = self.blocks(whole, fuel)?;
        let drives = problem.signals_of(Side::Output);
        let constants = low_unless_driven(drives.clone(), &blocks, &whole.constants);
        let reads = problem.signals_of(Side::Input);
        Ok(Block::wire(&blocks, &constants, reads, drives))
    }

    /// The circuit of each part. Parts of one canonical form share theirs.
    fn of_parts(&self, whole: &WholeStrategy, fuel: u64) -> Limited<Vec<Block>> {
        let circuits = DashMap::<CanonicalForm, Arc<OnceLock<Limited<Aig>>>>::new();
        let mut parts = Vec::new();
        for (problem, strategy) in &whole.parts {
            let shared = circuits
                .entry(CanonicalForm::of(problem))
                .or_default()
                .clone();
            parts.push((problem, strategy, shared));
        }
        let fuel = fuel / circuits.len().max(1) as u64;
        self.context
            .pool()
            .map(parts, |(problem, strategy, shared)| {
                let minimiser = Minimiser::new(problem, whole.decision.winner, self.context);
                let circuit = shared.get_or_init(|| {
                    minimiser.circuit(strategy, self.effort, fuel, &self.spare, self.budget)
                });
                Ok(minimiser.block(circuit.clone()?))
            })
    }
}

/// The blocks side by side, with the signals of the specification.
fn wired(
    blocks: &[Block],
    constants: &[(Signal, bool)],
    memory: &Memory,
    winner: Side,
    spec: &Specification,
) -> Aig {
    let mut reads: Vec<_> = spec.signals.of(winner.other()).collect();
    let drives = spec.signals.of(winner).collect();
    // The winner's signals that no part has do not matter. Nor does what a counter-strategy does once
    // the trace has ended, so it may take `last` for low.
    let own = spec
        .signals
        .sides
        .entries()
        .filter(|&(_, &side)| side == winner);
    let latches = memory.next.iter().map(|&(latch, _)| latch);
    let free = own
        .map(|(signal, _)| signal)
        .chain(spec.formulas.last())
        .chain(latches.clone());
    let constants = low_unless_driven(free, blocks, constants);
    if winner == Side::Output || memory.next.is_empty() {
        return Block::wire(blocks, &constants, reads, drives).aig;
    }
    reads.extend(latches);
    with_own_memory(&Block::wire(blocks, &constants, reads, drives), memory)
}
