//! Rewriting into a Boolean combination of Π₂ and Σ₂ formulas, after Esparza, Rubio and Sickert,
//! *A Simple Rewrite System for the Normalization of Linear Temporal Logic*.
//!
//! The Boolean structure at the top stays, and so does every subformula that already is Π₂ or Σ₂.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Formulas, Temporal, View};
use super::simplify::Simplifier;
use crate::budget::{Budget, Limited, attempt};

/// The work that each of a formula and its negation may take at first.
const FIRST_FUEL: u64 = 1 << 17;

pub fn normalise(formulas: &mut Formulas, f: Formula, budget: &Budget) -> Limited<Formula> {
    let mut outcome = Ok(());
    let result = formulas.replace(f, |formulas, f| match formulas.view(f) {
        _ if is_normal(formulas, f) || outcome.is_err() => Some(f),
        View::And(_) | View::Or(_) | View::Iff(..) => None,
        _ => smaller_side(formulas, f, budget)
            .inspect_err(|&stop| outcome = Err(stop))
            .ok(),
    });
    outcome.map(|()| result)
}

fn is_normal(formulas: &Formulas, f: Formula) -> bool {
    let class = formulas.class(f);
    class.pi2 || class.sigma2
}

/// Normalises each conjunct and its negation, of which one is often exponentially cheaper.
fn smaller_side(formulas: &mut Formulas, f: Formula, budget: &Budget) -> Limited<Formula> {
    for negate in [false, true] {
        let conjuncts = formulas.conjuncts(f.negated_if(negate));
        if conjuncts.len() > 1 {
            let all = formulas.and(conjuncts);
            return normalise(formulas, all.negated_if(negate), budget);
        }
    }
    let mut fuel = FIRST_FUEL;
    loop {
        let mut results = Vec::new();
        for negate in [false, true] {
            let allowance = budget.with_fuel(fuel);
            let mut rewriter = Rewriter {
                simplifier: Simplifier::new(&allowance),
                done: FxHashMap::default(),
                budget: &allowance,
            };
            let result = attempt(rewriter.rewrite(formulas, f.negated_if(negate)), budget)?;
            results.extend(result.map(|result| result.negated_if(negate)));
        }
        if let Some(best) = results
            .into_iter()
            .min_by_key(|&result| cost(formulas, result))
        {
            return Ok(best);
        }
        fuel = fuel.saturating_mul(4);
    }
}

fn cost(formulas: &Formulas, f: Formula) -> (usize, usize) {
    let parts = formulas.subformulas(f);
    (
        parts
            .iter()
            .filter(|&&part| matches!(formulas.view(part), View::Binary(..)))
            .count(),
        parts.len(),
    )
}

struct Rewriter<'a> {
    simplifier: Simplifier<'a>,
    done: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl Rewriter<'_> {
    fn rewrite(&mut self, formulas: &mut Formulas, f: Formula) -> Limited<Formula> {
        if let Some(&result) = self.done.get(&f) {
            return Ok(result);
        }
        let simple = self.simplifier.simplify(formulas, f)?;
        let result = match formulas.view(simple) {
            _ if is_normal(formulas, simple) => simple,
            view @ (View::And(_) | View::Or(_) | View::Iff(..)) => {
                for operand in view.clone().operands() {
                    self.rewrite(formulas, operand)?;
                }
                let combined = formulas.build(view.map(|operand| self.done[&operand]));
                self.simplifier.simplify(formulas, combined)?
            }
            _ => {
                self.budget
                    .spend(32 * formulas.subformulas(simple).len() as u64)?;
                let monotone = without_equivalences(formulas, simple);
                let stepped = step(formulas, monotone);
                self.rewrite(formulas, stepped)?
            }
        };
        self.done.insert(f, result);
        Ok(result)
    }
}

/// Expands `↔` over unbounded operands, since the rules need monotone contexts.
fn without_equivalences(formulas: &mut Formulas, mut f: Formula) -> Formula {
    loop {
        let expanded = formulas.replace(f, |formulas, f| match formulas.view(f) {
            _ if formulas.class(f).bounded() => Some(f),
            View::Iff(a, b) => {
                let cases = [formulas.and([a, b]), formulas.and([!a, !b])];
                Some(formulas.or(cases))
            }
            _ => None,
        });
        if std::mem::replace(&mut f, expanded) == expanded {
            return f;
        }
    }
}

