//! `shield`, `monitor` and `check`, and the traces that those and `simulate` read.

mod common;

use common::{Folder, Run, run, run_with_input};
use serde_json::{Value, json};

const PUMP: &str = r#"input level: 0..9
input alarm
output mode: {OFF, SLOW, FAST}
assume calm: G(alarm -> X !alarm)
guarantee stops: G(alarm -> mode = OFF)
guarantee "drains in time": G(level > 6 -> F[0:2] mode = FAST)
guarantee rests: G(mode = FAST -> F mode = OFF)
guarantee empty: G(level = 0 -> mode = OFF)
"#;
const GOOD: &str = "level,alarm,mode\n3,0,OFF\n7,0,SLOW\n7,1,OFF\n5,0,FAST\n";

fn check(spec: &str, trace: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::new();
    let files = [folder.file("spec.ltl", spec), folder.file("run.csv", trace)];
    run(&[&["check", &files[0], &files[1]], flags].concat())
}

fn report(spec: &str, trace: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    let printed = check(spec, trace, &[flags, &["--json"]].concat());
    serde_json::from_str(&printed.stdout).unwrap_or_else(|_| panic!("{printed:?}"))
}

/// The step that breaks each requirement, or else its status.
fn statuses(report: &Value) -> Value {
    let status = |it: &Value| {
        it[if it["step"].is_null() {
            "status"
        } else {
            "step"
        }]
        .clone()
    };
    report["requirements"]
        .as_array()
        .unwrap()
        .iter()
        .map(status)
        .collect()
}

#[test]
fn each_requirement_is_broken_open_or_neither() {
    let good = report(PUMP, GOOD, &[]);
    assert_eq!(
        statuses(&good),
        json!([
            "not broken",
            "not broken",
            "not broken",
            "open",
            "not broken"
        ])
    );
    assert_eq!(
        (&good["verdict"], &good["version"], &good["steps"]),
        (&json!("PASSED"), &json!(1), &json!(4))
    );
    assert_eq!(
        good["untriggered"][0]["implication"]["text"],
        "level = 0 -> mode = OFF"
    );
    assert_eq!(good["untriggered"].as_array().unwrap().len(), 1);

    let late = GOOD.replace("FAST", "SLOW") + "5,0,FAST\n5,0,OFF\n5,0,OFF\n";
    let printed = check(PUMP, &late, &[]);
    assert_eq!(printed.code, Some(1));
    for words in [
        "at step 3 (line 5 of the trace)",
        "3 |     5 | SLOW   <- broken here",
        "5 |     5 |  OFF\n\n",
    ] {
        assert!(printed.stdout.contains(words), "{printed:?}");
    }
    assert_eq!(
        report(PUMP, &late, &[])["broken"][0]["clause"]["name"],
        "drains in time"
    );
}

#[test]
fn a_broken_assumption_alone_is_no_violation() {
    let trace = "level,alarm,mode\n1,1,OFF\n1,1,OFF\n";
    assert_eq!(statuses(&report(PUMP, trace, &[]))[0], 1);
    assert_eq!(check(PUMP, trace, &[]).code, Some(0));
}

#[test]
fn what_is_open_has_been_asked_for() {
    let spec = "G(a -> X x) & G(a <-> X x) & G(a -> G[0:3] x) & F G x & (x W !a)";
    let open = statuses(&report(spec, "a,x\n1,1\n", &["--ins=a"]));
    assert_eq!(
        open,
        json!(["open", "not broken", "open", "not broken", "not broken"])
    );
    let idle = statuses(&report(spec, "a,x\n0,0\n", &["--ins=a"]));
    assert_eq!(
        idle,
        json!([
            "not broken",
            "not broken",
            "not broken",
            "open",
            "not broken"
        ])
    );
}

#[test]
fn a_finite_trace_is_judged_at_its_end() {
    let (spec, flags) = ("G(a -> F x) & G(x -> X !x)", ["--ins=a", "--finite"]);
    assert_eq!(
        statuses(&report(spec, "a,x\n1,0\n0,0\n", &flags)),
        json!([1, "not broken"])
    );
    assert_eq!(check(spec, "a,x\n1,0\n0,1\n", &flags).code, Some(0));
    let ended = report(spec, "a,x,__seqdone__\n1,1,1\n1,0,0\n", &flags);
    assert_eq!(
        (&ended["steps"], &ended["verdict"]),
        (&json!(1), &json!("PASSED"))
    );
}

