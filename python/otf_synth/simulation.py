"""Stepping a circuit by the names of its variables."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from . import _native
from .errors import SignalError


def in_order(values: Mapping[str, object], names: Collection[str]) -> list[object]:
    """The value of each of some variables. Raises `SignalError` if one has none, or if there are others."""
    try:
        ordered = [values[name] for name in names]
    except KeyError:
        ordered = []
    if len(ordered) == len(values) == len(names):
        return ordered
    for name in values:
        if name not in names:
            raise SignalError(f"the circuit reads no signal {name!r} here, only {list(names)}", name)
    missing = next(name for name in names if name not in values)
    raise SignalError(f"the signal {missing!r} has no value", missing)


class Simulation:
    """A run of a `Controller` or of a `Monitor`."""

    def __init__(self, native: _native.Controller | _native.Monitor) -> None:
        self._native = native.simulate()
        self._reads = dict.fromkeys(self._native.reads())
        self._booleans = self._native.booleans()
        self._drives = self._native.drives()

    def step(self, values: Mapping[str, object]) -> dict[str, Any]:
        """Take a value for each variable that the circuit reads, and give one for each that it drives.

        A value is a `bool`, an `int`, the name of an enumeration's value, or a list for an array.
        Raises `SignalError`, and takes no step, if a variable is unknown or has no value of its type.
        """
        ordered = in_order(values, self._reads)
        for name in self._booleans:
            if values[name] not in (False, True):
                raise SignalError(f"the signal {name!r} must be True or False, not {values[name]!r}", name)
        return dict(zip(self._drives, self._native.step(ordered), strict=True))
