//! Games in extended HOA, from the command line.

mod common;

use common::{Folder, run};

const HEADER: &str = "HOA: v1\nStart: 0\nAP: 2 \"r\" \"g\"\ncontrollable-AP: 1\n";
const RESPONSE: &str = "acc-name: Buchi\nAcceptance: 1 Inf(0)\n--BODY--
State: 0 \"idle\" {0}\n[!0 | 1] 0\n[0 & !1] 1\nState: 1\n[1] 0\n[!1] 1\n--END--\n";

fn game() -> String {
    format!("{HEADER}{RESPONSE}")
}

fn solve(text: &str, flags: &[&str]) -> common::Run {
    let folder = Folder::new();
    run(&[flags, &[&folder.file("game.ehoa", text)]].concat())
}

#[test]
fn a_game_goes_through_the_commands_that_need_no_formula() {
    let folder = Folder::new();
    let file = folder.file("game.hoa", game());
    for format in ["hoa", "dot", "aag", "verilog", "c", "python"] {
        let solved = run(&[&file, "-o", format, "--verify"]);
        assert!(solved.stdout.starts_with("REALIZABLE\n"), "{solved:?}");
    }
    let never = folder.file("never.aag", "aag 1 1 0 1 0\n2\n0\ni0 r\no0 g\n");
    let refuted = run(&["verify", &file, &never]);
    assert_eq!(refuted.code, Some(1), "{refuted:?}");
    let steps = folder.file("steps.csv", "r\n1\n0\n");
    assert_eq!(run(&["simulate", &file, "--steps", &steps]).code, Some(0));
    assert!(
        run(&["convert", &file, "--to", "pgsolver"])
            .stdout
            .contains("\"idle\"")
    );
    assert_eq!(run(&["experiment", &file, "--games", "0"]).code, Some(0));
    let compared = run(&["compare", &file, "--jsonl", &folder.path("rows.jsonl")]);
    assert_eq!(
        compared.stdout.matches(" REALIZABLE").count(),
        4,
        "{compared:?}"
    );
    let stand_in = run(&["as", "ltlsynt", "--from-pgame", &file, "--aiger"]);
    assert!(
        stand_in.stdout.starts_with("REALIZABLE\naag "),
        "{stand_in:?}"
    );

    for command in [
        &["explain"][..],
        &["shield"],
        &["monitor"],
        &["convert", "--to", "ltl"],
        &["--engine", "symbolic"],
        &["--prefer", "low"],
    ] {
        solve(&game(), command).assert_refused("a formula, but this specification is an automaton");
    }
    run(&["check", &file, &steps]).assert_refused("is an automaton");
}

#[test]
fn all_ways_to_write_labels_mean_the_same() {
    // The output has to repeat the input, or else to be its negation in every step.
    let bodies = [
        ("--BODY-- State: 0 [0 & 1 | !(0 | 1)] 0", "REALIZABLE\n"),
        (
            "Alias: @r 0 Alias: @both @r&1 --BODY-- State: 0 [@both] 0",
            "UNREALIZABLE\n",
        ),
        (
            "--BODY-- State: [0&!1 | !0&1] 0 /* a /* nested */ comment */ 0",
            "REALIZABLE\n",
        ),
        ("--BODY-- State: 0 0 1 1 0 State: 1", "REALIZABLE\n"),
        ("--BODY-- State: 0 0 1 0 1 State: 1", "UNREALIZABLE\n"),
    ];
    for (body, verdict) in bodies {
        let solved = solve(&format!("{HEADER}Acceptance: 0 t {body} --END--"), &["-r"]);
        assert_eq!(solved.stdout, verdict, "{body}: {solved:?}");
    }
}

#[test]
fn lists_name_the_outputs_where_the_file_does_not() {
    let text = game().replace("controllable-AP: 1\n", "");
    solve(&text, &[]).assert_refused("no `controllable-AP:`");
    assert_eq!(solve(&text, &["-r", "--outs", "g"]).stdout, "REALIZABLE\n");
    assert_eq!(
        solve(&text, &["-r", "--ins", "/./"]).stdout,
        "UNREALIZABLE\n"
    );
    solve(&text, &["--outs", "h"]).assert_refused("`AP:` has no `h`");
    solve(&game(), &["--outs", "g"]).assert_refused("give no inputs");
}

