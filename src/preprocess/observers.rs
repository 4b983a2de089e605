//! Observers: what a formula asks about the inputs alone is answered by small machines of its own.
//!
//! An operand of `↔` that is a Boolean combination of safety formulas over inputs can need
//! exponentially many states. Instead, each safety formula gets an observer whose flag ends up
//! showing its truth, a gate combines the flags, and the formula reads that one signal, knowing
//! only that it settles. Sound because a controller that wins for every settling signal wins for
//! this one; the opposite verdict says nothing.

use std::sync::Arc;

use super::problem::Problem;
use crate::index::Interner;
use crate::ltl::{Formula, Formulas, View};
use crate::spec::{Side, Signals};

/// Problems whose controllers, each reading what those before it drive, realize the given one.
/// None if there is nothing to observe.
pub fn stages(problem: &Problem) -> Vec<Problem> {
    let (mut formulas, mut signals) = (problem.formulas.clone(), Signals::clone(&problem.signals));
    let mut observed = Interner::default();
    let skeleton = |formulas: &Formulas, f| {
        matches!(formulas.view(f), View::And(_) | View::Or(_) | View::Iff(..))
            && !formulas.class(f).bounded()
    };
    formulas.replace(problem.formula, |formulas, f| {
        if let View::Iff(a, b) = formulas.view(f) {
            observed.extend(
                [a, b]
                    .into_iter()
                    .filter(|&operand| is_observable(formulas, operand, &signals))
                    .map(Formula::stored),
            );
        }
        (!skeleton(formulas, f)).then_some(f)
    });
    if observed.is_empty() {
        return Vec::new();
    }
    let (mut flags, mut observers, mut gates, mut settling) = (
        indexmap::IndexMap::new(),
        Vec::new(),
        Vec::new(),
        Vec::new(),
    );
    let mut values = Vec::new();
    for &operand in &observed {
        let combined = formulas.replace(operand, |formulas, f| {
            let safety = f.negated_if(!formulas.class(f).safety);
            let flag = (!skeleton(formulas, f))
                .then(|| *flags.entry(safety).or_insert_with(|| signals.fresh()))?;
            Some(formulas.signal(flag).negated_if(safety != f))
        });
        let signal = signals.fresh();
        let value = formulas.signal(signal);
        let tie = formulas.iff(value, combined);
        let (high, low) = (formulas.recurring(value), formulas.recurring(!value));
        gates.push(formulas.globally(tie));
        settling.push(!formulas.and([high, low]));
        values.push((signal, high));
    }
    for (&safety, &flag) in &flags {
        let flag = formulas.signal(flag);
        let (always, again) = (formulas.globally(flag), formulas.recurring(flag));
        let cases = [
            formulas.implies(safety, always),
            formulas.implies(again, safety),
        ];
        observers.push(formulas.and(cases));
    }
    let reading = formulas.replace(problem.formula, |formulas, f| {
        match observed.get_index_of(&f.stored()) {
            Some(at) => Some(values[at].1.negated_if(f.is_negated())),
            None => (!skeleton(formulas, f)).then_some(f),
        }
    });
    let (observers, gates, settling) = (
        formulas.and(observers),
        formulas.and(gates),
        formulas.and(settling),
    );
    let main = formulas.implies(settling, reading);
    let whole = Problem {
        formulas,
        ..problem.clone()
    };
    let stage = |formula, driven: Vec<_>, leader| {
        let mut signals = signals.clone();
        driven
            .into_iter()
            .for_each(|signal| signals.sides[signal] = Side::Output);
        Problem {
            signals: Arc::new(signals),
            leader,
            ..whole.with(formula)
        }
    };
    let values = values.into_iter().map(|(signal, _)| signal).collect();
    vec![
        stage(observers, flags.into_values().collect(), Side::Input),
        stage(gates, values, Side::Input),
        stage(main, Vec::new(), problem.leader),
    ]
}

fn is_observable(formulas: &Formulas, f: Formula, signals: &Signals) -> bool {
    let temporal =
        |&part: &Formula| matches!(formulas.view(part), View::Next(_) | View::Binary(..));
    let weak = |part: Formula| formulas.class(part).safety || formulas.class(part).cosafety;
    matches!(formulas.view(f), View::And(_) | View::Or(_) | View::Iff(..))
        && !formulas.class(f).bounded()
        && formulas
            .subformulas(f)
            .into_iter()
            .filter(temporal)
            .all(weak)
        && formulas
            .signals(f)
            .into_iter()
            .all(|signal| signals.sides[signal] == Side::Input)
}
