//! `otf-synth as strix`: its flags, its output, and what its callers rely on.

mod common;

use common::{Folder, Run, run, run_with_input};

const AND: [&str; 4] = ["-f", "G(c <-> (a & b))", "--ins=a,b", "--outs=c"];
const CLAIRVOYANT: [&str; 4] = ["-f", "G(c <-> X a)", "--ins=a,b", "--outs=c"];

fn strix(arguments: &[&str]) -> Run {
    run(&[&["as", "strix"], arguments].concat())
}

/// The output of a run that must succeed in silence.
#[track_caller]
fn answer(spec: &[&str], flags: &[&str]) -> String {
    let result = strix(&[spec, flags].concat());
    assert_eq!((result.code, &*result.stderr), (Some(0), ""), "{flags:?}");
    result.stdout
}

/// The two halves of each edge.
fn halves(hoa: &str) -> Vec<(&str, &str)> {
    let edges = hoa.lines().filter_map(|line| line.strip_prefix("[("));
    let labels = edges.map(|edge| edge.rsplit_once(")] ").unwrap().0);
    labels
        .map(|label| label.split_once(") & (").unwrap())
        .collect()
}

#[test]
fn the_machine_has_the_layout_of_strix() {
    let expected = format!(
        "REALIZABLE\nHOA: v1\ntool: \"otf-synth\" \"{}\"\nStates: 1\nStart: 0\nAP: 3 \"a\" \"b\" \"c\"\n\
         controllable-AP: 2\nacc-name: all\nAcceptance: 0 t\n--BODY--\nState: 0 \"[0]\"\n\
         [(!0 | !1) & (!2)] 0\n[(0 & 1) & (2)] 0\n--END--\n",
        env!("CARGO_PKG_VERSION")
    );
    assert_eq!(answer(&AND, &[]), expected);
    assert_eq!(answer(&AND, &["-o", "hoa"]), expected);
}

#[test]
fn a_counter_strategy_controls_the_inputs_and_exits_with_0() {
    let text = answer(&CLAIRVOYANT, &[]);
    assert!(text.starts_with("UNREALIZABLE\nHOA: v1\n"));
    assert!(text.contains("AP: 3 \"a\" \"b\" \"c\"\ncontrollable-AP: 0 1\n"));
    for state in text.split("State: ").skip(1) {
        let (inputs, outputs): (Vec<_>, Vec<_>) = halves(state).into_iter().unzip();
        assert!(
            inputs
                .iter()
                .all(|half| *half == inputs[0] && !half.contains('2')),
            "{text}"
        );
        assert!(
            outputs == ["t"] || outputs == ["!2", "2"] || outputs == ["2", "!2"],
            "{text}"
        );
    }
}

#[test]
fn wide_guards_and_many_outputs_need_no_aliases_and_no_relation() {
    let list = |pattern: &str, joint| {
        Vec::from_iter((0..11).map(|at| pattern.replace('#', &at.to_string()))).join(joint)
    };
    for (formula, outputs, edges) in [
        (format!("G(x <-> ({}))", list("a#", " xor ")), "x".into(), 2),
        (
            format!("G(x <-> ({}))", list("(a# | b#)", " & ")),
            "x".into(),
            2,
        ),
        (list("G(x# <-> a#)", " & "), list("x#", ","), 2048),
    ] {
        let text = answer(
            &[
                "-f",
                &formula,
                "--ins",
                &list("a#,b#", ","),
                "--outs",
                &outputs,
            ],
            &[],
        );
        assert!(
            !text.contains('@') && halves(&text).len() == edges,
            "{formula}"
        );
    }
}

#[test]
fn aiger_names_the_latches_and_swaps_the_sides_of_a_counter_strategy() {
    let delay = ["-f", "G(a <-> Xc)", "--ins=a,b", "--outs=c"];
    let expected = "REALIZABLE\naag 3 2 1 1 0\n2\n4\n6 2\n6\ni0 a\ni1 b\nl0 l0\no0 c\n";
    for flags in [
        &["--aiger"][..],
        &["-a", "-o", "hoa"],
        &["--output-format=aag"],
    ] {
        assert_eq!(answer(&delay, flags), expected);
    }
    assert!(answer(&delay, &["-a", "-o", "aig"]).starts_with("REALIZABLE\naig 3 2 1 1 0\n"));
    let counter = answer(&CLAIRVOYANT, &["-a"]);
    assert!(counter.contains("i0 c\n") && counter.ends_with("o0 a\no1 b\n"));
    let checked = run_with_input(&[&["verify"], &CLAIRVOYANT[..], &["-"]].concat(), &counter);
    assert!(checked.stdout.starts_with("VERIFIED"));
}

#[test]
fn the_verdict_stands_alone_with_r_or_a_file_of_any_ending() {
    assert_eq!(answer(&AND, &["-r"]), "REALIZABLE\n");
    assert_eq!(answer(&CLAIRVOYANT, &["--realizability"]), "UNREALIZABLE\n");
    let folder = Folder::new();
    assert_eq!(answer(&AND, &["-O", &folder.path("m.aag")]), "REALIZABLE\n");
    assert!(folder.read("m.aag").starts_with("HOA: v1"));
}

