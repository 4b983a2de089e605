//! Rewriting into a Boolean combination of Π₂ and Σ₂ formulas, after Esparza, Rubio and Sickert,
//! *A Simple Rewrite System for the Normalization of Linear Temporal Logic*.
//!
//! The Boolean structure at the top stays, and so does every subformula that already is Π₂ or Σ₂.

use rustc_hash::FxHashMap;

use super::formula::{Formula, Temporal, View};
use super::formulas::Formulas;
use super::simplify::Simplifier;
use crate::budget::{Budget, Limited, attempt};

/// If neither a formula nor its negation is done, both get this many times the work.
const FUEL_GROWTH: u64 = 4;
/// The work of applying a rule, for each subformula.
const UNITS_PER_SUBFORMULA: u64 = 32;

/// An equivalent formula in normal form. Each subformula, and its negation, first gets `fuel`.
pub fn normalise(
    formulas: &mut Formulas,
    f: Formula,
    fuel: u64,
    budget: &Budget,
) -> Limited<Formula> {
    let mut outcome = Ok(());
    let result = formulas.replace(f, |formulas, f| {
        if is_normal(formulas, f) || outcome.is_err() {
            return Some(f);
        } else if formulas.view(f).is_connective() {
            return None;
        }
        let normal = smaller_side(formulas, f, fuel, budget);
        normal.inspect_err(|&stop| outcome = Err(stop)).ok()
    });
    outcome.map(|()| result)
}

fn is_normal(formulas: &Formulas, f: Formula) -> bool {
    let class = formulas.class(f);
    class.pi2 || class.sigma2
}

/// Normalises each conjunct and its negation, of which one is often exponentially cheaper.
fn smaller_side(
    formulas: &mut Formulas,
    f: Formula,
    mut fuel: u64,
    budget: &Budget,
) -> Limited<Formula> {
    for side in [f, !f] {
        let conjuncts = formulas.conjuncts(side);
        if conjuncts.len() > 1 {
            let all = formulas.and(conjuncts);
            return normalise(formulas, all.negated_if(side != f), fuel, budget);
        }
    }
    loop {
        let mut results = Vec::new();
        for side in [f, !f] {
            let allowance = budget.with_fuel(fuel);
            let rewritten = Rewriter::new(&allowance).rewrite(formulas, side);
            if let Some(result) = attempt(rewritten, budget)? {
                results.push(result.negated_if(side != f));
            }
        }
        if let Some(best) = results
            .into_iter()
            .min_by_key(|&result| cost(formulas, result))
        {
            return Ok(best);
        }
        fuel = fuel.saturating_mul(FUEL_GROWTH);
    }
}

/// The binary temporal operators of a formula, and then all its subformulas.
fn cost(formulas: &Formulas, f: Formula) -> (usize, usize) {
    let parts = formulas.subformulas(f);
    let is_binary = |&&part: &&Formula| matches!(formulas.view(part), View::Binary(..));
    (parts.iter().filter(is_binary).count(), parts.len())
}

struct Rewriter<'a> {
    simplifier: Simplifier<'a>,
    done: FxHashMap<Formula, Formula>,
    budget: &'a Budget,
}

impl<'a> Rewriter<'a> {
    fn new(budget: &'a Budget) -> Self {
        Rewriter {
            simplifier: Simplifier::new(budget),
            done: FxHashMap::default(),
            budget,
        }
    }

