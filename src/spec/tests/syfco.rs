//! The corners of TLSF, with the values that SyFCo gives.

use super::doubts::assert_warns;
use super::{assert_means, assert_refused, tlsf, tlsf_text};
use crate::spec::{Reader, Semantics};

#[track_caller]
fn assert_holds(definitions: &str, text: &str) {
    let spec = tlsf(definitions, text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(spec.formula, crate::ltl::Formula::TRUE, "{text}");
}

#[test]
fn otherwise_comes_last_wherever_it_stands_and_else_the_first_case_counts() {
    assert_holds("f(n) = otherwise : 0  n == 2 : 1", "f(2) == 1 && f(3) == 0");
    assert_holds(
        "f(n) = n > 0 : 1  otherwise : 0  n > 1 : 2  n < 0 : 3",
        "f(5) == 1 && f(0 - 1) == 3",
    );
}

#[test]
fn patterns_see_bounded_operators_expanded() {
    for (pattern, subject, matches) in [
        ("X _", "X[1] a", true),
        ("X _", "F[1:2] a", true),
        ("X X _", "G[2:2] a", true),
        ("X X X _", "G[2:2] a", false),
        ("X _", "X[0] a", false),
        ("_ || _", "F[0:1] a", true),
        ("_ && X _", "G[0:1] a", true),
        ("F _", "F[0:1] a", false),
        ("G _", "X[0] G a", true),
        ("true", "X[1] true", false),
        ("true", "X[0] true", true),
    ] {
        let definition = format!("f(e) = e ~ {pattern} : true  otherwise : false");
        assert_holds(&definition, &format!("f({subject}) <-> {matches}"));
    }
    assert_means(
        &tlsf("f(e) = e ~ X r : r", "f(F[1:2] a)").unwrap(),
        "a | X a",
    );
}

#[test]
fn a_pattern_may_stand_in_a_boolean_guard() {
    let both = "f(e, n) = (e ~ X r) && n > 0 : r  otherwise : b";
    assert_means(
        &tlsf(both, "f(X a, 1) U (f(X a, 0) && f(c, 1))").unwrap(),
        "a U b",
    );
    let negated = "f(e) = !(e ~ X _) : e  otherwise : b";
    assert_means(&tlsf(negated, "f(a) U f(X c)").unwrap(), "a U b");
    let chained = "f(e) = ((e ~ X r) && (r ~ G s)) || (e ~ F s) : s";
    assert_means(&tlsf(chained, "f(X G a) U f(F b)").unwrap(), "a U b");
}

#[test]
fn prefix_and_big_operators_stack() {
    for text in [
        "+[i IN {1}] |{i}| == 1",
        "+[i IN {1, 2}] +[j IN {1, 2, 3}] i == 9",
        "(+)[i IN {1, 2}] (+)[j IN {3}] {i, j} == {1, 2, 3}",
        "|(+)[i IN {1, 2, 3}] {i}| == 3",
        "MAX (+)[i IN {1, 2}] {i} + - SIZEOF d == - 1",
        "*[i IN {2, 3}] SIZE (*)[j IN {i}] {j, 0} == 4",
    ] {
        assert_holds("", text);
    }
}

#[test]
fn nothing_is_evaluated_further_than_needed() {
    for (definitions, text) in [
        ("f(n) = n != 0 -> 4 % n == 0", "f(0) && f(2) && !f(3)"),
        (
            "f(n) = n != 0 && 4 / n == 2 : 1  otherwise : 0",
            "f(0) == 0 && f(2) == 1",
        ),
        (
            "n = 0",
            "(n == 0 || 1 / n == 1) && (n != 0 -> d[7] <-> d[8])",
        ),
        (
            "first(p, q) = p; loop(n) = loop(n)",
            "first(1, 1 / 0) == first(1, loop(0))",
        ),
        ("down(n) = n == 0 || down(n - 1)", "down(5)"),
        ("any = ||[0 <= i < 9] (i == 2 || d[i] && false)", "any"),
        (
            "sum(i, s) = i == 0 : s  otherwise : sum(i - 1, s + 1)",
            "sum(60000, 0) == 60000",
        ),
    ] {
        assert_holds(definitions, text);
    }
    // What was passed over is still there for a pattern.
    let right = "f(e) = e ~ _ && r : r  e ~ _ -> r : r";
    assert_means(
        &tlsf(right, "f(false && a) U f(false -> b -> c)").unwrap(),
        "a U (b -> c)",
    );
    assert_refused(
        tlsf("id(p) = p", "d[id(1 / 0)]"),
        (4, 18),
        "division by zero",
    );
}

#[test]
fn doubtful_definitions_get_a_warning() {
    let read = |info, global, main| {
        Reader::new()
            .read_str(&tlsf_text(info, global, main))
            .unwrap()
    };
    assert_warns(&read("", "", ""), &["no SEMANTICS"]);
    assert_warns(&read("SEMANTICS: Strict", "", ""), &["no SEMANTICS"]);
    let repeated = read("SEMANTICS: Mealy SEMANTICS: Moore", "", "");
    assert_warns(&repeated, &["SEMANTICS is given more than once"]);
    assert_eq!(repeated.semantics(), Semantics::Moore);
    let forced = Reader::new()
        .semantics(Semantics::Moore)
        .read_str(&tlsf_text("", "", ""));
    assert_eq!(forced.unwrap().warnings(), []);

    let mealy = "SEMANTICS: Mealy";
    let values = "DEFINITIONS { enum e = A: 00 B: 1*, 10; f(p, q, _, _) = p }";
    assert_eq!(
        read(mealy, values, "ASSERT { y == A; A IN {A, B} }").warnings(),
        []
    );
    assert_warns(
        &read(mealy, values, "ASSERT { y IN {A, B} }"),
        &["`IN` is false"],
    );
    assert_warns(
        &read(mealy, "DEFINITIONS { enum e = A: 0* B: *1 }", ""),
        &["`A` and `B` overlap"],
    );
    assert_warns(
        &read(mealy, "DEFINITIONS { f(p, p) = p }", ""),
        &["`p` twice"],
    );
    assert_warns(
        &read(mealy, "DEFINITIONS { f = a b }", ""),
        &["never counts"],
    );
    let twice = Reader::new().parameter("n", 1).parameter("n", 2);
    assert_warns(
        &twice
            .read_str(&tlsf_text(mealy, "PARAMETERS { n = 0 }", ""))
            .unwrap(),
        &["`n` is set twice"],
    );
}

#[test]
fn the_spellings_of_ltl_get_those_of_tlsf() {
    for (text, column, cause) in [
        ("a & c", 15, "write `&&`"),
        ("a | c", 15, "write `||`"),
        ("a => c", 15, "write `->`"),
        ("a <=> c", 15, "write `<->`"),
        ("G(~a)", 15, "write `!`"),
        ("GF a", 13, "write `G F`"),
        ("GF(a)", 13, "write `G F`"),
        ("GFa", 13, "write `G F a`"),
        ("a U TRUE", 17, "write `true`"),
        ("G(a -> 1)", 20, "write `true`"),
        ("d[1 + a]", 19, "expected a number"),
    ] {
        assert_refused(tlsf("", text), (4, column), cause);
    }
    assert_refused(tlsf("f = a | c;", "f"), (2, 30), "write `||`");
    assert_eq!(
        tlsf("", "temperature").unwrap_err().cause(),
        "`temperature` is not declared"
    );
}

#[test]
fn a_strong_next_on_infinite_traces_is_the_plain_one_and_a_range_may_be_empty() {
    for (text, expected) in [
        ("X[!] a", "X a"),
        ("a U F[!1:2] b", "a U F[1:2] b"),
        ("G[1:0] a", "true"),
        ("F[1:0] a", "false"),
        ("a U (b && G[0:0 - 1] c)", "a U b"),
    ] {
        assert_means(&tlsf("", text).unwrap(), expected);
    }
}