#[test]
fn tables_are_read_as_people_save_them() {
    let utf16 = |text: String| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let variants = [
        GOOD.replace(',', ";").replace('\n', "\r\n").into_bytes(),
        GOOD.replace('\n', "\r").trim_end().into(),
        utf16(format!("\u{FEFF}{}", GOOD.replace(',', "\t"))),
        format!("\u{FEFF}Pump test, level\n\n{}", GOOD.replace('\n', "\n,,\n\n")).into(),
        b"Time; MODE ;Alarm;Level;Note\n0,5;off;false;3;\xE4\n1,0;Slow;FALSE;7.0;\"a;\nb\"\n1,5;OFF;True;7\n2,0;fast;0;5;\n".to_vec(),
    ];
    let expected = report(PUMP, GOOD, &[]);
    for variant in variants {
        assert_eq!(report(PUMP, &variant, &[]), expected, "{variant:?}");
    }
}

#[test]
fn arrays_and_buses_come_whole_or_in_parts() {
    let typed = "input req[2]\noutput n: 0..2\nguarantee G n = count(req)";
    for trace in ["req,n\n\"[1, 0]\",1\n", "req[1],req_0,n[0],n[1]\n0,1,1,0\n"] {
        assert_eq!(check(typed, trace, &[]).code, Some(0), "{trace}");
    }
    check(typed, "req,n[0],n[1]\n[1 1],1,1\n", &[]).assert_refused("`n` must be in 0..2, not 3");
    let tlsf = "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }\n\
                MAIN { INPUTS { d[3]; } OUTPUTS { odd; } ASSERT { odd <-> d[0]; } }";
    assert_eq!(check(tlsf, "d,odd\n6,0\n1,1\n", &[]).code, Some(0));
    assert_eq!(
        check(tlsf, "d[0],d[1],d[2],odd\n0,1,1,1\n", &[]).code,
        Some(1)
    );
}

#[test]
fn a_fault_in_a_table_has_its_place() {
    for (trace, message) in [
        (
            GOOD.replace("mode", "mod"),
            "run.csv:1:1: there is no column for `mode`; is it `mod`?",
        ),
        (
            GOOD.replace("7,1", "\n\n7,").replace('\n', "\r\n"),
            "run.csv:6:3: the cell for `alarm` is empty",
        ),
        (
            GOOD.replace("5,0,FAST", "5,0"),
            "run.csv:5:4: the cell for `mode` is empty",
        ),
        (
            GOOD.replace("3,", "10,"),
            "run.csv:2:1: `level` must be in 0..9, not 10",
        ),
        (
            GOOD.replace("3,", "3,0,"),
            "run.csv:2:7: this row has more cells",
        ),
        (
            GOOD.replace("SLOW", "SLO"),
            "run.csv:3:5: `mode` must be in",
        ),
        (
            GOOD.replace("mode", "mode,Level"),
            "both `level` and `Level` give `level`",
        ),
        ("level,alarm,mode\n".to_owned(), "has no steps"),
    ] {
        check(PUMP, trace, &[]).assert_refused(message);
    }
}

