//! What `otf-synth explain` suggests can be pasted into the specification, and cures it.

mod common;

use common::{Folder, run};
use serde_json::{Value, json};

/// The fault and the switch each go away now and then, but need never do so together.
const ALTERNATING: &str =
    "G F !fault & G F !off -> G(fault -> !green) & G(off -> !green) & G F green";

fn report(arguments: &[&str]) -> Value {
    let printed = run(&[arguments, &["--json"]].concat());
    serde_json::from_str(&printed.stdout).unwrap_or_else(|_| panic!("{printed:?}"))
}

fn suggestions(arguments: &[&str], kind: &str) -> Vec<Value> {
    let report = report(&[&["explain"], arguments].concat());
    let all = report["suggestions"].as_array().unwrap();
    assert!(all.len() <= 3, "{report}");
    let of_kind = all.iter().filter(|suggestion| suggestion["kind"] == kind);
    of_kind.cloned().collect()
}

fn assumed_formulas(arguments: &[&str]) -> Vec<String> {
    let formula = |suggestion: &Value| suggestion["formula"].as_str().unwrap().to_owned();
    Vec::from_iter(suggestions(arguments, "assume").iter().map(formula))
}

fn is_realizable(arguments: &[&str]) -> bool {
    let printed = run(&[arguments, &["-r"]].concat());
    match printed.stdout.as_str() {
        "REALIZABLE\n" => true,
        "UNREALIZABLE\n" => false,
        _ => panic!("{arguments:?}: {printed:?}"),
    }
}

/// Each suggested statement, put in place of `CURE`, makes a file realizable.
#[track_caller]
fn assert_cured(name: &str, text: &str, dress: fn(&str) -> String) {
    let folder = Folder::new();
    let found = suggestions(&[&folder.file(name, text.replace("CURE", ""))], "assume");
    assert!(!found.is_empty(), "{text}");
    for suggestion in found {
        let cured = text.replace("CURE", &dress(suggestion["statement"].as_str().unwrap()));
        assert!(is_realizable(&[&folder.file(name, &cured)]), "{cured}");
    }
}

#[test]
fn inputs_that_take_turns_are_asked_to_rest_together() {
    let formulas = assumed_formulas(&["-f", ALTERNATING, "--outs=green"]);
    assert_eq!(formulas[0], "G F(!fault & !off)");
}

#[test]
fn a_request_is_not_asked_to_stay_where_that_would_forbid_it() {
    for formula in assumed_formulas(&["-f", ALTERNATING, "--outs=green"]) {
        // The environment can still raise both, or else it would have to give `false`.
        let both_come = format!("G F !fault & G F !off & ({formula}) & F fault & F off -> false");
        let inputs = ["--ins=fault,off", "--outs=green"];
        assert!(
            !is_realizable(&[&["-f", &both_come], &inputs[..]].concat()),
            "{formula}"
        );
    }
}

#[test]
fn random_specifications_are_cured_by_assumptions_that_the_system_cannot_break() {
    const SHAPES: [&str; 6] = [
        "G(I -> O)",
        "G(I -> X O)",
        "G(O -> I)",
        "G(I -> F O)",
        "G F O",
        "G(X I -> O)",
    ];
    const ASSUMPTIONS: [&str; 3] = ["true", "G F I", "G(O -> X I)"];
    let mut rng = fastrand::Rng::with_seed(23);
    let mut clause = |shapes: &[&str]| {
        let input = rng.choice(["a", "!a", "b", "!b"]).unwrap();
        let output = rng.choice(["x", "!x", "y"]).unwrap();
        let shape = rng.choice(shapes).unwrap();
        shape.replace('I', input).replace('O', output)
    };
    let wins = |formula: String| is_realizable(&["-f", &formula, "--ins=a,b", "--outs=x,y"]);
    let mut checked = 0;
    for _ in 0..60 {
        let assumed = clause(&ASSUMPTIONS);
        let guaranteed = [(); 4].map(|()| clause(&SHAPES)).join(" & ");
        let formula = format!("{assumed} -> {guaranteed}");
        for cure in assumed_formulas(&["-f", &formula, "--ins=a,b", "--outs=x,y"]) {
            assert!(wins(format!("({cure}) & {formula}")), "{cure}: {formula}");
            assert!(
                !wins(format!("({cure}) & {assumed} -> false")),
                "{cure}: {formula}"
            );
            checked += 1;
        }
    }
    assert!(checked >= 20, "{checked}");
}

#[test]
fn each_language_gets_a_statement_of_its_own() {
    let typed = "input mode: {DAY, NIGHT, OFF}\ninput level: 0..100\noutput pump\n\
        guarantee G(mode = OFF | level > 40 -> !pump)\nguarantee G F pump\nCURE";
    assert_cured("pump.ltl", typed, |formula| format!("assume {formula}"));

    let spectra = "module Pump\nenv {DAY, NIGHT, OFF} mode;\nenv Int(0..100) level;\nsys boolean pump;\n\
        gar alw mode = OFF -> !pump;\ngar alw level > 40 -> !pump;\ngar alwEv pump;\nCURE";
    assert_cured("pump.spectra", spectra, str::to_owned);

    let structured = "[INPUT]\nlevel:0...100\n[OUTPUT]\npump\n\
        [SYS_TRANS]\nlevel' <= 40\n[SYS_LIVENESS]\npump\nCURE\n";
    assert_cured("pump.structuredslugs", structured, str::to_owned);

    let prefix = "[INPUT]\nstop\n[OUTPUT]\npump\n\
        [SYS_TRANS]\n! & stop' pump'\n[SYS_LIVENESS]\npump\nCURE\n";
    assert_cured("pump.slugsin", prefix, str::to_owned);

    for semantics in ["Mealy", "Moore", "Mealy,Strict"] {
        let tlsf = format!(
            "INFO {{ SEMANTICS: {semantics} }} MAIN {{ INPUTS {{ stop[2] }} OUTPUTS {{ pump }}\n\
            CURE ASSERT {{ stop[1] -> X !pump }} GUARANTEE {{ G F pump }} }}"
        );
        assert_cured("pump.tlsf", &tlsf, str::to_owned);
    }
}

