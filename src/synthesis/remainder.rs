//! The game that remains when a circuit drives some of the outputs, and the system picks the others.
//!
//! The circuit becomes more guarantees: its latches are hidden outputs that the system must keep
//! rightly, and each output that it drives must equal its gate.

use std::sync::Arc;

use crate::budget::{Budget, Limited, Stop};
use crate::circuit::{Controller, Node};
use crate::engine::{Context, Settings};
use crate::index::IndexVec;
use crate::ltl::Formula;
use crate::portfolio::solve;
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

/// A bound on the depth of any recursion in that game.
pub fn levels_with(circuit: &Controller) -> usize {
    /// The formulas that a gate, a latch or an output adds.
    const PER_NODE: usize = 6;
    circuit.spec.levels() + PER_NODE * (circuit.aig.node_count() + circuit.aig.outputs.len())
}

/// Whether the system can meet a specification while a circuit drives those outputs that it has.
pub fn wins_beside(
    circuit: &Controller,
    spec: &Specification,
    context: &Context,
    budget: &Budget,
) -> Limited<bool> {
    let mut spec = spec.clone();
    let rules = as_rules(circuit, &mut spec)?;
    let formula = spec.formulas.and([spec.formula, rules]);
    let context = context.with(Settings::verdict_only);
    let problem = Problem::of(&spec, formula, &context, budget)?;
    Ok(solve(problem, &context, budget)?.decision.winner == Side::Output)
}

/// What holds of exactly the runs of a circuit. The specification gets a hidden signal for each latch.
fn as_rules(circuit: &Controller, spec: &mut Specification) -> Limited<Formula> {
    let aig = &circuit.aig;
    let ports = &circuit.spec.signals;
    let formulas = &mut spec.formulas;
    let mut nodes = IndexVec::<Node, _>::from_iter([Formula::FALSE]);
    nodes.extend(ports.of(Side::Input).map(|input| formulas.signal(input)));
    for _ in &aig.latches {
        let latch = Arc::make_mut(&mut spec.signals).hide();
        nodes.push(formulas.signal(latch.map_err(|_| Stop::Memory)?));
    }
    for [a, b] in &aig.gates {
        nodes.push(formulas.and([a.read(&nodes), b.read(&nodes)]));
    }

    let mut rules = Vec::new();
    for (at, next) in aig.latches.iter().enumerate() {
        let latch = aig.latch(at).read(&nodes);
        let later = formulas.next(latch);
        let is_right = formulas.iff(later, next.read(&nodes));
        rules.extend([!latch, formulas.globally(is_right)]);
    }
    for (output, wire) in ports.of(Side::Output).zip(&aig.outputs) {
        let output = formulas.signal(output);
        let is_right = formulas.iff(output, wire.read(&nodes));
        rules.push(formulas.globally(is_right));
    }
    Ok(formulas.and(rules))
}
