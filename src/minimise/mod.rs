//! Small circuits. Each part of a victory is minimised by itself, and the parts are wired together.

mod draft;
mod effort;
mod encode;
mod finish;
mod judge;
mod logic;
mod machine;
mod merge;
mod part;
mod polish;
mod product;
mod prune;
mod resubstitute;
mod search;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod wander;

use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
pub use effort::Effort;

use crate::arm::{Context, Phase, Plan, Stage};
use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Block, Controller};
use crate::index::{Index, IndexVec};
use crate::ltl::Signal;
use crate::preprocess::{PastLatches, Problem};
use crate::solve::Victory;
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
    let _timer = context.counters.time(Phase::Controller);
    let shapes: Vec<_> = victory
        .parts
        .iter()
        .map(|(problem, _)| shape(problem))
        .collect();
    // Parts that differ only in their signals' names share one circuit.
    let circuits: DashMap<&str, Arc<OnceLock<_>>> = shapes
        .iter()
        .map(|shape| (shape.as_str(), Arc::default()))
        .collect();
    // The size of a counter-strategy matters little.
    let effort = if victory.winner == Side::Input {
        Effort::Fast
    } else {
        effort
    };
    let fuel = effort.fuel(solving) / circuits.len().max(1) as u64;
    let spare = budget.with_time_share(SPARE_TIME);
    let parts: Vec<(&(Problem, Plan), &String)> = victory.parts.iter().zip(&shapes).collect();
    let mut blocks = context.map(&parts, |&((problem, plan), shape)| {
        let part = part::Part::new(problem, victory.winner, context);
        let shared = circuits
            .get(shape.as_str())
            .map(|entry| entry.clone())
            .unwrap_or_default();
        let aig = shared
            .get_or_init(|| part.circuit(plan, effort, fuel, &spare, budget))
            .clone()?;
        Ok(Block {
            aig,
            reads: part.reads,
            drives: part.drives,
        })
    })?;
    blocks.extend(victory.defined.iter().cloned());
    let spec = spec.played_by(victory.winner);
    let stages = victory.parts.iter().flat_map(|(_, plan)| &plan.stages);
    Ok(Controller {
        aig: wired(&blocks, victory, &spec),
        spec,
        side: victory.winner,
        order: stages.flat_map(Stage::order).collect(),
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

/// The formula of a problem with its signals numbered as it meets them.
fn shape(problem: &Problem) -> String {
    let (mut formulas, mut numbers) = (
        problem.formulas.clone(),
        IndexVec::<Signal, _>::filled(0, problem.signals.names.len()),
    );
    let signals = formulas.signals(problem.formula);
    signals
        .iter()
        .enumerate()
        .for_each(|(at, &signal)| numbers[signal] = at);
    let renamed = formulas.substitute(problem.formula, |formulas, signal| {
        Some(formulas.signal(Signal::new(numbers[signal])))
    });
    let (table, root) = formulas.extract(renamed);
    let nodes: Vec<_> = table
        .subformulas(root)
        .into_iter()
        .map(|part| (part, table.view(part)))
        .collect();
    format!(
        "{:?} {nodes:?}",
        signals
            .iter()
            .map(|&signal| problem.signals.sides[signal])
            .collect::<Vec<_>>()
    )
}
