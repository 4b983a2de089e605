//! A controller or a counter-strategy together with the circuit of the helpers.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::circuit::{Choice, HelperCircuit};
use crate::budget::{Budget, Limited};
use crate::circuit::{Builder, Controller, Wire};
use crate::index::IndexVec;
use crate::ltl::Signal;
use crate::spec::Side;
use crate::tuning::Tuning;

/// A controller that drives the helpers too.
pub struct Completed {
    pub controller: Controller,
    /// Whether the rules left no choice. If they did, other values of the helpers may do better.
    pub is_only_way: bool,
}

/// Completes a controller that hides the helpers.
pub fn with_helpers_driven(
    shown: &Controller,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<Completed> {
    let mut controller = shown.clone();
    let signals = shown.spec.signals.without_helpers(&FxHashSet::default());
    controller.spec.signals = Arc::new(signals);
    let helpers = HelperCircuit::new(&controller.spec, Choice::Lowest, tuning, budget)?;

    let (mut builder, mut wires) = beside(shown, &helpers);
    add_helpers(&helpers, shown, &mut wires, &mut builder);
    let driven = controller.spec.signals.of(Side::Output);
    builder.aig.outputs = driven.map(|signal| wires[signal]).collect();
    controller.aig = builder.aig.pruned().with_twin_latches_merged();
    Ok(Completed {
        controller,
        is_only_way: helpers.defines_all,
    })
}

/// A counter-strategy that computes the defined helpers, and no longer depends on its inputs for them.
///
/// It plays as against a system that keeps their rules. One that does not has lost by then.
pub fn with_helpers_computed(
    mut strategy: Controller,
    tuning: &Tuning,
    budget: &Budget,
) -> Limited<Controller> {
    let signals = &strategy.spec.signals;
    if signals.helpers.is_empty() || !strategy.leads() {
        return Ok(strategy);
    }
    let helpers = HelperCircuit::new(&strategy.spec, Choice::Given, tuning, budget)?;
    let (mut builder, mut wires) = beside(&strategy, &helpers);
    add_helpers(&helpers, &strategy, &mut wires, &mut builder);
    // Its outputs read nothing of their own step, so only its latches change in this second copy.
    let read = signals.of(Side::Output).map(|signal| wires[signal]);
    builder.aig.outputs = builder.insert(&strategy.aig, read, 0);
    strategy.aig = builder.aig.pruned().with_twin_latches_merged();
    Ok(strategy)
}

/// A copy of a circuit with room for the helpers' latches, and the wire of each signal in it.
fn beside(circuit: &Controller, helpers: &HelperCircuit) -> (Builder, IndexVec<Signal, Wire>) {
    let aig = &circuit.aig;
    let mut builder = Builder::new(aig.inputs, aig.latches.len() + helpers.aig.latches.len());
    let copies = builder.copy(aig, (0..aig.inputs).map(|at| aig.input(at)), 0);
    let wires = circuit
        .wires()
        .iter()
        .map(|wire| wire.read(&copies))
        .collect();
    (builder, wires)
}

fn add_helpers(
    helpers: &HelperCircuit,
    circuit: &Controller,
    wires: &mut IndexVec<Signal, Wire>,
    builder: &mut Builder,
) {
    let values = builder.insert(&helpers.aig, wires.iter().copied(), circuit.latches());
    for (signal, value) in wires.indices().zip(values) {
        if circuit.spec.signals.helpers.contains(&signal) {
            wires[signal] = value;
        }
    }
}
