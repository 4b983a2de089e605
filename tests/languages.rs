//! Finite traces and past operators, as a user runs them.

mod common;

use common::{Folder, run, run_with_input};

fn verdict(arguments: &[&str]) -> String {
    run(&[arguments, &["-r"]].concat()).stdout
}

#[test]
fn a_flag_a_field_or_an_ending_makes_the_traces_finite() {
    let folder = Folder::new();
    let formula = "G F o & G F !o";
    let tlsf =
        "INFO { SEMANTICS: Finite,Mealy } MAIN { OUTPUTS { o } GUARANTEE { G F o; G F !o } }";
    let file = folder.file("a.ltlf", formula);
    assert_eq!(verdict(&["-f", formula, "--ins="]), "REALIZABLE\n");
    assert_eq!(
        verdict(&["-f", formula, "--ins=", "--finite"]),
        "UNREALIZABLE\n"
    );
    assert_eq!(verdict(&[&file, "--ins="]), "UNREALIZABLE\n");
    assert_eq!(verdict(&[&folder.file("a.tlsf", tlsf)]), "UNREALIZABLE\n");
    assert!(
        run(&[&file, "--ins="])
            .stderr
            .contains("the environment moves first")
    );
    assert_eq!(run(&[&file, "--ins=", "--semantics=moore"]).stderr, "");
    assert_eq!(verdict(&["-f", "X false", "--finite"]), "REALIZABLE\n");
    assert_eq!(verdict(&["-f", "X[!] false", "--finite"]), "UNREALIZABLE\n");
}

/// The system may end the trace once it has seen `a`, even if it moves first.
const WAIT: [&str; 5] = [
    "-f",
    "X[!] x & (a -> X last) & (!a -> X X[!] true)",
    "--ins=a",
    "--finite",
    "--semantics=moore",
];

#[test]
fn every_format_has_the_output_that_ends_the_trace() {
    for (format, text) in [
        ("aag", "o0 x\no1 __seqdone__\n"),
        (
            "hoa",
            "AP: 3 \"a\" \"x\" \"__seqdone__\"\ncontrollable-AP: 1 2\n",
        ),
        ("verilog", "output __seqdone__"),
        ("dot", "__seqdone__"),
    ] {
        let result = run(&[&WAIT[..], &["--verify", "-o", format]].concat());
        assert!(
            result.stdout.replace(" wire", "").contains(text),
            "{result:?}"
        );
    }
    let counter = run(&["-f", "F a", "--ins=a", "--finite", "--verify", "--aiger"]);
    assert_eq!(counter.stdout, "UNREALIZABLE\naag 0 0 0 1 0\n0\no0 a\n");
    let steps = run_with_input(&[&["simulate"], &WAIT[..]].concat(), "a\n-\n").stdout;
    assert!(
        steps.contains("x __seqdone__\n") && steps.ends_with("0\n     1 | 0 | 1           1\n"),
        "{steps}"
    );
}

#[test]
fn verify_wants_the_trace_to_end_and_to_satisfy_the_formula_there() {
    let check = |formula, done: u8| {
        let circuit = format!("aag 1 1 0 2 0\n2\n2\n{done}\ni0 a\no0 x\no1 __seqdone__\n");
        run_with_input(
            &[
                "verify", "-f", formula, "--ins=a", "--outs=x", "--finite", "-",
            ],
            &circuit,
        )
        .stdout
    };
    assert!(check("G(a <-> x)", 1).starts_with("VERIFIED"));
    assert!(check("G(a <-> x)", 2).contains("`__seqdone__` never rises"));
    let short = check("G(a <-> x) & X[!] x", 1);
    assert!(
        short.ends_with("<- the trace ends here\n\nIt breaks:\n  line 1: X[!] x\n"),
        "{short}"
    );
}

#[test]
fn explain_convert_and_compare_take_both_languages() {
    let explained = run(&[
        "explain",
        "-f",
        "G F o\n& F p\n& G F !o",
        "--ins=",
        "--finite",
    ])
    .stdout;
    assert!(
        explained.contains("(2 of 3):\n  line 1: G F o\n  line 3: G F !o\n")
            && explained.contains("ends here"),
        "{explained}"
    );
    let explained = run(&["explain", "-f", "G(x -> O a)\n& G F x", "--ins=a"]).stdout;
    assert!(
        explained.contains("step | a | x\n") && explained.contains("It breaks:\n  line 2"),
        "{explained}"
    );

    let convert = |formula, more: &[&str]| {
        run(&[&["convert", "-f", formula, "--ins=a"], more].concat()).stdout
    };
    assert_eq!(
        convert("N a U X[!] H x", &["--finite", "--to=ltl"]),
        "X a U X[!] H x\n"
    );
    assert_eq!(
        convert("F(x & Y a)", &["--finite", "--to=part"]),
        ".inputs a\n.outputs x\n"
    );
    assert!(convert("G(x <-> Y a)", &["--to=hoa"]).contains("AP: 2 \"a\" \"x\"\n"));
    assert!(convert("F(x & a)", &["--finite", "--to=hoa"]).contains("\"__seqdone__\""));
    assert!(convert("F(x & Y a)", &["--finite", "--to=pgsolver"]).starts_with("parity "));

    let folder = Folder::new();
    folder.file("a.ltlf", "G F o & G F !o");
    folder.file("b.ltl", "G(o <-> Y a) & G F o");
    run(&[
        "compare",
        &folder.path(""),
        "--ins=a",
        "--orders=bfs",
        "--jsonl",
        &folder.path("r.jsonl"),
    ]);
    assert_eq!(
        folder.read("r.jsonl").matches("\"UNREALIZABLE\"").count(),
        2
    );
}

#[test]
fn the_controller_computes_the_past_with_a_latch_for_each_operator() {
    for (formula, outputs, header) in [
        ("G(x <-> Y[20] a)", "x", "aag 21 1 20 1 0"),
        ("G(alarm <-> (!reset S fault))", "alarm", "aag 5 2 1 1 2"),
        ("G(grant -> O request)", "grant", "aag 1 1 0 1 0"),
    ] {
        let result = run(&["-f", formula, "--outs", outputs, "--aiger", "--verify"]);
        assert_eq!(result.stdout.lines().nth(1), Some(header), "{result:?}");
    }
}

#[test]
fn a_bounded_historically_of_tlsf_fails_until_all_its_steps_exist() {
    // A definition with a pattern makes the reader write bounded operators out.
    for definitions in ["", "f(e) = e ~ X _ : false  otherwise : e"] {
        for (first, last) in [(0, 0), (0, 1), (1, 2), (2, 2), (0, 12), (2, 14)] {
            let steps =
                Vec::from_iter((first..=last).map(|ago| "Y ".repeat(ago) + "a")).join(" && ");
            let text = format!(
                "INFO {{ SEMANTICS: Mealy }} GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ INPUTS {{ a }} \
                 ASSERT {{ H[{first}:{last}] a <-> {steps}; H[{first}:{last}] a || !({steps}) }} }}"
            );
            assert_eq!(run(&["-f", &text, "-r"]).stdout, "REALIZABLE\n", "{text}");
        }
    }
    let ltl = run(&["-f", "H[0:1] x", "--ins=", "-r"]);
    assert_eq!(ltl.stdout, "REALIZABLE\n");
}
