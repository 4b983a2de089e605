//! `otf-synth explain` says what is true, and points at the right line.

mod common;

use common::{run, run_with_input};

fn explain(formula: &str, flags: &[&str]) -> String {
    run(&[&["explain", "-f", formula], flags].concat()).stdout
}

fn explain_tlsf(info: &str, sections: &str) -> String {
    let text =
        format!("INFO {{ {info} }} MAIN {{ INPUTS {{ a; b }} OUTPUTS {{ x; y }}\n{sections} }}");
    run_with_input(&["explain", "-"], &text).stdout
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "{text}");
}

#[test]
fn moore_semantics_are_named_if_they_alone_leave_no_controller() {
    let moore = ["--ins=key", "--semantics=moore"];
    let note = "A Mealy controller exists";
    assert_says(&explain("G(echo <-> key)", &moore), note);
    assert_says(
        &explain_tlsf("SEMANTICS: Moore", "ASSERT { a <-> x }"),
        note,
    );
    assert!(!explain("G(echo <-> X key)", &moore).contains(note));
    assert!(!explain_tlsf("SEMANTICS: Mealy TARGET: Moore", "ASSERT { X a <-> x }").contains(note));
}

#[test]
fn only_the_side_with_the_last_word_breaks_an_invariant() {
    let formula = "G(send -> ready) -> G F(send & ready)";
    let blame = "wins only by breaking";
    assert_says(&explain(formula, &["--ins=ready"]), blame);
    let moore = ["--ins=ready", "--semantics=moore"];
    assert_eq!(
        explain(formula, &moore),
        "REALIZABLE\n\nEvery assumption is needed.\n"
    );
    assert_says(&explain("G(ready -> X !send) -> G !ready", &moore), blame);
}

#[test]
fn contradictory_assumptions_are_not_the_systems_fault() {
    for guarantee in ["G(lamp <-> X key)", "G lamp"] {
        let text = explain(
            &format!("G F key\n& F door\n& G !key\n-> {guarantee}"),
            &["--outs=lamp"],
        );
        assert_says(
            &text,
            "contradict each other, so no run keeps them:\n  line 1: G F key\n  line 3: G !key\n",
        );
        assert!(!text.contains("the system"), "{text}");
    }
}

#[test]
fn each_conjunct_has_its_own_line() {
    for (formula, lines) in [
        ("x\n& G(y -> x & F y)\n& !x", "  line 1: x\n  line 3: !x\n"),
        (
            "G F y\n& !(y\n| x)\n& x",
            "  line 3: x\n      here: !x\n  line 4: x\n",
        ),
        (
            "!(y\n-> G x)\n& G x",
            "  line 2: G x\n      here: F !x\n  line 3: G x\n",
        ),
        (
            "X G(y\n& x)\n& G F !x",
            "  line 2: x\n      here: X G x\n  line 3: G F !x\n",
        ),
        (
            "!F(y\n| x)\n& F x",
            "  line 2: x\n      here: G !x\n  line 3: F x\n",
        ),
    ] {
        assert_says(
            &explain(formula, &["--ins="]),
            &format!("):\n{lines}The set is minimal"),
        );
    }
    let text = explain_tlsf(
        "SEMANTICS: Mealy",
        "GUARANTEE { y &&\n G x &&\n &&[i IN {1}] (F y &&\n X[i] !x) }",
    );
    assert_says(
        &text,
        "(2 of 4):\n  line 3: G x\n  line 5: X[i] !x\n      here: X !x\n",
    );
}

#[test]
fn a_moore_target_shows_the_shifted_guarantee() {
    let text = explain_tlsf(
        "SEMANTICS: Mealy TARGET: Moore",
        "GUARANTEE { G(x <-> X a) }",
    );
    assert_says(
        &text,
        "It breaks:\n  line 2: G(x <-> X a)\n      here: G (X x <-> X a)\n",
    );
}

#[test]
fn assumptions_are_said_to_cover_only_what_they_cover() {
    let all = "even under all the assumptions";
    for (semantics, sections, exception) in [
        (
            "Mealy",
            "ASSUME { a } PRESET { a }",
            Some("PRESET must hold"),
        ),
        (
            "Mealy,Strict",
            "ASSUME { G a } ASSERT { a }",
            Some("A strict ASSERT"),
        ),
        ("Mealy", "INITIALLY { b } PRESET { a }", None),
        ("Mealy", "ASSUME { G b } ASSERT { a }", None),
    ] {
        let text = explain_tlsf(&format!("SEMANTICS: {semantics}"), sections);
        assert_says(&text, exception.unwrap_or(all));
        assert_eq!(text.contains(all), exception.is_none(), "{text}");
    }
}

#[test]
fn the_system_breaks_no_safety_rule_that_it_could_keep() {
    let formula = "G F !fault & G F !off\n-> G(fault -> !green)\n& G(off -> !green)\n& G F green";
    let text = explain(formula, &["--outs=green"]);
    assert_says(&text, "|     0   1 |     0");
    assert_says(&text, "|     1   0 |     0");
    assert_says(
        &text,
        "It breaks:\n  line 4: G F green\n      what it asks for at step 0 does not happen\n\n",
    );
}

#[test]
fn a_rule_is_kept_for_as_long_as_it_can_be_and_like_steps_share_a_row() {
    let text = explain("G !x\n& F[30:40] x", &["--outs=x"]);
    assert_says(&text, "steps 0 to 39 | | 0\n");
}

#[test]
fn a_play_shows_only_the_variables_of_the_conflict_and_names_the_rules_that_it_ignores() {
    let text = explain(
        "G(a -> x)\n& G(a -> !x)\n& G(b -> y)\n& G F(a & x & X !a)",
        &["--ins=a,b"],
    );
    assert_says(&text, "step | a | x\n");
    let text = explain("G F(a & x)\n& G F(a & !x)", &["--ins=a"]);
    assert_says(
        &text,
        "It ignores these guarantees, since the conflict arises without them:\n  line ",
    );
}

#[test]
fn a_warning_comes_before_the_lists() {
    let text = explain("G F a & G F(a & x) -> G(y <-> X a)", &["--ins=a"]);
    assert!(text.starts_with("REALIZABLE\n\nWarning: "), "{text}");
}

#[test]
fn an_assumption_that_is_always_true_is_not_needed() {
    let folder = common::Folder::new();
    let text = "input level: 0..3\noutput x\nassume G(level >= 0)\nguarantee G F x";
    let text = run(&["explain", &folder.file("spare.ltl", text)]).stdout;
    assert_says(
        &text,
        "(1 of 1) are not needed, and can all go together:\n  line 3: G(level >= 0)\n",
    );
}
