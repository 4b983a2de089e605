//! The spellings of past operators and of finite traces.

use super::doubts::assert_warns;
use super::{SIGNALS, assert_refused, tlsf, tlsf_text};
use crate::spec::{InputError, Reader, Specification};

fn reader() -> Reader {
    Reader::new().inputs(&SIGNALS[..6]).outputs(&SIGNALS[6..])
}

#[track_caller]
fn printed(read: Result<Specification, InputError>) -> String {
    let spec = read.unwrap_or_else(|error| panic!("{error}"));
    spec.formulas
        .display(spec.formula, &spec.signals.names)
        .to_string()
}

fn finite_tlsf(definitions: &str, guarantee: &str) -> Result<Specification, InputError> {
    let global = format!("DEFINITIONS {{ {definitions} }}");
    let main = format!("GUARANTEE {{ {guarantee} }}");
    Reader::new().read_str(&tlsf_text("SEMANTICS: Finite,Mealy", &global, &main))
}

#[test]
fn finite_traces_have_a_weak_and_a_strong_next_in_both_languages() {
    for (text, expected) in [
        ("X a", "X a"),
        ("!X a", "X[!] !a"),
        ("WX a && N b", "X a & X b"),
        ("X[!] a", "X[!] a"),
        ("X[!2] a && X[2!] b", "X[!] X[!] a & X[!] X[!] b"),
        ("F[!1:2] a", "X[!] F[!0:1] a"),
        ("G[1:2!] a", "X[!] (G[0:1] a & X[!] true)"),
        ("G[0:1] a", "G[0:1] a"),
        ("a U[1:3] b", "a & X[!] (a U[0:2] b)"),
        ("a W[1:3] b", "a & X (a W[0:2] b)"),
        ("F(a && last)", "F (a & X false)"),
    ] {
        assert_eq!(printed(reader().finite().read_str(text)), expected);
        assert_eq!(printed(finite_tlsf("", text)), expected);
    }
    assert_refused(reader().read_str("a & X[!] b"), (1, 5), "--finite");
    assert_refused(tlsf("", "WX a"), (4, 13), "--finite");
}

#[test]
fn a_declared_word_is_no_operator() {
    let declared = Reader::new().inputs(["last", "N"]).finite();
    assert_eq!(
        printed(declared.read_str("F(last & N)")),
        "F (last & \"N\")"
    );
    assert_refused(declared.read_str("N last"), (1, 1), "declared as a signal");
    assert_eq!(
        printed(finite_tlsf("N = 2; last = b", "X[N] a && d[N] && last")),
        "X X a & d_2 & b"
    );
    assert_eq!(printed(tlsf("H(p) = !p", "H(a) && O(b)")), "!a & O b");
    assert_eq!(
        printed(tlsf(
            "f(S, T) = T == 0 : S  T > 0 : X S",
            "Y f(a, 0) U f(b, 1)"
        )),
        "Y a U X b"
    );
    assert_eq!(printed(tlsf("", "&&[0 <= Y < 2] O d[Y]")), "O d_0 & O d_1");
    assert_refused(tlsf("S = b", "a S b"), (4, 15), "uses it as a name");
    let bus = "INFO { TAGS: H, O } MAIN { INPUTS { Y[3] } OUTPUTS { T } ASSERT { T <-> H Y[2] } }";
    assert_eq!(
        printed(Reader::new().read_str(bus)),
        "G (\"T\" <-> H \"Y_2\")"
    );
}

