//! Past operators, and the end of a finite trace. Both are signals that the table knows the meaning of.
//!
//! A formula with only past and Boolean operators is a function of the trace so far, so it can stand
//! wherever a signal can.
//!
//! A finite trace is read as the infinite one that repeats its last letter, with the signal `last`
//! true from there on. `U`, `W`, `R` and `M` mean the same on both, `X a` is `last ∨ X a`, and `X[!] a` is
//! `¬last ∧ X a`. So every equivalence of LTL holds for the formulas of finite traces too.

use rustc_hash::FxHashSet;

use super::formula::{Formula, Past, Signal, View};
use super::formulas::Formulas;

impl Past {
    pub fn operands(self) -> impl Iterator<Item = Formula> {
        match self {
            Past::Yesterday(a) | Past::OnceWithin(a, _) => [Some(a), None],
            Past::Since(a, b) => [Some(a), Some(b)],
        }
        .into_iter()
        .flatten()
    }
}

impl Formulas {
    /// The signal that is true in the last step, if the traces are finite.
    pub fn last(&self) -> Option<Signal> {
        self.last
    }

    pub fn end_traces(&mut self, last: Signal) {
        self.last = Some(last);
    }

    /// The formula that holds in the last step alone: on infinite traces, never.
    pub fn is_last(&mut self) -> Formula {
        self.last.map_or(Formula::FALSE, |last| self.signal(last))
    }

    pub fn past(&self, signal: Signal) -> Option<Past> {
        self.pasts.get(&signal).copied()
    }

    /// Makes a signal stand for a past formula. Those of its operands have been defined before.
    pub fn define_past(&mut self, signal: Signal, past: Past) {
        self.pasts.insert(signal, past);
    }

    /// All past formulas, each after those in its operands.
    pub fn pasts(&self) -> impl DoubleEndedIterator<Item = (Signal, Past)> {
        self.pasts.iter().map(|(&signal, &past)| (signal, past))
    }

    /// The signals of a formula, and those under its past operators.
    pub fn all_signals(&self, f: Formula) -> Vec<Signal> {
        let mut found = self.signals(f);
        let mut seen = FxHashSet::from_iter(found.iter().copied());
        for (signal, past) in self.pasts().rev() {
            if seen.contains(&signal) {
                let inner = past.operands().flat_map(|operand| self.signals(operand));
                found.extend(inner.filter(|&signal| seen.insert(signal)));
            }
        }
        found
    }

    /// The `a` of `X[!] a`.
    pub fn under_strong_next(&self, f: Formula) -> Option<Formula> {
        let View::And(operands) = self.view(f) else {
            return None;
        };
        let [guard, next] = operands[..] else {
            return None;
        };
        match (self.view(guard), self.view(next)) {
            (View::Literal(signal, false), View::Next(a)) if Some(signal) == self.last => Some(a),
            _ => None,
        }
    }
}
