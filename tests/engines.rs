//! The engines and their portfolio, as the command line shows them.

mod common;

use common::{Run, counter, delay, json, recogniser, run, run_with_input};

/// A run and its statistics.
fn measured(arguments: &[&str]) -> (Run, serde_json::Value) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("stats.json");
    let result = run(&[arguments, &["--stats-json", path.to_str().unwrap()]].concat());
    (result, json(&path))
}

/// The gates and latches of a circuit that follows a verdict.
fn size(stdout: &str) -> usize {
    let header: Vec<_> = stdout.lines().nth(1).unwrap().split(' ').collect();
    header[3].parse::<usize>().unwrap() + header[5].parse::<usize>().unwrap()
}

#[test]
fn the_statistics_name_the_member_that_decided() {
    let (_, easy) = measured(&["-f", &delay(2), "--ins=a", "-r", "--threads=1"]);
    assert_eq!(easy["decided_by"], "explore");
    assert_eq!(easy["symbolic_steps"], 0);
    for threads in ["--threads=1", "--threads=2"] {
        let (result, wide) = measured(&["-f", &delay(40), "--ins=a", "-r", threads]);
        assert_eq!(result.stdout, "REALIZABLE\n");
        assert_eq!(wide["decided_by"], "symbolic");
        assert!(wide["states_expanded"].as_u64() > Some(0));
        assert!(wide["symbolic_steps"].as_u64() > Some(0));
        assert!(wide["seconds"]["symbolic"].as_f64() > Some(0.0));
        assert!(wide["solution_states"].is_null());
    }
    let (_, alone) = measured(&["-f", &delay(2), "--ins=a", "-r", "--engine=symbolic"]);
    assert_eq!(alone["decided_by"], "symbolic");
    assert_eq!(alone["states_expanded"], 0);
}

#[test]
fn the_games_that_make_a_circuit_smaller_do_not_count_in_the_statistics() {
    let [fast, normal] = ["--effort=fast", "--effort=normal"].map(|effort| {
        let (_, stats) = measured(&["-f", &delay(2), "--ins=a", "-oaag", "--threads=1", effort]);
        ["states_expanded", "solver_runs", "symbolic_steps"].map(|key| stats[key].as_u64())
    });
    assert_eq!(fast, normal);
}

#[test]
fn measuring_the_explorer_runs_no_symbolic_engine() {
    for flag in [
        "--engine=explore",
        "--explore=trueness",
        "--explore=bfs",
        "--full-size",
    ] {
        let (_, report) = measured(&["-f", &delay(13), "--ins=a", "-r", flag]);
        assert_eq!(report["decided_by"], "explore", "{flag}");
        assert_eq!(report["symbolic_steps"], 0, "{flag}");
    }
    for flag in ["--explore=trueness", "--full-size"] {
        let result = run(&["-f", &delay(2), "--ins=a", "--engine=symbolic", flag]);
        assert_eq!((result.code, &*result.stdout), (Some(2), ""));
        assert!(result.stderr.contains("--engine symbolic"));
    }
}

