//! The typed language, as users meet it on the command line.

mod common;

use common::{Folder, Run, run, run_with_input};
use otf_synth::{Draft, Options, Reader, Value, Verdict, synthesise};

fn decide(text: &str) -> Run {
    run(&["-r", "-f", text])
}

#[track_caller]
fn assert_verdict(verdict: &str, arguments: &[&str]) {
    let done = run(&[&["-r"], arguments].concat());
    assert_eq!(
        (done.stdout.trim(), done.stderr.as_str()),
        (verdict, ""),
        "{arguments:?}"
    );
}

#[test]
fn errors_have_their_place_and_cause() {
    let start = "input a: 0..5 input m: {DAY, NIGHT} input v[2] output x output l: {ON, OFF}\n";
    for (statement, column, cause) in [
        ("guarantee G(a & x)", 13, "`a` is an integer"),
        ("guarantee G(x < 1)", 13, "`x` is a Boolean"),
        ("guarantee G(a = m)", 17, "types do not match"),
        ("guarantee G(m > DAY)", 13, "only `=`, `!=` and `in`"),
        ("guarantee G(m = NIGTH)", 17, "did you mean `NIGHT`?"),
        ("guarantee G(m = ON)", 17, "`ON` is not one of {DAY, NIGHT}"),
        ("guarantee G(m = l)", 17, "types do not match"),
        ("guarantee G v[2]", 15, "the index 2 is out of range"),
        ("guarantee G v", 13, "is an array"),
        ("guarantee G(6 / a = 1)", 17, "can be 0"),
        ("guarantee G(a = 1.5)", 17, "only whole numbers"),
        ("guarantee G(0 < a < 3)", 19, "do not chain"),
        ("guarantee F[0:a] x", 15, "must be a constant"),
        ("guarantee G(a = if X x then 1 else 2)", 20, "future"),
        (
            "guarantee G(prev(next(a)) = 1)",
            13,
            "future operator under a past one",
        ),
        ("define p = q define q = p", 25, "p -> q -> p"),
        (
            "define f(p) = p guarantee f(x, x)",
            27,
            "takes 1 argument, not 2",
        ),
        ("type A = B type B = A", 10, "defined by itself"),
        ("const a = 1", 0, "given twice"),
        ("output DAY", 0, "given twice"),
        ("guarantee R: x guarantee R: x", 26, "two requirements"),
        (
            "guarantee G xx",
            13,
            "`xx` is not declared; did you mean `x`?",
        ),
        ("garantee G x", 1, "did you mean `guarantee`?"),
        ("output input", 8, "goes in quotes"),
        ("include \"no such file\"", 9, "cannot be read"),
        ("output y: 5..3", 11, "is empty"),
        ("output y: int", 11, "is no type"),
        ("output y: bits 65", 11, "from 1 to 64 bits"),
        ("output y[1000][1000]", 8, "limit of 100000"),
        (
            "guarantee forall i in 0..999999999: x",
            23,
            "limit of 1000000",
        ),
        (
            "input w: bits 64 guarantee w * w > 0",
            28,
            "limit of 126 bits",
        ),
        (
            "const N = 2 guarantee N -1 < a",
            23,
            "stands here as an operator",
        ),
    ] {
        let error = Reader::new()
            .read_str(&format!("{start}{statement}"))
            .unwrap_err();
        assert!(error.cause().contains(cause), "{statement}: {error}");
        let position = error.position().unwrap();
        assert!(
            column == 0 || position == (2, column),
            "{statement}: {error}"
        );
    }
}

#[test]
fn deep_nesting_is_refused_and_overflows_nothing() {
    let start = "input a: 0..5 guarantee ";
    for (open, close) in [
        ("(", ")"),
        ("forall i in 0..0: ", ""),
        ("!", ""),
        ("a = 1 U ", ""),
    ] {
        let nested = |levels: usize| {
            Reader::new().read_str(&format!(
                "{start}{}a = 1{}",
                open.repeat(levels),
                close.repeat(levels)
            ))
        };
        nested(4900).unwrap();
        assert!(nested(30_000).unwrap_err().cause().contains("limit"));
    }
}

#[test]
fn probable_slips_get_a_warning() {
    let start = "input q: 0..40 output x ";
    for (statements, warning) in [
        (
            "guarantee G(q = 41 -> x)",
            "the types alone make `q = 41` false",
        ),
        (
            "output y guarantee G x",
            "no requirement mentions the output `y`",
        ),
        ("guarantee q > 3 -> x", "speaks only of the first step"),
        ("guarantee G(x <-> forall i in 0..3: q >= i)", ""),
        ("guarantee q > 3 -> F x", ""),
    ] {
        let done = decide(&format!("{start}{statements}"));
        assert!(
            done.stderr.contains(warning) && done.stderr.is_empty() == warning.is_empty(),
            "{done:?}"
        );
    }
}

