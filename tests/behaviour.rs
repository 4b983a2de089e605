//! Cooperation and preferences, as the command line shows them.

mod common;

use common::{Folder, run, run_with_input};

const BLOCKS: &str = "can keep the environment from meeting this assumption";
const NONE_EXISTS: &str = "No controller exists that never blocks";

/// In each language: holding `ready` low for ever breaks the assumption, and need not be done.
const HANDSHAKES: [(&str, &str); 6] = [
    (
        "plain.ltl",
        "G F(req & ready) -> G(req -> F grant) & G(grant -> ready) & G(grant -> X !grant)",
    ),
    (
        "nested.ltl",
        "(G F(req & ready) -> G(req -> F grant)) & G(grant -> ready) & G(grant -> X !grant)",
    ),
    (
        "typed.ltl",
        "input req\noutput ready, grant\nassume G F(req & ready)\n\
         guarantee G(req -> F grant) & G(grant -> ready) & G(grant -> X !grant)\n",
    ),
    (
        "handshake.tlsf",
        "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }\n\
         MAIN { INPUTS { req; } OUTPUTS { ready; grant; } ASSUME { G F(req && ready); }\n\
         GUARANTEE { G(req -> F grant); G(grant -> ready); G(grant -> X !grant); } }",
    ),
    (
        "handshake.spectra",
        "module Handshake\nenv boolean req;\nsys boolean ready;\nsys boolean grant;\n\
         asm GF req & ready;\ngar GF grant;\ngar G grant -> ready;\ngar G grant -> next(!grant);\n",
    ),
    (
        "handshake.structuredslugs",
        "[INPUT]\nreq\n[OUTPUT]\nready\ngrant\n[ENV_LIVENESS]\nreq & ready\n\
         [SYS_LIVENESS]\ngrant\n[SYS_TRANS]\ngrant' -> ready'\ngrant -> !grant'\n",
    ),
];
const IDLE: &str = "aag 1 1 0 2 0\n2\n0\n0\ni0 req\no0 ready\no1 grant\n";

/// The arguments that give a file, with its inputs if it does not declare them.
fn source<'a>(path: &'a str, text: &str) -> Vec<&'a str> {
    match text.starts_with(['G', '(']) {
        true => vec![path, "--ins=req", "--outs=ready,grant"],
        false => vec![path],
    }
}

#[test]
fn a_circuit_that_blocks_is_correct_and_gets_a_warning_with_a_run() {
    let folder = Folder::new();
    let idle = folder.file("idle.aag", IDLE);
    for (name, text) in HANDSHAKES {
        let path = folder.file(name, text);
        let verifying = [&["verify"], &source(&path, text)[..], &[&idle]].concat();
        let checked = run(&verifying);
        assert_eq!(checked.code, Some(0), "{name}: {checked:?}");
        for words in [BLOCKS, "req &", "step | req | ready"] {
            assert!(checked.stderr.contains(words), "{name}: {checked:?}");
        }
        let unchecked = run(&[&verifying[..], &["--no-cooperation"]].concat());
        assert_eq!((unchecked.code, unchecked.stderr.as_str()), (Some(0), ""));

        let report = run(&[&verifying[..], &["--json"]].concat());
        let report: serde_json::Value = serde_json::from_str(&report.stdout).unwrap();
        assert_eq!(report["blocking"]["kind"], "blocks");
    }
}

#[test]
fn the_controller_that_is_handed_out_serves_its_clients() {
    let folder = Folder::new();
    for (name, text) in HANDSHAKES {
        let (path, circuit) = (folder.file(name, text), folder.path("made.aag"));
        let spec = source(&path, text);
        let made = run(&[&spec[..], &["-O", &circuit]].concat());
        assert_eq!((made.code, made.stderr.as_str()), (Some(0), ""), "{name}");
        let checked = run(&[&["verify"], &spec[..], &[&circuit]].concat());
        assert_eq!((checked.code, checked.stderr.as_str()), (Some(0), ""));

        let stepping = [&spec[..], &["--circuit", &circuit]].concat();
        let grants = column(&stepping, &"req\n".repeat(8), "grant");
        assert!(grants.contains(&"1".to_owned()), "{name}: {grants:?}");
    }
}

#[test]
fn a_warning_says_so_if_every_controller_blocks() {
    let text =
        "input req\noutput ready\nassume \"clients come\": G F(req & ready)\nguarantee G !ready";
    let path = Folder::new();
    let path = &path.file("closed.ltl", text);
    let made = run(&[path]);
    assert_eq!(made.code, Some(0));
    for words in [BLOCKS, "\"clients come\"", NONE_EXISTS] {
        assert!(made.stderr.contains(words), "{made:?}");
    }
    for flag in ["-r", "--no-cooperation"] {
        assert_eq!(run(&[path, flag]).stderr, "");
    }
}

