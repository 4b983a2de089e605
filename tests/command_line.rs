//! The main command, as a user runs it.

mod common;

use common::{command, counter, delay, json, run, run_with_input, tangle};

#[test]
fn every_example_gets_the_verdict_in_its_comment_and_a_verified_circuit() {
    let files = std::fs::read_dir("specs")
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let examples: Vec<_> = files
        .filter(|path| path.extension().unwrap() != "part")
        .collect();
    assert!(examples.len() >= 12);
    for path in examples {
        let partition = path.with_extension("part");
        let mut arguments = vec![path.to_str().unwrap(), "--verify", "-o", "aag"];
        arguments.extend(
            ["--part-file", partition.to_str().unwrap()]
                .iter()
                .filter(|_| partition.exists()),
        );
        if path.extension().unwrap() == "ltlf" {
            arguments.push("--semantics=mealy");
        }
        let result = run(&arguments);
        let unrealizable = std::fs::read_to_string(&path)
            .unwrap()
            .contains("UNREALIZABLE");
        assert!(
            result.stdout.starts_with(if unrealizable {
                "UNREALIZABLE\naag "
            } else {
                "REALIZABLE\naag "
            }),
            "{path:?}"
        );
        assert_eq!(
            (result.code, &*result.stderr),
            (Some(unrealizable.into()), "")
        );
    }
}

#[test]
fn aiger_names_every_declared_signal() {
    let result = run(&[
        "-f",
        "G(a <-> X x)",
        "--ins",
        "a, not used",
        "--outs=idle,x",
        "--aiger",
    ]);
    assert_eq!(
        result.stdout,
        "REALIZABLE\naag 3 2 1 2 0\n2\n4\n6 2\n0\n6\ni0 a\ni1 not used\no0 idle\no1 x\n"
    );
}

#[test]
fn hoa_has_the_layout_of_strix_and_escapes_names() {
    let result = run_with_input(&["-", "--outs", "x\\y"], r#"G("x\\y" <-> "say \"a\"")"#);
    let lines = [
        r#"AP: 2 "say \"a\"" "x\\y""#,
        "Start: 0",
        "controllable-AP: 1",
        "Acceptance: 0 t",
        "[(!0) & (!1)] 0",
        "[(0) & (1)] 0",
    ];
    assert!(
        lines
            .iter()
            .all(|line| result.stdout.lines().any(|own| own == *line)),
        "{}",
        result.stdout
    );
}

#[test]
fn semantics_and_exit_codes() {
    let echo = ["-f", "G(a <-> x)", "--ins", "a", "-r"];
    let outcome = |more: &[&str]| {
        let result = run(&[&echo, more].concat());
        (result.stdout, result.code)
    };
    assert_eq!(outcome(&[]), ("REALIZABLE\n".into(), Some(0)));
    assert_eq!(
        outcome(&["--semantics", "moore"]),
        ("UNREALIZABLE\n".into(), Some(1))
    );
    assert_eq!(
        outcome(&["--semantics", "moore", "--exit-zero"]),
        ("UNREALIZABLE\n".into(), Some(0))
    );
}

#[test]
fn bad_input_gets_its_place_and_no_verdict() {
    let result = run(&[
        "specs/arbiter.ltl",
        "--ins",
        "req0,req1",
        "--outs",
        "grant0,grant_1",
    ]);
    assert_eq!((result.code, &*result.stdout), (Some(2), ""));
    assert!(result.stderr.starts_with(
        "error: specs/arbiter.ltl:3:16: `grant1` is neither an input nor an output; did you mean `grant_1`?"
    ));
    for arguments in [
        &["missing.ltl", "--ins", "a"][..],
        &["--ins", "a"],
        &["specs/elevator.tlsf", "-O", "no/folder.aag"],
        &["-f", "a"],
    ] {
        assert_eq!(run(arguments).code, Some(2), "{arguments:?}");
    }
}

#[test]
fn the_ending_of_a_file_picks_its_format_and_a_failure_leaves_it_alone() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [
        ("c.aig", "aig "),
        ("c.v", "module controller"),
        ("c.dot", "digraph"),
        ("c.c", "/* A controller"),
        ("c.h", "/* A controller"),
        ("c.py", "\"\"\"A controller"),
        ("c.hoa", "HOA: v1"),
        ("c.aag", "aag "),
    ] {
        let path = folder.path().join(name);
        assert_eq!(
            run(&[
                "specs/round_robin.tlsf",
                "--effort=fast",
                "-O",
                path.to_str().unwrap()
            ])
            .stdout,
            "REALIZABLE\n"
        );
        let written = std::fs::read(&path).unwrap();
        assert!(written.starts_with(start.as_bytes()));
        assert_eq!(
            run(&[
                "specs/round_robin.tlsf",
                "--timeout=0",
                "-O",
                path.to_str().unwrap()
            ])
            .code,
            Some(3)
        );
        assert_eq!(std::fs::read(&path).unwrap(), written);
    }
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 8);
}

#[test]
fn statistics_count_the_full_game_or_bound_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("stats.json");
    let report = |formula: &str, timeout| {
        run(&[
            "-f",
            formula,
            "--ins=a",
            "-r",
            "--full-size",
            "--timeout",
            timeout,
            "--stats-json",
            path.to_str().unwrap(),
        ]);
        json(&path)
    };
    // One state for each content of the line as it fills, and the rejecting sink.
    let small = report(&delay(3), "100");
    let expanded = small["states_expanded"].as_f64().unwrap();
    assert!(
        (8.0..16.0).contains(&expanded)
            && small["full_states"] == 16
            && small["explored_fraction"] == expanded / 16.0
    );
    let large = report(&delay(40), "0.3");
    assert!(
        large["verdict"] == "UNKNOWN"
            && large["full_states"].is_null()
            && large["explored_fraction"].is_null()
    );
    assert!(large["states_expanded"].as_u64() > Some(0) && large["full_states_at_least"].is_u64());
}

#[test]
fn the_memory_limit_gives_unknown() {
    let result = run(&["-f", &tangle(80), "--outs=x", "--memory=40M"]);
    assert_eq!(
        (result.code, &*result.stdout, &*result.stderr),
        (Some(3), "UNKNOWN\n", "otf-synth: out of memory\n")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_gives_unknown_and_the_signal_status() {
    use std::os::unix::process::ExitStatusExt;
    let child = command(&["-f", &counter(40), "--ins=a", "--stats"])
        .spawn()
        .unwrap();
    let output = common::terminate(child);
    assert_eq!(
        (output.status.signal(), &*output.stdout),
        (Some(15), &b"UNKNOWN\n"[..])
    );
    assert!(String::from_utf8_lossy(&output.stderr).contains("expanded"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let (_, writer) = std::io::pipe().unwrap();
    let closed = command(&["-f", "G x", "--ins="])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((closed.status.code(), closed.stderr.len()), (Some(0), 0));
    let full = command(&["-f", "G x", "--ins="])
        .stdout(std::fs::File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!(full.status.code(), Some(2));
    assert_eq!(
        run(&["-f", "G x", "--ins=", "-O", "/dev/full"]).code,
        Some(2)
    );
}