#[test]
fn plain_formulas_keep_their_meaning() {
    assert_verdict(
        "REALIZABLE",
        &["-f", "input & G(assume -> X finite)", "--ins=assume"],
    );
    assert_verdict("UNREALIZABLE", &["-f", "guarantee U input", "--ins=input"]);
    assert_verdict("UNREALIZABLE", &["-f", "G \"a:0..3\"", "--ins=a:0..3"]);
    assert_verdict(
        "REALIZABLE",
        &[
            "-f",
            "input -> G(count = in)",
            "--ins=input,in:0..2",
            "--outs=count:0..2",
        ],
    );
    assert_verdict(
        "REALIZABLE",
        &[
            "-f",
            "G(count(d[0], d[1]) = 1) & GFx",
            "--ins=",
            "--outs=d[0],d[1],x",
        ],
    );
}

#[test]
fn letters_are_names_where_no_operand_follows() {
    let text = "const N = 3 const H = N input X[N]: {S, W} input y: 0..N-1 output x \
                guarantee G(x <-> N - 1 > y & X[y] = W & y < H) & F[0:N] X[0] in {S, W} | x";
    assert_eq!(decide(text).stdout, "REALIZABLE\n");
}

#[test]
fn enumerations_compare_by_name() {
    let lists = ["--ins=a:{A,B,C}", "--outs=x:{C,B,D}"];
    assert_verdict("UNREALIZABLE", &[&lists[..], &["-f", "G x = a"]].concat());
    assert_verdict(
        "REALIZABLE",
        &[
            &lists[..],
            &["-f", "G(a != A -> x = a) & G(a = C <-> x = C)"],
        ]
        .concat(),
    );
    assert_verdict(
        "UNREALIZABLE",
        &[&lists[..], &["-f", "G(x = a | a = A) & G(a = C -> x != C)"]].concat(),
    );
}

#[test]
fn partition_files_flags_and_drafts_take_types() {
    let folder = Folder::new();
    let partition = folder.file(
        "p.part",
        ".inputs speed: 0 .. 120, w:bits 8\n.outputs gear:{LOW, HIGH} v[2]:bool\n",
    );
    assert_verdict(
        "REALIZABLE",
        &[
            "-f",
            "G(speed + w > 90 <-> X gear = HIGH) & v[1]",
            "--part-file",
            &partition,
        ],
    );
    run(&["-f", "G(speed > 1)", "--ins=speed:int"]).assert_refused("`speed:int` has no known type");

    let text = "const TOP = 3 semantics moore input a: 0..TOP output x: 0..3 guarantee G x = a";
    assert_verdict("UNREALIZABLE", &["-f", text]);
    assert_verdict("REALIZABLE", &["-f", text, "--semantics=mealy"]);
    assert_verdict(
        "UNREALIZABLE",
        &["-f", text, "--semantics=mealy", "--param=TOP=4"],
    );
    run(&["-f", text, "--param=TOPP=4"]).assert_refused("did you mean `TOP`?");

    let spec = Draft::new()
        .input("a:-2..2")
        .output("x:0..2")
        .guarantee("G x = abs(a)")
        .build()
        .unwrap();
    let outcome = synthesise(&spec, &Options::default()).unwrap();
    assert_eq!(outcome.verdict, Verdict::Realizable);
    let values = outcome
        .controller
        .unwrap()
        .simulate()
        .step_values(&[(-2).into()]);
    assert_eq!(values, Ok(vec![Value::Integer(2)]));
}

#[test]
fn a_file_is_included_once_and_findings_name_it() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("lib")).unwrap();
    folder.file("lib/ports.ltl", "input a: 0..2\noutput x: 0..2");
    folder.file(
        "lib/rules.ltl",
        "include \"ports.ltl\"\n\nguarantee R1: G x = a",
    );
    let main = folder.file(
        "main.ltl",
        "include \"lib/rules.ltl\"\ninclude \"lib/ports.ltl\"\nguarantee \"not 2\": G x < 2",
    );
    let done = run(&["explain", &main]);
    for line in [
        "rules.ltl: R1: G x = a",
        "line 3 of ",
        "line 3: \"not 2\": G x < 2",
        "step | a | x",
        "| 2 |",
    ] {
        assert!(done.stdout.contains(line), "{line}: {done:?}");
    }
    run(&[&main, "-O", &folder.path("lib/ports.ltl")]).assert_refused("ports.ltl");
    assert!(folder.read("lib/ports.ltl").starts_with("input"));
    folder.file("lib/ports.ltl", "\ninput a: 2..0");
    run(&[&main]).assert_refused("ports.ltl:2:10: the range 2..0 is empty");
    folder.file("lib/ports.ltl", "include \"../main.ltl\"");
    run(&[&main]).assert_refused("includes itself");
}

