//! A Python class that needs nothing else. Signals are keys, so they keep their names.

use crate::circuit::aig::Wire;
use crate::circuit::design::{Design, Purpose};
use crate::index::Index;
use crate::spec::{Type, Variable};

/// What a class with typed variables needs to go between values and bits.
pub const CONVERSIONS: &str = r#"from collections.abc import Iterator, Mapping
from typing import Any


def _codes(values: Any) -> tuple[int, int, int]:
    """The least and the greatest number that stands for one of some values, and the bits that those take."""
    low, high = (values[0], values[-1]) if isinstance(values, range) else (0, len(values) - 1)
    return low, high, max(high.bit_length(), 1) if low >= 0 else 1 + max(high, ~low).bit_length()


def _bits(name: str, value: Any, values: Any, *sizes: int) -> list[bool]:
    if sizes:
        if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != sizes[0]:
            raise ValueError(f"{name!r} must be a list of {sizes[0]} values, not {value!r}")
        return [bit for at, part in enumerate(value) for bit in _bits(f"{name}[{at}]", part, values, *sizes[1:])]
    low, high, width = _codes(values)
    if not isinstance(values, range):
        if value not in values:
            raise ValueError(f"{name!r} must be in {values}, not {value!r}")
        value = values.index(value)
    elif not hasattr(value, "__index__") or not low <= value <= high:
        raise ValueError(f"{name!r} must be in {low}..{high}, not {value!r}")
    return [int(value) >> place & 1 == 1 for place in range(width)]


def _value(bits: Iterator[bool], values: Any, *sizes: int) -> Any:
    if sizes:
        return [_value(bits, values, *sizes[1:]) for _ in range(sizes[0])]
    low, _, width = _codes(values)
    code = sum(next(bits) << place for place in range(width))
    if low < 0 and code >> (width - 1):
        code -= 1 << width
    return code if isinstance(values, range) else values[code]"#;

/// The parts of the class that depend on whether it has typed variables.
struct Interface {
    preamble: &'static str,
    value: &'static str,
    types: String,
    input_bits: &'static str,
    results: String,
}

pub const IN_CLASS: &str = "    ";
const IN_METHOD: &str = "        ";

impl Interface {
    fn of_signals(design: &Design) -> Interface {
        let result = |(name, &output)| format!("{}: {}", literal(name), wire(output));
        let results = items(
            IN_METHOD,
            design
                .drives
                .iter()
                .map(Variable::name)
                .zip(&design.aig.outputs)
                .map(result),
        );
        Interface {
            preamble: "from collections.abc import Mapping",
            value: "bool",
            types: String::new(),
            input_bits: "bool(inputs[name]) for name in self.INPUTS",
            results: format!("return {{{results}}}"),
        }
    }

    fn of_variables(design: &Design) -> Interface {
        let variables = [&design.reads, &design.drives];
        let types = items(IN_CLASS, variables.into_iter().flatten().map(type_entry));
        let bits = items(IN_METHOD, design.aig.outputs.iter().copied().map(wire));
        Interface {
            preamble: CONVERSIONS,
            value: "Any",
            types: format!(
                "{IN_CLASS}# For each variable: the values of its type, and then the sizes of an array.\n\
                 {IN_CLASS}TYPES: dict[str, tuple[Any, ...]] = {{{types}}}\n"
            ),
            input_bits: "bit for name in self.INPUTS for bit in _bits(name, inputs[name], *self.TYPES[name])",
            results: format!(
                "bits = iter([{bits}])\n\
                 {IN_METHOD}return {{name: _value(bits, *self.TYPES[name]) for name in self.OUTPUTS}}"
            ),
        }
    }
}

pub fn type_entry(variable: &Variable) -> String {
    let values = match &variable.element_type {
        Type::Boolean => "(False, True)".into(),
        Type::Integer(range) => format!("range({}, {})", range.start(), range.end() + 1),
        Type::Enumeration(names) => format!(
            "({},)",
            Vec::from_iter(names.iter().map(|name| literal(name))).join(", ")
        ),
    };
    let sizes = String::from_iter(variable.sizes.iter().map(|size| format!(" {size},")));
    format!("{}: ({values},{sizes})", literal(&variable.name))
}

pub fn literal(name: &str) -> String {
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
pub fn items(indent: &str, items: impl Iterator<Item = String>) -> String {
    let lines: String = items.map(|item| format!("{indent}    {item},\n")).collect();
    if lines.is_empty() {
        lines
    } else {
        format!("\n{lines}{indent}")
    }
}

pub fn write(design: &Design) -> String {
    let aig = design.aig;
    let what = design.purpose.noun();
    let class = match design.purpose {
        Purpose::Controller => "Controller",
        Purpose::CounterStrategy => "CounterStrategy",
        Purpose::Monitor => "Monitor",
        Purpose::Shield => "Shield",
    };
    let [inputs, outputs] = [&design.reads, &design.drives].map(|variables| {
        items(
            IN_CLASS,
            variables.iter().map(|variable| literal(&variable.name)),
        )
    });
    let latches = aig.latches.len();
    let gate = |&[a, b]: &[Wire; 2]| format!("{IN_METHOD}w.append({} and {})\n", wire(a), wire(b));
    let gates: String = aig.gates.iter().map(gate).collect();
    let next = items(IN_METHOD, aig.latches.iter().copied().map(wire));
    let Interface {
        preamble,
        value,
        types,
        input_bits,
        results,
    } = match design.is_typed() {
        true => Interface::of_variables(design),
        false => Interface::of_signals(design),
    };
    format!(
        r#""""A {what}, written by otf-synth."""

{preamble}


class {class}:
    """Each step reads the signals in INPUTS, and drives those in OUTPUTS."""

    INPUTS: tuple[str, ...] = ({inputs})
    OUTPUTS: tuple[str, ...] = ({outputs})
{types}
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Go back to before the first step."""
        self._latches: list[bool] = [False] * {latches}

    def step(self, inputs: Mapping[str, {value}]) -> dict[str, {value}]:
        """Take a value for each input, and give one for each output."""
        for name in inputs.keys() ^ set(self.INPUTS):
            fault = "is no input" if name in inputs else "has no value"
            raise ValueError(f"{{name!r}} {{fault}}")
        w = [False, *({input_bits}), *self._latches]
{gates}        self._latches = [{next}]
        {results}
"#
    )
}