#[test]
fn an_input_that_breaks_a_precondition_is_not_held_against_the_controller() {
    let warnings = |formula| run(&["-f", formula, "--ins=push,pop"]).stderr;
    let stack = "G(pop -> !empty) -> empty & G(X empty <-> !push & (pop | empty))";
    assert_eq!(warnings(stack), "");
    // Here no input is to blame.
    assert!(warnings("G !empty -> G empty").contains(NONE_EXISTS));
    assert!(warnings("G F !empty -> G(pop -> G empty)").contains(NONE_EXISTS));

    let folder = Folder::new();
    let always = folder.file("always.aag", "aag 1 1 0 1 0\n2\n1\ni0 pop\no0 empty\n");
    let by_choice = run(&[
        "verify",
        "-f=G(pop -> !empty) -> G F empty",
        "--ins=pop",
        &always,
    ]);
    assert!(by_choice.stderr.contains(BLOCKS), "{by_choice:?}");
}

#[test]
fn the_stand_ins_do_not_check() {
    let formula = "G F(req & ready) -> G !ready & G F ready";
    for tool in ["strix", "ltlsynt"] {
        let made = run(&["as", tool, "-f", formula, "--ins=req", "--outs=ready"]);
        assert_eq!((made.code, made.stderr.as_str()), (Some(0), ""));
    }
}

/// The values that `simulate` shows for a variable.
fn column(arguments: &[&str], steps: &str, variable: &str) -> Vec<String> {
    let shown = run_with_input(&[&["simulate"], arguments].concat(), steps);
    let mut rows = shown.stdout.lines().skip_while(|row| !row.contains("step"));
    let header = rows.next().unwrap_or_else(|| panic!("{shown:?}"));
    let place = header.split_whitespace().position(|name| name == variable);
    let cell = |row: &str| Some(row.split_whitespace().nth(place?)?.to_owned());
    rows.filter_map(cell).collect()
}

#[test]
fn low_takes_the_lowest_value_that_is_allowed() {
    let spec = [
        "-f=G(x >= a) & G(a = 2 -> gear != LOW)",
        "--ins=a:-3..3",
        "--outs=x:-2..5,gear:{LOW,MID,HIGH}",
        "--prefer=low",
    ];
    let steps = "a=-3\na=-1\na=2\na=0\n";
    assert_eq!(column(&spec, steps, "x"), ["-2", "-1", "2", "0"]);
    assert_eq!(column(&spec, steps, "gear"), ["LOW", "LOW", "MID", "LOW"]);
}

#[test]
fn the_earlier_preference_counts_first() {
    let spec = ["-f=G(x >= a)", "--ins=a:0..3", "--outs=x:0..3"];
    let steps = "a=0\na=2\na=1\na=0\n";
    let shown = |first, second| column(&[&spec[..], &[first, second]].concat(), steps, "x");
    assert_eq!(
        shown("--prefer=steady", "--prefer=low"),
        ["0", "2", "2", "2"]
    );
    assert_eq!(
        shown("--prefer=low", "--prefer=steady"),
        ["0", "2", "1", "0"]
    );
}

#[test]
fn a_moore_machine_stays_low_until_it_must_answer() {
    let spec = ["-f=G(a -> X x)", "--ins=a", "--semantics=moore"];
    let preferring = [&spec[..], &["--prefer=low"]].concat();
    assert_eq!(
        column(&preferring, "-\na\n-\n-\n", "x"),
        ["0", "0", "1", "0"]
    );
}

#[test]
fn low_waits_for_a_deadline_unless_prompt_comes_first() {
    let spec = ["-f=G(a -> F[0:3] x)", "--ins=a"];
    let steps = "a\n-\n-\n-\n-\n";
    let shown = |preferences: &[&str]| column(&[&spec, preferences].concat(), steps, "x").concat();
    assert_eq!(shown(&["--prefer=low"]), "00010");
    assert_eq!(shown(&["--prefer=prompt", "--prefer=low"]), "10000");
}

#[test]
fn low_cannot_put_a_response_off_for_ever() {
    let spec = ["-f=G(a -> F x)", "--ins=a", "--prefer=low"];
    let shown = column(&spec, "-\na\n-\n-\n-\n-\n", "x").concat();
    assert_eq!(shown.matches('1').count(), 1, "{shown}");
}

#[test]
fn a_preference_that_cannot_be_followed_is_refused_with_its_cause() {
    let refused = |preference| {
        run(&[
            "-f=G(a -> x)",
            "--ins=a",
            "--outs=x",
            "--prefer",
            preference,
        ])
    };
    refused("F x").assert_refused("present and the past");
    refused("promt").assert_refused("promt");
    refused("x &").assert_refused("x &");
}
