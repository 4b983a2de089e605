//! Ultimately periodic words, and the semantics of LTL on them.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Temporal, View};
use super::formulas::Formulas;
use crate::index::Index;

#[derive(Debug, Clone)]
pub struct Lasso {
    /// For each step, the value of each signal.
    pub letters: Vec<Vec<bool>>,
    /// The step that follows the last one.
    pub loop_start: usize,
}

impl Lasso {
    #[cfg(test)]
    pub fn random(signals: usize, rng: &mut fastrand::Rng) -> Lasso {
        let length = rng.usize(1..8);
        let letters = (0..length)
            .map(|_| (0..signals).map(|_| rng.bool()).collect())
            .collect();
        Lasso {
            letters,
            loop_start: rng.usize(..length),
        }
    }

    /// The same word, with as short a loop and as short a way into it as can be.
    pub fn shortened(mut self) -> Lasso {
        let cycle = &self.letters[self.loop_start..];
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
        };
        let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
        self.letters.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.letters.last() == self.letters.get(self.loop_start - 1) {
            self.letters.pop();
            self.loop_start -= 1;
        }
        self
    }

    pub fn after(&self, step: usize) -> usize {
        if step + 1 == self.letters.len() {
            self.loop_start
        } else {
            step + 1
        }
    }

    pub fn satisfies(&self, formulas: &Formulas, f: Formula) -> bool {
        self.values(formulas, f, &mut FxHashMap::default())[0]
    }

    /// The value of a formula at each step.
    pub fn values(
        &self,
        formulas: &Formulas,
        f: Formula,
        known: &mut FxHashMap<Formula, Vec<bool>>,
    ) -> Vec<bool> {
        if let Some(values) = known.get(&f) {
            return values.clone();
        }
        let view = formulas.view(f);
        let operands = view.clone().operands().into_iter();
        let operands: Vec<_> = operands
            .map(|operand| self.values(formulas, operand, known))
            .collect();

        if let View::Timer(operator, _, _, steps) = view {
            let values = self.timer_values(operator, &operands[0], &operands[1], steps);
            known.insert(f, values.clone());
            return values;
        }

        // A least fixed point starts from false. Two passes from the back reach it on a lasso.
        let is_least = matches!(view, View::Binary(operator, ..) if operator.is_strong());
        let mut values = vec![!is_least; self.letters.len()];
        let backwards = (0..self.letters.len()).rev();
        for step in backwards.clone().chain(backwards) {
            let later = values[self.after(step)];
            let holds = |operand: usize| operands[operand][step];
            values[step] = match view {
                View::Constant(value) => value,
                View::Literal(signal, value) => self.letters[step][signal.index()] == value,
                View::And(_) => (0..operands.len()).all(holds),
                View::Or(_) => (0..operands.len()).any(holds),
                View::Iff(..) => holds(0) == holds(1),
                View::Next(_) => operands[0][self.after(step)],
                View::Binary(operator, ..) if operator.is_until() => {
                    holds(1) || (holds(0) && later)
                }
                View::Binary(..) => holds(1) && (holds(0) || later),
                View::Timer(..) => unreachable!("timers have been dealt with"),
            };
        }
        known.insert(f, values.clone());
        values
    }

    /// A timer is decided by the first step in which its operands leave it no way to wait, if that
    /// comes in time.
    fn timer_values(&self, operator: Temporal, a: &[bool], b: &[bool], steps: u32) -> Vec<bool> {
        let waits = |step: usize| match operator.is_until() {
            true => a[step] && !b[step],
            false => !a[step] && b[step],
        };
        // For each step, how far away that first step is, and whether it has `b`.
        let mut decisions = vec![None; self.letters.len()];
        let backwards = (0..self.letters.len()).rev();
        for step in backwards.clone().chain(backwards) {
            decisions[step] = match waits(step) {
                true => decisions[self.after(step)].map(|(distance, value)| (distance + 1, value)),
                false => Some((0, b[step])),
            };
        }
        let value = |decision| match decision {
            Some((distance, value)) if distance <= steps => value,
            _ => !operator.is_strong(),
        };
        decisions.into_iter().map(value).collect()
    }
}
