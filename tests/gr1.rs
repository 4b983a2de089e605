//! The rules of Spectra and of Slugs, each with a specification whose verdict depends on it.

mod common;

use common::{Folder, run};
use otf_synth::{Controller, Effort, Format, Options, Reader, Verdict, synthesise, verify};

const SIGNALS: &str = "module M env boolean a; env boolean b; sys boolean p; sys Int(0..3) x; ";

/// The verdict, with the circuit model-checked as it is built and as a file has it.
#[track_caller]
fn is_realizable(reader: Reader, text: &str) -> bool {
    let spec = reader
        .read_str(text)
        .unwrap_or_else(|error| panic!("{error}"));
    let mut options = Options::default();
    options.effort = Effort::Fast;
    options.listable = false;
    let outcome = synthesise(&spec, &options).unwrap();
    let circuit = outcome.controller.unwrap();
    let file = circuit.export(Format::Aag).unwrap();
    let from_file = Controller::from_aiger(&spec, "c.aag", &file).unwrap();
    for circuit in [circuit, from_file] {
        assert_eq!(verify(&circuit, &options), Ok(None), "{text}");
    }
    outcome.verdict == Verdict::Realizable
}

#[track_caller]
fn assert_verdicts(start: &str, realizable: &[&str], unrealizable: &[&str]) {
    for (texts, expected) in [(realizable, true), (unrealizable, false)] {
        for text in texts {
            assert_eq!(
                is_realizable(Reader::new(), &format!("{start}{text}")),
                expected,
                "{text}"
            );
        }
    }
}

#[test]
fn the_game_is_strict_and_the_environment_moves_first() {
    let realizable = [
        "gar p = a; gar G next(p) = next(a);",
        "asm G false; gar G false;",
        "asm a; gar a;",
        "asm G next(a) = p; gar GF a; gar GF !a;",
        "env Int(0..2) e; gar alw e < 3;",
        "env Int(0..2) e; asm G next(e) = e + 1; gar GF false;",
    ];
    let unrealizable = [
        "asm GF false; gar G false;",
        "gar G next(x) = x + 1;",
        "sys Int(0..2) s; gar GF s > 2;",
        "gar a;",
        "gar G next(p) = next(a); gar !p; gar G p = a;",
    ];
    assert_verdicts(SIGNALS, &realizable, &unrealizable);
}

#[test]
fn the_operators_of_spectra_bind_as_they_do_there() {
    let realizable = [
        "gar false -> false -> false;",
        "gar false -> true <-> false;",
        "gar 7 mod 4 + 1 = 2;",
        "gar x = 3 & x + 1 mod 4 = 0;",
        "gar (0 - 1) mod 3 = 2;",
        "gar !(true | true xor true);",
        "gar x * x = 9 & (x in {0, 2-3}) & (x not in {1});",
        "sys Int(0..1)[7 / 2] v; gar v.sum = 3 & v.prod = 1 & v.min = v.max;",
        "sys boolean[2] v; gar v.any & !v.all;",
        "define t[2][2] := {{0, 1}, {2, 3}}; gar x = 1 & t[x][0] = 2;",
        "predicate same(boolean u, boolean v) { u = v } gar alw same(a, p);",
        "sys boolean exists; gar exists & (exists i in Int(0..3) . x = i);",
    ];
    assert_verdicts(
        SIGNALS,
        &realizable,
        &["sys Int(0..1)[2] v; gar v.sum = 3;"],
    );
}

#[test]
fn values_indices_and_enumerations_mean_what_they_do_in_spectra() {
    let realizable = [
        "gar GF x = 0; gar GF x = 3;",
        "gar x - 3 < 0 - 2;",
        "gar alw x < 9 & x != 5;",
        "sys Int(-2..1) s; gar s + 2 = 0;",
        "gar x = 3 & x / 2 = 1;",
        "env {A, B} e; sys {A, B} s; sys {B, C} t; gar alw s = e & t = B;",
        "env {A, B} e; sys {B, A} s; gar alw s = e; gar alw s = A <-> e = A;",
        "env boolean[4] v; asm alw v[2]; gar alw v[x];",
        "sys boolean[4] v; gar alw v.sum = 1; gar G next(v[x]) & next(x) != x;",
    ];
    let unrealizable = [
        "gar x = 5;",
        "sys boolean[4] v; gar alw v.sum = 1; gar alw v[x]; gar G next(v[x]) & next(!v[0]); gar GF x = 0;",
        "sys Int(0..1)[2] v; gar x = 2 & v[x] = 0;",
    ];
    assert_verdicts(SIGNALS, &realizable, &unrealizable);
    for (text, cause) in [
        ("gar !x = 1;", "expected a formula, but `x` is an integer"),
        ("gar 7 mod x = 1;", "this divisor can be 0"),
        ("sys boolean[2] v; gar v[2];", "the index 2 is out of range"),
    ] {
        run(&["-r", "-f", &format!("{SIGNALS}{text}")]).assert_refused(cause);
    }
}

