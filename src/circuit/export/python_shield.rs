//! A shield as a Python class that needs nothing else: tables, and the code that reads them.

use super::python::{CONVERSIONS, IN_CLASS, items, literal, type_entry};
use crate::circuit::aig::Node;
use crate::circuit::shield::ShieldLogic;
use crate::index::Index;
use crate::spec::Variable;

const CLASS: &str = r#"class Shield:
    """It allows exactly the outputs after which the system can still win."""
"#;

const METHODS: &str = r#"    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """Go back to before the first step."""
        self._latches: tuple[bool, ...] = (False,) * len(_NEXT)
        self.assumption_broken = False
        self.trace_ended = False

    def copy(self) -> "Shield":
        """A shield in the same state, which steps by itself."""
        twin = type(self).__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def allows(self, inputs: Mapping[str, Any], outputs: Mapping[str, Any]) -> bool:
        """Whether some outputs may answer some inputs in the next step."""
        return _complete(self._wires(inputs, outputs), frozenset(), _ROOT, set())

    def allowed(self, inputs: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """All outputs that may answer some inputs in the next step. Each is found when it is asked for."""
        wires = [False, *self._encode(inputs, self.INPUTS), *(False for _ in _LISTED), *self._latches]
        return map(self._decode, _completions(wires))

    def step(self, inputs: Mapping[str, Any], outputs: Mapping[str, Any]) -> dict[str, Any]:
        """Take a step, and give its outputs: the proposed ones if they are allowed, or else some that differ little."""
        w = self._wires(inputs, outputs)
        for free in _REPAIRS:
            if _complete(w, free, _ROOT, set()):
                break
        for a, b in _GATES:
            w.append(w[a >> 1] != a & 1 and w[b >> 1] != b & 1)
        self._latches = tuple(w[a >> 1] != a & 1 for a in _NEXT)
        for name, a in _FLAGS.items():
            setattr(self, name, w[a >> 1] != a & 1)
        return self._decode(w)

    def _wires(self, inputs: Mapping[str, Any], outputs: Mapping[str, Any]) -> list[bool]:
        return [False, *self._encode(inputs, self.INPUTS), *self._encode(outputs, self.OUTPUTS), *self._latches]

    def _encode(self, values: Mapping[str, Any], names: tuple[str, ...]) -> list[bool]:
        for name in values.keys() ^ set(names):
            fault = f"is not one of {names}" if name in values else "has no value"
            raise ValueError(f"{name!r} {fault}")
        return [bit for name in names for bit in _bits(name, values[name], *self.TYPES[name])]

    def _decode(self, wires: list[bool]) -> dict[str, Any]:
        bits = iter(wires[_FIRST_OUTPUT:])
        return {name: _value(bits, *self.TYPES[name]) for name in self.OUTPUTS}


def _complete(wires: list[bool], free: frozenset[int], at: int, visited: set[int]) -> bool:
    """Change some of the free wires so that the decisions lead to 1, if that can be done."""
    while at > 1 and _DECISIONS[at][0] not in free:
        at = _DECISIONS[at][1 + wires[_DECISIONS[at][0]]]
    if at <= 1 or at in visited:
        return at == 1
    visited.add(at)
    wire, *branches = _DECISIONS[at]
    for value in (wires[wire], not wires[wire]):
        if _complete(wires, free, branches[value], visited):
            wires[wire] = value
            return True
    return False


def _completions(start: list[bool]) -> Iterator[list[bool]]:
    pending = [(start, 0)]
    while pending:
        wires, fixed = pending.pop()
        if not _complete(list(wires), frozenset(_LISTED[fixed:]), _ROOT, set()):
            continue
        if fixed == len(_LISTED):
            yield wires
            continue
        wire = _LISTED[fixed]
        pending += [([*wires[:wire], value, *wires[wire + 1 :]], fixed + 1) for value in (True, False)]
"#;

const ENTRIES_PER_LINE: usize = 6;

/// A tuple with some entries in each line.
fn tuple(entries: impl Iterator<Item = String>) -> String {
    let entries = Vec::from_iter(entries);
    let lines = entries.chunks(ENTRIES_PER_LINE).map(|line| line.join(", "));
    format!("({})", items("", lines))
}

fn numbers(nodes: &[Node]) -> impl Iterator<Item = String> {
    nodes.iter().map(|node| node.index().to_string())
}

pub fn write(shield: &ShieldLogic) -> String {
    let names =
        |variables: &[Variable]| items(IN_CLASS, variables.iter().map(|it| literal(&it.name)));
    let (inputs, outputs) = (names(&shield.inputs), names(&shield.outputs));
    let variables = shield.inputs.iter().chain(&shield.outputs);
    let types = items(IN_CLASS, variables.map(type_entry));

    let aig = &shield.aig;
    let first_output = shield.output_nodes().start;
    let listed = tuple(numbers(&shield.listing_order()));
    let repair =
        |free: &Vec<Node>| format!("frozenset([{}])", Vec::from_iter(numbers(free)).join(", "));
    let repairs = items("", [Vec::new()].iter().chain(&shield.repairs).map(repair));
    let root = shield.allowed.root.index();
    let decisions = tuple(shield.allowed.decisions.iter().map(|decision| {
        let [low, high] = decision.branches.map(Index::index);
        format!("({}, {low}, {high})", decision.node.index())
    }));
    let gates = tuple(aig.gates.iter().map(|[a, b]| format!("({}, {})", a.0, b.0)));
    let next = tuple(aig.latches.iter().map(|wire| wire.0.to_string()));
    let flags = shield.flags.iter().zip(&aig.outputs);
    let flags = items(
        "",
        flags.map(|(name, wire)| format!("\"{name}\": {}", wire.0)),
    );
    format!(
        r#""""A shield, written by otf-synth."""

{CONVERSIONS}


{CLASS}
    INPUTS: tuple[str, ...] = ({inputs})
    OUTPUTS: tuple[str, ...] = ({outputs})
    # For each variable: the values of its type, and then the sizes of an array.
    TYPES: dict[str, tuple[Any, ...]] = {{{types}}}

{METHODS}

# The wires are false, the bits of the inputs and of the outputs, the latches and the gates.
_FIRST_OUTPUT = {first_output}
_LISTED: tuple[int, ...] = {listed}
# The wires that each attempt at allowed outputs may change.
_REPAIRS: tuple[frozenset[int], ...] = ({repairs})
# A wire, and the decisions to go on with if it is false or true. The outputs are allowed if that ends at 1.
_ROOT = {root}
_DECISIONS: tuple[tuple[int, int, int], ...] = {decisions}
# Each number is twice its wire, and one more if it is negated.
_GATES: tuple[tuple[int, int], ...] = {gates}
_NEXT: tuple[int, ...] = {next}
_FLAGS = {{{flags}}}
"#
    )
}
