//! Formulas as Strix and Spot read them.

use super::doubts::assert_warns;
use super::{SIGNALS, assert_means, assert_refused};
use crate::spec::{Dialect, InputError, Reader, Specification};

fn read(dialect: Dialect, text: &str) -> Result<Specification, InputError> {
    let reader = Reader::new().inputs(&SIGNALS[..6]).outputs(&SIGNALS[6..]);
    reader.dialect(dialect).read_str(text)
}

#[track_caller]
fn assert_readings(dialect: Dialect, readings: &[(&str, &str)]) {
    for (text, expected) in readings {
        let spec = read(dialect, text).unwrap_or_else(|error| panic!("{error}"));
        assert_means(&spec, expected);
        assert_eq!(spec.warnings(), []);
    }
}

fn names(dialect: Dialect, text: &str) -> Vec<String> {
    let spec = Reader::new()
        .dialect(dialect)
        .inputs([""; 0])
        .read_str(text);
    spec.unwrap().outputs().map(str::to_owned).collect()
}

#[test]
fn strix_has_one_level_for_all_but_and_and_or() {
    assert_readings(
        Dialect::Strix,
        &[
            ("a & b -> c", "a & (b -> c)"),
            ("a | b & c <-> x", "a | (b & (c <-> x))"),
            ("a U b -> c", "a U (b -> c)"),
            (
                "a -> b xor c W x R a M b",
                "a -> (b xor (c W (x R (a M b))))",
            ),
            ("!a U b", "(!a) U b"),
        ],
    );
}

#[test]
fn strix_has_its_own_constants_and_spellings() {
    assert_readings(
        Dialect::Strix,
        &[
            ("a & tt & true & 1 | ff | false | 0", "a"),
            ("NOT a AND b OR c XOR x", "(!a & b) | (c xor x)"),
            (
                "(a IMP b) BIIMP ((c --> x) ==> a)",
                "(a -> b) <-> ((c -> x) -> a)",
            ),
            ("'a' && \"b\" || c ^ x", "(a & b) | (c xor x)"),
            ("G1 & a", "a"),
        ],
    );
    for text in [
        "~a",
        "a V b",
        "<>a",
        "[]a",
        "()a",
        "a /\\ b",
        "a \\/ b",
        "¬a",
        "X[2] a",
        "a # b",
        "a /* b */",
        "a // b",
        "TRUE",
    ] {
        assert!(read(Dialect::Strix, text).is_err(), "{text}");
    }
    assert_eq!(
        names(Dialect::Strix, r#"Lamp & _a1 & 'B\' & "(" & ttx"#),
        ["Lamp", "_a1", "B\\", "(", "ttx"]
    );
    assert_refused(read(Dialect::Strix, "a & Req"), (1, 5), "`Req`");
}

#[test]
fn the_quirk_of_strix_asks_for_brackets() {
    for text in ["!a U b -> c", "x U Ga U b U c"] {
        assert_warns(&read(Dialect::Strix, text).unwrap(), &["brackets"]);
    }
    assert_means(
        &read(Dialect::Strix, "!a U b -> c").unwrap(),
        "(!a) U (b -> c)",
    );
    assert_readings(
        Dialect::Strix,
        &[
            ("(!a) U !b -> !c", "(!a) U (!b -> !c)"),
            ("!a & b & c", "!a & b & c"),
        ],
    );
}

#[test]
fn spot_has_its_own_constants_and_spellings() {
    assert_readings(
        Dialect::Spot,
        &[
            ("a & b -> c", "(a & b) -> c"),
            ("a & 1 & TRUE & True | 0 | FALSE | GFALSE", "a"),
            ("a + b * c", "a | (b & c)"),
            ("(a --> b) <--> c", "(a -> b) <-> c"),
            ("a=0 & b=1 & Xc=0", "!a & b & X !c"),
            ("X[!] a & F[1,2] b", "X a & X(b | X b)"),
            ("F[2:] a | G[1..] b", "X X F a | X G b"),
            ("[]<>a /* fair */ V ~b", "(G F a) R !b"),
        ],
    );
    for text in ["a # b", "a // b", "'a'"] {
        assert!(read(Dialect::Spot, text).is_err(), "{text}");
    }
    let text = "G1 & Req & .a.b & X2y & \"F\" & tt & Up";
    assert_eq!(
        names(Dialect::Spot, text),
        ["G1", "Req", ".a.b", "X2y", "F", "tt", "Up"]
    );
}

#[test]
fn both_cut_words_whatever_is_declared() {
    for dialect in [Dialect::Strix, Dialect::Spot] {
        assert_readings(dialect, &[("GFa & Xb", "G F a & X b"), ("a Ub", "a U b")]);
        assert_eq!(names(dialect, "Go & aUb"), ["o", "aUb"]);
        let declared = Reader::new().dialect(dialect).inputs(["Go"]).outputs(["x"]);
        assert_refused(declared.read_str("Go"), (1, 2), "`o` is neither");
        assert_refused(read(dialect, "{a;b}[]-> c"), (1, 1), "`{…}` expressions");
    }
}
