//! The forms of obligations that one latch or one counter can follow.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::ltl::{Formula, Formulas, Temporal, View};

/// The cases of a disjunction, with `F[0:n] a | F[0:n] b` as `F[0:n](a | b)`, which takes one counter.
pub fn with_deadlines_merged(cases: Vec<Formula>, formulas: &mut Formulas) -> Vec<Formula> {
    let mut events = BTreeMap::<u32, Vec<Formula>>::new();
    let mut merged = Vec::new();
    for case in cases {
        match formulas.view(case) {
            // On finite traces, a timer for the end of the trace makes a deadline weak.
            View::Timer(Temporal::Until, Formula::TRUE, event, steps)
                if formulas.last().is_none() =>
            {
                events.entry(steps).or_default().push(event)
            }
            _ => merged.push(case),
        }
    }
    for (steps, events) in events {
        let any = formulas.or(events);
        merged.push(formulas.within(any, steps));
    }
    merged
}

/// A binary operator, seen as holding one operand until the other stops it.
#[derive(Clone, Copy)]
pub struct Hold {
    pub operator: Temporal,
    pub held: Formula,
    pub stop: Formula,
    /// None if it is unbounded.
    pub steps: Option<u32>,
}

impl Hold {
    pub fn of(view: &View) -> Option<Hold> {
        let (operator, a, b, steps) = match *view {
            View::Binary(operator, a, b) => (operator, a, b, None),
            View::Timer(operator, a, b, steps) => (operator, a, b, Some(steps)),
            _ => return None,
        };
        let (held, stop) = if operator.is_until() { (a, b) } else { (b, a) };
        Some(Hold {
            operator,
            held,
            stop,
            steps,
        })
    }
}

/// The event and the steps of a weak `F[0:n]` on finite traces, which also holds if the trace ends earlier.
pub fn as_weak_deadline(cases: &[Formula], formulas: &mut Formulas) -> Option<(Formula, u32)> {
    let &[happens, ends_early] = cases else {
        return None;
    };
    let View::Timer(Temporal::Until, Formula::TRUE, event, steps) = formulas.view(happens) else {
        return None;
    };
    let is_last = formulas.is_last();
    let is_weak_deadline =
        formulas.class(event).propositional && ends_early == formulas.within(is_last, steps - 1);
    is_weak_deadline.then_some((event, steps))
}

/// The value of a formula on a letter that repeats for ever.
pub fn in_last_step(f: Formula, formulas: &mut Formulas) -> Formula {
    let mut parts = Vec::from_iter(formulas.subformulas(f).into_iter().map(Formula::stored));
    // Operands are stored before their users.
    parts.sort_unstable();
    parts.dedup();
    let mut values = FxHashMap::<Formula, Formula>::default();
    for part in parts {
        let view = formulas
            .view(part)
            .map(|operand| values[&operand.stored()].negated_if(operand.is_negated()));
        let value = match view {
            View::Next(body) => body,
            View::Binary(operator, a, b) | View::Timer(operator, a, b, _) => {
                formulas.timer(operator, a, b, 0)
            }
            view => formulas.build(view),
        };
        values.insert(part, value);
    }
    values[&f.stored()].negated_if(f.is_negated())
}
