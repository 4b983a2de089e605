use fastrand::Rng;

use super::lasso::Lasso;
use super::random::{Generator, UNIFORM};
use super::*;
use crate::budget::Budget;

fn assert_keeps_meaning(seed: u64, rewrite: impl Fn(&mut Formulas, Formula) -> Formula) {
    let mut rng = Rng::with_seed(seed);
    let names = ["a", "b", "c"].map(String::from).into_iter().collect();
    for _ in 0..4000 {
        let mut formulas = Formulas::default();
        let f = Generator {
            signals: rng.usize(1..4),
            weights: UNIFORM,
        }
        .draw(&mut formulas, rng.usize(2..12), &mut rng);
        let rewritten = rewrite(&mut formulas, f);
        for _ in 0..12 {
            let word = Lasso::random(3, &mut rng);
            let before = formulas.display(f, &names);
            let after = formulas.display(rewritten, &names);
            assert_eq!(
                word.satisfies(&formulas, f),
                word.satisfies(&formulas, rewritten),
                "{before} and {after}"
            );
        }
    }
}

#[test]
fn simplifying_keeps_the_meaning() {
    assert_keeps_meaning(1, |formulas, f| {
        simplify(formulas, f, &Budget::default()).unwrap()
    });
}

#[test]
fn conjuncts_make_up_the_formula() {
    assert_keeps_meaning(2, |formulas, f| {
        let conjuncts = formulas.conjuncts(f);
        formulas.and(conjuncts)
    });
}

#[test]
fn the_normal_form_is_equivalent_and_normal() {
    fn is_normal(formulas: &Formulas, f: Formula) -> bool {
        match formulas.view(f) {
            View::Next(_) | View::Binary(..) => formulas.class(f).pi2 || formulas.class(f).sigma2,
            view => view
                .operands()
                .into_iter()
                .all(|operand| is_normal(formulas, operand)),
        }
    }
    assert_keeps_meaning(3, |formulas, f| {
        // With so little work at first, every rewriting is cut short and tried again.
        let normal = normalise(formulas, f, 1, &Budget::exact()).unwrap();
        assert!(is_normal(formulas, normal));
        normal
    });
}

#[test]
fn each_class_keeps_its_promise_when_a_step_is_put_first() {
    let mut rng = Rng::with_seed(4);
    let generator = Generator {
        signals: 2,
        weights: UNIFORM,
    };
    let mut only_eventual = 0;
    let mut only_universal = 0;
    for _ in 0..4000 {
        let mut formulas = Formulas::default();
        let f = generator.draw(&mut formulas, rng.usize(2..9), &mut rng);
        let f = f.negated_if(rng.bool());
        let class = formulas.class(f);
        let parts = formulas.subformulas(f);
        let is_temporal = |&part: &Formula| formulas.view(part).is_temporal();
        assert_eq!(class.propositional, !parts.iter().any(is_temporal));

        for _ in 0..8 {
            let mut word = Lasso::random(2, &mut rng);
            let holds_later = word.satisfies(&formulas, f);
            word.letters.insert(0, vec![rng.bool(), rng.bool()]);
            word.loop_start += 1;
            let holds_now = word.satisfies(&formulas, f);
            assert!(!(class.eventual && holds_later) || holds_now);
            assert!(!(class.universal && holds_now) || holds_later);
        }
        only_eventual += usize::from(class.eventual && !class.universal);
        only_universal += usize::from(class.universal && !class.eventual);
    }
    assert!(
        only_eventual > 100 && only_universal > 100,
        "{only_eventual} {only_universal}"
    );
}
