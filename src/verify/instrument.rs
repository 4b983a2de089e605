//! Instrumenting a circuit, so that questions about the past and about finite traces become plain LTL.
//!
//! The circuit gets one more output for each past formula, from a temporal tester with one latch
//! (Kesten, Pnueli and Raviv), and one that says that the trace is over. Against a counter-strategy the
//! end of the trace is one more input.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::counter::Countdown;
use super::replay::Witness;
use crate::circuit::{Aig, Builder, Controller, Gates, Wire};
use crate::index::Index;
use crate::ltl::{Formula, Formulas, Past, Signal, Temporal, View};

pub struct Instrumented {
    pub controller: Controller,
    ending: Option<TraceEnd>,
}

#[derive(Clone, Copy)]
struct TraceEnd {
    last: Signal,
    /// True from the step after the first in which `last` is.
    over: Signal,
}

impl Instrumented {
    pub fn new(original: &Controller, formulas: &Formulas) -> Instrumented {
        let Controller {
            spec, side, aig, ..
        } = original;
        let mut signals = spec.signals.revealed();
        let ending = formulas.last().map(|last| TraceEnd {
            last,
            over: signals.fresh(),
        });
        let mut added: Vec<_> = formulas.pasts().map(|(signal, _)| signal).collect();
        added.extend(ending.map(|ending| ending.over));
        for &signal in &added {
            signals.sides[signal] = *side;
        }

        let mut builder = Builder::new(
            signals.of(side.other()).count(),
            aig.latches.len()
                + added
                    .iter()
                    .map(|&signal| width(formulas.past(signal)))
                    .sum::<usize>(),
        );
        let mut gates = Gates::new(formulas);
        for (at, signal) in signals.of(side.other()).enumerate() {
            gates.signals.insert(signal, builder.aig.input(at));
        }
        let read = spec
            .signals
            .of(side.other())
            .map(|signal| gates.signals[&signal]);
        let driven = builder.insert(aig, Vec::from_iter(read), 0);
        gates.signals.extend(spec.signals.of(*side).zip(driven));
        let mut equivalents = EquivalentLatches::new(&builder.aig, aig.latches.len());
        let mut free_latch = aig.latches.len();
        for &signal in &added {
            let at = free_latch;
            free_latch += width(formulas.past(signal));
            let before = builder.aig.latch(at);
            let (now, next) = match (formulas.past(signal), ending) {
                (Some(Past::OnceWithin(a, steps)), _) => {
                    let a = gates.wire(a, &mut builder);
                    let bits = Vec::from_iter((at..free_latch).map(|at| builder.aig.latch(at)));
                    let counter = Countdown { bits, steps };
                    let is_running = counter.is_running(&mut builder);
                    (
                        builder.or(a, is_running),
                        counter.next(a, is_running, &mut builder),
                    )
                }
                (Some(Past::Yesterday(a)), _) => {
                    let a = gates.wire(a, &mut builder);
                    (*equivalents.yesterday.entry(a).or_insert(before), vec![a])
                }
                (Some(Past::Since(a, b)), _) => {
                    let [a, b] = [a, b].map(|operand| gates.wire(operand, &mut builder));
                    let before = *equivalents.since.entry([a, b]).or_insert(before);
                    let goes_on = builder.and(a, before);
                    let holds = builder.or(b, goes_on);
                    (holds, vec![holds])
                }
                (None, Some(TraceEnd { last, .. })) => {
                    (before, vec![builder.or(before, gates.signals[&last])])
                }
                (None, None) => unreachable!("only finite traces can be over"),
            };
            gates.signals.insert(signal, now);
            builder.aig.latches[at..free_latch].copy_from_slice(&next);
        }
        builder.aig.outputs = signals
            .of(*side)
            .map(|signal| gates.signals[&signal])
            .collect();

        let mut controller = original.clone();
        controller.aig = builder.aig.pruned();
        controller.spec.signals = Arc::new(signals);
        Instrumented { controller, ending }
    }

