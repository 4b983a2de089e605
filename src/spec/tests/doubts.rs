//! Texts that can be meant otherwise than they are read.

use super::{assert_means, assert_refused, ltl};
use crate::spec::{Entry, Reader, Specification};

fn with_inputs(inputs: &[&str], text: &str) -> Specification {
    let read = Reader::new().inputs(inputs).read_str(text);
    read.unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
pub fn assert_warns(spec: &Specification, words: &[&str]) {
    let [warning] = spec.warnings() else {
        panic!("{:?}", spec.warnings())
    };
    assert!(
        words.iter().all(|word| warning.cause().contains(word)),
        "{warning}"
    );
}

fn sides(spec: &Specification) -> String {
    let inputs = Vec::from_iter(spec.inputs()).join(" ");
    format!("{inputs} / {}", Vec::from_iter(spec.outputs()).join(" "))
}

#[test]
fn an_unused_entry_names_the_likely_signal_and_its_side() {
    for (entry, signal, advice) in [
        ("buton", "button", "did you mean"),
        ("Button", "button", "did you mean"),
        ("button door", "button", "commas"),
        ("but*", "button", "`/^but.*$/`"),
        ("/^buton/", "button", "did you mean"),
        ("d", "d[0]", "bus"),
        ("d", "d_0", "bus"),
    ] {
        let spec = with_inputs(&[entry], &format!("G(lamp <-> X {signal})"));
        let read = format!("`{signal}` is read as an output");
        assert_warns(
            &spec,
            &[&format!("`{entry}` is listed as an input"), &read, advice],
        );
        assert_eq!(spec.warnings()[0].position(), Some((1, 14)));
    }
    assert_warns(
        &with_inputs(&["sensor"], "G(lamp <-> X key)"),
        &["`sensor`", "`lamp`, `key`"],
    );
    let spec = Reader::new().outputs(["lmap"]).read_str("G(lamp <-> key)");
    assert_warns(
        &spec.unwrap(),
        &["listed as an output", "`lamp` is read as an input"],
    );
}

#[test]
fn what_is_declared_or_plain_gets_no_warning() {
    let both = Reader::new()
        .inputs(["key", "spare", "/^none/"])
        .outputs(["ff", "XKey", "F"]);
    assert_eq!(
        both.read_str("G(key -> ff & XKey & F)").unwrap().warnings(),
        []
    );
    for text in [
        "G(key -> lamp) & GFkey & Xkey",
        "G(key -> \"ff\" & \"XKey\" & \"F\")",
        "G(key -> X1 & G2 & Lamp & off)",
        "G(H -> F S) & G(O <-> Y) & key",
    ] {
        assert_eq!(with_inputs(&["key"], text).warnings(), [], "{text}");
    }
}

#[test]
fn a_word_that_others_read_as_something_else_is_named() {
    for (text, words) in [
        ("G(lamp | ff) & F !ff", ["`ff`", "Strix"]),
        ("G(lamp | tt)", ["`tt`", "`true`"]),
        ("G(lamp <-> XKey)", ["`XKey`", "`X Key`"]),
        ("G(lamp <-> X_key)", ["`X_key`", "`X _key`"]),
        ("lamp | GFALSE", ["`GFALSE`", "`G FALSE`"]),
        ("G(lamp <-> XOFF) & G OFF", ["`X OFF`", "neither"]),
        ("G(lamp -> F)", ["`F`", "operand is missing"]),
        ("G(lamp -> X[2])", ["`X[2]`", "operand is missing"]),
        ("G(lamp -> GF)", ["`GF`", "operand is missing"]),
        ("G(lamp -> To\u{304}kyo)", ["accent", "`!`"]),
    ] {
        assert_warns(&with_inputs(&["lamp"], text), &words);
    }
}

#[test]
fn a_quotation_over_two_lines_must_be_declared() {
    let read = Reader::new().inputs(["a"]).read_str("G \"a &\n F b\"");
    assert_refused(read, (1, 3), "goes on in the next line");
}

#[test]
fn warnings_are_few_however_many_doubts_there_are() {
    let names: Vec<_> = (0..1000).map(|at| format!("X_{at}")).collect();
    let spec = with_inputs(&[], &names.join(" & "));
    assert_eq!(spec.warnings().len(), 21);
    assert!(spec.warnings()[20].cause().contains("left out"));
}

#[test]
fn a_pattern_selects_signals_and_a_name_wins() {
    let text = "G(lamp <-> X button) & butler & abut & \"/x/\"";
    for (inputs, expected) in [
        (&["/^but/"][..], "button butler / lamp abut /x/"),
        (&["/but/"], "button butler abut / lamp /x/"),
        (&["/^(?!but|.x)/"], "lamp abut / button butler /x/"),
        (&["/x/"], "/x/ / lamp button butler abut"),
    ] {
        let spec = with_inputs(inputs, text);
        assert_eq!(
            (sides(&spec).as_str(), spec.warnings()),
            (expected, &[][..])
        );
    }
    assert_eq!(
        sides(&with_inputs(&["/^but/"], "GFbutton -> lamp")),
        "button / lamp"
    );
    let both = Reader::new().inputs(["/^but/"]).outputs(["butler", "/r$/"]);
    assert_eq!(
        sides(&both.read_str("button & butler & door").unwrap()),
        "button / butler door"
    );
    assert_refused(
        both.read_str("door & butter"),
        (1, 8),
        "both an input and an output",
    );
    assert_refused(
        both.read_str("door & lamp"),
        (1, 8),
        "neither an input nor an output",
    );
    let broken = Reader::new().inputs(["/(/"]).read_str("a").unwrap_err();
    assert!(broken.cause().contains("`/(/` is no regular expression"));
}

#[test]
fn a_comma_within_a_pattern_or_quotes_does_not_split_a_list() {
    let name = |text: &str| Entry::Name(text.into());
    assert_eq!(
        Entry::split(r#" a , /^b{1,2}$/ ,"c,d",, "/e/", /in/f, g h"#),
        [
            name("a"),
            Entry::new("/^b{1,2}$/"),
            name("c,d"),
            name("/e/"),
            name("/in/f"),
            name("g h")
        ]
    );
}

#[test]
fn an_overline_negates_a_signal_unless_it_is_declared_with_it() {
    for (text, expected) in [
        ("a\u{305} & b\u{304}", "!a & !b"),
        ("Xa\u{305} | d_0\u{305}\u{305}", "X !a | d_0"),
        ("d\u{305}_\u{305}0\u{305} & d\u{305}_1", "!d_0 & !d_1"),
        ("\"a\"\u{305} U (b | c)\u{305}", "!a U (!b & !c)"),
    ] {
        assert_means(&ltl(text), expected);
    }
    let spec = with_inputs(&["key"], "G(key\u{305} -> lamp\u{305})");
    assert_eq!(
        (sides(&spec).as_str(), spec.warnings()),
        ("key / lamp", &[][..])
    );
    assert_eq!(
        sides(&with_inputs(&["o\u{304}"], "o\u{304} & o")),
        "o\u{304} / o"
    );
}
