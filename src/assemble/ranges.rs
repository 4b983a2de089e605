//! Keeping the outputs of a controller within their types.
//!
//! The game lets the system drive anything once an assumption has failed, an input has had a spare code,
//! or a finite trace has ended. Putting the lowest value in the place of a spare code changes no other play.

use crate::circuit::{Aig, Builder, Gates, Wire};
use crate::spec::{Section, Side, Specification, bit_of};

pub fn with_outputs_in_range(aig: Aig, spec: &Specification) -> Aig {
    let Specification {
        contract, signals, ..
    } = spec;
    let is_unconditional = contract
        .statements
        .iter()
        .all(|statement| statement.section == Section::Guarantee)
        && contract.ranges_of(Side::Input, signals).next().is_none()
        && !spec.is_finite();
    if is_unconditional || contract.ranges_of(Side::Output, signals).next().is_none() {
        return aig;
    }
    let mut builder = Builder::new(aig.inputs, aig.latches.len());
    let inputs = (0..aig.inputs).map(|at| aig.input(at));
    let outputs = builder.insert(&aig, inputs, 0);
    let mut gates = Gates::new(&spec.formulas);
    gates.signals.extend(signals.of(Side::Output).zip(outputs));
    let mut wires = gates.signals.clone();
    for range in contract.ranges_of(Side::Output, signals) {
        let is_in_range = gates.wire(range.holds, &mut builder);
        for (place, bit) in range.bits.iter().enumerate() {
            let lowest = Wire::constant(bit_of(range.lowest, place));
            wires.insert(*bit, builder.ite(is_in_range, wires[bit], lowest));
        }
    }
    builder.aig.outputs = signals
        .of(Side::Output)
        .map(|signal| wires[&signal])
        .collect();
    builder.aig.pruned()
}
