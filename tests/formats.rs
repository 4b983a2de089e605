//! The parts of the output formats that only large machines reach.

use std::collections::HashMap;

use otf_synth::{Controller, Effort, Format, Options, Reader, synthesise};

fn synthesised(formula: &str) -> Controller {
    let spec = Reader::new().inputs(["/^a/"]).read_str(formula).unwrap();
    let mut options = Options::default();
    options.effort = Effort::Fast;
    options.listable = false;
    synthesise(&spec, &options).unwrap().controller.unwrap()
}

/// The value of a sum of products of signals, aliases and constants.
fn holds(guard: &str, signals: &[bool], aliases: &HashMap<&str, bool>) -> bool {
    let literal = |literal: &str| {
        let atom = literal.trim_start_matches('!');
        let value = match atom {
            "t" => true,
            "f" => false,
            _ => atom
                .parse()
                .map_or_else(|_| aliases[atom], |number: usize| signals[number]),
        };
        value != literal.starts_with('!')
    };
    guard
        .split(" | ")
        .any(|product| product.split(" & ").all(literal))
}

#[test]
fn a_guard_of_too_many_cubes_is_written_through_aliases() {
    const INPUTS: usize = 11;
    let names: Vec<_> = (0..INPUTS).map(|at| format!("a{at}")).collect();
    let controller = synthesised(&format!("G(x <-> ({}))", names.join(" xor ")));
    let hoa = String::from_utf8(controller.export(Format::Hoa).unwrap()).unwrap();
    let definitions: Vec<_> = hoa
        .lines()
        .filter_map(|line| line.strip_prefix("Alias: ")?.split_once(' '))
        .collect();
    let edges: Vec<_> = hoa
        .lines()
        .filter_map(|line| line.strip_prefix("[(")?.strip_suffix(")] 0"))
        .collect();
    assert!(definitions.len() > INPUTS && edges.len() == 2, "{hoa}");

    // The output is the last signal, so the letters that keep the rule have an even number of ones.
    for letter in 0u32..2 << INPUTS {
        let signals: Vec<_> = (0..=INPUTS).map(|at| letter >> at & 1 == 1).collect();
        let mut aliases = HashMap::new();
        for &(name, definition) in &definitions {
            aliases.insert(name, holds(definition, &signals, &aliases));
        }
        let is_taken = |edge: &&str| {
            edge.split(") & (")
                .all(|half| holds(half, &signals, &aliases))
        };
        assert_eq!(
            edges.iter().any(is_taken),
            letter.count_ones().is_multiple_of(2)
        );
    }
}

#[test]
fn binary_aiger_has_seven_bits_of_a_number_in_each_byte() {
    let names: Vec<_> = (0..10_000).map(|at| format!("a{at}")).collect();
    let spec = Reader::new()
        .inputs(&names)
        .read_str("G(x <-> a0 & a9900)")
        .unwrap();
    let symbols: String = names
        .iter()
        .enumerate()
        .map(|(at, name)| format!("i{at} {name}\n"))
        .collect();
    // The gate 20002 reads 19802 and 2: the distances are 200, and 19800.
    let gate = [0xC8, 0x01, 0xD8, 0x9A, 0x01];
    let file = [
        b"aig 10001 10000 0 1 1\n20002\n",
        &gate[..],
        symbols.as_bytes(),
        b"o0 x\n",
    ]
    .concat();

    let controller = Controller::from_aiger(&spec, "wide.aig", &file).unwrap();
    let ascii = String::from_utf8(controller.export(Format::Aag).unwrap()).unwrap();
    assert!(ascii.contains("\n20002 19802 2\n"));
    assert_eq!(controller.export(Format::Aig).unwrap(), file);
}
