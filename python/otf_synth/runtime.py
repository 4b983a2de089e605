"""The specification at run time: shields, and monitors."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from .code import Exportable
from .errors import UnrealizableError
from .findings import Clause
from .options import Options, Unpack
from .simulation import Simulation, in_order
from .specification import prepare


class Shield(Exportable):
    """It follows a play, and allows exactly the outputs after which the system can still win.

    Inputs and outputs are dicts by the names of the variables. A bad one raises `SignalError`, and takes no step.
    """

    def __init__(self, native: _native.Shield) -> None:
        self._native: _native.Shield = native
        self._inputs = dict.fromkeys(native.inputs())
        self._outputs = dict.fromkeys(native.outputs())

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs."""
        return tuple(self._inputs)

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs."""
        return tuple(self._outputs)

    @property
    def liveness(self) -> tuple[Clause, ...]:
        """The requirements that ask for something without a deadline. A shield does not force those."""
        return tuple(Clause(**clause) for clause in json.loads(self._native.liveness()))

    @property
    def assumption_broken(self) -> bool:
        """Whether the steps so far have broken an assumption. What rests on it is no longer enforced."""
        return self._native.assumption_broken()

    @property
    def trace_ended(self) -> bool:
        """On finite traces, whether the specification has been met. From then on everything is allowed."""
        return self._native.trace_ended()

    def reset(self) -> None:
        """Go back to before the first step."""
        self._native.reset()

    def allows(self, inputs: Mapping[str, object], outputs: Mapping[str, object]) -> bool:
        """Whether some outputs may answer some inputs in the next step."""
        return self._native.allows(in_order(inputs, self._inputs), in_order(outputs, self._outputs))

    def allowed(self, inputs: Mapping[str, object]) -> Iterator[dict[str, Any]]:
        """All outputs that may answer some inputs in the next step. Each is found when it is asked for."""
        return map(self._named, self._native.allowed(in_order(inputs, self._inputs)))

    def step(self, inputs: Mapping[str, object], outputs: Mapping[str, object]) -> dict[str, Any]:
        """Take a step, and give its outputs: the proposed ones if they are allowed, or else some that differ little."""
        return self._named(self._native.step(in_order(inputs, self._inputs), in_order(outputs, self._outputs)))

    def copy(self) -> Shield:
        """A shield in the same state, which steps by itself."""
        return Shield(self._native.copy())

    def __copy__(self) -> Shield:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Shield:
        return self.copy()

    def __repr__(self) -> str:
        return f"<Shield with the inputs {list(self.inputs)} and the outputs {list(self.outputs)}>"

    def _named(self, values: list[Any]) -> dict[str, Any]:
        return dict(zip(self._outputs, values, strict=True))


def shield(spec: object, **options: Unpack[Options]) -> Shield:
    """The shield of a specification. Raises `UnrealizableError` if that has no controller, and `LimitError`."""
    native = _native.shield(*prepare(spec, options))
    if native is None:
        raise UnrealizableError("UNREALIZABLE: there is no shield, since no controller meets the specification")
    return Shield(native)


@dataclass(frozen=True)
class Flag:
    """An output of a `Monitor`. It rises in the step that breaks its requirement, and stays up."""

    name: str
    clause: Clause
    is_assumption: bool
    can_rise: bool
    """False if no finite run breaks the requirement."""


class Monitor(Exportable):
    """A circuit that reads the inputs and the outputs, and has a flag for each requirement."""

    def __init__(self, native: _native.Monitor) -> None:
        self._native: _native.Monitor = native

    @property
    def flags(self) -> tuple[Flag, ...]:
        """What it drives, in the order of the text."""
        return tuple(Flag(**flag | {"clause": Clause(**flag["clause"])}) for flag in json.loads(self._native.flags()))

    def simulate(self) -> Simulation:
        """Start a run. On finite traces each step also takes `__seqdone__`, which is true in the last."""
        return Simulation(self._native)

    def __repr__(self) -> str:
        return f"<Monitor with the flags {[flag.name for flag in self.flags]}>"


def monitor(spec: object, **options: Unpack[Options]) -> Monitor:
    """The monitor of a specification, which need not be realizable. A limit raises `LimitError`."""
    return Monitor(_native.monitor(*prepare(spec, options)))
