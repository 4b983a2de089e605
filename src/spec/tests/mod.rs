mod dialects;
mod doubts;
mod languages;
mod other_tools;
mod syfco;

use fastrand::Rng;

use super::*;
use crate::ltl::Lasso;
use crate::ltl::random::{Generator, UNIFORM};

const SIGNALS: [&str; 9] = ["a", "b", "c", "d_0", "d_1", "d_2", "x", "y_0", "y_1"];

fn ltl(text: &str) -> Specification {
    Specification::from_ltl(text, &SIGNALS[..6], &SIGNALS[6..])
        .unwrap_or_else(|error| panic!("{error}"))
}

fn tlsf_text(info: &str, global: &str, main: &str) -> String {
    format!(
        "INFO {{ {info} }}\nGLOBAL {{ {global} }}\nMAIN {{ INPUTS {{ a; b; c; d[3] }} OUTPUTS {{ x; y[2]; }}\n{main} }}"
    )
}

fn tlsf(definitions: &str, guarantee: &str) -> Result<Specification, InputError> {
    Reader::new().read_str(&tlsf_text(
        "",
        &format!("DEFINITIONS {{ {definitions} }}"),
        &format!("GUARANTEE {{ {guarantee} }}"),
    ))
}

#[track_caller]
fn assert_means(spec: &Specification, expected: &str) {
    let expected = ltl(expected);
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let word = Lasso::random(SIGNALS.len(), &mut rng);
        let found = word.satisfies(&spec.formulas, spec.formula);
        let wanted = word.satisfies(&expected.formulas, expected.formula);
        assert_eq!(
            found,
            wanted,
            "read as {}",
            spec.formulas.display(spec.formula, &spec.signals.names)
        );
    }
}

#[track_caller]
fn assert_refused(
    result: Result<Specification, InputError>,
    position: (usize, usize),
    cause: &str,
) {
    let error = result.expect_err(cause);
    assert!(
        error.cause().contains(cause) && error.position() == Some(position),
        "{error}"
    );
}

#[test]
fn ltl_has_its_precedence_and_spellings() {
    for (text, expected) in [
        ("a | b & c U x", "a | (b & (c U x))"),
        ("a U b R c", "a U (b R c)"),
        ("a & b xor c | x", "((a & b) xor c) | x"),
        ("a -> b <-> c -> x", "a -> (b <-> (c -> x))"),
        ("!a W X b M c", "(!a) W ((X b) M c)"),
        ("[]<>a /\\ ~b \\/ ()c", "((G (F a)) & !b) | X c"),
        ("□(a ⇒ ◇¬b) ∧ ○(c ⊕ ⊤)", "G(!a | F !b) & X !c"),
        ("GFa && XXb || FG(c)", "(G F a & X X b) | F G c"),
        (
            "F[1:2] a & G[0..1] b & X[2] c",
            "(X a | X X a) & b & X b & X X c",
        ),
        ("a=0 & b = 1 & Xc=0 & F[1:]x", "!a & b & X !c & X F x"),
        ("a # one\n & /* two\n */ b // three", "a & b"),
        ("\"a\" V “b” ^ 0", "a R b"),
    ] {
        assert_means(&ltl(text), expected);
    }
}

#[test]
fn printed_formulas_read_back() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let mut spec = ltl("true");
        spec.formula = Generator {
            signals: SIGNALS.len(),
            weights: UNIFORM,
        }
        .draw(&mut spec.formulas, 10, &mut rng);
        assert_means(
            &spec,
            &spec
                .formulas
                .display(spec.formula, &spec.signals.names)
                .to_string(),
        );
    }
}