#[test]
fn lists_are_words_with_commas_and_a_file_is_one_formula() {
    let folder = Folder::new();
    let file = folder.file("f", "G(\"c\" <->\n(\"a\" & \"b\"))\n");
    let expected = answer(&AND, &[]);
    for arguments in [
        &[
            "--ins",
            "a, b",
            "--outs",
            "c",
            "--formula-file",
            &file,
            "-m",
            "both",
            "--onthefly",
            "none",
        ][..],
        &["--ins", "a", "b", "--outs", "c,", "-F", &file],
    ] {
        assert_eq!(answer(arguments, &[]), expected);
    }
    for inputs in [&[][..], &["--ins"], &["--ins="]] {
        assert!(answer(&["--formula", "G c", "--outs=c"], inputs).contains("\nAP: 1 \"c\"\n"));
    }
    // Strix binds `->` tighter than `&`.
    assert_eq!(
        answer(&["-f", "a & b -> c"], &[&AND[2..], &["-r"]].concat()),
        "UNREALIZABLE\n"
    );
}

#[test]
fn the_flags_that_tune_strix_change_nothing() {
    let flags = "-d --determinize -e minmax --exploration=bfs --scoring default --onthefly t20 --lookahead -1 \
                 -s zlk --solver si --simplification language -m nd --minimize both -l structured --label none \
                 --label-compression values --reordering exact --compression more -t off --trace=debug";
    assert_eq!(
        answer(&AND, &Vec::from_iter(flags.split(' '))),
        answer(&AND, &[])
    );
}

#[test]
fn bad_usage_exits_with_1_and_a_bad_formula_with_255() {
    for (arguments, code, message) in [
        (&["-f", "1", "-o", "pg"][..], 1, "`-o pg` is not supported"),
        (&["-f", "1", "-o", "bdd"], 1, "`-o bdd` is not supported"),
        (&["-f", "1", "--real"], 1, "--real"),
        (&["-f", "1", "-m", "all"], 1, "--minimize"),
        (&["-f", "1", "-F", "f"], 1, "cannot be used with"),
        (&["--ins=a"], 1, "--formula"),
        (&["-F", "-"], 1, "cannot be read"),
        (&["-f", "1", "-O", "no/folder"], 1, "cannot write"),
        (&["-f", "G(a"], 255, "never closed"),
        (&["-f", "a & c", "--ins=a"], 255, "`c` is neither"),
        (&["-f", "a", "--ins=/a/"], 255, "`a` is neither"),
    ] {
        let result = strix(arguments);
        assert!(
            result.code == Some(code)
                && result.stdout.is_empty()
                && result.stderr.contains(message),
            "{result:?}"
        );
    }
}

#[test]
fn a_limit_gives_no_verdict_and_the_quirk_a_warning() {
    let delay = format!("G(a <-> {} x)", "X".repeat(40));
    let result = strix(&["-f", &delay, "--ins=a", "--outs=x"]);
    assert!(
        result.code == Some(3) && result.stdout.is_empty(),
        "{result:?}"
    );
    assert!(result.stderr.contains("--aiger") && !result.stderr.contains("REALIZABLE"));
    let result = strix(&[&["-r", "-f", "!a U b -> c"], &AND[2..]].concat());
    assert!(result.code == Some(0) && result.stderr.contains("add brackets"));
}

#[test]
#[cfg(unix)]
fn a_link_of_that_name_stands_in_too() {
    let folder = Folder::new();
    for (tool, version) in [
        ("strix", "strix 21.0.0\n"),
        ("ltlsynt", "ltlsynt (spot) 2.13\n"),
    ] {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_otf-synth"), folder.path(tool)).unwrap();
        let output = std::process::Command::new(folder.path(tool))
            .arg("--version")
            .output();
        let text = Run::from(output.unwrap()).stdout;
        assert!(
            text.starts_with("otf-synth ") && text.ends_with(version),
            "{text}"
        );
    }
    assert!(
        answer(&["-V"], &[]).contains("strix") && answer(&["-h"], &[]).contains("--formula-file")
    );
}

#[test]
fn a_counter_strategy_that_has_won_leaves_its_signals_free() {
    let edges = |formula| {
        let text = answer(&["-f", formula, "--ins=a", "--outs=c"], &[]);
        let lines = text.lines().filter(|line| line.starts_with('['));
        Vec::from_iter(lines).join(" ")
    };
    assert_eq!(edges("G a"), "[(!0) & (t)] 1 [(t) & (t)] 1");
    assert_eq!(edges("false"), "[(t) & (t)] 0");
    assert_eq!(edges("F a"), "[(!0) & (t)] 0");
    // It has won once `c` has been low, and until then has to keep `a` low.
    let waiting = edges("c U a");
    assert!(
        waiting.contains("[(!0) & (1)] 0") && waiting.ends_with("[(!0) & (!1)] 1 [(t) & (t)] 1"),
        "{waiting}"
    );
}
