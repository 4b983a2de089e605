//! Keeping the signals that a circuit drives within their types.
//!
//! The game lets the system drive anything once an assumption has failed, an input has had a spare code,
//! or a finite trace has ended. A strict game lets the environment do so once the system has broken its
//! rule. Putting the lowest value in the place of a spare code changes no other play.

use rustc_hash::FxHashMap;

use crate::circuit::{Aig, Builder, Gates, Wire};
use crate::spec::{Section, Side, Specification, bit_of};

/// Whether a side keeps to its ranges in every play that it wins.
fn is_always_in_range(side: Side, spec: &Specification) -> bool {
    let Specification {
        contract, signals, ..
    } = spec;
    let has_ranges = |side| contract.ranges_of(side, signals).next().is_some();
    let mut sections = contract
        .statements
        .iter()
        .map(|statement| statement.section);
    let is_unconditional = match side {
        Side::Input => !contract.strict,
        Side::Output => {
            sections.all(|section| section == Section::Guarantee)
                && !has_ranges(Side::Input)
                && !spec.is_finite()
        }
    };
    is_unconditional || !has_ranges(side)
}

pub fn with_values_in_range(aig: Aig, side: Side, spec: &Specification) -> Aig {
    if is_always_in_range(side, spec) {
        return aig;
    }
    let signals = &spec.signals;
    let mut builder = Builder::new(aig.inputs, aig.latches.len());
    let inputs = (0..aig.inputs).map(|at| aig.input(at));
    let outputs = builder.insert(&aig, inputs, 0);
    let mut gates = Gates::new(&spec.formulas);
    gates.signals.extend(signals.of(side).zip(outputs));
    let mut wires = gates.signals.clone();
    for range in spec.contract.ranges_of(side, signals) {
        let is_in_range = gates.wire(range.holds, &mut builder);
        for (place, bit) in range.bits.iter().enumerate() {
            let lowest = Wire::constant(bit_of(range.lowest, place));
            wires.insert(*bit, builder.ite(is_in_range, wires[bit], lowest));
        }
    }
    // A strict game is over at the first spare code, so a latch may as well remember the corrected value.
    // Then it is the past of a signal, which a check has to keep anyway.
    if spec.contract.strict {
        let corrected = |signal| (gates.signals[&signal], wires[&signal]);
        let corrected = FxHashMap::from_iter(signals.of(side).map(corrected));
        for next in &mut builder.aig.latches {
            let is_constant = next.node() == Wire::FALSE.node();
            if let Some(&wire) = corrected.get(next).filter(|_| !is_constant) {
                *next = wire;
            }
        }
    }
    builder.aig.outputs = signals.of(side).map(|signal| wires[&signal]).collect();
    builder.aig.pruned()
}
