//! Recognising timers that have been written out, as people do by recursion in TLSF.
//!
//! A *chain* is `b | a & X(b | a & X(…))`, with the same `a` and `b` in each link. If it ends in `b`, it is
//! `a U[0:n] b`, and if it ends in `b | a`, it is `a W[0:n] b`. That is their definition, so folding is
//! sound. `a` may be missing, as in `b | X(b | …)`, and so may `b`. The negation of a chain is found
//! too, and the same links are made with `Y`.

use crate::ltl::{Formula, Formulas, Temporal, View};

/// The operand of a formula that takes one step, into the future or into the past.
pub type Step = fn(Formula, &Formulas) -> Option<Formula>;

#[derive(Clone, Copy)]
pub struct Chain {
    /// `U` or `W`.
    pub operator: Temporal,
    pub held: Formula,
    pub end: Formula,
    pub steps: u32,
}

/// The formula with each chain of at least so many steps as a timer.
pub fn fold_future(f: Formula, least_steps: u32, formulas: &mut Formulas) -> Formula {
    formulas.replace(f, |formulas, f| {
        // Each step of a chain is at least two operators deep.
        if formulas.class(f).depth / 2 < least_steps || formulas.class(f).propositional {
            return Some(f);
        }
        [f, !f].into_iter().find_map(|side| {
            let chain =
                chain(side, under_next, formulas).filter(|chain| chain.steps >= least_steps)?;
            let [held, end] =
                [chain.held, chain.end].map(|operand| fold_future(operand, least_steps, formulas));
            let timer = formulas.timer(chain.operator, held, end, chain.steps);
            Some(timer.negated_if(side != f))
        })
    })
}

fn under_next(f: Formula, formulas: &Formulas) -> Option<Formula> {
    match formulas.view(f) {
        View::Next(body) => Some(body),
        _ => None,
    }
}

/// A formula as a chain, if it is one.
pub fn chain(f: Formula, step: Step, formulas: &mut Formulas) -> Option<Chain> {
    let first = Link::of(f, step, formulas)?;
    let (held, end) = (
        formulas.and(first.held.clone()),
        formulas.or(first.ends.clone()),
    );
    let either = formulas.or(first.ends.iter().copied().chain([held]));
    let mut rest = first.rest;
    for steps in 1.. {
        let operator = match rest {
            _ if rest == end => Temporal::Until,
            _ if rest == either => Temporal::WeakUntil,
            _ => {
                let link = Link::of(rest, step, formulas)?;
                rest = (link.held == first.held && link.ends == first.ends).then_some(link.rest)?;
                continue;
            }
        };
        return Some(Chain {
            operator,
            held,
            end,
            steps,
        });
    }
    None
}

/// `ends | held & X rest`, with the operands of the disjunction and of the conjunction.
struct Link {
    ends: Vec<Formula>,
    held: Vec<Formula>,
    rest: Formula,
}

impl Link {
    fn of(f: Formula, step: Step, formulas: &Formulas) -> Option<Link> {
        let cases = match formulas.view(f) {
            View::Or(cases) => cases.into_vec(),
            _ => vec![f],
        };
        // If several operands take a step, the rest of the chain is under the one that was built last.
        let waiting = cases
            .iter()
            .filter_map(|&case| Some((case, Link::waiting(case, step, formulas)?)));
        let (waits, (held, rest)) = waiting.max_by_key(|(_, (_, rest))| rest.stored())?;
        let ends = Vec::from_iter(cases.into_iter().filter(|&case| case != waits));
        let is_plain_step = ends.is_empty() && held.is_empty();
        (!is_plain_step).then_some(Link { ends, held, rest })
    }

    /// The parts of `held & X rest`.
    fn waiting(f: Formula, step: Step, formulas: &Formulas) -> Option<(Vec<Formula>, Formula)> {
        let parts = match formulas.view(f) {
            View::And(parts) => parts.into_vec(),
            _ => vec![f],
        };
        let steps = parts
            .iter()
            .filter_map(|&part| Some((part, step(part, formulas)?)));
        let (later, rest) = steps.max_by_key(|&(_, rest)| rest.stored())?;
        Some((
            parts.into_iter().filter(|&part| part != later).collect(),
            rest,
        ))
    }
}
