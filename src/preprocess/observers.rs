//! Observers: what a formula asks about the inputs alone is answered by small machines of its own.
//!
//! An operand of `↔` that is a Boolean combination of safety formulas over inputs can need
//! exponentially many states. Instead, each safety formula gets an observer whose flag ends up
//! showing its truth, a gate combines the flags, and the formula reads that one signal, knowing
//! only that it settles. Sound because a controller that wins for every settling signal wins for
//! this one; the opposite verdict says nothing.

use std::sync::Arc;

use indexmap::IndexMap;

use super::problem::Problem;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::{Semantics, Side, Signals};

/// Problems whose controllers, each reading what those before it drive, realize the given one.
/// None if there is nothing to observe.
pub fn stages(problem: &Problem) -> Vec<Problem> {
    let mut observed_parts = Observers {
        formulas: problem.formulas.clone(),
        signals: Signals::clone(&problem.signals),
        flags: IndexMap::new(),
    };
    let observed = observed_parts.observed(problem.formula);
    if observed.is_empty() {
        return Vec::new();
    }
    let gates: Vec<_> = observed
        .iter()
        .map(|&operand| observed_parts.gate(operand))
        .collect();
    let observers = observed_parts.observers();

    let Observers {
        mut formulas,
        signals,
        flags,
    } = observed_parts;
    let reading = formulas.replace(problem.formula, |formulas, f| {
        match observed.get_index_of(&f.stored()) {
            Some(at) => Some(gates[at].ends_high.negated_if(f.is_negated())),
            None => (!is_top_level_connective(formulas, f)).then_some(f),
        }
    });
    let observing = formulas.and(observers);
    let combining = formulas.and(gates.iter().map(|gate| gate.rule));
    let settling = formulas.and(gates.iter().map(|gate| gate.settles));
    let main = formulas.implies(settling, reading);

    // The new signals are inputs, except in the stage that drives them.
    let whole = Problem {
        formulas,
        ..problem.clone()
    };
    let stage = |formula, driven: Vec<Signal>, semantics| {
        let mut signals = signals.clone();
        for signal in driven {
            signals.sides[signal] = Side::Output;
        }
        whole.with(formula).played_as(Arc::new(signals), semantics)
    };
    let combined = gates.iter().map(|gate| gate.signal).collect();
    vec![
        stage(observing, flags.into_values().collect(), Semantics::Mealy),
        stage(combining, combined, Semantics::Mealy),
        stage(main, Vec::new(), problem.turns.semantics()),
    ]
}

struct Observers {
    formulas: Formulas,
    signals: Signals,
    /// The flag of each safety formula.
    flags: IndexMap<Formula, Signal>,
}

/// A signal that ends up showing the truth of an operand.
struct Gate {
    signal: Signal,
    /// It combines the flags as the operand combines their formulas.
    rule: Formula,
    settles: Formula,
    ends_high: Formula,
}

impl Observers {
    /// The operands of `↔` in the top Boolean structure that are worth observers.
    fn observed(&mut self, whole: Formula) -> Interner<Formula> {
        let mut observed = Interner::default();
        self.formulas.replace(whole, |formulas, f| {
            if let View::Iff(a, b) = formulas.view(f) {
                let operands = [a, b].into_iter();
                let observable =
                    operands.filter(|&operand| is_observable(formulas, operand, &self.signals));
                observed.extend(observable.map(Formula::stored));
            }
            (!is_top_level_connective(formulas, f)).then_some(f)
        });
        observed
    }

    fn gate(&mut self, operand: Formula) -> Gate {
        let Observers {
            formulas,
            signals,
            flags,
        } = self;
        let combination = formulas.replace(operand, |formulas, f| {
            if is_top_level_connective(formulas, f) {
                return None;
            }
            let safety = if formulas.class(f).safety { f } else { !f };
            let flag = *flags.entry(safety).or_insert_with(|| signals.fresh());
            Some(formulas.signal(flag).negated_if(safety != f))
        });
        let signal = signals.fresh();
        let is_high = formulas.signal(signal);
        let is_right = formulas.iff(is_high, combination);
        let often_high = formulas.recurring(is_high);
        let often_low = formulas.recurring(!is_high);
        Gate {
            signal,
            rule: formulas.globally(is_right),
            settles: !formulas.and([often_high, often_low]),
            ends_high: often_high,
        }
    }

    /// For each flag: it stays high if its formula holds, and else ends up low.
    fn observers(&mut self) -> Vec<Formula> {
        let formulas = &mut self.formulas;
        let mut observers = Vec::new();
        for (&safety, &flag) in &self.flags {
            let is_high = formulas.signal(flag);
            let always_high = formulas.globally(is_high);
            let often_high = formulas.recurring(is_high);
            let if_true = formulas.implies(safety, always_high);
            let only_if_true = formulas.implies(often_high, safety);
            observers.push(formulas.and([if_true, only_if_true]));
        }
        observers
    }
}

/// Whether a formula is a Boolean combination that no few steps settle.
fn is_top_level_connective(formulas: &Formulas, f: Formula) -> bool {
    formulas.view(f).is_connective() && !formulas.class(f).bounded()
}

/// Whether a formula is a Boolean combination of safety formulas over inputs.
fn is_observable(formulas: &Formulas, f: Formula, signals: &Signals) -> bool {
    let is_weak = |part: Formula| {
        let class = formulas.class(part);
        !formulas.view(part).is_temporal() || class.safety || class.cosafety
    };
    let is_input = |signal: Signal| signals.sides[signal] == Side::Input;
    is_top_level_connective(formulas, f)
        && formulas.subformulas(f).into_iter().all(is_weak)
        && formulas.signals(f).into_iter().all(is_input)
}
