//! Runs of a circuit, step by step.

use crate::budget::{Budget, Limited};
use crate::circuit::{Controller, Node};
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Lasso, Signal};
use crate::spec::{Side, Signals};

/// A run of a circuit, as far as some signals go.
pub struct Witness {
    pub word: Lasso,
    /// The signals that have a part in it, inputs first. The word's others mean nothing.
    pub signals: Vec<Signal>,
    /// Whether it is a finite trace, or only the start of a run. The word then repeats its last step.
    pub ends: bool,
}

impl Witness {
    /// The same run, as far as some of its signals go. It is often shorter.
    pub fn restricted_to(&self, signals: &[Signal]) -> Witness {
        let mut kept = self.signals.clone();
        kept.retain(|signal| signals.contains(signal));
        let restricted = |letter: &Vec<bool>| {
            let mut own = vec![false; letter.len()];
            kept.iter()
                .for_each(|signal| own[signal.index()] = letter[signal.index()]);
            own
        };
        let word = Lasso {
            letters: self.word.letters.iter().map(restricted).collect(),
            loop_start: self.word.loop_start,
        };
        Witness {
            word: if self.ends { word } else { word.shortened() },
            signals: kept,
            ends: self.ends,
        }
    }
}

/// The run in which the circuit reads the letters of a lasso, one value for each of its inputs.
/// It covers some signals, and those that the circuit reads to drive them.
pub fn replay(
    controller: &Controller,
    reads: &Lasso,
    shown: &[Signal],
    budget: &Budget,
) -> Limited<Witness> {
    let replayer = Replayer::new(controller, shown);
    let aig = &controller.aig;
    let mut position = (0, vec![false; aig.latches.len()]);
    let mut seen = Interner::default();
    let mut letters = Vec::new();
    while seen.insert(position.clone()) {
        let (step, latches) = &mut position;
        letters.push(replayer.step(&reads.letters[*step], latches, budget)?);
        *step = reads.after(*step);
    }
    let loop_start = seen.get_index_of(&position).expect("it has been seen");
    let word = Lasso {
        letters,
        loop_start,
    };
    Ok(Witness {
        word: word.shortened(),
        ends: false,
        signals: replayer.shown_signals(),
    })
}

/// The same for the first steps of a run.
pub fn replay_prefix(
    controller: &Controller,
    reads: Vec<Vec<bool>>,
    shown: &[Signal],
    budget: &Budget,
) -> Limited<Witness> {
    let replayer = Replayer::new(controller, shown);
    let mut latches = vec![false; controller.aig.latches.len()];
    let mut letters = Vec::new();
    for inputs in &reads {
        letters.push(replayer.step(inputs, &mut latches, budget)?);
    }
    Ok(Witness {
        word: Lasso {
            loop_start: letters.len() - 1,
            letters,
        },
        ends: true,
        signals: replayer.shown_signals(),
    })
}

/// The part of a circuit that some signals depend on.
struct Replayer<'a> {
    controller: &'a Controller,
    cone: IndexVec<Node, bool>,
    /// For each signal.
    is_shown: Vec<bool>,
}

impl<'a> Replayer<'a> {
    fn new(controller: &'a Controller, shown: &[Signal]) -> Self {
        let Controller {
            aig, side, spec, ..
        } = controller;
        let mut is_shown = vec![false; spec.signals.names.len()];
        for signal in shown {
            is_shown[signal.index()] = true;
        }
        show_whole_variables(&mut is_shown, &spec.signals);
        let driven = spec.signals.of(*side).zip(&aig.outputs);
        let wanted = driven.filter(|(signal, _)| is_shown[signal.index()]);
        let cone = aig.cone(wanted.map(|(_, &wire)| wire));
        for (at, signal) in spec.signals.of(side.other()).enumerate() {
            is_shown[signal.index()] |= cone[aig.input(at).node()];
        }
        show_whole_variables(&mut is_shown, &spec.signals);
        Replayer {
            controller,
            cone,
            is_shown,
        }
    }

    /// Moves the latches on, and gives the letter of the step.
    fn step(
        &self,
        inputs: &[bool],
        latches: &mut Vec<bool>,
        budget: &Budget,
    ) -> Limited<Vec<bool>> {
        let aig = &self.controller.aig;
        budget.spend(aig.node_count() as u64)?;
        let sources = [false].iter().chain(inputs).chain(&*latches);
        let values = aig.evaluate(sources.copied());
        *latches = self.next_latches(&values);
        Ok(self.letter(inputs, &values))
    }

    fn letter(&self, inputs: &[bool], values: &IndexVec<Node, bool>) -> Vec<bool> {
        let Controller {
            aig, side, spec, ..
        } = self.controller;
        let mut letter = vec![false; self.is_shown.len()];
        for (signal, &value) in spec.signals.of(side.other()).zip(inputs) {
            letter[signal.index()] = value;
        }
        for (signal, wire) in spec.signals.of(*side).zip(&aig.outputs) {
            letter[signal.index()] = self.is_shown[signal.index()] && wire.read(values);
        }
        letter
    }

    /// The latches outside the cone are held still, or they would only make the loop longer.
    fn next_latches(&self, values: &IndexVec<Node, bool>) -> Vec<bool> {
        let aig = &self.controller.aig;
        let latches = aig.latches.iter().enumerate();
        latches
            .map(|(at, next)| self.cone[aig.latch(at).node()] && next.read(values))
            .collect()
    }

    fn shown_signals(&self) -> Vec<Signal> {
        let signals = &self.controller.spec.signals;
        let all = signals.of(Side::Input).chain(signals.of(Side::Output));
        all.filter(|signal| self.is_shown[signal.index()]).collect()
    }
}

fn show_whole_variables(is_shown: &mut [bool], signals: &Signals) {
    for bits in signals.shown_together() {
        let has_part = bits.iter().any(|bit| is_shown[bit.index()]);
        for bit in bits {
            is_shown[bit.index()] = has_part;
        }
    }
}
