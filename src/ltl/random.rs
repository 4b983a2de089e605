//! Random formulas with weighted operators.

use fastrand::Rng;

use super::formula::{Formula, Signal, Temporal};
use super::formulas::Formulas;
use crate::index::Index;

#[derive(Clone, Copy)]
pub enum Operator {
    Not,
    Next,
    Finally,
    Globally,
    And,
    Or,
    Implies,
    Iff,
    Xor,
    Binary(Temporal),
}

/// Every operator, with equal weight.
pub const UNIFORM: &[(Operator, u32)] = &[
    (Operator::Not, 1),
    (Operator::Next, 1),
    (Operator::Finally, 1),
    (Operator::Globally, 1),
    (Operator::And, 1),
    (Operator::Or, 1),
    (Operator::Implies, 1),
    (Operator::Iff, 1),
    (Operator::Xor, 1),
    (Operator::Binary(Temporal::Until), 1),
    (Operator::Binary(Temporal::WeakUntil), 1),
    (Operator::Binary(Temporal::Release), 1),
    (Operator::Binary(Temporal::StrongRelease), 1),
];

pub struct Generator<'a> {
    /// The leaves are literals of the signals below this number.
    pub signals: usize,
    pub weights: &'a [(Operator, u32)],
}

impl Generator<'_> {
    /// A formula whose syntax tree has about `size` nodes.
    pub fn draw(&self, formulas: &mut Formulas, size: usize, rng: &mut Rng) -> Formula {
        if size <= 1 {
            let signal = Signal::new(rng.usize(..self.signals));
            return formulas.signal(signal).negated_if(rng.bool());
        }
        let operator = self.operator(rng);
        let below = size - 1;
        let is_unary = matches!(
            operator,
            Operator::Not | Operator::Next | Operator::Finally | Operator::Globally
        );
        let left = if is_unary {
            below
        } else {
            rng.usize(1..below.max(2))
        };
        let a = self.draw(formulas, left, rng);
        let b = if is_unary {
            a
        } else {
            self.draw(formulas, below - left, rng)
        };
        match operator {
            Operator::Not => !a,
            Operator::Next => formulas.next(a),
            Operator::Finally => formulas.finally(a),
            Operator::Globally => formulas.globally(a),
            Operator::And => formulas.and([a, b]),
            Operator::Or => formulas.or([a, b]),
            Operator::Implies => formulas.implies(a, b),
            Operator::Iff => formulas.iff(a, b),
            Operator::Xor => !formulas.iff(a, b),
            Operator::Binary(operator) => formulas.binary(operator, a, b),
        }
    }

    fn operator(&self, rng: &mut Rng) -> Operator {
        let mut ticket = rng.u32(..self.weights.iter().map(|(_, weight)| weight).sum::<u32>());
        for &(operator, weight) in self.weights {
            match ticket.checked_sub(weight) {
                Some(rest) => ticket = rest,
                None => return operator,
            }
        }
        unreachable!("the ticket is below the sum of the weights")
    }
}
