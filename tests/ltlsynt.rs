//! `otf-synth as ltlsynt`: its flags, its output, and what its callers rely on.

mod common;

use common::{Folder, Run, run_with_input};

const AND: [&str; 3] = ["--formula=G(c <-> (a & b))", "--ins=a,b", "--outs=c"];
const MACHINE: &str = "HOA: v1\nStates: 1\nStart: 0\nAP: 3 \"a\" \"b\" \"c\"\nacc-name: all\nAcceptance: 0 t\n\
    properties: trans-labels explicit-labels state-acc deterministic\ncontrollable-AP: 2\n--BODY--\n\
    State: 0\n[!0&!2 | !1&!2] 0\n[0&1&2] 0\n--END--\n";

fn piped(arguments: &[&str], input: &str) -> Run {
    run_with_input(&[&["as", "ltlsynt"], arguments].concat(), input)
}

fn ltlsynt(arguments: &[&str]) -> Run {
    piped(arguments, "")
}

/// The output of a run that must succeed in silence.
#[track_caller]
fn answer(spec: &[&str], flags: &[&str]) -> String {
    let result = ltlsynt(&[spec, flags].concat());
    assert_eq!(
        (result.code, &*result.stderr),
        (Some(0), ""),
        "{spec:?} {flags:?}"
    );
    result.stdout
}

/// The symbols of the circuit for a formula that any split of its signals can meet.
fn sides(names: &str, lists: &[&str]) -> String {
    let formula = format!("--formula=1 | {}", names.replace(' ', " | "));
    let circuit = answer(&[&formula, "--aiger", "--hide-status"], lists);
    let symbols = circuit.lines().filter(|line| line.starts_with(['i', 'o']));
    Vec::from_iter(symbols).join(", ")
}

#[test]
fn the_machine_has_the_layout_of_ltlsynt() {
    let expected = format!("REALIZABLE\n{MACHINE}");
    for flags in [
        &[][..],
        &["-H"],
        &["-Hi"],
        &["--hoaf=bikKmstv"],
        &["-H", "word"],
    ] {
        assert_eq!(answer(&AND, flags), expected);
    }
    let caller = [
        AND[0],
        "--ins=a, B",
        "--outs=c",
        "--hoaf=i",
        "--simplify=bwoa-sat",
    ];
    assert_eq!(answer(&caller, &[]), expected);
    assert_eq!(
        answer(&AND, &["-Hl", "--hide-status"]),
        MACHINE.trim_end().replace('\n', " ") + "\n"
    );
    assert!(answer(&["-f", "1"], &[]).contains("\n[t] 0\n"));
    assert!(answer(&AND, &["--dot=a"]).starts_with("REALIZABLE\ndigraph"));
}

#[test]
fn flags_choose_what_is_printed() {
    let delay = ["-f", "G(i <-> Xo)"];
    let circuit = "REALIZABLE\naag 2 1 1 1 0\n2\n4 2\n4\ni0 i\no0 o\n";
    assert_eq!(answer(&delay, &["--aiger"]), circuit);
    assert_eq!(
        answer(&delay, &["--aiger=isop", "--verify"]),
        format!("{circuit}c\nCircuit was verified\n")
    );
    assert_eq!(
        answer(&AND, &["--verify", "--hide-status"]),
        format!("{MACHINE}/*Strategy was verified*/\n")
    );
    assert_eq!(answer(&AND, &["--real"]), "REALIZABLE\n");
    assert_eq!(answer(&AND, &["-q"]), "");
    assert!(
        answer(&["--help"], &[]).contains("--part-file")
            && answer(&["--usage"], &[]).contains("Usage")
    );
}

