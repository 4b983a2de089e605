//! A Python class that needs nothing else. Signals are keys, so they keep their names.

use crate::circuit::aig::Wire;
use crate::circuit::controller::Controller;
use crate::index::Index;

fn literal(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '\n' => "\\n".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}

fn wire(wire: Wire) -> String {
    match (wire.node().index(), wire.is_negated()) {
        (0, false) => "False".into(),
        (0, true) => "True".into(),
        (node, false) => format!("w[{node}]"),
        (node, true) => format!("not w[{node}]"),
    }
}

/// The items of a tuple, a list or a dict, each on a line of its own.
fn items(indent: &str, items: impl Iterator<Item = String>) -> String {
    let lines: String = items.map(|item| format!("{indent}    {item},\n")).collect();
    if lines.is_empty() {
        lines
    } else {
        format!("\n{lines}{indent}")
    }
}

pub fn write(controller: &Controller) -> String {
    const IN_CLASS: &str = "    ";
    const IN_METHOD: &str = "        ";
    let aig = &controller.aig;
    let what = controller.kind();
    let class = if controller.is_counter_strategy() {
        "CounterStrategy"
    } else {
        "Controller"
    };
    let inputs = items(IN_CLASS, controller.reads().map(literal));
    let outputs = items(IN_CLASS, controller.drives().map(literal));
    let latches = aig.latches.len();
    let gate = |&[a, b]: &[Wire; 2]| format!("{IN_METHOD}w.append({} and {})\n", wire(a), wire(b));
    let gates: String = aig.gates.iter().map(gate).collect();
    let next = items(IN_METHOD, aig.latches.iter().copied().map(wire));
    let result = |(name, &output)| format!("{}: {}", literal(name), wire(output));
    let results = items(IN_METHOD, controller.drives().zip(&aig.outputs).map(result));
    format!(
        r#""""A {what}, written by otf-synth."""

from collections.abc import Mapping


class {class}:
    """Each step reads the signals in INPUTS, and drives those in OUTPUTS."""

    INPUTS: tuple[str, ...] = ({inputs})
    OUTPUTS: tuple[str, ...] = ({outputs})

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Go back to before the first step."""
        self._latches: list[bool] = [False] * {latches}

    def step(self, inputs: Mapping[str, bool]) -> dict[str, bool]:
        """Take a value for each input, and give one for each output."""
        for name in inputs.keys() ^ set(self.INPUTS):
            fault = "is no input" if name in inputs else "has no value"
            raise ValueError(f"{{name!r}} {{fault}}")
        w = [False, *(bool(inputs[name]) for name in self.INPUTS), *self._latches]
{gates}        self._latches = [{next}]
        return {{{results}}}
"#
    )
}
