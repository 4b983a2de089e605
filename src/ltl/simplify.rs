//! Rewriting to a smaller, equivalent formula. Each rule is stated for one sign; the table's free
//! negation supplies its dual.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Temporal, View};
use super::formulas::Formulas;
use super::implication::implies;
use crate::budget::{Budget, Limited};

/// Conjunctions up to this width are searched for operands that imply one another.
const ABSORPTION_WIDTH: usize = 12;
/// The work of simplifying one node.
const UNITS_PER_NODE: u64 = 16;

pub fn simplify(formulas: &mut Formulas, f: Formula, budget: &Budget) -> Limited<Formula> {
    Simplifier::new(budget).simplify(formulas, f)
}

pub(super) struct Simplifier<'a> {
    done: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl<'a> Simplifier<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Simplifier {
            done: FxHashMap::default(),
            budget,
        }
    }

    pub fn simplify(&mut self, formulas: &mut Formulas, f: Formula) -> Limited<Formula> {
        let stored = f.stored();
        if let Some(result) = self.done.get(&stored) {
            return Ok(result.negated_if(f.is_negated()));
        }
        self.budget.spend(UNITS_PER_NODE)?;
        let result = match formulas.view(stored) {
            View::And(_) => {
                let operands = formulas
                    .flatten(stored)
                    .into_iter()
                    .map(|operand| self.simplify(formulas, operand));
                let operands = operands.collect::<Limited<Vec<_>>>()?;
                and(formulas, operands)
            }
            View::Iff(a, b) => {
                let a = self.simplify(formulas, a)?;
                let b = self.simplify(formulas, b)?;
                formulas.iff(a.min(b), a.max(b))
            }
            View::Next(a) => {
                let a = self.simplify(formulas, a)?;
                if formulas.class(a).prefix_independent() {
                    a
                } else {
                    formulas.next(a)
                }
            }
            View::Binary(operator, a, b) => {
                let a = self.simplify(formulas, a)?;
                let b = self.simplify(formulas, b)?;
                until(formulas, operator, a, b)
            }
            _ => stored,
        };
        self.done.insert(stored, result);
        Ok(result.negated_if(f.is_negated()))
    }
}

fn and(formulas: &mut Formulas, operands: Vec<Formula>) -> Formula {
    let operands = operands
        .into_iter()
        .flat_map(|operand| formulas.flatten(operand))
        .collect();
    let mut kept = join_invariants(formulas, operands);
    join_nexts(formulas, &mut kept);
    kept.sort_unstable();
    kept.dedup();
    // A formula and its negation are neighbours in that order.
    if kept.windows(2).any(|pair| pair[0] == !pair[1]) {
        return Formula::FALSE;
    }
    let is_unbounded = kept.iter().any(|&f| !formulas.class(f).bounded());
    if is_unbounded && kept.len() <= ABSORPTION_WIDTH {
        strengthen_releases(formulas, &mut kept);
        return absorb(formulas, kept);
    }
    formulas.and(kept)
}

/// `G a ∧ G b = G (a ∧ b)`, and `F G a ∧ F G b = F G (a ∧ b)`, for safety formulas.
fn join_invariants(formulas: &mut Formulas, operands: Vec<Formula>) -> Vec<Formula> {
    let mut kept = Vec::new();
    let mut always = Vec::new();
    let mut in_the_end = Vec::new();
    for operand in operands {
        if let Some(body) = formulas.under_globally(operand)
            && formulas.class(body).safety
        {
            always.push(body);
        } else if let Some(exception) = formulas.under_recurring(!operand)
            && formulas.class(exception).cosafety
        {
            in_the_end.push(!exception);
        } else {
            kept.push(operand);
        }
    }
    if let Some(body) = joined(formulas, always) {
        kept.push(formulas.globally(body));
    }
    if let Some(body) = joined(formulas, in_the_end) {
        kept.push(!formulas.recurring(!body));
    }
    kept
}

/// The conjunction of some simple formulas, if there are any.
fn joined(formulas: &mut Formulas, bodies: Vec<Formula>) -> Option<Formula> {
    match bodies[..] {
        [] => None,
        [only] => Some(only),
        _ => Some(and(formulas, bodies)),
    }
}

/// `X a ∧ X b = X (a ∧ b)`, which keeps chains of `X` in step. One step ahead the diagrams do that.
fn join_nexts(formulas: &mut Formulas, operands: &mut Vec<Formula>) {
    let chain_under = |&f: &Formula| match formulas.view(f) {
        View::Next(a) if formulas.class(a).bounded() && !formulas.class(a).propositional => Some(a),
        _ => None,
    };
    let bodies: Vec<_> = operands.iter().filter_map(chain_under).collect();
    if bodies.len() > 1 {
        operands.retain(|f| chain_under(f).is_none());
        let body = and(formulas, bodies);
        operands.push(formulas.next(body));
    }
}