fn put(formulas: &mut Formulas, context: Formula, hole: Formula, filler: Formula) -> Formula {
    formulas.replace(context, |formulas, f| {
        if f == hole {
            Some(filler)
        } else {
            formulas.class(f).bounded().then_some(f)
        }
    })
}

/// An outermost `F U M` in `f`: itself, its weak counterpart, and a formula that makes the two
/// equal if it holds infinitely often. If it does not, the strong one is false from some step on.
fn first_promise(formulas: &mut Formulas, f: Formula) -> Option<(Formula, Formula, Formula)> {
    let (strong, operator, a, b) =
        formulas
            .subformulas(f)
            .into_iter()
            .find_map(|part| match formulas.view(part) {
                View::Binary(operator, a, b) if operator.is_strong() => {
                    Some((part, operator, a, b))
                }
                _ => None,
            })?;
    let weak = formulas.binary(operator.counterpart(), a, b);
    Some((
        strong,
        weak,
        formulas.recurring(if operator == Temporal::Until { b } else { a }),
    ))
}

/// Applies one rule to a temporal formula.
fn step(formulas: &mut Formulas, f: Formula) -> Formula {
    let parts = formulas.subformulas(f);
    let is_limit = |part: Formula| {
        formulas
            .under_recurring(part)
            .or(formulas.under_recurring(!part))
            .is_some()
    };
    // C[GF p] = (GF p ∧ C[true]) ∨ C[false], and the same for FG p.
    if let Some(limit) = parts[1..]
        .iter()
        .copied()
        .filter(|&part| is_limit(part))
        .min()
    {
        let (with, without) = (
            put(formulas, f, limit, Formula::TRUE),
            put(formulas, f, limit, Formula::FALSE),
        );
        let with = formulas.and([limit, with]);
        return formulas.or([with, without]);
    }
    // FG C[p U q] = (GF q ∧ FG C[p W q]) ∨ FG C[false], and its dual.
    for negate in [false, true] {
        if let Some(body) = formulas.under_recurring(!f.negated_if(negate))
            && let Some((strong, weak, kept)) = first_promise(formulas, !body)
        {
            let [with, without] = [weak, Formula::FALSE].map(|filler| {
                let body = put(formulas, !body, strong, filler);
                !formulas.recurring(!body)
            });
            let with = formulas.and([kept, with]);
            return formulas.or([with, without]).negated_if(negate);
        }
    }
    formulas.replace(f, |formulas, part| match formulas.view(part) {
        _ if formulas.class(part).sigma2 => Some(part),
        View::Binary(operator, a, b) if !operator.is_strong() => {
            Some(lift_promise(formulas, operator, a, b))
        }
        _ => None,
    })
}

/// Rewrites `a W b` or `a R b` so that one `F U M` no longer stands under it.
fn lift_promise(formulas: &mut Formulas, operator: Temporal, a: Formula, b: Formula) -> Formula {
    let (held, trigger) = if operator == Temporal::WeakUntil {
        (a, b)
    } else {
        (b, a)
    };
    let Some((strong, weak, kept)) = first_promise(formulas, held) else {
        // r W C[p U q] = r U C[p U q] ∨ G r
        let cases = [
            formulas.binary(operator.counterpart(), a, b),
            formulas.globally(held),
        ];
        return formulas.or(cases);
    };
    // C[p U q] W r = (GF q ∧ C[p W q] W r) ∨ C[p U q] U (r ∨ G C[false])
    let weakened = put(formulas, held, strong, weak);
    let (weakened, end) = match operator {
        Temporal::WeakUntil => (formulas.binary(operator, weakened, trigger), trigger),
        _ => (
            formulas.binary(operator, trigger, weakened),
            formulas.and([trigger, held]),
        ),
    };
    let without = put(formulas, held, strong, Formula::FALSE);
    let for_ever = formulas.globally(without);
    let end = formulas.or([end, for_ever]);
    let cases = [
        formulas.and([kept, weakened]),
        formulas.binary(Temporal::Until, held, end),
    ];
    formulas.or(cases)
}