#[test]
fn a_letter_is_an_operator_only_where_it_stands_as_one() {
    for (text, expected) in [
        (
            "G(H -> F S) & G(O <-> Y)",
            r#"G (!"H" | F "S") & G ("O" <-> "Y")"#,
        ),
        ("Y U F T U Z[2] & N", r#"("Y" U (F "T" U "Z[2]")) & "N""#),
        ("H S O T", r#""H" S O "T""#),
        ("F S[1] | O S", r#"F "S[1]" | O "S""#),
    ] {
        assert_eq!(
            printed(Reader::new().inputs([""; 0]).read_str(text)),
            expected
        );
    }
    assert_refused(
        Reader::new().inputs(["S"]).read_str("a S b"),
        (1, 3),
        "declared as a signal",
    );
    assert_warns(
        &Reader::new().inputs(["a"]).read_str("G(a | Ya)").unwrap(),
        &["write `Y a`"],
    );
}

#[test]
fn past_operators_bind_as_each_language_has_it() {
    assert_eq!(
        printed(reader().read_str("a & b U c S x T a")),
        "a & (b U (c S (x T a)))"
    );
    for (text, expected) in [
        ("a && b S c S x", "(a & b) S (c S x)"),
        ("a T b S c T x", "(a T (b S c)) T x"),
        ("a -> b S c", "(!a | b) S c"),
    ] {
        assert_eq!(printed(tlsf("", text)), expected);
    }
    assert_refused(
        tlsf("", "a R b S c"),
        (4, 13),
        "future operator under a past one",
    );
    assert_eq!(
        printed(tlsf("f(p) = p ~ Y q : q S b", "f(O[1:2] a)")),
        "(a | Y a) S b"
    );
}

#[test]
fn until_has_bounds_and_groups_to_the_right_in_both_languages() {
    for (text, expected) in [
        ("a U[0:2] b", "a U[0:2] b"),
        ("a W [2..2] b", "a & X (a & X (a | b))"),
        ("a U[0,5] b U c", "a U[0:5] (b U c)"),
        ("a U b U[0:1000000000] c", "a U (b U[0:1000000000] c)"),
        ("!(a W[0:2] b)", "!(a W[0:2] b)"),
    ] {
        assert_eq!(printed(reader().read_str(text)), expected);
        assert_eq!(printed(tlsf("", text)), expected);
    }
    assert_eq!(printed(reader().read_str("a U [] b")), "a U G b");
    assert_refused(reader().read_str("a U[3:2] b"), (1, 3), "wrong order");
    assert_refused(tlsf("", "a U[3] b"), (4, 13), "a range of steps");
    assert_refused(
        reader().read_str("F[0:1000000001] a"),
        (1, 1),
        "limit of 1000000000 steps",
    );
}

#[test]
fn past_operators_have_bounds() {
    for (text, expected) in [
        ("Y[2] a", "Y Y a"),
        ("O[1:2] a", "Y O[0:1] a"),
        ("O[1,2] a", "Y O[0:1] a"),
    ] {
        assert_eq!(printed(reader().read_str(text)), expected);
        assert_eq!(printed(tlsf("", text)), expected);
    }
    assert_refused(
        reader().read_str("G(a -> O X b)"),
        (1, 8),
        "future operator under a past one",
    );
}

#[test]
fn what_is_doubtful_on_finite_traces_is_said() {
    assert_warns(
        &reader().finite().read_str("X a & N b").unwrap(),
        &["`X[!]`"],
    );
    assert_eq!(
        reader()
            .finite()
            .read_str("X[!] a & N b")
            .unwrap()
            .warnings(),
        []
    );
    let file = reader().read("s.ltlf", &b"F x"[..]).unwrap();
    assert!(file.is_finite());
    assert_warns(&file, &["the environment moves first"]);
    for read in [
        Reader::new().inputs(["__seqdone__"]).finite().read_str("a"),
        Reader::new()
            .inputs(["a"])
            .finite()
            .read_str("a & __seqdone__"),
    ] {
        assert!(
            read.unwrap_err()
                .cause()
                .contains("no signal may be called `__seqdone__`")
        );
    }
}

#[test]
fn a_moore_target_shifts_no_output_under_a_past_operator() {
    let read =
        |main| Reader::new().read_str(&tlsf_text("SEMANTICS: Mealy TARGET: Moore", "", main));
    assert_eq!(
        printed(read("GUARANTEE { G(x <-> O a) }")),
        "G (X x <-> O a)"
    );
    assert_refused(read("GUARANTEE { O x }"), (1, 33), "--semantics");
}
