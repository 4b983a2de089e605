//! Gates for a table, one function after another.

use super::table::TransitionTable;
use crate::budget::Limited;
use crate::circuit::{Aig, Builder, Care, Mapper};
use crate::minimise::ties::Ties;
use crate::tuning::Tuning;

/// The outputs take their pick of the don't-cares in turn.
pub fn gates(
    table: &mut TransitionTable,
    care: Care,
    mut ties: Ties,
    tuning: &Tuning,
) -> Limited<Aig> {
    let builder = Builder::new(table.inputs, table.next.len());
    let sources = table.sources.iter().enumerate();
    let wires = sources
        .map(|(at, &variable)| (variable, builder.aig.input(at)))
        .collect();
    let mut mapper = Mapper::new(&mut table.diagrams, builder, wires, tuning);
    let mut order = table.outputs.clone();
    ties.arrange(&mut order);
    let mut allowed = mapper.diagrams.minus(table.reachable, table.forbidden)?;
    for (done, &output) in order.iter().enumerate() {
        let diagrams = &mut *mapper.diagrams;
        let later = diagrams.set(order[done + 1..].iter().copied());
        let (if_false, if_true) = diagrams.cofactors(allowed, output)?;
        let may_be_false = diagrams.exists(if_false, later)?;
        let may_be_true = diagrams.exists(if_true, later)?;
        let must = [
            diagrams.minus(may_be_false, may_be_true)?,
            diagrams.minus(may_be_true, may_be_false)?,
        ];
        let (wire, function) = mapper.function(must, care)?;
        allowed = mapper.diagrams.ite(function, if_true, if_false)?;
        mapper.wires.insert(output, wire);
    }
    let outputs = table.outputs.iter().map(|output| mapper.wires[output]);
    mapper.builder.aig.outputs = outputs.collect();
    for (latch, &must) in table.next.iter().enumerate() {
        mapper.builder.aig.latches[latch] = mapper.function(must, care)?.0;
    }
    Ok(mapper.builder.aig.without_unread_gates())
}
