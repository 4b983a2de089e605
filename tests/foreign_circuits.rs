//! `verify` on circuits as Yosys and Spot write them.

mod common;

use common::{Folder, Run, run};

const COPY: &str = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }
MAIN { INPUTS { Din[2]; Spare; } OUTPUTS { Q; Idle; } ASSERT { Q <-> Din[1]; } }";

fn verify(spec: &str, circuit: &str, flags: &[&str]) -> Run {
    let folder = Folder::new();
    let files = [folder.file("spec.txt", spec), folder.file("c.aag", circuit)];
    run(&[&["verify", &files[0], &files[1]], flags].concat())
}

/// A circuit whose output is its second input.
fn copying(inputs: [&str; 2], output: &str) -> String {
    let [first, second] = inputs;
    format!("aag 2 2 0 1 0\n2\n4\n4\ni0 {first}\ni1 {second}\no0 {output}\n")
}

#[test]
fn names_may_be_spelt_otherwise_and_unused_ports_may_come_or_go() {
    for (inputs, output) in [(["clk", "Din[1]"], "Q"), (["din_0", "din_1"], "q")] {
        let checked = verify(COPY, &copying(inputs, output), &[]);
        assert_eq!((checked.code, checked.stderr.as_str()), (Some(0), ""));
    }
    assert_eq!(
        verify(COPY, &copying(["din[1]", "din[0]"], "q"), &[]).code,
        Some(1)
    );
    let packed = "input slot[2]: 0..3\noutput high: 0..1\nguarantee G high = count(slot[1] >= 2)";
    assert_eq!(
        verify(packed, &copying(["clk", "slot[3]"], "high"), &[]).code,
        Some(0)
    );
}

#[test]
fn a_further_input_that_matters_is_free() {
    let checked = verify(COPY, &copying(["din_1", "rst"], "q"), &[]);
    assert_eq!(checked.code, Some(1));
    assert!(
        checked
            .stderr
            .contains("no signal `rst`, so this input is free"),
        "{checked:?}"
    );
    assert!(checked.stdout.contains(" rst |"), "{checked:?}");
    let harmless = verify(
        "G(a -> x | !x) & G(x -> F x)",
        &copying(["a", "rst"], "x"),
        &["--ins=a"],
    );
    assert_eq!(harmless.code, Some(0));
}

#[test]
fn two_names_that_could_match_are_both_named() {
    verify(COPY, &copying(["Din_1", "Din[1]"], "Q"), &[])
        .assert_refused("both `Din_1` and `Din[1]` could be");
    let spec = "G(x <-> \"Req\" & \"REQ\")";
    verify(spec, &copying(["clk", "req"], "x"), &["--outs=x"])
        .assert_refused("`req` could be `Req` or `REQ`");
}

#[test]
fn an_output_that_the_specification_speaks_of_must_be_there() {
    verify(COPY, &copying(["clk", "din_1"], "idle"), &[]).assert_refused("does not drive `Q`");
}

#[test]
fn the_trace_of_ltlfsynt_ends_where_its_signal_falls() {
    // The signal is high in the steps 0 and 1, and `x` in step 0 alone.
    let circuit = "aag 3 0 2 2 1\n2 1\n4 7\n3\n5\n6 3 5\no0 x\no1 __SigAlive__\n";
    let code = |formula| verify(formula, circuit, &["--finite", "--outs=x"]).code;
    assert_eq!(code("x & X[!](!x & X false)"), Some(0));
    assert_eq!(code("x & X[!] X[!] !x"), Some(0));
    assert_eq!(code("x & X[!] x"), Some(1));
    assert_eq!(code("X[!] X[!] X[!] true"), Some(1));
}
