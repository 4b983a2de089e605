//! Rewriting to a smaller, equivalent formula. Each rule is stated for one sign; the table's free
//! negation supplies its dual.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Temporal, View};
use crate::budget::{Budget, Limited};

/// Conjunctions up to this width are searched for operands that imply one another.
const ABSORPTION_WIDTH: usize = 12;
const IMPLICATION_DEPTH: u32 = 4;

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
        self.budget.spend(16)?;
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
                let (a, b) = (self.simplify(formulas, a)?, self.simplify(formulas, b)?);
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
                let (a, b) = (self.simplify(formulas, a)?, self.simplify(formulas, b)?);
                until(formulas, operator, a, b)
            }
            _ => stored,
        };
        self.done.insert(stored, result);
        Ok(result.negated_if(f.is_negated()))
    }
}

fn and(formulas: &mut Formulas, operands: Vec<Formula>) -> Formula {
    let (mut kept, mut invariants, mut stable) = (Vec::new(), Vec::new(), Vec::new());
    for operand in operands
        .into_iter()
        .flat_map(|operand| formulas.flatten(operand))
    {
        match (
            formulas.under_globally(operand),
            formulas.under_recurring(!operand),
        ) {
            (Some(body), _) if formulas.class(body).safety => invariants.push((operand, body)),
            (_, Some(body)) if formulas.class(body).cosafety => stable.push((operand, !body)),
            _ => kept.push(operand),
        }
    }
    // G a ∧ G b = G (a ∧ b), and F G a ∧ F G b = F G (a ∧ b).
    for (group, eventually) in [(invariants, false), (stable, true)] {
        if group.len() < 2 {
            kept.extend(group.first().map(|&(operand, _)| operand));
        } else {
            let body = and(formulas, group.into_iter().map(|(_, body)| body).collect());
            kept.push(if eventually {
                !formulas.recurring(!body)
            } else {
                formulas.globally(body)
            });
        }
    }
    // X a ∧ X b = X (a ∧ b), which keeps chains of X in step. One step ahead the diagrams do that.
    let ahead = |&f: &Formula| {
        if let View::Next(a) = formulas.view(f) {
            Some(a).filter(|&a| !formulas.class(a).propositional && formulas.class(a).bounded())
        } else {
            None
        }
    };
    let bodies: Vec<_> = kept.iter().filter_map(ahead).collect();
    if bodies.len() > 1 {
        kept.retain(|f| ahead(f).is_none());
        let body = and(formulas, bodies);
        kept.push(formulas.next(body));
    }
    kept.sort_unstable();
    kept.dedup();
    if kept.windows(2).any(|pair| pair[0] == !pair[1]) {
        return Formula::FALSE;
    }
    if kept.len() <= ABSORPTION_WIDTH && kept.iter().any(|&f| !formulas.class(f).bounded()) {
        // F a ∧ (a R b) = a M b. With other operands this would undo a rule of the normal form.
        for at in 0..kept.len() {
            if let View::Binary(Temporal::Release, a, b) = formulas.view(kept[at])
                && [a, b]
                    .iter()
                    .all(|&operand| formulas.class(operand).cosafety)
                && kept
                    .iter()
                    .any(|&other| formulas.under_finally(other) == Some(a))
            {
                kept[at] = formulas.binary(Temporal::StrongRelease, a, b);
            }
        }
        kept.sort_unstable();
        kept.dedup();
        for at in (0..kept.len()).rev() {
            let follows = |f| {
                kept.iter()
                    .any(|&other| other != kept[at] && implies(formulas, other, f))
            };
            if follows(!kept[at]) {
                return Formula::FALSE;
            } else if follows(kept[at]) {
                kept.remove(at);
            }
        }
    }
    formulas.and(kept)
}

fn or(formulas: &mut Formulas, operands: Vec<Formula>) -> Formula {
    !and(formulas, operands.into_iter().map(|f| !f).collect())
}

/// Simplifies `a U b` or `a W b`.
fn until(formulas: &mut Formulas, operator: Temporal, a: Formula, b: Formula) -> Formula {
    let strong = operator.is_strong();
    match formulas.view(b) {
        _ if implies(formulas, a, b) || (strong && formulas.class(b).eventual) => b,
        _ if implies(formulas, !b, a) && strong => finally(formulas, b),
        _ if implies(formulas, !b, a) => Formula::TRUE,
        View::Constant(false) if !strong => !finally(formulas, !a),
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

/// A quick, sufficient test for `a → b`.
fn implies(formulas: &Formulas, a: Formula, b: Formula) -> bool {
    implies_within(formulas, a, b, IMPLICATION_DEPTH, &mut 200)
}

fn implies_within(
    formulas: &Formulas,
    a: Formula,
    b: Formula,
    depth: u32,
    steps: &mut u32,
) -> bool {
    if a == b || a == Formula::FALSE || b == Formula::TRUE {
        return true;
    }
    if depth == 0 || *steps == 0 {
        return false;
    }
    *steps -= 1;
    // The rules take the right side apart; the contrapositive does the same for the left.
    [(a, b), (!b, !a)].into_iter().any(|(a, b)| {
        let mut holds = |a, b| implies_within(formulas, a, b, depth - 1, steps);
        match formulas.view(b) {
            View::Or(operands) => operands.iter().any(|&operand| holds(a, operand)),
            View::And(operands) => operands.iter().all(|&operand| holds(a, operand)),
            View::Next(right) => matches!(formulas.view(a), View::Next(left) if holds(left, right)),
            View::Binary(Temporal::Until, Formula::TRUE, q) if matches!(formulas.view(a), View::Binary(Temporal::StrongRelease, r, _) if r == q) => true,
            View::Binary(operator, p, q) => {
                let at_once = holds(a, q) && (matches!(operator, Temporal::Until | Temporal::WeakUntil) || holds(a, p));
                let alike = |other: Temporal| other == operator || (other.is_strong() && other.counterpart() == operator);
                at_once || matches!(formulas.view(a), View::Binary(other, r, s) if alike(other) && holds(r, p) && holds(s, q))
            }
            _ => false,
        }
    })
}
