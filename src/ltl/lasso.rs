//! Ultimately periodic words, and the semantics of LTL on them: the oracle of the property tests.

use fastrand::Rng;

use super::formula::{Formula, Formulas, Temporal, View};
use crate::index::Index;

#[derive(Debug)]
pub struct Lasso {
    /// For each step, the value of each signal.
    pub letters: Vec<Vec<bool>>,
    /// The step that follows the last one.
    pub loop_start: usize,
}

impl Lasso {
    pub fn random(signals: usize, rng: &mut Rng) -> Lasso {
        let length = rng.usize(1..8);
        let letters = (0..length).map(|_| (0..signals).map(|_| rng.bool()).collect()).collect();
        Lasso { letters, loop_start: rng.usize(..length) }
    }

    pub fn after(&self, step: usize) -> usize {
        if step + 1 == self.letters.len() { self.loop_start } else { step + 1 }
    }

    pub fn satisfies(&self, formulas: &Formulas, f: Formula) -> bool {
        self.values(formulas, f)[0]
    }

    fn values(&self, formulas: &Formulas, f: Formula) -> Vec<bool> {
        let view = formulas.view(f);
        let operands: Vec<_> = view.clone().operands().into_iter().map(|operand| self.values(formulas, operand)).collect();
        let steps = 0..self.letters.len();
        let mut values = vec![!matches!(view, View::Binary(operator, ..) if operator.is_strong()); steps.len()];
        // Two passes from the back reach the fixed point on a lasso.
        for step in steps.clone().rev().chain(steps.rev()) {
            let later = values[self.after(step)];
            values[step] = match view {
                View::Constant(value) => value,
                View::Literal(signal, value) => self.letters[step][signal.index()] == value,
                View::And(_) => operands.iter().all(|operand| operand[step]),
                View::Or(_) => operands.iter().any(|operand| operand[step]),
                View::Iff(..) => operands[0][step] == operands[1][step],
                View::Next(_) => operands[0][self.after(step)],
                View::Binary(Temporal::Until | Temporal::WeakUntil, ..) => operands[1][step] || (operands[0][step] && later),
                View::Binary(..) => operands[1][step] && (operands[0][step] || later),
            };
        }
        values
    }
}