#[test]
fn a_file_takes_the_machines_of_a_run_and_can_be_added_to() {
    let folder = Folder::new();
    let path = folder.file("m", "old");
    assert_eq!(
        answer(&AND, &[AND[0], "-o", &path]),
        "REALIZABLE\nREALIZABLE\n"
    );
    assert_eq!(folder.read("m"), MACHINE.repeat(2));
    answer(&AND, &[&format!("--output=>>{path}")]);
    assert_eq!(folder.read("m"), MACHINE.repeat(3));
    ltlsynt(&["-F", &path, "-o", &path]).assert_refused("it is an input of this run");
}

#[test]
fn the_flags_that_tune_ltlsynt_change_nothing() {
    let flags = "--algo=lar --algo ps --bypass=no --decompose no --polarity=no --global-equivalence=no --simplify=sat \
                 --splittype=auto --obligation-synthesis=no -x simul=0 --extra-options=a --verbose -8 --utf8 word";
    assert_eq!(
        answer(&AND, &Vec::from_iter(flags.split(' '))),
        answer(&AND, &[])
    );
}

#[test]
fn what_we_cannot_honour_is_refused_by_its_name() {
    let flags = "--print-pg --print-game-hoa --csv --csv-with-formula --csv-without-formula \
                 --unobservable-ins --lbt-input --lenient --lbtt -s --spin --stats --format --name --check -H1.1";
    for flag in flags.split(' ') {
        let result = ltlsynt(&["-f", "1", flag]);
        result.assert_refused(&format!("`{flag}`"));
        result.assert_refused("not supported");
    }
    ltlsynt(&["-F", "specs/toggle.ltl/2"]).assert_refused("FILE/COLUMN");
    ltlsynt(&["-f", "1", "-o", "m%L"]).assert_refused("`%`");
    ltlsynt(&["-f", "1", "--out=c"]).assert_refused("ambiguous");
    ltlsynt(&["-f", "1", "--quiet=yes"]).assert_refused("--quiet");
}

#[test]
fn formulas_are_answered_in_order_and_the_worst_gives_the_status() {
    let folder = Folder::new();
    let file = folder.file("f", "G o\n\n  \nG i\n");
    let result = ltlsynt(&[
        "--real",
        "-f",
        "F i",
        "--file",
        &file,
        "--tlsf=specs/round_robin.tlsf",
    ]);
    assert_eq!(
        (result.code, &*result.stdout),
        (
            Some(1),
            "UNREALIZABLE\nREALIZABLE\nUNREALIZABLE\nREALIZABLE\n"
        )
    );
    assert_eq!(ltlsynt(&["-f", "G i"]).stdout, "UNREALIZABLE\n");
    for source in [&[][..], &["-F", "-"]] {
        let result = piped(&[source, &["--real"]].concat(), "G o\n\nG(o\nG i\n");
        assert_eq!(
            (result.code, &*result.stdout),
            (Some(2), "REALIZABLE\nUNREALIZABLE\n")
        );
        assert!(result.stderr.contains("<stdin>:3:2"), "{result:?}");
    }
    ltlsynt(&["-F", "missing"]).assert_refused("cannot be read");
    ltlsynt(&["-f", "G(i <-> X[40] o)"]).assert_refused("--aiger");
}