#[test]
fn a_portfolio_on_one_thread_repeats_exactly_whichever_member_wins() {
    let wide = format!("{} & G(c0 & a -> F x) & {}", counter(10), delay(30));
    let needless_assumption = format!(
        "G(a <-> X[30] b) -> {} & G(c0 & a -> F x) & G(x -> X !x)",
        counter(8)
    );
    for (formula, engine, winner) in [
        (wide, "--engine=auto", "symbolic"),
        (needless_assumption, "--engine=explore", "variant"),
    ] {
        let once = || {
            let flags = [
                "--ins=a,b",
                "--outs=/^[cx]/",
                "--threads=1",
                "--aiger",
                engine,
            ];
            let (result, mut report) = measured(&[&["-f", &formula], &flags[..]].concat());
            report["seconds"].take();
            report["peak_memory_bytes"].take();
            (result.stdout, report)
        };
        let first = once();
        assert_eq!(first.1["decided_by"], winner);
        assert_eq!(first, once());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_engine_that_runs_out_of_memory_leaves_the_game_to_the_others() {
    let formula = format!("{} & G(c0 & a -> F x) & {}", counter(15), delay(30));
    let limited = [
        "-f",
        &formula,
        "--ins=a",
        "-r",
        "--threads=1",
        "--memory=40M",
    ];
    let (alone, explorer) = measured(&[&limited[..], &["--engine=explore"]].concat());
    assert_eq!(alone.stderr, "otf-synth: out of memory\n");
    let (result, report) = measured(&limited);
    assert_eq!(result.stdout, "REALIZABLE\n");
    assert_eq!(report["decided_by"], "symbolic");
    // The explorer got about as far as it does alone.
    let expanded = |report: &serde_json::Value| report["states_expanded"].as_f64().unwrap();
    assert!(
        (0.4..1.5).contains(&(expanded(&report) / expanded(&explorer))),
        "{report} {explorer}"
    );
}

#[test]
fn a_recogniser_of_many_responses_is_linear() {
    for limit in ["G F", "F G"] {
        let sized = |responses| {
            let result = run(&["-f", &recogniser(responses, limit), "--outs=x", "--aiger"]);
            assert_eq!(result.code, Some(0));
            size(&result.stdout)
        };
        let half = sized(25);
        let whole = sized(50);
        assert!(whole < 15 * 50 && 2 * whole < 5 * half, "{half} {whole}");
        let verified = run(&[
            "-f",
            &recogniser(6, limit),
            "--outs=x",
            "--engine=symbolic",
            "--aiger",
            "--verify",
        ]);
        assert_eq!(verified.code, Some(0));
    }
}

#[test]
fn every_format_and_subcommand_takes_the_symbolic_engine() {
    let starts = [
        ("hoa", "HOA: v1"),
        ("aag", "aag "),
        ("aig", "aig "),
        ("verilog", "module "),
        ("dot", "digraph"),
    ];
    for (spec, verdict) in [
        ("arbiter", "REALIZABLE"),
        ("impatient_arbiter", "UNREALIZABLE"),
    ] {
        let files = [
            format!("specs/{spec}.ltl"),
            format!("--part-file=specs/{spec}.part"),
        ];
        for (format, start) in starts {
            let result = run(&[
                &files[0],
                &files[1],
                "--engine=symbolic",
                "--verify",
                "-o",
                format,
            ]);
            assert!(
                result.stdout.starts_with(&format!("{verdict}\n{start}")),
                "{format}"
            );
        }
        let explained = |engine| run(&["explain", &files[0], &files[1], engine]);
        let symbolic = explained("--engine=symbolic");
        let explored = explained("--engine=explore");
        assert_eq!(symbolic.code, explored.code);
        assert!(
            symbolic
                .stdout
                .lines()
                .take(3)
                .eq(explored.stdout.lines().take(3))
        );
    }
    let stepped = |engine| {
        run_with_input(
            &["simulate", "-f", "!x & G(a <-> X x)", "--ins=a", engine],
            "a\n-\n-\n",
        )
    };
    assert_eq!(
        stepped("--engine=symbolic").stdout,
        stepped("--engine=explore").stdout
    );
}

#[test]
fn a_check_that_a_limit_stops_says_that_the_verdict_is_known() {
    // The controller is one counter. The check has to follow it through all its values.
    let formula = "G(a -> G[0:1000000000] x) & G(x -> O[0:1000000000] a)";
    let flags = [
        "--engine=symbolic",
        "--disable=reachable",
        "--effort=fast",
        "--aiger",
        "--verify",
        "--timeout=3",
    ];
    let result = run(&[&["-f", formula, "--ins=a"], &flags[..]].concat());
    assert_eq!((result.code, &*result.stdout), (Some(3), "UNKNOWN\n"));
    assert!(
        result
            .stderr
            .contains("the verdict is known (REALIZABLE), but not certified")
    );
}

#[test]
fn a_machine_with_too_many_edges_gets_its_verdict_and_a_way_out() {
    let result = run(&["-f", &delay(40), "--ins=a", "--timeout=5"]);
    assert_eq!((result.code, &*result.stdout), (Some(3), "REALIZABLE\n"));
    assert!(result.stderr.contains("-o aag"));
}

#[test]
fn a_large_machine_that_is_listed_is_the_explorers_where_that_finishes() {
    let arbiter = [
        "specs/round_robin.tlsf",
        "--param=n=8",
        "--threads=1",
        "--effort=fast",
    ];
    let (listed, report) = measured(&arbiter);
    assert_eq!(report["decided_by"], "symbolic");
    assert_eq!(
        listed.stdout,
        run(&[&arbiter[..], &["--engine=explore"]].concat()).stdout
    );
}