    fn rewrite(&mut self, formulas: &mut Formulas, f: Formula) -> Limited<Formula> {
        if let Some(&result) = self.done.get(&f) {
            return Ok(result);
        }
        let simple = self.simplifier.simplify(formulas, f)?;
        let view = formulas.view(simple);
        let result = if is_normal(formulas, simple) {
            simple
        } else if view.is_connective() {
            for operand in view.clone().operands() {
                self.rewrite(formulas, operand)?;
            }
            let combined = formulas.build(view.map(|operand| self.done[&operand]));
            self.simplifier.simplify(formulas, combined)?
        } else {
            let size = formulas.subformulas(simple).len() as u64;
            self.budget.spend(UNITS_PER_SUBFORMULA * size)?;
            let monotone = without_equivalences(formulas, simple);
            let stepped = step(formulas, monotone);
            self.rewrite(formulas, stepped)?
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
        if expanded == f {
            return f;
        }
        f = expanded;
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

/// An `F U M`, which equals its weak counterpart on the words that keep it infinitely often. On the
/// others it is false from some step on.
struct Promise {
    strong: Formula,
    weak: Formula,
    is_kept: Formula,
}

/// An outermost promise in a formula.
fn first_promise(formulas: &mut Formulas, f: Formula) -> Option<Promise> {
    for strong in formulas.subformulas(f) {
        if let View::Binary(operator, a, b) = formulas.view(strong)
            && operator.is_strong()
        {
            let event = if operator.is_until() { b } else { a };
            return Some(Promise {
                strong,
                weak: formulas.binary(operator.counterpart(), a, b),
                is_kept: formulas.recurring(event),
            });
        }
    }
    None
}

/// Applies one rule to a temporal formula.
fn step(formulas: &mut Formulas, f: Formula) -> Formula {
    if let Some(lifted) = lift_limit(formulas, f) {
        return lifted;
    } else if let Some(split) = split_stability(formulas, f) {
        return split;
    } else if let Some(split) = split_stability(formulas, !f) {
        return !split;
    }
    formulas.replace(f, |formulas, part| match formulas.view(part) {
        _ if formulas.class(part).sigma2 => Some(part),
        View::Binary(operator, a, b) if !operator.is_strong() => {
            Some(lift_promise(formulas, operator, a, b))
        }
        _ => None,
    })
}

/// `C[GF p] = (GF p ∧ C[true]) ∨ C[false]`, and the same for `FG p`.
fn lift_limit(formulas: &mut Formulas, f: Formula) -> Option<Formula> {
    let is_limit = |&part: &Formula| {
        formulas.under_recurring(part).is_some() || formulas.under_recurring(!part).is_some()
    };
    let proper_parts = formulas.subformulas(f).into_iter().skip(1);
    let limit = proper_parts.filter(is_limit).min()?;
    let if_true = put(formulas, f, limit, Formula::TRUE);
    let if_false = put(formulas, f, limit, Formula::FALSE);
    let holds = formulas.and([limit, if_true]);
    Some(formulas.or([holds, if_false]))
}

/// `FG C[p U q] = (GF q ∧ FG C[p W q]) ∨ FG C[false]`
fn split_stability(formulas: &mut Formulas, f: Formula) -> Option<Formula> {
    let body = !formulas.under_recurring(!f)?;
    let promise = first_promise(formulas, body)?;
    let [if_kept, if_broken] = [promise.weak, Formula::FALSE].map(|filler| {
        let filled = put(formulas, body, promise.strong, filler);
        !formulas.recurring(!filled)
    });
    let kept = formulas.and([promise.is_kept, if_kept]);
    Some(formulas.or([kept, if_broken]))
}

/// Rewrites `a W b` or `a R b` so that one `F U M` no longer stands under it.
fn lift_promise(formulas: &mut Formulas, operator: Temporal, a: Formula, b: Formula) -> Formula {
    let (held, trigger) = if operator.is_until() { (a, b) } else { (b, a) };
    let Some(promise) = first_promise(formulas, held) else {
        // r W C[p U q] = r U C[p U q] ∨ G r
        let ends = formulas.binary(operator.counterpart(), a, b);
        let lasts = formulas.globally(held);
        return formulas.or([ends, lasts]);
    };

    // C[p U q] W r = (GF q ∧ C[p W q] W r) ∨ C[p U q] U (r ∨ G C[false])
    let weakly_held = put(formulas, held, promise.strong, promise.weak);
    let weakened;
    let release;
    if operator.is_until() {
        weakened = formulas.binary(operator, weakly_held, trigger);
        release = trigger;
    } else {
        weakened = formulas.binary(operator, trigger, weakly_held);
        release = formulas.and([trigger, held]);
    }
    let held_without = put(formulas, held, promise.strong, Formula::FALSE);
    let lasts = formulas.globally(held_without);
    let end = formulas.or([release, lasts]);
    let if_kept = formulas.and([promise.is_kept, weakened]);
    let if_broken = formulas.binary(Temporal::Until, held, end);
    formulas.or([if_kept, if_broken])
}
