//! The state variables of a check, and their order.

use rustc_hash::FxHashMap;

use crate::circuit::{Aig, Wire};
use crate::controller::circuit::Controller;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Guess, Signal, View, order};

/// A latch that this many outputs and latches read is part of a state code, and goes to the top.
const CENTRAL_READERS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Item {
    Signal(Signal),
    Latch(usize),
    Promise(Formula),
}

/// The variables of some formulas, and of the part of the circuit that they depend on. A latch
/// that few read goes behind the last variable that it reads.
pub fn items(
    controller: &Controller,
    formulas: &mut Formulas,
    roots: &[Formula],
    guess: Guess,
) -> Interner<Item> {
    let Controller {
        aig, side, spec, ..
    } = controller;
    let outputs: FxHashMap<Signal, Wire> = spec
        .signals
        .of(*side)
        .zip(aig.outputs.iter().copied())
        .collect();
    let reads: Vec<_> = spec.signals.of(side.other()).collect();
    let signals: Interner<Signal> = roots
        .iter()
        .flat_map(|&root| formulas.signals(root))
        .collect();
    let driven: Vec<_> = signals
        .iter()
        .filter_map(|signal| outputs.get(signal).copied())
        .collect();
    let cone = aig.cone(driven.iter().copied(), true);
    let cone_inputs = reads
        .iter()
        .enumerate()
        .filter(|&(at, _)| cone[aig.input(at).node()])
        .map(|(_, &signal)| formulas.signal(signal));
    let roots: Vec<_> = roots.iter().copied().chain(cone_inputs).collect();
    let atoms = order(formulas, &roots, guess);
    let item = |(place, atom)| match formulas.view(atom) {
        View::Literal(signal, _) => (Item::Signal(signal), place + 1),
        _ => (Item::Promise(atom), place + 1),
    };
    let mut places: indexmap::IndexMap<Item, usize> =
        atoms.into_iter().enumerate().map(item).collect();

    let latches: Vec<_> = (0..aig.latches.len())
        .filter(|&at| cone[aig.latch(at).node()])
        .collect();
    let read_by = |wire| sources(aig, &reads, wire);
    let mut readers = FxHashMap::<Item, usize>::default();
    for source in driven
        .into_iter()
        .chain(latches.iter().map(|&at| aig.latches[at]))
        .flat_map(read_by)
    {
        *readers.entry(source).or_default() += 1;
    }
    for at in latches {
        let last = read_by(aig.latches[at])
            .iter()
            .filter_map(|source| places.get(source).copied())
            .max();
        places.insert(
            Item::Latch(at),
            last.filter(|_| readers[&Item::Latch(at)] < CENTRAL_READERS)
                .unwrap_or(0),
        );
    }
    places
        .sorted_by(|_, a, _, b| a.cmp(b))
        .map(|(item, _)| item)
        .collect()
}

/// The inputs and latches that a wire depends on in the same step.
fn sources(aig: &Aig, reads: &[Signal], wire: Wire) -> Vec<Item> {
    let cone = aig.cone([wire], false);
    let all = reads
        .iter()
        .map(|&signal| Item::Signal(signal))
        .chain((0..aig.latches.len()).map(Item::Latch));
    all.zip(cone.iter().skip(1))
        .filter(|&(_, &inside)| inside)
        .map(|(item, _)| item)
        .collect()
}