#[test]
fn what_is_no_deterministic_automaton_is_refused_with_its_place() {
    for (old, new, message) in [
        (
            "[0 & !1] 1",
            "[0] 1",
            ":10:1: this edge shares a letter with one in line 9",
        ),
        (
            "Start: 0",
            "Start: 0 Start: 1",
            ":2:17: a second initial state",
        ),
        ("Start: 0", "Start: 0&1", ":2:9: `&` between states"),
        ("[1] 0", "[1] 0&1", ":12:6: `&` between states"),
        ("Inf(0)", "Fin(0)", ":5:11: `Acceptance:` does not accept"),
        ("Inf(0)", "f", ":5:11: `Acceptance:` does not accept"),
        (
            "Buchi",
            "Rabin 4000000000",
            ":5:11: `Acceptance:` does not accept",
        ),
        ("AP: 1\n", "AP: 2\n", ":4:18: there is no proposition 2"),
        ("[1] 0", "[7] 0", ":12:2: there is no proposition 7"),
        ("{0}", "{1}", ":8:18: there is no acceptance set 1"),
        ("[1] 0", "[1] 5", ":12:5: the body has no `State: 5`"),
        ("State: 1", "State: 0", ":11:8: state 0 is listed twice"),
        ("\"g\"", "\"r\"", ":3:11: two propositions are called `r`"),
        ("[1] 0", "0", ":13:1: either a state has a label"),
        ("Start:", "Begin:", ":2:1: the header `Begin:` is not known"),
        ("--END--\n", "", "found the end of the file"),
        (
            "--END--\n",
            "--END--\nHOA: v1",
            ":15:1: expected the end of the file",
        ),
    ] {
        solve(&game().replace(old, new), &[]).assert_refused(message);
    }
}

#[test]
fn each_name_fits_its_condition() {
    for (name, condition) in [
        ("all", "0 t"),
        ("none", "0 f"),
        ("co-Buchi", "1 Fin(0)"),
        ("generalized-Buchi 2", "2 Inf(1)&Inf(0)"),
        ("generalized-co-Buchi 2", "2 Fin(0)|Fin(1)"),
        ("Streett 2", "4 (Fin(0)|Inf(1))&(Fin(2)|Inf(3))"),
        ("Rabin 2", "4 (Fin(0)&Inf(1))|(Fin(2)&Inf(3))"),
        ("generalized-Rabin 2 2 0", "4 (Fin(0)&Inf(1)&Inf(2))|Fin(3)"),
        ("parity min even 3", "3 Inf(0) | (Fin(1) & Inf(2))"),
        ("parity min odd 3", "3 Fin(0) & (Inf(1) | Fin(2))"),
        ("parity max even 2", "2 Fin(1) & Inf(0)"),
        ("parity max odd 3", "3 Fin(2) & (Inf(1) | Fin(0))"),
    ] {
        let text = format!(
            "{HEADER}acc-name: {name} Acceptance: {condition} --BODY-- State: 0 [t] 0 --END--"
        );
        let solved = solve(&text, &["-r"]);
        assert!(solved.stderr.is_empty(), "{name}: {solved:?}");
    }
}

#[test]
fn a_name_that_asks_for_less_allows_only_the_verdict_of_both() {
    let text = |edges| {
        format!(
            "{HEADER}acc-name: parity max odd 2 Acceptance: 2 Inf(1) & Fin(0) --BODY-- State: 0 {edges} --END--"
        )
    };
    let won = solve(&text("[1] 0 {1} [!1] 0 {0}"), &["-r"]);
    assert_eq!(won.stdout, "REALIZABLE\n");
    assert!(won.stderr.contains("asks for more than this name"));
    solve(&text("[t] 0 {0 1}"), &["-r"]).assert_refused("does not accept");
}

#[test]
fn thousands_of_colours_are_solved_and_certified() {
    const COLOURS: usize = 3000;
    let mut condition = "Inf(0)".to_owned();
    let mut body = String::new();
    for colour in 1..COLOURS {
        let rule = ["Inf(#) | (", "Fin(#) & ("][colour % 2];
        condition = rule.replace('#', &colour.to_string()) + &condition + ")";
    }
    for state in 0..COLOURS {
        let [near, far] = [1, 2].map(|step| (state + step) % COLOURS);
        let chooser = state % 2;
        body += &format!("State: {state} {{{state}}} [{chooser}] {near} [!{chooser}] {far}\n");
    }
    let text = format!(
        "{HEADER}acc-name: parity max even {COLOURS} Acceptance: {COLOURS} {condition} --BODY--\n{body}--END--"
    );
    // The environment keeps to the even states, or goes to the odd ones only just below the top.
    let solved = solve(&text, &["-o", "aag", "--verify", "--effort", "fast"]);
    assert!(solved.stdout.starts_with("UNREALIZABLE\naag"), "{solved:?}");
}
