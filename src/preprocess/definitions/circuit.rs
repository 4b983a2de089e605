//! The gates of some definitions.
//!
//! A wide conjunction takes its most common operands first, so that conjunctions with a common prefix
//! share its gates. The 100 outputs of a priority encoder, `r[i] & !r[0] & … & !r[i-1]`, then take two
//! gates each, and not 50.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{Definitions, Timing};
use crate::circuit::{Block, Builder, Gates};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, View};

/// A conjunction of fewer operands keeps the gates that its text suggests.
const WIDE_CONJUNCTION: usize = 4;

pub fn circuit(definitions: &Definitions, formulas: &mut Formulas) -> Block {
    let values = Vec::from_iter(definitions.values().map(|definition| definition.value));
    let mut sorter = Sorter::new(&values, formulas);
    let values = Vec::from_iter(values.into_iter().map(|value| sorter.sorted(value)));

    let read = values.iter().flat_map(|&value| formulas.signals(value));
    let reads = Interner::from_iter(read.filter(|signal| !definitions.contains_key(signal)));
    let outputs = definitions.iter().zip(values);
    let (latches, wires): (Vec<_>, Vec<_>) =
        outputs.partition(|((_, definition), _)| definition.timing == Timing::NextStep);
    let mut builder = Builder::new(reads.len(), latches.len());
    let mut gates = Gates::new(formulas);
    for (at, &signal) in reads.iter().enumerate() {
        gates.signals.insert(signal, builder.aig.input(at));
    }
    // A latch starts at false, so one that should start at true holds the negation.
    for (at, ((signal, definition), _)) in latches.iter().enumerate() {
        gates.signals.insert(
            **signal,
            builder.aig.latch(at).negated_if(definition.initial),
        );
    }
    for ((&signal, _), value) in wires {
        let wire = gates.wire(value, &mut builder);
        gates.signals.insert(signal, wire);
    }
    for (at, ((_, definition), value)) in latches.into_iter().enumerate() {
        builder.aig.latches[at] = gates
            .wire(value, &mut builder)
            .negated_if(definition.initial);
    }
    builder.aig.outputs = definitions
        .keys()
        .map(|signal| gates.signals[signal])
        .collect();
    Block {
        aig: builder.aig,
        reads: reads.into_iter().collect(),
        drives: definitions.keys().copied().collect(),
    }
}

/// Orders the operands of the wide conjunctions in some formulas.
struct Sorter<'a> {
    formulas: &'a mut Formulas,
    /// In how many of those conjunctions each formula is an operand.
    uses: FxHashMap<Formula, usize>,
    done: FxHashMap<Formula, Formula>,
}

impl<'a> Sorter<'a> {
    fn new(values: &[Formula], formulas: &'a mut Formulas) -> Sorter<'a> {
        let mut uses = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = values.to_vec();
        while let Some(f) = pending.pop().map(Formula::stored) {
            if !seen.insert(f) {
                continue;
            }
            let Some(operands) = wide_operands(f, formulas) else {
                pending.extend(formulas.view(f).operands());
                continue;
            };
            for &operand in &operands {
                *uses.entry(operand).or_default() += 1;
            }
            pending.extend(operands);
        }
        Sorter {
            formulas,
            uses,
            done: FxHashMap::default(),
        }
    }

    fn sorted(&mut self, f: Formula) -> Formula {
        let stored = f.stored();
        if !self.done.contains_key(&stored) {
            let view = match wide_operands(stored, self.formulas) {
                Some(mut operands) => {
                    operands.sort_by_key(|operand| (Reverse(self.uses[operand]), *operand));
                    View::And(operands.into())
                }
                None => self.formulas.view(stored),
            };
            let view = view.map(|operand| self.sorted(operand));
            self.done.insert(stored, self.formulas.build(view));
        }
        self.done[&stored].negated_if(f.is_negated())
    }
}

fn wide_operands(f: Formula, formulas: &Formulas) -> Option<Vec<Formula>> {
    Some(formulas.flatten(f)).filter(|operands| operands.len() >= WIDE_CONJUNCTION)
}