#[test]
fn signals_get_their_sides_as_in_ltlsynt() {
    let folder = Folder::new();
    let partition = folder.file("p", ".inputs A /^b/\n.outputs c");
    let any_input = folder.file("q", ".inputs //\n.outputs b // a comment");
    for (names, lists, expected) in [
        ("in Out I2", &[][..], "i0 in, i1 I2, o0 Out"),
        ("a b c", &["--ins=a,absent"], "i0 a, o0 b, o1 c"),
        ("a b c", &["--outs", " a , "], "i0 b, i1 c, o0 a"),
        ("a b", &["--ins="], "o0 a, o1 b"),
        ("a B b", &["--ins=A,B"], "i0 a, i1 B, o0 b"),
        (
            "req1 areq req2",
            &["--ins=/req/", "--outs=req2"],
            "i0 req1, i1 areq, o0 req2",
        ),
        ("r1 rx", &["--ins=/^R\\D{1,2}/"], "i0 rx, o0 r1"),
        ("a b1 c", &["--part-file", &partition], "i0 a, i1 b1, o0 c"),
        ("a b", &["--ins=a", "--inputs=b"], "i0 b, o0 a"),
        ("a b", &["--outputs=a", "--outs=b"], "i0 a, o0 b"),
        ("a d", &["--ins=d", "--part-file", &partition], "i0 a, i1 d"),
        (
            "c d",
            &["--part-file", &partition, "--outs=d", "--ins=c"],
            "i0 c, o0 d",
        ),
        ("r1 rx", &["--ins=/[[:digit:]]$/"], "i0 r1, o0 rx"),
        ("r_ r1", &["--ins=/^r[^[:punct:]x]/"], "i0 r1, o0 r_"),
        ("a b", &["--ins=//", "--outs=b"], "i0 a, o0 b"),
        ("a b", &["--ins=//,/c/"], "i0 a, i1 b"),
        ("a b", &["--part-file", &any_input], "i0 a, o0 b"),
        ("a b", &["--ins=a", "--outs="], "i0 a"),
        ("ab a b", &["--ins=a b"], "i0 ab, o0 a, o1 b"),
        ("ab a", &["--ins=/^a b$/"], "i0 ab, o0 a"),
    ] {
        assert_eq!(sides(names, lists), expected, "{lists:?}");
    }
    ltlsynt(&["-f", "i & a"]).assert_refused("`a` starts with neither");
    ltlsynt(&["-f", "a & b", "--ins=a", "--outs=c"]).assert_refused("`b` is neither");
    ltlsynt(&["-f", "a", "--ins=a", "--outs=A"]).assert_refused("`a` is both");
    ltlsynt(&["-f", "ab", "--ins=/a/", "--outs=/b/"]).assert_refused("`ab` is both");
}

#[test]
fn a_tlsf_file_takes_parameters_and_gets_lower_case_names() {
    let folder = Folder::new();
    let text = "INFO { SEMANTICS: Mealy } GLOBAL { PARAMETERS { n = 1; k = 1 } } \
                MAIN { INPUTS { REQ[n]; Idle } OUTPUTS { Ack } ASSERT { Ack <-> REQ[n - k] } }";
    let path = folder.file("s.tlsf", text);
    assert!(answer(&["--tlsf", &path, "--aiger"], &[]).ends_with("\ni0 req_0\no0 ack\n"));
    assert!(
        answer(&["--tlsf", &format!("{path}/n=5,k=2"), "--aiger"], &[])
            .ends_with("\ni0 req_3\no0 ack\n")
    );
    let clash = folder.file(
        "clash.tlsf",
        text.replace("Idle", "ACK")
            .replace("Ack <->", "Ack <-> ACK <->"),
    );
    ltlsynt(&["--tlsf", &clash]).assert_refused("two signals are called `ack`");
}

#[test]
fn semantics_says_who_moves_first() {
    let verdict = |flags: &[&str]| ltlsynt(&[&AND[..], &["--real"], flags].concat()).stdout;
    assert_eq!(verdict(&["--semantics=Moore"]), "UNREALIZABLE\n");
    assert_eq!(
        verdict(&["--semantics=moore", "--semantics", "Mealy"]),
        "REALIZABLE\n"
    );
    ltlsynt(&["-f", "1", "--semantics=m"]).assert_refused("Mealy or Moore");
}

#[test]
fn aiger_with_dot_draws_the_circuit() {
    let picture = answer(&AND, &["--aiger", "--dot", "-H"]);
    assert!(picture.starts_with("REALIZABLE\ndigraph"), "{picture}");
    assert_eq!(picture.matches("label=\"&\"").count(), 1);
    assert_eq!(picture.matches(" -> ").count(), 3);
}
