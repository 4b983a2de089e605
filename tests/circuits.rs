//! `otf-synth verify` takes every sound AIGER file, and says what is wrong with the others.

mod common;

use common::{Folder, Run, run};

const ECHO: &[u8] = b"aag 1 1 0 1 0\n2\n2\ni0 key\no0 lamp\n";
/// The lamp is the conjunction of the key with itself.
const BINARY_ECHO: &[u8] = b"aig 2 1 0 1 1\n4\n\x02\x00i0 key\no0 lamp\n";

fn verify(circuit: &[u8]) -> Run {
    let folder = Folder::new();
    let path = folder.file("circuit", circuit);
    run(&["verify", "-f", "G(key <-> lamp)", "--ins=key", &path])
}

fn changed(circuit: &[u8], old: &str, new: &str) -> Vec<u8> {
    let text = std::str::from_utf8(circuit).unwrap();
    assert!(text.contains(old));
    text.replace(old, new).into_bytes()
}

#[test]
fn a_comment_may_hold_any_bytes() {
    for circuit in [ECHO, BINARY_ECHO] {
        let comment = [&b"c\n\xff\xfe"[..], &[0, b'x'].repeat(300)].concat();
        assert_eq!(verify(&[circuit, &comment].concat()).code, Some(0));
    }
}

#[test]
fn our_own_circuits_verify_whatever_their_signals_are() {
    let folder = Folder::new();
    for (formula, inputs, what) in [
        (
            r#"G(" k" <-> X "k") & G("k " <-> " ")"#,
            r#"" k"," ""#,
            "controller",
        ),
        ("G(\"two\nlines\" <-> x)", "two\nlines", "controller"),
        ("false", "", "counter-strategy"),
        ("true", "", "controller"),
        ("x & !x", "", "counter-strategy"),
    ] {
        for name in ["c.aag", "c.aig"] {
            let spec = ["-f", formula, "--ins", inputs];
            run(&[&spec[..], &["-O", &folder.path(name)]].concat());
            let result = run(&[&["verify"], &spec[..], &[&folder.path(name)]].concat());
            assert!(
                result.stdout.starts_with(&format!("VERIFIED\nThe {what}")),
                "{formula}: {result:?}"
            );
        }
    }
    assert_eq!(verify(&changed(ECHO, "i0 key", "i0  key ")).code, Some(0));
}

#[test]
fn a_faulty_file_is_refused_with_its_place_and_cause() {
    for (circuit, old, new, message) in [
        (
            ECHO,
            "aag 1",
            "aag 0",
            ":1:1: the maximum index 0 is less than",
        ),
        (
            ECHO,
            "\n2\n2\n",
            "\n4\n4\n",
            ":2:1: literal 4 is beyond the maximum index 1",
        ),
        (
            ECHO,
            "i0 key",
            "i0 lamp\ni0 key",
            ":5:1: the symbol `i0` is given twice",
        ),
        (
            ECHO,
            "i0 key",
            "i0 key\ni1 door",
            ":5:1: `i1` names no input",
        ),
        (ECHO, "i0 key", "10 2 2\ni0 key", ":4:1: expected a symbol"),
        (
            ECHO,
            "o0 lamp",
            "o0 lump",
            ":5:1: the circuit does not drive `lamp`, and the specification has no signal `lump`; did you mean `lamp`?",
        ),
        (
            ECHO,
            "i0 key",
            "i0 lamp",
            ":4:1: `lamp` is an output of the specification",
        ),
        (
            BINARY_ECHO,
            "aig 2",
            "aig 1",
            "at byte 0: the maximum index 1",
        ),
        (
            BINARY_ECHO,
            "\n4\n",
            "\nfour\n",
            "at byte 14: expected the literal of an output",
        ),
        (
            BINARY_ECHO,
            "\x02\x00",
            "\x02\x09",
            "at byte 17: an operand of gate 4",
        ),
        (
            BINARY_ECHO,
            "\x02\x00",
            "\x00\x00",
            "at byte 16: this gate depends on itself",
        ),
        (
            BINARY_ECHO,
            "\x00i0 key\no0 lamp\n",
            "",
            "at byte 17: the file ends within gate 4",
        ),
        (
            BINARY_ECHO,
            "o0 lamp",
            "o0 lump",
            "at byte 25: the circuit does not drive `lamp`",
        ),
    ] {
        verify(&changed(circuit, old, new)).assert_refused(message);
    }
}