/// The inner scope has other wires of the same names. At each edge the design's outputs change too.
const WAVES: &str = "$version a simulator $end $timescale 10 ns $end
$scope module bench $end $var reg 1 ! clk $end $var reg 1 ( rst $end
$var reg 4 \" level [3:0] $end $var reg 1 # alarm $end $var wire 2 $ mode [1:0] $end
$scope module spare $end $var wire 1 ! clk $end $var wire 4 % level [3:0] $end $var wire 1 & alarm $end $var wire 2 ' mode [1:0] $end
$upscope $end $upscope $end $enddefinitions $end
#0 $dumpvars 0! 1( b11 \" 0# bx $ b1 % 1& b10 ' $end
#1 1! b0 $ #2 0! 0(
#3 b1 $ 1! #4 0! b111 \" #5 1! b0 $ #6 0! 1# #7 1! b10 $ #8 0! 0# b101 \" #9 1! bz $
";

#[test]
fn a_waveform_is_sampled_just_before_each_rising_edge() {
    let flags = ["--clock=clk", "--reset=rst"];
    assert_eq!(report(PUMP, WAVES, &flags), report(PUMP, GOOD, &[]));
    let inner = report(PUMP, WAVES, &["--clock=bench.spare.clk"]);
    assert_eq!(inner["requirements"][1]["place"], "time 10 ns");
    check(PUMP, WAVES, &["--clock=clk"]).assert_refused("at time 10 ns: `mode` is x");
    check(PUMP, WAVES.to_owned() + "#10 0! #11 1!\n", &flags)
        .assert_refused("at time 110 ns: `mode` is z");
    check(PUMP, WAVES.replace("b101", "b1101"), &flags).assert_refused("must be in 0..9, not 13");
    check(PUMP, WAVES, &[]).assert_refused("needs a clock");
    check(PUMP, WAVES, &["--clock=clok"]).assert_refused("did you mean `clk`?");
}

#[test]
fn simulate_takes_a_table_and_its_waveform_is_checked() {
    let folder = Folder::new();
    let spec = folder.file(
        "spec.ltl",
        "input n: -2..2\ninput \"a b\"\noutput m: -2..2\nguarantee G m = n",
    );
    let (table, waves) = ("Title\nA B;time;N\n1;0;-2\n0;1;1\n", folder.path("run.vcd"));
    let piped = run_with_input(&["simulate", &spec, "--vcd", &waves], table);
    assert!(
        piped
            .stdout
            .ends_with("0 | -2   1 | -2\n     1 |  1   0 |  1\n"),
        "{piped:?}"
    );
    let from_file = run(&["simulate", &spec, "--steps", &folder.file("in.csv", table)]);
    assert_eq!(from_file.stdout, piped.stdout);
    let judged = run(&["check", &spec, &waves]);
    assert!(
        judged.stdout.starts_with("PASSED\nThe trace has 2 steps."),
        "{judged:?}"
    );
}

#[test]
fn lines_that_name_the_high_signals_stay_steps() {
    let steps = |input| {
        let shown = run_with_input(&["simulate", "-f=G(x <-> a & b)", "--outs=x"], input);
        shown.stdout.lines().count() - 2
    };
    assert_eq!(steps("a,b\na,b\nb\n"), 3);
    assert_eq!(steps("a\n1,0\n"), 2);
    assert_eq!(steps("1,1\na,b\n1,0\n"), 3);
    assert_eq!(steps("a,b\n1,0\n0,1\n"), 2);
}

#[test]
fn a_monitor_has_a_flag_for_each_requirement_and_names_the_idle_ones() {
    let folder = Folder::new();
    let text = format!(
        "{PUMP}guarantee alarm: G(!alarm & level > 0) & F alarm\nguarantee G level < 9\nguarantee false"
    );
    let made = run(&["monitor", &folder.file("spec.ltl", text), "-o", "aag"]);
    let flags = made
        .stdout
        .lines()
        .filter_map(|line| Some(line.strip_prefix('o')?.split_once(' ')?.1));
    let names =
        "calm,stops,drains in time,rests,empty,alarm_broken,guarantee_line10,guarantee_line11";
    assert_eq!(Vec::from_iter(flags).join(","), names);
    assert!(
        made.stderr
            .ends_with("never rise:\n  line 7: rests: G(mode = FAST -> F mode = OFF)\n"),
        "{made:?}"
    );
    run(&["monitor", "-f=G a", "--ins=a", "-o=hoa"]).assert_refused("C, Python, Verilog or AIGER");
}

#[test]
fn a_shield_tells_of_liveness_and_an_unrealizable_specification_gets_none() {
    let folder = Folder::new();
    let path = folder.path("shield.py");
    let shield = |formula| run(&["shield", "-f", formula, "--outs=x", "-O", &path]);
    let none = shield("G(a -> x) & G(b -> !x)");
    assert_eq!(
        (none.code, none.stdout.as_str()),
        (Some(1), "UNREALIZABLE\n")
    );
    assert!(folder.names().is_empty());
    let safe = shield("G(a -> F[0:3] x)");
    assert_eq!(
        (safe.stdout.as_str(), safe.stderr.as_str()),
        ("REALIZABLE\n", "")
    );
    assert!(folder.read("shield.py").contains("class Shield:"));
    assert!(
        shield("G(a -> F x)")
            .stderr
            .contains("does not force liveness")
    );
}