#[test]
fn simulate_takes_and_shows_values_and_names_a_broken_assumption() {
    let folder = Folder::new();
    let text = "input mode: {DAY, NIGHT} input level[2]: -1..3 output sum: -2..6 \
                assume calm: G(mode = NIGHT & Y mode = NIGHT -> F[0:1] mode = DAY) guarantee G sum = level[0] + level[1]";
    let arguments = ["simulate", "-f", text, "--vcd", &folder.path("run.vcd")];
    let done = run_with_input(
        &arguments,
        "mode=night level=[3,2]\nNIGHT [0, 1]\nmode=NIGHT level[1]=3\n",
    );
    let table = "REALIZABLE\n  step |  mode   level | sum\n     0 | NIGHT   [3,2] |   5\n     1 | NIGHT   [0,1] |   1\n     2 | NIGHT  [-1,3] |   2\n";
    assert_eq!(done.stdout, table);
    assert!(
        done.stderr
            .contains("step 2 breaks the assumption in line 1: calm"),
        "{done:?}"
    );
    let waveform = folder.read("run.vcd");
    assert!(
        waveform.contains("sum [3:0]") && waveform.contains("b0101 "),
        "{waveform}"
    );
    for (line, cause) in [
        ("level[0]=4", "`level[0]` must be in -1..3, not 4"),
        ("mode=DUSK", "{DAY, NIGHT}"),
        ("mode", "needs a value"),
    ] {
        let done = run_with_input(&arguments, line);
        assert!(
            done.code == Some(2) && done.stderr.contains(cause),
            "{done:?}"
        );
    }
}

#[test]
fn verify_refuses_a_spare_code_and_feeds_none() {
    let folder = Folder::new();
    let copy = folder.file(
        "copy.aag",
        "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a[0]\ni1 a[1]\no0 x[0]\no1 x[1]\n",
    );
    let verified = |inputs| {
        run(&[
            "verify",
            "-f",
            "G F a = 1 -> G F x = 1",
            inputs,
            "--outs=x:0..2",
            &copy,
        ])
        .stdout
    };
    assert!(verified("--ins=a:0..2").starts_with("VERIFIED"));
    assert!(verified("--ins=a:0..3").contains("`x` has a value outside its type, 0..2"));
}

#[test]
fn tlsf_plays_show_buses_as_values_and_name_requirements() {
    let text = "INFO { SEMANTICS: Mealy } GLOBAL { DEFINITIONS { enum Mode = DAY: 01 NIGHT: 10; } }\n\
                MAIN { INPUTS { Mode mode; d[2]; } OUTPUTS { x; } ASSERT {\n\
                x; // R1\nmode == NIGHT && d[1] && !d[0] -> !x; // R2: at night\n} }";
    let done = run(&["explain", "-f", text]);
    for line in ["line 3: R1: x", "line 4: R2: mode", " NIGHT 2 |"] {
        assert!(done.stdout.contains(line), "{line}: {done:?}");
    }
}

#[test]
fn the_boolean_problem_has_the_same_verdict() {
    let folder = Folder::new();
    for (top, verdict) in [(2, "REALIZABLE"), (3, "UNREALIZABLE")] {
        let text = format!(
            "input G: 0..{top} output x: 0..2 guarantee (x = 0 M x < 2) & G(next(x) = G & H[0:2] x < 2 | next(x) = G)"
        );
        let converted = |target| {
            folder.file(
                &format!("spec.{target}"),
                run(&["convert", "-f", &text, "--to", target]).stdout,
            )
        };
        assert_verdict(
            verdict,
            &[&converted("ltl"), "--part-file", &converted("part")],
        );
        assert_verdict(verdict, &[&converted("tlsf")]);
    }
}

#[test]
fn pictures_speak_of_values() {
    let formula =
        "G(light = if level < 4 then GREEN else if level in 4..6 & !urgent then AMBER else RED)";
    let picture = run(&[
        "-f",
        formula,
        "--ins=level:-2..9,urgent",
        "--outs=light:{RED,AMBER,GREEN}",
        "-o",
        "dot",
    ])
    .stdout;
    for edge in [
        "level < 4 / light = GREEN",
        "level in 4..6 & !urgent / light = AMBER",
        "level > 6 / light = RED",
    ] {
        assert!(picture.contains(edge), "{edge}: {picture}");
    }
}

#[test]
fn a_wide_sum_takes_a_circuit_of_linear_size() {
    for range in ["bits 32", "0..2000000000"] {
        let [a, b, y] = ["a", "b", "y"].map(|name| format!("{name}:{range}"));
        let done = run(&[
            "-f",
            "G(y = min(a + b, 2000000000))",
            "--ins",
            &a,
            "--ins",
            &b,
            "--outs",
            &y,
            "-o",
            "aag",
            "--verify",
        ]);
        let gates: usize = done
            .stdout
            .split_whitespace()
            .nth(6)
            .unwrap()
            .parse()
            .unwrap();
        assert!(gates < 15 * 32, "{gates}");
    }
}

#[test]
fn an_index_with_next_holds_in_the_last_step_even_if_it_is_constant() {
    let text = "finite input v[3]: 1..7 output x guarantee x & v[next(v[0]) - next(v[0])] = 3";
    assert_verdict("REALIZABLE", &["-f", text]);
}
