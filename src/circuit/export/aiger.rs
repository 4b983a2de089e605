//! AIGER, with a symbol for every declared signal.

use super::Format;
use crate::circuit::{Controller, Node, Wire};
use crate::index::Index;
use crate::spec::Dialect;

pub fn write(controller: &Controller, format: Format, dialect: Dialect) -> Vec<u8> {
    let binary = format == Format::Aig;
    let aig = &controller.aig;
    let (magic, most) = (if binary { "aig" } else { "aag" }, aig.node_count() - 1);
    let mut lines = vec![format!(
        "{magic} {most} {} {} {} {}",
        aig.inputs,
        aig.latches.len(),
        aig.outputs.len(),
        aig.gates.len()
    )];
    lines.extend(
        (0..aig.inputs)
            .filter(|_| !binary)
            .map(|at| aig.input(at).0.to_string()),
    );
    for (at, next) in aig.latches.iter().enumerate() {
        lines.push(if binary {
            next.0.to_string()
        } else {
            format!("{} {}", aig.latch(at).0, next.0)
        });
    }
    lines.extend(aig.outputs.iter().map(|output| output.0.to_string()));
    let mut bytes = (lines.join("\n") + "\n").into_bytes();
    for (at, &[a, b]) in aig.gates.iter().enumerate() {
        let (gate, high, low) = (
            Wire::of(Node::new(aig.first_gate() + at)).0,
            a.max(b).0,
            a.min(b).0,
        );
        if !binary {
            bytes.extend(format!("{gate} {high} {low}\n").bytes());
            continue;
        }
        for mut delta in [gate - high, high - low] {
            while delta >= 0x80 {
                bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            bytes.push(delta as u8);
        }
    }
    let reads = controller
        .reads()
        .enumerate()
        .map(|(at, name)| format!("i{at} {}\n", symbol(name)));
    let drives = controller
        .drives()
        .enumerate()
        .map(|(at, name)| format!("o{at} {}\n", symbol(name)));
    let named_latches = if dialect == Dialect::Strix {
        aig.latches.len()
    } else {
        0
    };
    let latches = (0..named_latches).map(|at| format!("l{at} l{at}\n"));
    bytes.extend(
        reads
            .chain(latches)
            .chain(drives)
            .flat_map(String::into_bytes),
    );
    bytes
}

/// A symbol ends with its line.
fn symbol(name: &str) -> String {
    name.replace('\n', "\\n")
}
