use super::CanonicalForm;
use fastrand::Rng;

use super::Problem;
use super::split::independent;
use super::{definitions, observers};
use crate::Reader;
use crate::budget::Budget;
use crate::ltl::Lasso;
use crate::samples::{independent_outputs, problem, realistic_specification};
use crate::spec::{Side, Specification};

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
        let mut problem = problem(&spec);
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
    for draw in [realistic_specification, independent_outputs].repeat(250) {
        let mut problem = problem(&draw(&mut rng));
        if rng.bool() {
            problem.formula = problem.formulas.next(problem.formula);
        }
        split += usize::from(assert_splits_rightly(&mut problem, &mut rng) > 1);
    }
    assert!(split > 100, "{split}");
}

#[test]
fn only_combinations_of_safety_formulas_over_inputs_are_observed() {
    for (operand, is_observed) in [
        ("G a | F b", true),
        ("G a | F y", false),
        ("G a | G F b", false),
        ("G a", false),
    ] {
        let formula = format!("({operand}) <-> G F x");
        let spec = Reader::new().inputs(["a", "b"]).read_str(&formula).unwrap();
        let stages = observers::stages(&problem(&spec));
        assert_eq!(!stages.is_empty(), is_observed, "{formula}");
    }
}

#[test]
fn a_rule_that_binds_the_last_step_too_defines_no_latch() {
    let reader = Reader::new().inputs(["a"]).finite();
    let spec = reader.read_str("F (a & x & last)").unwrap();
    let mut problem = problem(&spec);
    let formulas = &mut problem.formulas;
    let [input, output] = [Side::Input, Side::Output].map(|side| {
        let signal = spec.signals.of(side).next().unwrap();
        formulas.signal(signal)
    });
    let is_last = formulas.is_last();
    let later = formulas.next(output);
    let copies = formulas.iff(later, input);
    let copies_until_last = formulas.or([is_last, copies]);

    for (body, is_latch) in [(copies_until_last, true), (copies, false)] {
        let mut problem = problem.clone();
        problem.formula = problem.formulas.globally(body);
        let block = definitions::take_out(&mut problem, 0, &Budget::default()).unwrap();
        assert_eq!(block.is_some(), is_latch);
    }
}

/// Returns the number of parts.
fn assert_splits_rightly(problem: &mut Problem, rng: &mut Rng) -> usize {
    let parts = independent(problem, u32::MAX, &Budget::default()).unwrap();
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

#[test]
fn the_canonical_form_ignores_the_names_of_signals_but_not_their_sides() {
    let form = |formula, inputs: &[&str], outputs: &[&str]| {
        let spec = Specification::from_ltl(formula, inputs, outputs).unwrap();
        CanonicalForm::of(&problem(&spec))
    };
    let original = form("a U X x", &["a"], &["x"]);
    assert!(original == form("b U X y", &["b"], &["y"]));
    assert!(original != form("y U X b", &["b"], &["y"]));
    assert!(original != form("x U X y", &[], &["x", "y"]));
}
