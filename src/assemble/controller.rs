//! From the strategies of the parts to one circuit with the signals of the specification.

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;

use super::canonical::CanonicalForm;
use super::memory::with_own_memory;
use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Block, Controller, low_unless_driven};
use crate::engine::{Activity, Component, Context};
use crate::minimise::{Effort, Minimiser};
use crate::portfolio::WholeStrategy;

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
    let circuit = |effort| {
        let mut blocks = blocks(whole, effort, solving, context, budget)?;
        blocks.extend(whole.defined.iter().cloned());
        Limited::Ok(wired(&blocks, whole, &spec))
    };
    let mut aig = circuit(Effort::Fast)?;
    // A circuit without gates leaves nothing to search for.
    if effort != Effort::Fast && !aig.gates.is_empty() {
        aig = std::cmp::min_by_key(circuit(effort)?, aig, Aig::size);
    }
    let components = whole
        .parts
        .iter()
        .flat_map(|(_, strategy)| &strategy.components);
    Ok(Controller {
        aig,
        spec,
        side: winner,
        order: components.flat_map(Component::order).collect(),
    })
}

/// The circuit of each part. Parts of one canonical form share theirs.
fn blocks(
    whole: &WholeStrategy,
    effort: Effort,
    solving: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Vec<Block>> {
    let circuits = DashMap::<CanonicalForm, Arc<OnceLock<Limited<Aig>>>>::new();
    let mut parts = Vec::new();
    for (problem, strategy) in &whole.parts {
        let shared = circuits
            .entry(CanonicalForm::of(problem))
            .or_default()
            .clone();
        parts.push((problem, strategy, shared));
    }
    let fuel = effort.fuel(solving) / circuits.len().max(1) as u64;
    let spare = budget.with_time_share(SPARE_TIME);
    context.pool().map(parts, |(problem, strategy, shared)| {
        let minimiser = Minimiser::new(problem, whole.decision.winner, context);
        let circuit =
            shared.get_or_init(|| minimiser.circuit(strategy, effort, fuel, &spare, budget));
        Ok(minimiser.block(circuit.clone()?))
    })
}

/// The blocks side by side, with the signals of the specification.
fn wired(blocks: &[Block], whole: &WholeStrategy, spec: &Specification) -> Aig {
    let winner = whole.decision.winner;
    let mut reads: Vec<_> = spec.signals.of(winner.other()).collect();
    let drives = spec.signals.of(winner).collect();
    // The winner's signals that no part has do not matter. Nor does what a counter-strategy does once
    // the trace has ended, so it may take `last` for low.
    let own = spec
        .signals
        .sides
        .entries()
        .filter(|&(_, &side)| side == winner);
    let latches = whole.memory.next.iter().map(|&(latch, _)| latch);
    let free = own
        .map(|(signal, _)| signal)
        .chain(spec.formulas.last())
        .chain(latches.clone());
    let constants = low_unless_driven(free, blocks, &whole.constants);
    if winner == Side::Output || whole.memory.next.is_empty() {
        return Block::wire(blocks, &constants, reads, drives).aig;
    }
    reads.extend(latches);
    with_own_memory(
        &Block::wire(blocks, &constants, reads, drives),
        &whole.memory,
    )
}
