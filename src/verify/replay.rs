//! Runs of a circuit, step by step.

use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Wire};
use crate::index::{Index, Interner};
use crate::ltl::{Lasso, Signal};
use crate::spec::Side;

/// A run of a circuit, as far as some signals go.
pub struct Witness {
    pub word: Lasso,
    /// The signals that have a part in it, inputs first. The word's others mean nothing.
    pub signals: Vec<Signal>,
    /// Whether it is a finite trace. The word then repeats its last step.
    pub ends: bool,
}

/// The run in which the circuit reads the letters of a lasso, one value for each of its inputs.
/// It covers some signals, and those that the circuit reads to drive them.
pub fn replay(
    controller: &Controller,
    reads: &Lasso,
    shown: &[Signal],
    budget: &Budget,
) -> Limited<Witness> {
    let Controller {
        aig, side, spec, ..
    } = controller;
    let mut is_shown = vec![false; spec.signals.names.len()];
    for signal in shown {
        is_shown[signal.index()] = true;
    }
    let driven: Vec<(Signal, Wire)> = spec
        .signals
        .of(*side)
        .zip(aig.outputs.iter().copied())
        .collect();
    let wanted = driven.iter().filter(|(signal, _)| is_shown[signal.index()]);
    let cone = aig.cone(wanted.map(|&(_, wire)| wire));
    let read: Vec<_> = spec.signals.of(side.other()).collect();
    for (at, signal) in read.iter().enumerate() {
        is_shown[signal.index()] |= cone[aig.input(at).node()];
    }

    let mut position = (0, vec![false; aig.latches.len()]);
    let mut seen = Interner::default();
    let mut letters = Vec::new();
    while seen.insert(position.clone()) {
        budget.spend(aig.node_count() as u64)?;
        let (step, latches) = &position;
        let values = aig.evaluate(
            [false]
                .iter()
                .chain(&reads.letters[*step])
                .chain(latches)
                .copied(),
        );
        let mut letter = vec![false; is_shown.len()];
        for (signal, &value) in read.iter().zip(&reads.letters[*step]) {
            letter[signal.index()] = value;
        }
        for (signal, wire) in &driven {
            letter[signal.index()] = is_shown[signal.index()] && wire.read(&values);
        }
        letters.push(letter);
        // The latches outside the cone are held still, or they would only make the loop longer.
        let next = aig.latches.iter().enumerate();
        let next = next.map(|(at, next)| cone[aig.latch(at).node()] && next.read(&values));
        position = (reads.after(*step), next.collect());
    }
    let loop_start = seen.get_index_of(&position).expect("it has been seen");
    let all = spec
        .signals
        .of(Side::Input)
        .chain(spec.signals.of(Side::Output));
    Ok(Witness {
        word: Lasso {
            letters,
            loop_start,
        }
        .shortened(),
        ends: false,
        signals: all.filter(|signal| is_shown[signal.index()]).collect(),
    })
}
