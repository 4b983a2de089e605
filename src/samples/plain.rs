//! Small specifications over random formulas.

use fastrand::Rng;

use crate::index::Index;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formula, Formulas, Signal};
use crate::{Semantics, Specification};

/// A formula over two or three of the five signals.
fn local(formulas: &mut Formulas, size: usize, pool: &[usize], rng: &mut Rng) -> Formula {
    let chosen: Vec<_> = (0..3)
        .map(|_| Signal::new(pool[rng.usize(..pool.len())]))
        .collect();
    let f = Generator {
        signals: 3,
        weights: UNIFORM,
    }
    .draw(formulas, rng.usize(1..=size), rng);
    formulas.substitute(f, |formulas, signal| {
        Some(formulas.signal(chosen[signal.index()]))
    })
}

/// Shapes that give every technique something to do: contracts, responses and recognisers.
pub fn random_specification(rng: &mut Rng) -> Specification {
    let mut spec = Specification::from_ltl("true", &["a", "b", "c"], &["x", "y"]).unwrap();
    let formulas = &mut spec.formulas;
    let inputs = [0, 1, 2];
    let all = [0, 1, 2, 3, 3, 4, 4];
    let mut rules = |count: usize, pool: &[usize], rng: &mut Rng| {
        let rule = |_| {
            let trigger = local(formulas, 2, pool, rng);
            let body = local(formulas, 4, pool, rng);
            let body = if rng.bool() {
                formulas.finally(body)
            } else {
                body
            };
            let rule = formulas.implies(trigger, body);
            formulas.globally(rule)
        };
        let rules: Vec<_> = (0..count).map(rule).collect();
        formulas.and(rules)
    };
    let assumptions = rules(rng.usize(..3), if rng.bool() { &inputs } else { &all }, rng);
    let guarantees = rules(rng.usize(1..4), &all, rng);
    spec.formula = match rng.u8(..4) {
        0 => local(formulas, 12, &all, rng),
        1 => {
            let seen = local(formulas, 5, &inputs, rng);
            let more = local(formulas, 4, &inputs, rng);
            let shown = local(formulas, 3, &all, rng);
            let seen = formulas.and([seen, more]);
            let shown = formulas.recurring(shown);
            formulas.iff(seen, shown)
        }
        _ => formulas.implies(assumptions, guarantees),
    };
    spec.semantics = if rng.u8(..4) == 0 {
        Semantics::Moore
    } else {
        Semantics::Mealy
    };
    spec
}