#[test]
fn kinds_and_quantifiers_mean_what_they_do_in_spectra() {
    let realizable = [
        "asm alw a; gar alw a;",
        "gar g{Int(0..1) i}: GF x = i;",
        "gar GF p & next(!p);",
        "gar !PREV(true); gar alw ONCE(a) = (a | PREV(ONCE(a)));",
        "gar !PREV(next(a)); gar G next(PREV(next(a)) = a);",
    ];
    let unrealizable = [
        "asm G a; gar a;",
        "asm G a; gar alw a;",
        "asm alw a & (p | !p); gar a;",
        "gar GF forall i in Int(0..1) . x = i;",
    ];
    assert_verdicts(SIGNALS, &realizable, &unrealizable);
}

#[test]
fn helpers_belong_to_the_system() {
    let never = "pattern never(q) { var {OK, BAD} s; s = OK; G next(s = BAD) = (s = BAD | q); GF s = OK; } ";
    let realizable = [
        "aux boolean h; gar alw h = a;",
        "monitor boolean m { false; }",
        "monitor boolean m { !m; G next(m) = a; } gar alw m = PREV(a);",
        "counter c(0..2) { c = 0; inc: a; overflow: keep; } gar alw c <= 2;",
        "counter c(0..2) { c = 0; inc: true; overflow: modulo; } gar GF c = 0;",
        "counter c(0..2) { inc: a; reset: !a; } asm G a -> !next(a); gar alw c < 2;",
        "counter c(0..2) { } gar alw c = 1;",
        "asm never(a); gar GF !a;",
        "asm GF false; gar G never(a);",
    ];
    let unrealizable = [
        "monitor boolean m { false; } gar m | !m;",
        "counter c(0..2) { c = 0; inc: a; } gar alw c <= 2;",
        "counter c(0..2) { inc: a; reset: b; overflow: keep; } gar alw c <= 2;",
        "counter c(0..2) { c = 0; inc: true; overflow: keep; } gar GF c = 0;",
        "gar never(a);",
    ];
    assert_verdicts(&format!("{SIGNALS}{never}"), &realizable, &unrealizable);

    let text = format!("{SIGNALS}{never} aux Int(0..2) h; gar never(p & a); gar alw h = x;");
    let spec = Reader::new().read_str(&text).unwrap();
    let controller = synthesise(&spec, &Options::default())
        .unwrap()
        .controller
        .unwrap();
    assert!(spec.outputs().eq(["p", "x[0]", "x[1]"]) && controller.drives().eq(spec.outputs()));
}

const ALTERNATING: &str = "module M env boolean a; sys boolean p;
pattern answers(q, r) { var boolean waits; !waits; G next(waits) = ((waits | q) & !r); GF !waits; }
counter busy(0..2) { busy = 0; inc: p; reset: !p; }
asm calm: answers(a, !a);
gar served: answers(a, p);
gar pauses: alw busy < 2;
";

#[test]
fn a_circuit_from_a_file_is_checked_and_stepped_without_its_helpers() {
    let folder = Folder::new();
    let spec = folder.file("m.spectra", ALTERNATING);
    let circuit = |body| folder.file("c.aag", format!("aag {body}\ni0 a\no0 p\n"));
    let toggling = circuit("2 1 1 1 0\n2\n4 5\n4");
    assert!(
        run(&["verify", &spec, &toggling])
            .stdout
            .starts_with("VERIFIED")
    );

    for (body, broken) in [("1 1 0 1 0\n2\n0", "served"), ("1 1 0 1 0\n2\n1", "pauses")] {
        let done = run(&["verify", &spec, &circuit(body)]);
        let (run, breaches) = done.stdout.split_once("It breaks:").unwrap();
        assert!(
            breaches.contains(broken) && !run.contains("waits"),
            "{done:?}"
        );
    }
}

