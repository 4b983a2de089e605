//! Texts that come from FRET, Syft, Lydia and their like.

use super::doubts::assert_warns;
use super::{SIGNALS, assert_refused, tlsf_text};
use crate::spec::{Dialect, Reader, Semantics, Specification};

fn reader() -> Reader {
    Reader::new().inputs(&SIGNALS[..6]).outputs(&SIGNALS[6..])
}

#[track_caller]
fn read(reader: &Reader, text: &str) -> Specification {
    reader
        .read_str(text)
        .unwrap_or_else(|error| panic!("{error}"))
}

fn printed(spec: &Specification) -> String {
    spec.formulas
        .display(spec.formula, &spec.signals.names)
        .to_string()
}

#[test]
fn a_past_formula_under_no_future_operator_gets_a_warning() {
    for (text, column) in [
        ("H(Y a -> x) & H(Y b -> !x)", 1),
        ("G F x & (a -> O x)", 9),
        ("H a -> G x", 1),
        ("guarantee x <-> a S b", 11),
    ] {
        let spec = read(&reader(), text);
        assert_warns(&spec, &["step 0 alone", "`G(…)`"]);
        assert_eq!(spec.warnings()[0].position(), Some((1, column)), "{text}");
    }
    let tlsf = |main| read(&Reader::new(), &tlsf_text("SEMANTICS: Mealy", "", main));
    assert_warns(&tlsf("GUARANTEE { H x }"), &["step 0 alone"]);
    let spectra = |kind| {
        read(
            &Reader::new(),
            &format!("module M env boolean a; sys boolean x; gar {kind} x <-> Y(a);"),
        )
    };
    assert_warns(&spectra(""), &["`alw`"]);
    for spec in [
        read(&reader(), "G H(Y a -> x)"),
        read(&reader(), "a & X Y x & (O a U x)"),
        tlsf("ASSERT { H x }"),
        spectra("alw"),
    ] {
        assert_eq!(spec.warnings(), []);
    }
}

#[test]
fn a_word_for_the_end_of_a_trace_gets_a_warning_unless_it_is_declared() {
    let open = Reader::new().inputs(["a"]);
    for word in ["LAST", "Last", "end"] {
        let text = format!("F(a & {word})");
        assert_warns(
            &read(&open.clone().finite(), &text),
            &[word, "write `last`"],
        );
        assert_eq!(read(&open, &text).warnings(), []);
        assert_eq!(
            read(&open.clone().outputs([word]).finite(), &text).warnings(),
            []
        );
        assert_refused(
            reader().finite().read_str(&text),
            (1, 7),
            "the last step is `last`",
        );
    }
}

#[test]
fn next_beside_a_weak_next_gets_a_warning() {
    for weak in ["WX", "wX", "N"] {
        let spec = read(
            &reader().finite(),
            &format!("G(a -> X x) & G(!a -> {weak} !x)"),
        );
        assert_warns(&spec, &["`X[!]`"]);
    }
    let file = reader().read("s.ltlf", &b"F x"[..]).unwrap();
    assert_warns(&file, &["the strong one in Syft"]);
}

#[test]
fn an_ltlf_file_that_lydia_groups_otherwise_gets_a_warning() {
    let reader = reader().semantics(Semantics::Moore);
    let file = |name, text: &str| reader.read(name, text.as_bytes()).unwrap();
    for text in ["a & b U x", "a R b | x", "a U b U x", "G(a -> !b U x & c)"] {
        assert_warns(&file("s.ltlf", text), &["Lydia", "add brackets"]);
        assert_eq!(file("s.ltl", text).warnings(), []);
    }
    for text in [
        "a & (b U x)",
        "(a & b) U x",
        "a U (b U x)",
        "a -> b U x",
        "!(a U b) | x",
    ] {
        assert_eq!(file("s.ltlf", text).warnings(), [], "{text}");
    }
}

