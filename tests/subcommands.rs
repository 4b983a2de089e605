//! The subcommands, as a user runs them.

mod common;

use common::{delay, run, run_with_input};

#[test]
fn verify_takes_any_gate_order_and_reset_value_and_shows_a_violation() {
    // x is the last input, with a latch that starts at 1 and a gate that comes before its operand.
    let circuit = "aag 4 1 1 1 2\n2\n4 8 1\n4\n8 6 1\n6 2 2\no0 x\ni0 a\n";
    let check = |formula: &str, circuit: &str| {
        run_with_input(
            &["verify", "-f", formula, "--ins=a", "--outs=x", "-"],
            circuit,
        )
    };
    assert_eq!(check("x & G(a <-> X x)", circuit).code, Some(0));
    let violated = check("G(a <-> X x) & G F x", circuit);
    assert_eq!(violated.code, Some(1));
    assert!(
        violated.stdout.contains("     1 | 0 | 0   <- loop")
            && violated
                .stdout
                .ends_with("line 1: G F x\n      what it asks for at step 1 does not happen\n"),
        "{}",
        violated.stdout
    );
    for (broken, cause) in [
        ("8 6 1", "8 8 1"),
        ("o0 x", "o0 y"),
        ("6 2 2", "6 2 12"),
        ("4 8 1", "4 8 4"),
    ] {
        assert_eq!(
            check("x", &circuit.replace(broken, cause)).code,
            Some(2),
            "{cause}"
        );
    }
    assert!(
        check(
            "G(a <-> x)",
            "UNREALIZABLE\naag 1 1 0 1 0\n2\n3\ni0 x\no0 a\n"
        )
        .stdout
        .contains("in the same step")
    );
}

#[test]
fn verify_reads_our_binary_circuits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lift.aig");
    run(&[
        "specs/elevator.tlsf",
        "--effort=fast",
        "-O",
        path.to_str().unwrap(),
    ]);
    assert!(
        run(&["verify", "specs/elevator.tlsf", path.to_str().unwrap()])
            .stdout
            .starts_with("VERIFIED\n")
    );
}

#[test]
fn simulate_steps_the_controller_and_saves_the_waveform() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.vcd");
    let result = run_with_input(
        &[
            "simulate",
            "-f",
            &format!("!x & {}", delay(1)),
            "--ins=a",
            "--vcd",
            path.to_str().unwrap(),
        ],
        "a\n0\na=1\n\nb\n",
    );
    assert!(
        result
            .stdout
            .ends_with("0 | 1 | 0\n     1 | 0 | 1\n     2 | 1 | 0\n     3 | 0 | 1\n"),
        "{}",
        result.stdout
    );
    assert!(result.code == Some(2) && result.stderr.contains("<stdin>:5: `b`"));
    assert!(
        std::fs::read_to_string(path)
            .unwrap()
            .ends_with("#3\n0!\n1\"\n#4\n")
    );
}

#[test]
fn explain_names_a_minimal_core() {
    let result = run(&[
        "explain",
        "-f",
        "G F y\n& G(a -> x)\n& G(y -> X !y)\n& G(b -> !x)",
        "--ins=a,b",
    ]);
    assert_eq!(result.code, Some(1));
    assert!(
        result
            .stdout
            .contains("(2 of 4):\n  line 2: G(a -> x)\n  line 4: G(b -> !x)\nThe set is minimal"),
        "{}",
        result.stdout
    );
    assert!(result.stdout.contains("It breaks:\n  line 4"));
}

#[test]
fn explain_finds_spare_assumptions_and_vacuous_wins() {
    let explain = |formula| run(&["explain", "-f", formula, "--ins=a,b"]).stdout;
    let honest = explain("G F a & G F b -> G F (a & x)");
    assert!(
        honest.contains("(1 of 2) are not needed, and can all go together:\n  line 1: G F b\n")
            && !honest.contains("Warning")
    );
    assert!(
        explain("G(a -> !x) -> G !a")
            .contains("wins only by breaking an assumption:\n  line 1: G(a -> !x)")
    );
    assert!(explain("G F x -> F G !x & G a").contains("wins only by breaking"));
    assert!(
        !explain("G(a & !x -> X a) -> G(a -> F x) & G(x -> a) & G(x -> X !x)").contains("Warning")
    );
}