#[test]
fn a_range_is_cut_no_more_than_it_must_be() {
    let folder = Folder::new();
    let text = "input level: 0..100\noutput pump\nguarantee G(level > 40 -> !pump) & G F pump";
    let formulas = assumed_formulas(&[&folder.file("pump.ltl", text)]);
    assert!(
        formulas.contains(&"G F(level <= 40)".to_owned()),
        "{formulas:?}"
    );
}

#[test]
fn a_parameter_gets_the_nearest_value_that_works() {
    let folder = Folder::new();
    let text = "const WAIT = 3\ninput req\noutput ack\n\
        guarantee G(req -> F[0:WAIT] ack)\nguarantee G[0:13] !ack";
    let found = suggestions(&[&folder.file("late.ltl", text)], "parameter");
    let expected = json!({"kind": "parameter", "name": "WAIT", "old": 3, "value": 14});
    assert_eq!(found, [expected]);
}

#[test]
fn a_bound_gets_the_nearest_value_that_works() {
    let formula = "G(req -> F[0:20] ack)\n& G[0:26] !ack";
    let found = suggestions(&["-f", formula, "--ins=req"], "bound");
    let change = |found: &Value| json!([found["clause"]["line"], found["old"], found["value"]]);
    let changes = Vec::from_iter(found.iter().map(change));
    assert_eq!(changes, [json!([1, 20, 27]), json!([2, 26, 19])]);
}

#[test]
fn guarantees_that_contradict_each_other_get_no_cure() {
    let arguments = ["explain", "-f", "G(a -> x) & G F y & G !y", "--ins=a"];
    assert_eq!(report(&arguments)["suggestions"], json!([]));
    assert!(run(&arguments).stdout.contains("No cure was found"));
}

#[test]
fn the_reports_of_both_commands_have_a_version_and_the_usual_status() {
    let explaining = ["explain", "-f", ALTERNATING, "--outs=green"];
    let why = report(&explaining);
    assert_eq!(why["version"], 1);
    assert_eq!(why["verdict"], "UNREALIZABLE");
    assert_eq!(why["broken"][0]["clause"]["text"], "G F green");
    assert_eq!(why["play"]["input_variables"], json!(["fault", "off"]));
    let with_json = run(&[&explaining[..], &["--json"]].concat());
    assert_eq!(with_json.code, run(&explaining).code);

    let folder = Folder::new();
    let wire = folder.file("wire.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n");
    let check = |formula| report(&["verify", "-f", formula, "--ins=a", &wire]);
    assert_eq!(check("G(a <-> x)")["verdict"], "VERIFIED");
    let failed = check("G !x");
    assert_eq!(failed["version"], 1);
    assert_eq!(failed["verdict"], "VIOLATED");
    let step = failed["broken"][0]["step"].as_u64().unwrap() as usize;
    assert_eq!(failed["run"]["values"][step], json!([true, true]));
}

#[test]
fn a_limit_before_the_verdict_is_reported_as_json_too() {
    let endless = common::counter(40);
    let why = report(&["explain", "-f", &endless, "--ins=", "--timeout=0.2"]);
    assert_eq!(
        why,
        json!({"version": 1, "verdict": "UNKNOWN", "limit": "time"})
    );
}

#[test]
fn each_of_several_conflicts_gets_its_assumption() {
    let text = "G(a -> x) & G(b -> !x) & G F(y & c) & G F(z & a) & G F(z & b)";
    let formulas = assumed_formulas(&["-f", text, "--outs=x,y,z"]);
    let cured = format!("{} -> {text}", formulas[0]);
    assert!(is_realizable(&["-f", &cured, "--outs=x,y,z"]), "{cured}");
    let impossible = format!("{} -> false", formulas[0]);
    assert!(!is_realizable(&["-f", &impossible, "--outs=x,y,z"]));
}

#[test]
fn an_input_that_the_system_can_hold_back_is_asked_for_only_when_invited() {
    let text = "G(!req -> X !ack) & G(req & ack -> X ack) -> G F(req & ack)";
    let formulas = assumed_formulas(&["-f", text, "--outs=req"]);
    assert_eq!(formulas[0], "G F(req -> ack)");
}

#[test]
fn guarantees_that_no_run_meets_are_said_to_have_no_cure() {
    let contradictory = ["explain", "-f=G F a -> G(a -> x) & G !x", "--outs=x"];
    assert_eq!(report(&contradictory)["is_contradictory"], true);
    assert!(run(&contradictory).stdout.contains("no further assumption"));
    let curable = ["explain", "-f=G(a -> x) & G !x", "--outs=x"];
    assert_eq!(report(&curable)["is_contradictory"], false);
}
