use fastrand::Rng;

use super::Problem;
use super::split::independent;
use crate::Reader;
use crate::budget::Budget;
use crate::ltl::Lasso;
use crate::samples::{realistic_specification, separate_duties};
use crate::spec::Side;

#[test]
fn conjuncts_are_split_under_globally_next_and_assumptions() {
    let both = "((x W a) & (y W b))";
    for (formula, parts) in [
        (both.to_owned(), 2),
        (format!("X {both}"), 2),
        (format!("G {both}"), 2),
        (format!("G F a -> X G (b -> X {both})"), 2),
        (format!("G F x -> {both}"), 1),
        (format!("F {both}"), 1),
        (format!("X {both} & G (x | y)"), 1),
    ] {
        let spec = Reader::new().inputs(["a", "b"]).read_str(&formula).unwrap();
        let mut problem = Problem::new(&spec);
        assert_eq!(
            assert_splits_rightly(&mut problem, &mut Rng::with_seed(1)),
            parts,
            "{formula}"
        );
    }
}

#[test]
fn the_parts_share_no_output_and_make_up_the_formula() {
    let mut rng = Rng::with_seed(2);
    let mut split = 0;
    for draw in [realistic_specification, separate_duties].repeat(250) {
        let mut problem = Problem::new(&draw(&mut rng));
        if rng.bool() {
            problem.formula = problem.formulas.next(problem.formula);
        }
        split += usize::from(assert_splits_rightly(&mut problem, &mut rng) > 1);
    }
    assert!(split > 100, "{split}");
}

/// Returns the number of parts.
fn assert_splits_rightly(problem: &mut Problem, rng: &mut Rng) -> usize {
    let parts = independent(problem, &Budget::default()).unwrap();
    let formulas = &problem.formulas;
    for output in problem.signals.of(Side::Output) {
        let users = parts
            .iter()
            .filter(|&&part| formulas.signals(part).contains(&output));
        assert!(users.count() <= 1);
    }
    for _ in 0..100 {
        let word = Lasso::random(problem.signals.names.len(), rng);
        let meets_all = parts.iter().all(|&part| word.satisfies(formulas, part));
        assert_eq!(meets_all, word.satisfies(formulas, problem.formula));
    }
    parts.len()
}