/// `F a ∧ (a R b) = F a ∧ (a M b)`. For other than co-safety operands this would undo a rule of the normal form.
fn strengthen_releases(formulas: &mut Formulas, operands: &mut Vec<Formula>) {
    for at in 0..operands.len() {
        if let View::Binary(Temporal::Release, a, b) = formulas.view(operands[at])
            && formulas.class(a).cosafety
            && formulas.class(b).cosafety
            && operands
                .iter()
                .any(|&other| formulas.under_finally(other) == Some(a))
        {
            operands[at] = formulas.binary(Temporal::StrongRelease, a, b);
        }
    }
    operands.sort_unstable();
    operands.dedup();
}

/// The conjunction of distinct operands, without those that another implies.
fn absorb(formulas: &mut Formulas, mut operands: Vec<Formula>) -> Formula {
    for at in (0..operands.len()).rev() {
        let operand = operands[at];
        let follows = |f| {
            operands
                .iter()
                .any(|&other| other != operand && implies(formulas, other, f))
        };
        if follows(!operand) {
            return Formula::FALSE;
        } else if follows(operand) {
            operands.remove(at);
        }
    }
    formulas.and(operands)
}

fn or(formulas: &mut Formulas, operands: Vec<Formula>) -> Formula {
    !and(formulas, operands.into_iter().map(|f| !f).collect())
}

/// Simplifies `a U b` or `a W b`.
fn until(formulas: &mut Formulas, operator: Temporal, a: Formula, b: Formula) -> Formula {
    let is_strong = operator.is_strong();
    if implies(formulas, a, b) || (is_strong && formulas.class(b).eventual) {
        return b;
    }
    let can_always_wait = implies(formulas, !b, a);
    match formulas.view(b) {
        _ if can_always_wait && is_strong => finally(formulas, b),
        _ if can_always_wait => Formula::TRUE,
        View::Constant(false) if !is_strong => !finally(formulas, !a),
        View::Binary(inner, left, _) if inner == operator && left == a => b,
        _ => formulas.binary(operator, a, b),
    }
}

fn finally(formulas: &mut Formulas, body: Formula) -> Formula {
    if formulas.class(body).eventual {
        return body;
    }
    if let Some(always) = formulas.under_globally(body) {
        return !recurring(formulas, !always);
    }
    match formulas.view(body) {
        View::Binary(Temporal::Until, _, b) => finally(formulas, b),
        View::Binary(Temporal::StrongRelease, a, b) => {
            let both = and(formulas, vec![a, b]);
            finally(formulas, both)
        }
        View::And(operands)
            if operands
                .iter()
                .any(|&f| formulas.class(f).prefix_independent()) =>
        {
            let (mut outside, inside): (Vec<_>, _) = operands
                .iter()
                .partition(|&&f| formulas.class(f).prefix_independent());
            let inside = and(formulas, inside);
            outside.push(finally(formulas, inside));
            and(formulas, outside)
        }
        View::Or(operands) if operands.iter().any(|&f| !formulas.class(f).bounded()) => {
            // Co-safety disjuncts are joined again by the rule for conjunctions.
            let each = operands
                .into_iter()
                .map(|operand| finally(formulas, operand))
                .collect();
            or(formulas, each)
        }
        _ => formulas.finally(body),
    }
}

/// Simplifies `G F body`.
fn recurring(formulas: &mut Formulas, body: Formula) -> Formula {
    let settles =
        |formulas: &Formulas, f| formulas.class(f).eventual || formulas.class(f).universal;
    match formulas.view(body) {
        _ if formulas.class(body).prefix_independent() => body,
        View::Next(a) | View::Binary(Temporal::Until, _, a) => recurring(formulas, a),
        View::Binary(Temporal::Release, Formula::FALSE, a) => !recurring(formulas, !a),
        // Such an operand has one value from some step on.
        View::And(operands) if operands.iter().any(|&f| settles(formulas, f)) => {
            let (mut parts, rest): (Vec<_>, _) =
                operands.iter().partition(|&&f| settles(formulas, f));
            parts.push(and(formulas, rest));
            let parts = parts
                .into_iter()
                .map(|part| recurring(formulas, part))
                .collect();
            and(formulas, parts)
        }
        View::Or(operands) if operands.iter().any(|&f| !formulas.class(f).bounded()) => {
            let each = operands
                .into_iter()
                .map(|operand| recurring(formulas, operand))
                .collect();
            or(formulas, each)
        }
        _ => formulas.recurring(body),
    }
}