#[test]
fn a_directive_of_a_preprocessor_gets_a_warning() {
    let text = tlsf_text("SEMANTICS: Mealy", "", "GUARANTEE { x }");
    for line in [
        "#include \"x\"",
        " # include <x>",
        "#define n 2",
        "#ifdef WIDE",
    ] {
        assert_warns(
            &read(&Reader::new(), &format!("{line}\n{text}")),
            &["has no effect"],
        );
        assert_warns(&read(&reader(), &format!("{line}\nx")), &["has no effect"]);
    }
    for line in ["# include the pump", "# define the goal", "#defined below"] {
        assert_eq!(read(&reader(), &format!("{line}\nx")).warnings(), []);
    }
}

#[test]
fn the_spellings_of_other_tools_are_read_in_formulas_and_in_statements() {
    for (text, expected) in [
        ("wX a", "WX a"),
        ("X [!] a", "X[!] a"),
        ("a ==> x", "a -> x"),
        ("a <==> x", "a <-> x"),
        ("G O[=3] a", "G Y[3] a"),
        ("G O[<3] a", "G O[0:2] a"),
        ("G H[<= 3] a", "G H[0:3] a"),
        ("G O[>=2] a", "G Y[2] O a"),
        ("F[>2] a", "X[3] F a"),
        ("X[=2] a", "X X a"),
        ("a U[<3] x", "a U[0:2] x"),
        ("tt U (a | ff)", "F a"),
    ] {
        let reader = reader().finite();
        let expected = printed(&read(&reader, expected));
        assert_eq!(printed(&read(&reader, text)), expected);
        assert_eq!(
            printed(&read(&reader, &format!("guarantee {text}"))),
            expected
        );
    }
    assert_refused(reader().read_str("X[<3] a"), (1, 1), "not a range");
    assert_refused(reader().read_str("X[3:] a"), (1, 1), "not a range");
    assert_refused(reader().read_str("a U[>3] x"), (1, 3), "a range of steps");
    let declared = Reader::new().inputs(["tt", "wX"]).outputs(["/^f/"]);
    assert_eq!(
        printed(&read(&declared, "wX U (tt U ff)")),
        "wX U (tt U ff)"
    );
}

#[test]
fn spot_has_more_ways_to_write_a_range() {
    let spot = reader().dialect(Dialect::Spot);
    for (text, expected) in [
        ("F[1..inf] a", "X F a"),
        ("F[1 to 3] a", "F[1:3] a"),
        ("G [3:1] a", "G[1:3] a"),
        ("X [!] a", "X a"),
        ("F [] a", "F G a"),
    ] {
        assert_eq!(
            printed(&read(&spot, text)),
            printed(&read(&reader(), expected))
        );
    }
}

#[test]
fn a_partition_matches_names_in_another_case_where_only_that_fits() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.part");
    let with = |partition: &str, text: &str| {
        std::fs::write(&path, partition).unwrap();
        Reader::new().partition_file(&path).read_str(text)
    };
    for partition in [".inputs KNOCK .outputs lamp", ".inputs KNOCK"] {
        let spec = with(partition, "G(lamp <-> X knock)").unwrap();
        assert_eq!(Vec::from_iter(spec.inputs()), ["knock"]);
        assert_warns(&spec, &["`knock` is read as an input", "`KNOCK`"]);
    }
    for (partition, text) in [
        (".inputs KNOCK .outputs Knock", "knock"),
        (".inputs KNOCK .outputs", "knock & Knock"),
        (".inputs KNOCK .outputs", "knock & GKNOCK"),
    ] {
        assert_refused(
            with(partition, text),
            (1, 1),
            "neither an input nor an output",
        );
    }
    assert_eq!(
        printed(&with(".inputs o .outputs go", "Go").unwrap()),
        "G o"
    );
}

#[test]
fn a_text_in_another_format_is_called_by_its_name() {
    for (text, position, cause) in [
        ("{\"formula\": \"G a\"}", (1, 1), "JSON"),
        ("\n[ {\"reqid\": \"R1\"", (2, 1), "JSON"),
        ("<?xml version=\"1.0\"?>", (1, 1), "XML"),
        ("REALIZABLE\naag 1 1 0 1 0\n", (1, 1), "AIGER"),
        ("G \u{1b}[31ma\u{1b}[0m", (1, 3), "colour code"),
        ("{a; b} |-> x", (1, 1), "Spot"),
    ] {
        assert_refused(reader().read_str(text), position, cause);
    }
}
