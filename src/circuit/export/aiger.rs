//! AIGER, with a symbol for every declared signal.

use super::format::Format;
use crate::circuit::aig::{Aig, Wire};
use crate::circuit::design::Design;
use crate::spec::{Dialect, Variable};

/// A number of the binary format has seven bits in each byte, and the eighth set in all but the last.
const DIGIT_BITS: u32 = 7;
const CONTINUES: u32 = 1 << DIGIT_BITS;

pub fn write(design: &Design, format: Format, dialect: Dialect) -> Vec<u8> {
    let mut bytes = match format {
        Format::Aig => binary(design.aig),
        _ => ascii(design.aig).into_bytes(),
    };
    bytes.extend(symbols(design, dialect).bytes());
    bytes
}

fn header(magic: &str, aig: &Aig) -> String {
    let maximum = aig.node_count() - 1;
    let inputs = aig.inputs;
    let latches = aig.latches.len();
    let outputs = aig.outputs.len();
    let gates = aig.gates.len();
    format!("{magic} {maximum} {inputs} {latches} {outputs} {gates}\n")
}

fn lines(wires: &[Wire]) -> String {
    wires.iter().map(|wire| format!("{}\n", wire.0)).collect()
}

/// The literal of each gate, and those of its operands, the greater first.
fn gates(aig: &Aig) -> impl Iterator<Item = [u32; 3]> {
    let gates = aig.gates.iter().enumerate();
    gates.map(|(at, &[a, b])| [Wire::of(aig.gate(at)), a.max(b), a.min(b)].map(|wire| wire.0))
}

fn ascii(aig: &Aig) -> String {
    let mut text = header("aag", aig);
    for at in 0..aig.inputs {
        text += &format!("{}\n", aig.input(at).0);
    }
    for (at, next) in aig.latches.iter().enumerate() {
        text += &format!("{} {}\n", aig.latch(at).0, next.0);
    }
    text += &lines(&aig.outputs);
    for [gate, high, low] in gates(aig) {
        text += &format!("{gate} {high} {low}\n");
    }
    text
}

fn binary(aig: &Aig) -> Vec<u8> {
    let text = header("aig", aig) + &lines(&aig.latches) + &lines(&aig.outputs);
    let mut bytes = text.into_bytes();
    for [gate, high, low] in gates(aig) {
        push_number(gate - high, &mut bytes);
        push_number(high - low, &mut bytes);
    }
    bytes
}

fn push_number(mut number: u32, bytes: &mut Vec<u8>) {
    while number >= CONTINUES {
        bytes.push((number | CONTINUES) as u8);
        number >>= DIGIT_BITS;
    }
    bytes.push(number as u8);
}

fn symbols(design: &Design, dialect: Dialect) -> String {
    let mut text = String::new();
    for (at, name) in names(&design.reads).enumerate() {
        text += &format!("i{at} {}\n", symbol(&name));
    }
    if dialect == Dialect::Strix {
        for at in 0..design.aig.latches.len() {
            text += &format!("l{at} l{at}\n");
        }
    }
    for (at, name) in names(&design.drives).enumerate() {
        text += &format!("o{at} {}\n", symbol(&name));
    }
    text
}

fn names(variables: &[Variable]) -> impl Iterator<Item = String> {
    variables.iter().flat_map(Variable::bit_names)
}

/// A symbol ends with its line.
fn symbol(name: &str) -> String {
    name.replace('\n', "\\n")
}
