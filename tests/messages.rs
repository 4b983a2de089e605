//! Slips get a message that names their cause, and doubts a warning beside the verdict.

mod common;

use common::{Folder, run};

#[test]
fn a_slip_on_the_command_line_is_named() {
    let spec = "specs/arbiter.ltl";
    for (arguments, message) in [
        (
            &[spec, "--ins", "key", "door"][..],
            "by commas: --ins key,door",
        ),
        (
            &["-f", "a", "--ins=key,", "door"],
            "by commas: --ins key,door",
        ),
        (
            &["explain", "--outs", "key", "door", spec],
            "by commas: --outs key,door",
        ),
        (&["explian", spec], "did you mean the command `explain`?"),
        (
            &["--timeout", "5", "explain", spec],
            "must come first: otf-synth explain --timeout 5 specs",
        ),
        (
            &["--ins", "key", "missing.ltl"],
            "missing.ltl: cannot be read",
        ),
        (&["-f", spec, "--ins=key"], "-f takes a formula, not a file"),
        (&["as", "acacia"], "possible values: strix, ltlsynt"),
    ] {
        run(arguments).assert_refused(message);
    }
}

#[test]
fn a_warning_goes_to_standard_error_and_the_verdict_follows() {
    let folder = Folder::new();
    let partition = folder.file("s.part", ".inputs buton");
    let formula = "G(lamp <-> X button)";
    for (arguments, warning) in [
        (
            ["-f", formula, "--ins", "buton"],
            "<formula>:1:14: `buton` is listed as an input",
        ),
        (
            ["-f", formula, "--part-file", &partition],
            "`button` is read as an output",
        ),
        (
            ["-f", "s.ltl", "--ins", ""],
            "-f takes a formula, not a file",
        ),
    ] {
        let result = run(&[&arguments[..], &["-r"]].concat());
        assert_eq!((result.code, &*result.stdout), (Some(0), "REALIZABLE\n"));
        assert!(
            result.stderr.starts_with("warning: ") && result.stderr.contains(warning),
            "{result:?}"
        );
    }
}

#[test]
fn a_pattern_selects_the_signals_in_lists_and_partition_files() {
    let folder = Folder::new();
    let partition = folder.file("s.part", ".inputs /^but{1,2}on/, door");
    for list in [["--ins", "/^but{1,2}on/,door"], ["--part-file", &partition]] {
        let result = run(&[&["-r", "-f", "G(lamp <-> X button) | G door"][..], &list].concat());
        assert_eq!((&*result.stdout, &*result.stderr), ("UNREALIZABLE\n", ""));
    }
}

#[test]
fn compare_passes_a_warning_on_once_and_keeps_it_out_of_its_rows() {
    let folder = Folder::new();
    let spec = folder.file("s.ltl", "G(lamp <-> X button)");
    let result = run(&[
        "compare",
        &spec,
        "--ins=buton",
        "--jsonl",
        &folder.path("r.jsonl"),
    ]);
    assert_eq!(result.stderr.matches("warning: ").count(), 1, "{result:?}");
    assert!(!folder.read("r.jsonl").contains("buton"));
}
