//! Pictures for Graphviz: states say what remains to be done, edges read `guard / outputs`.

use std::collections::BTreeMap;

use super::explicit::{Edge, Explicit};
use super::hoa::escape;
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::circuit::controller::Controller;
use crate::ltl::quote;

const MOST_CUBES: usize = 64;
/// The characters after which a state's label is wrapped.
const WIDTH: usize = 32;

/// How nodes and edges look.
const STYLE: &str = r##"  rankdir=LR;
  node [shape=box, style="rounded,filled", fillcolor="#eef3fb", fontname=Helvetica];
  edge [fontname=Helvetica, fontsize=11];
"##;

pub fn write(controller: &Controller, machine: &mut Explicit) -> Limited<String> {
    let name = controller.kind().replace('-', "_");
    let mut text = format!("digraph {name} {{\n{STYLE}  start [shape=point];\n  start -> s0;\n");
    for state in 0..machine.edges.len() {
        text += &format!(
            "  s{state} [label=\"{}\"];\n",
            wrapped(&machine.labels[state])
        );
        // The edges to one target share an arrow, with a line each.
        let mut arrows = BTreeMap::<usize, String>::new();
        for at in 0..machine.edges[state].len() {
            let Edge {
                reads,
                drives,
                target,
            } = machine.edges[state][at];
            let reads = guard(controller, machine, reads)?;
            let drives = guard(controller, machine, drives)?;
            let line = literal_text(&format!("{reads} / {drives}"));
            *arrows.entry(target).or_default() += &format!("{line}\\n");
        }
        for (target, lines) in arrows {
            text += &format!("  s{state} -> s{target} [label=\"{lines}\"];\n");
        }
    }
    Ok(text + "}\n")
}

/// Graphviz reads `&name;` as an entity even in a quoted string.
fn literal_text(text: &str) -> String {
    let text = escape(text);
    if text.contains(';') {
        text.replace('&', "&amp;")
    } else {
        text
    }
}

fn guard(controller: &Controller, machine: &mut Explicit, f: Bdd) -> Limited<String> {
    let Some((cubes, _)) = machine.diagrams.cover(f, f, MOST_CUBES)? else {
        return Ok(format!(
            "(a function of {} signals)",
            machine.diagrams.support(&[f]).len()
        ));
    };
    let product = |cube: &Vec<_>| {
        let mut literals: Vec<_> = cube
            .iter()
            .map(|&(variable, value)| (machine.signals[variable], value))
            .collect();
        literals.sort_unstable();
        let literal = |&(signal, value): &(_, bool)| {
            format!(
                "{}{}",
                if value { "" } else { "!" },
                quote(&controller.spec.signals.names[signal])
            )
        };
        if cube.is_empty() {
            "true".into()
        } else {
            literals.iter().map(literal).collect::<Vec<_>>().join(" & ")
        }
    };
    Ok(cubes
        .iter()
        .map(product)
        .collect::<Vec<String>>()
        .join(" | "))
}

fn wrapped(label: &str) -> String {
    let mut lines = vec![String::new()];
    for piece in label.split_inclusive(" & ") {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.len() + piece.len() <= WIDTH => *line += piece,
            _ => lines.push(piece.to_owned()),
        }
    }
    lines
        .iter()
        .map(|line| literal_text(line.trim_end()))
        .collect::<Vec<_>>()
        .join("\\n")
}
