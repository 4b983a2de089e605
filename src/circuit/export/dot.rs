//! Pictures for Graphviz: states say what remains to be done, edges read `guard / outputs`.

use std::collections::BTreeMap;

use super::explicit::{Edge, Explicit};
use super::guards::Guards;
use super::hoa::escape;

use crate::budget::Limited;
use crate::circuit::controller::Controller;
use crate::index::Interner;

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
    let (edges, labels) = (
        std::mem::take(&mut machine.edges),
        std::mem::take(&mut machine.labels),
    );
    let mut guards = Guards::new(machine, &controller.spec.signals);
    // A state that only spare codes lead to is left out.
    let mut reached = Interner::from_iter([0]);
    let mut done = 0;
    while let Some(&state) = reached.get_index(done) {
        done += 1;
        text += &format!("  s{state} [label=\"{}\"];\n", wrapped(&labels[state]));
        // The edges to one target share an arrow, with a line each.
        let mut arrows = BTreeMap::<usize, String>::new();
        for &Edge {
            reads,
            drives,
            target,
        } in &edges[state]
        {
            if let (Some(reads), Some(drives)) = (guards.text(reads)?, guards.text(drives)?) {
                let line = literal_text(&format!("{reads} / {drives}"));
                *arrows.entry(target).or_default() += &format!("{line}\\n");
                reached.insert(target);
            }
        }
        for (target, lines) in arrows {
            text += &format!("  s{state} -> s{target} [label=\"{lines}\"];\n");
        }
    }
    Ok(text + "}\n")
}

/// Graphviz reads `&name;` as an entity even in a quoted string.
pub fn literal_text(text: &str) -> String {
    let text = escape(text);
    if text.contains(';') {
        text.replace('&', "&amp;")
    } else {
        text
    }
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