#[test]
fn a_declared_name_is_a_signal_whatever_it_looks_like() {
    let spec = Specification::from_ltl(
        "G(Fa -> X GRANT) & (X | G X) & FFa",
        &["Fa", "X"],
        &["GRANT"],
    )
    .unwrap();
    let text = spec
        .formulas
        .display(spec.formula, &spec.signals.names)
        .to_string();
    assert_eq!(text, r#"G (!"Fa" | X "GRANT") & ("X" | G "X") & F "Fa""#);
}

#[test]
fn an_unlisted_side_gets_the_other_signals_but_nothing_is_guessed() {
    let spec = Reader::new()
        .inputs(["a"])
        .read_str("GFa -> GFx & x & GRANT")
        .unwrap();
    assert_eq!(spec.outputs().collect::<Vec<_>>(), ["x", "GRANT"]);
    assert_refused(
        Reader::new().inputs(["a"]).read_str("a -> Fail"),
        (1, 6),
        "may be a signal or `F ail`",
    );
}

#[test]
fn bad_ltl_is_refused_with_its_place() {
    for (text, position, cause) in [
        ("G(req ->\n  F grnt)", (2, 5), "did you mean `grant`?"),
        ("G(req -> )", (1, 10), "expected a formula, found `)`"),
        ("G(req", (1, 2), "never closed"),
        ("req grant", (1, 5), "expected a binary operator"),
        ("G req\nG grant", (2, 1), "a second formula starts here"),
        ("req AND grant", (1, 5), "write `&`"),
        ("req or grant", (1, 5), "write `|`"),
        ("G(NOT req)", (1, 3), "write `!`"),
        ("req + grant", (1, 1), "`&` or `|`"),
        ("X[!] req", (1, 1), "finite traces"),
        ("X[4000000000] req", (1, 1), "limit"),
        ("F[3:1] req", (1, 1), "wrong order"),
        ("req /* grant", (1, 5), "comment is never closed"),
        ("# nothing", (1, 1), "no formula"),
    ] {
        assert_refused(
            Specification::from_ltl(text, &["req"], &["grant"]),
            position,
            cause,
        );
    }
    assert_refused(
        Specification::from_ltl("G req", &["req"], &["req"]),
        (1, 3),
        "both an input and an output",
    );
}

#[test]
fn tlsf_has_its_own_precedence() {
    for (text, expected) in [
        ("a && b U c", "(a & b) U c"),
        ("a -> b W c U x", "((a -> b) W c) U x"),
        ("a R b R c", "(a R b) R c"),
        ("a U b U c", "a U (b U c)"),
        (
            "NOT a AND b OR c IMPLIES x EQUIV a",
            "((!a & b) | c) -> (x <-> a)",
        ),
        ("&&[0 <= i < 2] d[i] || a", "(d_0 & d_1) | a"),
        (
            "X[1 + 1] a && F[1:2] b && G[0:1] c",
            "X X a & (X b | X X b) & c & X c",
        ),
    ] {
        assert_means(&tlsf("", text).unwrap(), expected);
    }
}

#[test]
fn tlsf_evaluates_definitions_sets_and_patterns() {
    for (definitions, text, expected) in [
        (
            "all'(bus, i) = i < 0 : true otherwise : bus[i] && all'(bus, i - 1)",
            "all'(d, SIZEOF d - 1)",
            "d_0 & d_1 & d_2",
        ),
        (
            "s = {0, 2 .. 9} (*) {0 .. 2}",
            "||[i IN s] d[i] && d[|s| - MIN s - 1]",
            "(d_0 | d_2) & d_1",
        ),
        (
            "@n = +[1 <= i <= 3] i % 4",
            "d[@n] && d[7 / 2 - 2] && d[MAX ((+)[i IN {0}] {i})]",
            "d_2 & d_1 & d_0",
        ),
        (
            "f(p) = p ~ l U r : r U f(l)  p ~ _ -> r : r  otherwise : X p",
            "f((a -> b) U c) && f(!a || x)",
            "(c U b) & X(!a | x)",
        ),
        (
            "f(p) = p ~ l && r : l || !r",
            "f(a && b && c)",
            "(a & b) | !c",
        ),
        (
            "enum mode = OFF: 00 ON: 1*, 01",
            "y == OFF || X y != ON /* a /* nested */ comment */",
            "(!y_0 & !y_1) | X(!y_0 & !y_1)",
        ),
    ] {
        assert_means(
            &tlsf(definitions, text).unwrap_or_else(|error| panic!("{error}")),
            expected,
        );
    }
}

#[test]
fn tlsf_sections_and_semantics_make_the_formula() {
    let main = "INITIALLY { a } PRESET { x } REQUIRE { b } INVARIANTS { y[0] } ASSUMPTIONS { F c; } GUARANTEES { F y[1] } ASSERT { }";
    for (info, expected, semantics) in [
        (
            "SEMANTICS: Mealy TARGET: Mealy",
            "a -> x & (G b & F c -> G y_0 & F y_1)",
            Semantics::Mealy,
        ),
        (
            "SEMANTICS: Moore,Strict TARGET: Mealy",
            "a -> x & (y_0 W !b) & (G b & F c -> F y_1)",
            Semantics::Moore,
        ),
        (
            "SEMANTICS: Mealy TARGET: Moore",
            "a -> X x & (G b & F c -> G X y_0 & F X y_1)",
            Semantics::Moore,
        ),
    ] {
        let spec = Reader::new().read_str(&tlsf_text(info, "", main)).unwrap();
        assert_means(&spec, expected);
        assert_eq!(spec.semantics(), semantics);
    }
    let parametric = tlsf_text("", "PARAMETERS { n = 0; m = n + 1 }", "GUARANTEE { d[m] }");
    assert_means(
        &Reader::new()
            .parameter("n", 1)
            .read_str(&parametric)
            .unwrap(),
        "d_2",
    );
    assert!(
        Reader::new()
            .parameter("k", 1)
            .read_str(&parametric)
            .unwrap_err()
            .cause()
            .contains("no parameter `k`")
    );
}

#[test]
fn bad_tlsf_is_refused_with_its_place() {
    for (definitions, text, position, cause) in [
        ("", "d[3]", (4, 13), "index 3 is outside the bus `d`"),
        ("", "d[1 / (1 - 1)]", (4, 15), "division by zero"),
        ("f(i) = f(i + 1)", "f(0)", (2, 31), "recursion of `f`"),
        (
            "",
            "&&[0 <= i < 4000000000] a",
            (4, 16),
            "this range has 4000000000 elements",
        ),
        ("", "X[4000000000] a", (4, 13), "limit"),
        ("", "a b", (4, 15), "expected an operator or `;`"),
        ("", "d && a", (4, 13), "expected a formula, found a bus"),
        ("a = b", "a", (3, 17), "`a` is defined twice"),
    ] {
        assert_refused(tlsf(definitions, text), position, cause);
    }
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let text = "# café\nG (a\n\t->\u{A0}X x)";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ] {
        assert_means(
            &Reader::new()
                .inputs(&SIGNALS[..6])
                .outputs(&SIGNALS[6..])
                .read("saved", &bytes[..])
                .unwrap(),
            "G(a -> X x)",
        );
    }
}