#[test]
fn a_counter_strategy_reads_only_the_helpers_that_the_system_can_choose() {
    let reads = |text: &str| {
        let spec = Reader::new().read_str(text).unwrap();
        let strategy = synthesise(&spec, &Options::default())
            .unwrap()
            .controller
            .unwrap();
        assert!(strategy.is_counter_strategy());
        Vec::from_iter(strategy.reads().map(str::to_owned))
    };
    assert_eq!(
        reads(&format!("{ALTERNATING} gar G busy = 1 -> next(a);")),
        ["p"]
    );
    let guessing =
        "module M env boolean a; sys boolean p; aux boolean guess; gar GF next(a) = guess;";
    assert_eq!(reads(guessing), ["p", "guess"]);
}

#[test]
fn explain_takes_a_pattern_or_an_always_as_one_requirement() {
    let explained = |text: &str| {
        let spec = Reader::new().read_str(text).unwrap();
        otf_synth::explain(&spec, &Options::default()).unwrap()
    };
    let names = |clauses: &[otf_synth::Clause]| {
        Vec::from_iter(clauses.iter().map(|clause| clause.name.clone().unwrap()))
    };
    let why = explained(&format!("{ALTERNATING} gar never: alw !p;"));
    assert_eq!(names(&why.assumptions), ["calm"]);
    assert_eq!(names(&why.conflict), ["served", "never"]);
    assert!(!names(&why.guarantees).contains(&"calm".to_owned()));

    let why = explained(&format!("{ALTERNATING} gar always_on: alw p;"));
    assert!(names(&why.conflict).contains(&"busy".to_owned()));

    let why = explained("module M env boolean a; asm high: alw a; gar recurs: GF a;");
    assert_eq!(why.spare, []);
}

#[test]
fn a_trigger_waits_for_its_cause_and_then_for_its_response() {
    let realizable = [
        "gar trig [true]*[a] |=> [p]; gar alw p = PREV(a);",
        "gar trig [a][a] |=> [false]; asm !a;",
        "gar trig [true]*[a] |=> [false]*;",
        "gar trig [true]*[a] |=> [false]; asm GF false;",
        "gar trig () |=> [p][!p];",
        // The second `a` comes while the first is being answered, and needs no answer of its own.
        "define first := !PREV(true); gar trig [true]*[a] |=> [true][p]; asm a; asm G next(a) = first; gar alw p = PREV(PREV(first));",
        "gar trig [true]*[a] |=> [!p]{2}[p]; gar GF !p;",
        "regexp twice := [p]{2,2}; gar GF regexp(twice & ~([x = 0][true]));",
    ];
    let unrealizable = [
        "gar trig [true]*[a] |=> [p]; gar alw p = a;",
        "gar trig [true]*[a] |=> [true]*[b];",
        "gar trig () |=> [p][!p]; gar alw p;",
        "gar G regexp([p] & [!p]);",
    ];
    assert_verdicts(SIGNALS, &realizable, &unrealizable);
}

#[test]
fn what_has_no_meaning_here_is_refused_by_name() {
    for (text, cause) in [
        ("weight w: 3 a;", "weights"),
        ("gar GE p, !p;", "existential"),
        ("asm G next(a != p);", "system's next values"),
        ("asm p;", "system's first values"),
        ("gar a TRIGGERED p;", "TRIGGERED"),
        ("gar G next(next(p));", "does not nest"),
        ("gar next(p);", "initial condition"),
        ("gar G p", "`;`"),
    ] {
        run(&["-r", "-f", &format!("{SIGNALS}{text}")]).assert_refused(cause);
    }
}

#[test]
fn an_import_gives_names_and_no_requirements() {
    let folder = Folder::new();
    folder.file(
        "lib.spectra",
        "module L type T = {A, B}; define N := 2; gar false;",
    );
    let text = "-- a comment\nimport \"lib.spectra\" spec M type T = {A, B}; env T[N] t; sys T s;\ngar first: alw s = t[1];\ngar G s = A;";
    let done = run(&["explain", &folder.file("main.txt", text)]);
    assert!(
        done.stdout.contains("(2 of 2)") && done.stdout.contains("line 3: first: alw s = t[1]\n"),
        "{done:?}"
    );
}

const SECTIONS: &str = "# a comment\n[INPUT]\na\n[OUTPUT]\np\nx: 3...6\n";

