"""Controllers and counter-strategies: writing them, and stepping them."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, overload

from . import _native, display
from .errors import SignalError, TooLargeError

TextFormat = Literal["hoa", "aag", "verilog", "dot", "c", "h", "python"]

# A circuit with more latches is not listed for a notebook.
_MOST_SHOWN_LATCHES = 8


class Simulation:
    """A run of a `Controller`."""

    def __init__(self, native: _native.Controller) -> None:
        self._native = native.simulate()
        self._reads = dict.fromkeys(native.reads())
        self._booleans = set(native.booleans())
        self._drives = native.drives()

    def step(self, values: Mapping[str, object]) -> dict[str, Any]:
        """Take a value for each variable that the circuit reads, and give one for each that it drives.

        A value is a `bool`, an `int`, the name of an enumeration's value, or a list for an array.
        Raises `SignalError`, and takes no step, if a variable is unknown or has no value of its type.
        """
        for name in values:
            if name not in self._reads:
                raise SignalError(f"the circuit reads no signal {name!r}, only {list(self._reads)}", name)
        for name in self._reads:
            if name not in values:
                raise SignalError(f"the signal {name!r} has no value", name)
            if name in self._booleans and values[name] not in (False, True):
                raise SignalError(f"the signal {name!r} must be True or False, not {values[name]!r}", name)
        driven = self._native.step([values[name] for name in self._reads])
        return dict(zip(self._drives, driven, strict=True))


class Controller:
    """A circuit that wins for one side. A counter-strategy reads the outputs, and drives the inputs."""

    def __init__(self, native: _native.Controller) -> None:
        self._native = native

    @property
    def reads(self) -> tuple[str, ...]:
        """The variables that a step takes."""
        return tuple(self._native.reads())

    @property
    def drives(self) -> tuple[str, ...]:
        """The variables that a step gives. On finite traces a controller's last is `__seqdone__`."""
        return tuple(self._native.drives())

    @property
    def latches(self) -> int:
        """The number of latches."""
        return self._native.latches()

    @property
    def gates(self) -> int:
        """The number of AND gates."""
        return self._native.gates()

    @property
    def is_counter_strategy(self) -> bool:
        """Whether this is the environment's strategy."""
        return self._native.is_counter_strategy()

    def simulate(self) -> Simulation:
        """Start a run."""
        return Simulation(self._native)

    @overload
    def export(self, format: Literal["aig"], *, name: str | None = None) -> bytes: ...

    @overload
    def export(self, format: TextFormat = "hoa", *, name: str | None = None) -> str: ...

    def export(self, format: str = "hoa", *, name: str | None = None) -> str | bytes:
        """The circuit in a format of `otf-synth -o`. `name` is the Verilog module's, or the prefix in C.

        HOA and DOT list every state, and raise `TooLargeError` if there are too many.
        """
        contents, is_text = self._native.export(format, name, None)
        return contents.decode() if is_text else contents

    def save(self, path: str | os.PathLike[str], format: TextFormat | Literal["aig"] | None = None) -> None:
        """Write the circuit to a file, by default in the format that its ending names.

        A regular file is replaced as a whole or not at all.
        """
        contents, _ = self._native.export(format or Path(path), None, Path(path).stem)
        target = Path(path).resolve()
        if target.exists() and not target.is_file():
            Path(path).write_bytes(contents)
            return
        draft = target.with_name(f".{secrets.token_hex()}")
        try:
            draft.write_bytes(contents)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def __repr__(self) -> str:
        kind = "Counter-strategy" if self.is_counter_strategy else "Controller"
        return f"<{kind} with {self.latches} latches and {self.gates} gates>"

    def _edges(self) -> list[list[str]] | None:
        if self._native.is_boolean():
            return display.edges_of(self.export("hoa"), self.reads, self.drives, self.is_counter_strategy)
        return display.edges_of_picture(self.export("dot"))

    def _repr_html_(self) -> str:
        if self.latches <= _MOST_SHOWN_LATCHES:
            try:
                edges = self._edges()
            except TooLargeError:
                edges = None
            if edges is not None:
                return display.picture(self.export("dot")) or display.table(display.EDGE_HEADINGS, edges)
        facts = [", ".join(self.reads), ", ".join(self.drives), self.latches, self.gates]
        return display.table(["reads", "drives", "latches", "gates"], [facts])
