//! The picture for Graphviz.

use super::captions::{KEY, edge_text, fill, heading, ink, wrapped};
use crate::circuit::escape;
use crate::explore::{Survey, Visit};

fn label(lines: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(
        lines
            .into_iter()
            .map(|line| escape(&line).replace('&', "&amp;")),
    )
    .join("\\n")
}

fn look(is_explored: bool, style: &str) -> String {
    let line = if is_explored { "solid" } else { "dashed" };
    let ink = ink(is_explored);
    format!("style=\"{style}{line}\", color=\"{ink}\", fontcolor=\"{ink}\"")
}

pub fn write(survey: &Survey, title: &str) -> String {
    let mut text = format!(
        "digraph fragment {{\n  rankdir=LR; labelloc=t; fontname=Helvetica;\n  label=\"{}\";\n  \
         node [shape=box, fontname=Helvetica];\n  edge [fontname=Helvetica, fontsize=11];\n  \
         start [shape=point];\n  start -> s0;\n",
        label([title.to_owned(), KEY.to_owned()])
    );
    for (place, state) in survey.states.iter().enumerate() {
        text += &format!(
            "  s{place} [label=\"{}\", fillcolor=\"{}\", {}];\n",
            label([heading(state)].into_iter().chain(wrapped(&state.master))),
            fill(state.visit),
            look(state.visit != Visit::Never, "rounded,filled,")
        );
        for edge in &state.edges {
            text += &format!(
                "  s{place} -> s{} [label=\"{}\", {}];\n",
                edge.target,
                label(wrapped(&edge_text(edge))),
                look(edge.is_explored, "")
            );
        }
    }
    text + "}\n"
}
