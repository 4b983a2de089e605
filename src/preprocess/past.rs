//! A game without past operators: the system keeps their latches, as outputs that it must set rightly.
//!
//! Each latch is a function of the earlier steps, so the system can do that whoever moves first. A
//! counter-strategy beats every system, so also the one whose latches are right, and it can compute
//! those for itself. A latch takes the number of the signal that stood for its past formula.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ltl::{Formula, Formulas, Past, Signal};

pub struct PastLatches {
    /// The next value of each latch, over the letter and the latches. They start at false.
    pub next: Vec<(Signal, Formula)>,
    /// The present value of each past formula, over the same.
    values: FxHashMap<Signal, Formula>,
}

impl PastLatches {
    pub fn all(formulas: &mut Formulas) -> PastLatches {
        PastLatches::new(formulas.pasts().collect(), formulas)
    }

    fn new(pasts: Vec<(Signal, Past)>, formulas: &mut Formulas) -> PastLatches {
        let mut latches = PastLatches {
            next: Vec::new(),
            values: FxHashMap::default(),
        };
        for (signal, past) in pasts {
            let next = match past {
                Past::Yesterday(a) => latches.read(a, formulas),
                Past::Since(a, b) => {
                    let held = formulas.signal(signal);
                    let a = latches.read(a, formulas);
                    let b = latches.read(b, formulas);
                    let goes_on = formulas.and([a, held]);
                    let holds = formulas.or([b, goes_on]);
                    latches.values.insert(signal, holds);
                    holds
                }
            };
            latches.next.push((signal, next));
        }
        latches
    }

    fn read(&self, f: Formula, formulas: &mut Formulas) -> Formula {
        formulas.substitute(f, |_, signal| self.values.get(&signal).copied())
    }
}

/// A formula over the latches, together with the rules for setting them.
pub fn without_past(f: Formula, formulas: &mut Formulas) -> Formula {
    let needed = FxHashSet::from_iter(formulas.all_signals(f));
    let pasts = formulas
        .pasts()
        .filter(|(signal, _)| needed.contains(signal));
    let latches = PastLatches::new(pasts.collect(), formulas);
    let mut conjuncts = vec![latches.read(f, formulas)];
    let is_last = formulas.is_last();
    for (signal, next) in latches.next {
        let latch = formulas.signal(signal);
        let later = formulas.next(latch);
        let is_right = formulas.iff(later, next);
        let rule = formulas.or([is_last, is_right]);
        conjuncts.extend([!latch, formulas.globally(rule)]);
    }
    formulas.and(conjuncts)
}
