//! The gates that give the status of some formulas in each step.

use super::obligations::{Obligations, Status};
use crate::assemble::{Choice, HelperCircuit};
use crate::budget::{Budget, Limited};
use crate::circuit::{Aig, Builder, Gates, Wire};
use crate::index::IndexVec;
use crate::ltl::{Formula, Signal};
use crate::preprocess::{MemoryBuilder, fold_future, without_past};
use crate::spec::{DONE, Side, Specification, Variable};
use crate::tuning::Tuning;

/// Why a formula has no monitor.
#[derive(Clone, Copy, Debug)]
pub enum Unwatchable {
    TooLarge,
    /// It reads a helper whose value is the system's choice, and which no run shows.
    HiddenChoice,
}

/// The wires of a formula's status.
#[derive(Clone, Copy)]
pub struct Flags {
    pub is_broken: Wire,
    pub is_open: Wire,
}

pub struct MonitorCircuit {
    /// The inputs, the outputs, and on finite traces `__seqdone__`.
    pub reads: Vec<Variable>,
    /// It has no outputs yet.
    builder: Builder,
    /// Those of each formula.
    pub flags: Vec<Result<Flags, Unwatchable>>,
}

impl MonitorCircuit {
    pub fn new(
        spec: &Specification,
        watched: &[Formula],
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<MonitorCircuit> {
        let helpers = match spec.signals.helpers.is_empty() {
            true => None,
            false => Some(HelperCircuit::new(spec, Choice::Lowest, tuning, budget)?),
        };
        let has_choice = helpers.as_ref().is_some_and(|it| it.has_choice);
        let is_helper = |signal: &Signal| spec.signals.helpers.contains(signal);
        let mut memory = MemoryBuilder::new(spec, tuning.least_counted_steps, budget);
        let mut statuses = Vec::new();
        for &f in watched {
            statuses.push(
                if has_choice && spec.formulas.all_signals(f).iter().any(is_helper) {
                    Err(Unwatchable::HiddenChoice)
                } else {
                    status(f, &mut memory, tuning)?.ok_or(Unwatchable::TooLarge)
                },
            );
        }
        let needed = statuses.iter().flatten();
        let needed = Vec::from_iter(needed.flat_map(|it| [it.is_broken, it.is_open]));
        let (_, _, memory) = memory.finish(Formula::TRUE, &needed);

        let mut reads = [spec.input_variables(), spec.output_variables()].concat();
        let last = spec.formulas.last();
        reads.extend(last.map(|last| Variable::of_signal(DONE, last)));
        let read = Vec::from_iter(reads.iter().flat_map(|it| it.bits.iter().copied()));
        let helper_latches = helpers.as_ref().map_or(0, |it| it.aig.latches.len());
        let mut builder = Builder::new(read.len(), memory.next.len() + helper_latches);
        let mut wires = IndexVec::filled(Wire::FALSE, spec.signals.names.len());
        for (at, &signal) in read.iter().enumerate() {
            wires[signal] = builder.aig.input(at);
        }
        if let Some(helpers) = helpers {
            let values = builder.insert(&helpers.aig, wires.iter().copied(), memory.next.len());
            let values = IndexVec::from_iter(values);
            for helper in spec.signals.of(Side::Output).filter(is_helper) {
                wires[helper] = values[helper];
            }
        }

        let mut gates = Gates::new(&memory.formulas);
        gates
            .signals
            .extend(wires.indices().zip(wires.iter().copied()));
        for (at, &(latch, _)) in memory.next.iter().enumerate() {
            gates.signals.insert(latch, builder.aig.latch(at));
        }
        for (at, &(_, next)) in memory.next.iter().enumerate() {
            builder.aig.latches[at] = gates.wire(next, &mut builder);
        }
        let mut flags = |status: Status| Flags {
            is_broken: gates.wire(status.is_broken, &mut builder),
            is_open: gates.wire(status.is_open, &mut builder),
        };
        Ok(MonitorCircuit {
            flags: statuses.into_iter().map(|it| it.map(&mut flags)).collect(),
            reads,
            builder,
        })
    }

    /// A wire that is high if one of some is.
    pub fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.builder.all(wires.into_iter().map(|wire| !wire))
    }

    /// The circuit for some of the wires.
    pub fn with_outputs(&self, outputs: Vec<Wire>) -> Aig {
        let aig = Aig {
            outputs,
            ..self.builder.aig.clone()
        };
        aig.pruned()
    }
}

fn status(f: Formula, memory: &mut MemoryBuilder, tuning: &Tuning) -> Limited<Option<Status>> {
    let future = without_past(f, memory)?;
    // People write timers out, and a counter is smaller than their chain of latches.
    let folded = fold_future(future, tuning.least_counted_steps, &mut memory.formulas);
    Obligations::new(memory, tuning).follow(folded)
}
