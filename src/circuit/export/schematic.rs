//! A circuit's gates and latches as a picture for Graphviz.

use super::dot::literal_text;
use crate::circuit::aig::Wire;
use crate::circuit::design::Design;
use crate::index::Index;
use crate::spec::Variable;

/// Signals flow upwards, and a dot at the end of an arrow is a negation.
pub fn circuit_picture(design: &Design) -> String {
    let aig = design.aig;
    let node = |wire: Wire| format!("n{}", wire.node().index());
    let shape = |node: &str, shape: &str, label: &str| {
        format!(
            "  {node} [shape={shape}, label=\"{}\"];\n",
            literal_text(label)
        )
    };
    let arrow = |from: Wire, to: &str| {
        let head = if from.is_negated() { "dot" } else { "normal" };
        format!("  {} -> {to} [arrowhead={head}];\n", node(from))
    };
    let names =
        |variables: &[Variable]| Vec::from_iter(variables.iter().flat_map(Variable::bit_names));

    let mut text = "digraph circuit {\n  rankdir=BT;\n".to_owned();
    let mut roots = aig.outputs.iter().chain(&aig.latches);
    if roots.any(|root| root.node() == Wire::FALSE.node()) {
        text += &shape(&node(Wire::FALSE), "plaintext", "false");
    }
    for (at, name) in names(&design.reads).iter().enumerate() {
        text += &shape(&node(aig.input(at)), "triangle", name);
    }
    for (at, &next) in aig.latches.iter().enumerate() {
        let latch = node(aig.latch(at));
        text += &shape(&latch, "box", &format!("latch {at}"));
        text += &arrow(next, &latch);
    }
    for (at, &[first, second]) in aig.gates.iter().enumerate() {
        let gate = node(Wire::of(aig.gate(at)));
        text += &shape(&gate, "circle", "&");
        text += &arrow(first, &gate);
        text += &arrow(second, &gate);
    }
    for (at, (name, &wire)) in names(&design.drives).iter().zip(&aig.outputs).enumerate() {
        let output = format!("o{at}");
        text += &shape(&output, "invtriangle", name);
        text += &arrow(wire, &output);
    }
    text + "}\n"
}