#[test]
fn convert_prints_formula_signals_automaton_and_game() {
    let convert = |target| {
        run(&[
            "convert",
            "-f",
            "G F (a & \"x y\")",
            "--ins=a",
            "--to",
            target,
        ])
        .stdout
    };
    assert_eq!(
        (convert("ltl"), convert("part")),
        (
            "G F (a & \"x y\")\n".into(),
            ".inputs a\n.outputs \"x y\"\n".into()
        )
    );
    assert!(convert("hoa").contains("Acceptance: 2 Inf(1) | Fin(0)"));
    assert!(convert("hoa").contains("; trueness 0.3125 ; [1] "));
    assert!(convert("pgsolver").starts_with("parity 4;\nstart 0;\n0 0 1 1,2 "));
}

#[test]
fn compare_makes_a_row_of_every_failure_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    for (name, text) in [
        ("<b>&.ltl", delay(3)),
        ("broken.ltl", "G (".into()),
        ("huge.ltl", delay(40)),
    ] {
        std::fs::write(path(name), text).unwrap();
    }
    let compare = |more: &[&str]| {
        run(&[
            &[
                "compare",
                &path(""),
                "--ins=a",
                "--orders=trueness,bfs",
                "--memory=40M",
                "--jsonl",
                &path("r.jsonl"),
            ],
            more,
        ]
        .concat())
    };
    assert_eq!(compare(&["--shard=1/3"]).code, Some(0));
    let first = std::fs::read_to_string(path("r.jsonl")).unwrap();
    assert!(
        first.lines().count() == 2 && first.contains("\"explored_fraction\":0.9375"),
        "{first}"
    );
    std::fs::write(path("r.jsonl"), first.clone() + "{\"version\":1,\"spe").unwrap();
    let table = compare(&[
        "--jobs=2",
        "--csv",
        &path("r.csv"),
        "--report",
        &path("r.html"),
    ])
    .stdout;
    assert!(
        [
            "93.8%",
            "ERROR",
            "never closed",
            "UNKNOWN",
            "out of memory",
            "≥"
        ]
        .iter()
        .all(|text| table.contains(text)),
        "{table}"
    );
    let all = std::fs::read_to_string(path("r.jsonl")).unwrap();
    assert!(all.starts_with(&first) && all.lines().count() == 7);
    assert_eq!(
        std::fs::read_to_string(path("r.csv"))
            .unwrap()
            .lines()
            .count(),
        7
    );
    assert!(
        std::fs::read_to_string(path("r.html"))
            .unwrap()
            .contains("&lt;b&gt;&amp;.ltl")
    );
    assert_eq!(run(&["compare", &path("r.jsonl")]).stdout, table);
}

#[test]
fn results_of_format_version_one_open_and_their_names_stay_text() {
    let result = run(&["compare", "tests/results-v1.jsonl", "--csv", "-"]);
    assert!(
        result
            .stdout
            .contains("\n1,'=pump.ltl,bfs,0,REALIZABLE,40,0.5,,3,7,0.25,80,,,120,,0123\n"),
        "{}",
        result.stdout
    );
}

#[test]
fn experiment_prints_the_tables() {
    let result = run(&[
        "experiment",
        "specs/pump.ltl",
        "--rows=pump",
        "--games=2",
        "--runs=2",
        "--formula-size=12",
    ]);
    assert!(
        [
            "Table 1",
            "Table 2",
            "QL_sem+SI",
            "Near(Co-)Safety (2)",
            "pump (1)"
        ]
        .iter()
        .all(|text| result.stdout.contains(text)),
        "{}",
        result.stdout
    );
}

#[test]
fn experiment_chooses_games_by_their_size() {
    let census = |flags: &[&str]| {
        let small = [
            "experiment",
            "--games=3",
            "--runs=1",
            "--formula-size=16",
            "--inputs=2",
            "--timeout=0.05",
        ];
        let stdout = run(&[&small, flags].concat()).stdout;
        let row = stdout
            .lines()
            .find_map(|line| line.strip_prefix("Parity "))
            .unwrap();
        Vec::from_iter(
            row.split_whitespace()
                .map(|cell| cell.parse::<usize>().unwrap()),
        )
    };
    let [drawn, trivial, too_large, too_small, used, median] =
        census(&["--paper", "--min-vertices=30", "--max-vertices=60"])[..]
    else {
        panic!("the table has a column for the games that are too small")
    };
    assert_eq!((trivial, used, drawn), (0, 3, too_large + too_small + used));
    assert!(too_small > 0 && (30..=60).contains(&median));
    assert_eq!(census(&[]).len(), 5);
}

#[test]
fn completions_and_the_manual_page_know_the_options() {
    assert!(run(&["completions", "bash"]).stdout.contains("--part-file"));
    assert!(run(&["man"]).stdout.contains("part\\-file"));
}