#[test]
fn slugs_is_read_in_both_notations() {
    let realizable = [
        "[SYS_TRANS]\n! ^ p' a'",
        "[SYS_TRANS]\n$ 3 a' ! ? 0 & ? 0 $ 2 p' ? 0\n[ENV_TRANS]\na'",
        "[SYS_INIT]\nx = 5\n& x@1 ! x@0.3.6",
        "[SYS_INIT]\n! x = 3 & x + 2 <= 6 & x != 9",
        "[SYS_TRANS]\nX(x = 4) <-> a\n[SYS_LIVENESS]\n[p & !p']",
        "[ENV_TRANS]\n0\n[SYS_TRANS]\nFALSE",
        "[SYS_INIT]\np <-> a",
        "[SYS_INIT]\nTRUE ^ FALSE",
        "[INPUT]\ne: 0...2\n[ENV_TRANS]\ne' = e + 1\n[SYS_LIVENESS]\nFALSE",
    ];
    let unrealizable = [
        "[SYS_INIT]\nFALSE -> FALSE -> FALSE",
        "[SYS_INIT]\nx = 5\nx@0.3.6",
        "[SYS_TRANS]\nx' = x + 1",
        "[ENV_LIVENESS]\n0\n[SYS_TRANS]\n0",
    ];
    assert_verdicts(SECTIONS, &realizable, &unrealizable);
    for (text, cause) in [
        ("[SYS_TRANS]\np # why", "a line of its own"),
        ("[SYS_TRANS]\nx' = x - 1", "only arithmetic"),
        ("[SYS_TRANS]\nx' = x * 2", "only arithmetic"),
        ("[SYS_TRANS]\n& p", "ends before"),
        ("[SYS_TRANS]\n& p p p", "has ended"),
        ("[SYS_TRANS]\n$ 1 ? 0", "earlier formula"),
        ("[SYS_TRANS]\n& p q", "`q` is no declared Boolean"),
        ("[ENV_TRANS]\np'", "system's next values"),
        ("[SYS_TRANSITION]", "did you mean `[SYS_TRANS]`?"),
    ] {
        run(&["-r", "-f", &format!("{SECTIONS}{text}")]).assert_refused(cause);
    }
}

#[test]
fn with_all_initial_the_environment_picks_the_first_state() {
    for (start, wins_from_all) in [
        ("x < 5", false),
        ("x = 3", true),
        ("x = 3 | (x = 4 & FALSE)", true),
    ] {
        let text = format!("{SECTIONS}[SYS_INIT]\n{start}\n[SYS_TRANS]\nx = 3");
        assert!(is_realizable(Reader::new(), &text));
        assert_eq!(
            is_realizable(Reader::new().all_initial(), &text),
            wins_from_all,
            "{start}"
        );
    }
    run(&["-f", "G a", "--ins=", "--all-initial"]).assert_refused("Spectra or Slugs");
}

#[test]
fn as_slugs_lists_a_successor_for_each_move_that_the_environment_has() {
    let folder = Folder::new();
    let rules = "[ENV_INIT]\n! a\n[ENV_TRANS]\n| ! a ! a'\n[SYS_INIT]\n!p & x < 5\n[SYS_TRANS]\n!p' & (a' -> x' = 6) & (!a' -> x' = 3)";
    let file = folder.file("spec", format!("{SECTIONS}{rules}"));
    let slugs = |flags: &[&str]| run(&[&["as", "slugs", &file], flags].concat());
    let done = slugs(&[]);
    assert_eq!(
        (done.code, &*done.stdout, &*done.stderr),
        (Some(0), "", "RESULT: Specification is realizable.\n")
    );

    let done = slugs(&[
        "--explicitStrategy",
        "--jsonOutput",
        "--sysInitRoboticsSemantics",
    ]);
    let graph: serde_json::Value = serde_json::from_str(&done.stdout).unwrap();
    assert_eq!(
        graph["variables"],
        serde_json::json!(["a", "p", "x@0.3.6", "x@1"])
    );
    let nodes = graph["nodes"].as_object().unwrap();
    assert!(
        nodes
            .values()
            .any(|node| node["state"] == serde_json::json!([0, 0, 1, 0]))
    );
    for node in nodes.values() {
        let asks = node["state"][0] == 1;
        assert_eq!(
            node["trans"].as_array().unwrap().len(),
            if asks { 1 } else { 2 }
        );
        assert_eq!(node["state"][3] == 1, asks);
    }
    assert!(
        slugs(&["--explicitStrategy"])
            .stdout
            .starts_with("State 0 with rank 0 -> <a:0, p:0, ")
    );
    let done = slugs(&["--symbolicStrategy"]);
    assert!(
        done.code == Some(1) && done.stderr.contains("--symbolicStrategy"),
        "{done:?}"
    );
}
