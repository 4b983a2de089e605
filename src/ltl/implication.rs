//! A quick, sufficient test that one formula implies another, by their syntax.

use super::formula::{Formula, Temporal, View};
use super::formulas::Formulas;

/// The operators that the test looks below, and the pairs of subformulas that it takes apart.
const DEPTH: u32 = 4;
const STEPS: u32 = 200;

/// True only if `a → b` is valid.
pub fn implies(formulas: &Formulas, a: Formula, b: Formula) -> bool {
    let mut prover = Prover {
        formulas,
        steps_left: STEPS,
    };
    prover.implies(a, b, DEPTH)
}

struct Prover<'a> {
    formulas: &'a Formulas,
    steps_left: u32,
}

impl Prover<'_> {
    fn implies(&mut self, a: Formula, b: Formula, depth: u32) -> bool {
        if a == b || a == Formula::FALSE || b == Formula::TRUE {
            return true;
        } else if depth == 0 || self.steps_left == 0 {
            return false;
        }
        self.steps_left -= 1;
        // The contrapositive takes the left side apart.
        self.by_right_side(a, b, depth - 1) || self.by_right_side(!b, !a, depth - 1)
    }

    fn by_right_side(&mut self, a: Formula, b: Formula, depth: u32) -> bool {
        match (self.formulas.view(a), self.formulas.view(b)) {
            (_, View::Or(cases)) => cases.iter().any(|&case| self.implies(a, case, depth)),
            (_, View::And(parts)) => parts.iter().all(|&part| self.implies(a, part, depth)),
            (View::Next(left), View::Next(right)) => self.implies(left, right, depth),
            // `p M q` promises `p`.
            (View::Binary(Temporal::StrongRelease, promised, _), _)
                if self.formulas.under_finally(b) == Some(promised) =>
            {
                true
            }
            (_, View::Binary(operator, p, q)) => {
                self.at_once(a, operator, [p, q], depth)
                    || self.by_operands(a, operator, [p, q], depth)
            }
            _ => false,
        }
    }

    /// Whether `a` settles a binary formula in its first step.
    fn at_once(
        &mut self,
        a: Formula,
        operator: Temporal,
        [p, q]: [Formula; 2],
        depth: u32,
    ) -> bool {
        self.implies(a, q, depth) && (operator.is_until() || self.implies(a, p, depth))
    }

    /// Whether `a` has the same operator or its strong form, over stronger operands.
    fn by_operands(
        &mut self,
        a: Formula,
        operator: Temporal,
        [p, q]: [Formula; 2],
        depth: u32,
    ) -> bool {
        let View::Binary(own, r, s) = self.formulas.view(a) else {
            return false;
        };
        let is_as_strong = own == operator || (own.is_strong() && own.counterpart() == operator);
        is_as_strong && self.implies(r, p, depth) && self.implies(s, q, depth)
    }
}
