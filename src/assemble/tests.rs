use super::canonical::CanonicalForm;
use crate::samples::problem;
use crate::spec::Specification;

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