    /// What a run of the larger circuit satisfies iff its trace satisfies a formula. A finite trace has to end.
    pub fn query(&self, f: Formula, formulas: &mut Formulas) -> Formula {
        let Some(TraceEnd { last, over }) = self.ending else {
            return f;
        };
        let is_last = formulas.signal(last);
        let ends = formulas.finally(is_last);
        let is_over = formulas.signal(over);
        let holds = until_over(f, is_over, formulas, &mut FxHashMap::default());
        formulas.and([ends, holds])
    }

    /// A run in the terms of the original. A finite one repeats its last step.
    pub fn original_run(&self, mut run: Witness) -> Witness {
        let Some(TraceEnd { last, over }) = self.ending else {
            return run;
        };
        run.signals.retain(|&signal| signal != over);
        let mut letters = run.word.letters.iter();
        let end = letters.position(|letter| letter[last.index()]);
        let end = end.expect("the query asks for a trace that ends");
        run.word.letters.truncate(end + 1);
        run.word.loop_start = end;
        run.ends = true;
        run
    }
}

/// The latches for a past formula, or else for the end of the trace.
fn width(past: Option<Past>) -> usize {
    match past {
        Some(Past::OnceWithin(.., steps)) => Countdown::width(steps),
        _ => 1,
    }
}

/// Latches of the circuit that keep a past formula by the very same gates. They start at false too,
/// so they are equal to new ones in every step, and serve in their place.
#[derive(Default)]
struct EquivalentLatches {
    /// By the wire of the operand.
    yesterday: FxHashMap<Wire, Wire>,
    /// By those of the two operands.
    since: FxHashMap<[Wire; 2], Wire>,
}

impl EquivalentLatches {
    fn new(aig: &Aig, latches: usize) -> EquivalentLatches {
        // The operands of a wire that is a conjunction, in both orders.
        let conjuncts = |wire: Wire| {
            let operands = if wire.is_negated() {
                None
            } else {
                aig.operands(wire.node())
            };
            operands.into_iter().flat_map(|[a, b]| [(a, b), (b, a)])
        };
        let mut equivalents = EquivalentLatches::default();
        for (at, &next) in aig.latches[..latches].iter().enumerate() {
            let latch = aig.latch(at);
            equivalents.yesterday.insert(next, latch);
            // The next value has to be `b ∨ (a ∧ latch)`.
            for (not_b, stops) in conjuncts(!next) {
                let mut ways = conjuncts(!stops).chain([(Wire::TRUE, !stops)]);
                if let Some((a, _)) = ways.find(|&(_, held)| held == latch) {
                    equivalents.since.insert([a, !not_b], latch);
                }
            }
        }
        equivalents
    }
}

/// A formula that looks at no step in which the trace is over. Each `X` comes with a test for the last step already.
fn until_over(
    f: Formula,
    is_over: Formula,
    formulas: &mut Formulas,
    done: &mut FxHashMap<Formula, Formula>,
) -> Formula {
    if let Some(known) = done.get(&f.stored()) {
        return known.negated_if(f.is_negated());
    }
    let view = formulas.view(f.stored());
    let result = match view.map(|operand| until_over(operand, is_over, formulas, done)) {
        // Taken apart, so that each rule under a `G` stays a case of its own.
        View::Binary(Temporal::Until, Formula::TRUE, goal) => {
            let mut events = Vec::new();
            for rule in formulas.flatten(!goal) {
                let event = formulas.and([!is_over, !rule]);
                events.push(formulas.finally(event));
            }
            formulas.or(events)
        }
        View::Binary(Temporal::Until, a, b) => {
            let in_time = formulas.and([!is_over, b]);
            formulas.binary(Temporal::Until, a, in_time)
        }
        View::Binary(operator, a, b) => {
            let while_alive = formulas.or([is_over, a]);
            formulas.binary(operator, while_alive, b)
        }
        View::Timer(Temporal::Until, a, b, steps) => {
            let in_time = formulas.and([!is_over, b]);
            formulas.timer(Temporal::Until, a, in_time, steps)
        }
        View::Timer(operator, a, b, steps) => {
            let while_alive = formulas.or([is_over, a]);
            formulas.timer(operator, while_alive, b, steps)
        }
        view => formulas.build(view),
    };
    done.insert(f.stored(), result);
    result.negated_if(f.is_negated())
}
