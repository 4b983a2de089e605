//! Small circuits. Each part of a victory is minimised by itself, and the parts are wired together.

mod draft;
mod effort;
mod encode;
mod express;
mod finish;
mod judge;
mod logic;
mod machine;
mod merge;
mod part;
mod patterns;
mod plays;
mod polish;
mod prune;
mod referee;
mod resubstitute;
mod search;
mod skeleton;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod ties;
mod wander;

use std::sync::{Arc, OnceLock};

pub use self::effort::Effort;
use self::part::Minimiser;
use self::skeleton::Skeleton;
use dashmap::DashMap;

use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Block, Controller};
use crate::engine::{Activity, Component, Context};
use crate::portfolio::Victory;
use crate::preprocess::PastLatches;
use crate::spec::{Side, Specification};

/// The share of the time that is left that may go into a smaller circuit. The rest is for its check.
const SPARE_TIME: f64 = 0.7;

/// The circuit of a victory, which took `solving` units of work.
pub fn build(
    spec: &Specification,
    victory: &Victory,
    effort: Effort,
    solving: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Controller> {
    let _timer = context.counters.time(Activity::Controller);
    let effort = match victory.winner {
        Side::Output => effort,
        // The size of a counter-strategy matters little.
        Side::Input => Effort::Fast,
    };
    let mut blocks = blocks(victory, effort, solving, context, budget)?;
    blocks.extend(victory.defined.iter().cloned());
    let spec = spec.played_by(victory.winner);
    let components = victory
        .parts
        .iter()
        .flat_map(|(_, strategy)| &strategy.components);
    Ok(Controller {
        aig: wired(&blocks, victory, &spec),
        spec,
        side: victory.winner,
        order: components.flat_map(Component::order).collect(),
    })
}

/// The circuit of each part. Parts of one skeleton share theirs.
fn blocks(
    victory: &Victory,
    effort: Effort,
    solving: u64,
    context: &Context,
    budget: &Budget,
) -> Limited<Vec<Block>> {
    let circuits = DashMap::<Skeleton, Arc<OnceLock<Limited<Aig>>>>::new();
    let mut parts = Vec::new();
    for (problem, strategy) in &victory.parts {
        let shared = circuits.entry(Skeleton::of(problem)).or_default().clone();
        parts.push((problem, strategy, shared));
    }
    let fuel = effort.fuel(solving) / circuits.len().max(1) as u64;
    let spare = budget.with_time_share(SPARE_TIME);
    context.map(&parts, |(problem, strategy, shared)| {
        let minimiser = Minimiser::new(problem, victory.winner, context);
        let circuit =
            shared.get_or_init(|| minimiser.circuit(strategy, effort, fuel, &spare, budget));
        Ok(Block {
            aig: circuit.clone()?,
            reads: minimiser.reads,
            drives: minimiser.drives,
        })
    })
}

/// The parts' circuits side by side, with the signals of the specification.
fn wired(blocks: &[Block], victory: &Victory, spec: &Specification) -> Aig {
    let mut reads: Vec<_> = spec.signals.of(victory.winner.other()).collect();
    let drives = spec.signals.of(victory.winner).collect();
    if victory.winner == Side::Input && spec.formulas.pasts().next().is_some() {
        let mut formulas = spec.formulas.clone();
        let past = PastLatches::all(&mut formulas);
        reads.extend(past.next.iter().map(|&(latch, _)| latch));
        let block = Block::wire(blocks, &victory.constants, reads, drives);
        return finish::with_own_past(&block, &past, &formulas);
    }
    let aig = Block::wire(blocks, &victory.constants, reads, drives).aig;
    if spec.is_finite() && victory.winner == Side::Output && spec.leader() == Side::Output {
        return finish::blinded(&aig);
    }
    aig
}