#[test]
fn partitions_take_colons_commas_quotes_and_comments() {
    let source = Source::new("part", "# lists\n.inputs: a,B , \"c d\"\n\n.OUTPUTS\tx\n y").unwrap();
    let signals = partition::read(&source, Default::default())
        .unwrap()
        .signals;
    assert_eq!(
        [Side::Input, Side::Output]
            .map(|side| signals.names_of(side).collect::<Vec<_>>().join("|")),
        ["a|B|c d", "x|y"]
    );
    let error = partition::read(
        &Source::new("part", ".inputs a\n.outputs b a").unwrap(),
        Default::default(),
    )
    .err()
    .unwrap();
    assert_eq!(error.position(), Some((2, 12)));
}

#[test]
fn nesting_passes_up_to_the_limit_and_is_refused_past_it() {
    let nested = |depth: usize| format!("{}a{}", "(b && X ".repeat(depth), ")".repeat(depth));
    assert_eq!(ltl(&nested(20_000)).formulas.count(), 40_003);
    assert!(tlsf("", &nested(20_000)).is_ok());
    for text in [
        nested(50_001),
        "X ".repeat(200_000) + "a",
        "a U b U ".repeat(60_000) + "c",
    ] {
        assert!(
            Specification::from_ltl(&text, &SIGNALS, &[])
                .unwrap_err()
                .cause()
                .contains("limit")
        );
        assert!(tlsf("", &text).unwrap_err().cause().contains("limit"));
    }
}
