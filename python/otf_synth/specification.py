"""Reading specifications."""

from __future__ import annotations

import inspect
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _native
from .errors import SpecificationWarning
from .guides import native_guide
from .immutable import Immutable
from .options import Reading, Unpack

_ENDINGS = (".ltl", ".ltlf", ".tlsf", ".spectra", ".slugsin", ".structuredslugs", ".ehoa", ".hoa")


def _source(source: object) -> str | bytes | Path:
    if isinstance(source, os.PathLike):
        return Path(source)
    if isinstance(source, bytes):
        return source
    if isinstance(source, str):
        is_file = source.lower().endswith(_ENDINGS) and (len(source.split()) == 1 or os.path.isfile(source))
        return Path(source) if is_file else source
    if source is None or isinstance(source, (list, tuple, set, dict)):
        raise TypeError(f"expected a formula or a path, not {type(source).__name__}")
    if type(source).__module__.split(".")[0] == "spot":
        # With all its brackets, `X(b)` cannot be taken for the name `Xb`.
        return format(source, "p")
    return str(source)


def _levels_of_package() -> int:
    """The frames between the caller of this function and the user's code, which a warning points at."""
    frame = inspect.currentframe()
    levels = 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        levels += 1
    return levels


def warn_of(remarks: Iterable[tuple[str, str, tuple[int, int] | None, str]]) -> None:
    for remark in remarks:
        warnings.warn(SpecificationWarning(*remark), stacklevel=_levels_of_package())


@dataclass(frozen=True)
class Type:
    """The type of a variable."""

    values: Sequence[object]
    """Those that it or each of its elements can have: `(False, True)`, a `range`, or names."""
    sizes: tuple[int, ...] = ()
    """Those of an array, the outermost first."""


class Specification(Immutable):
    """An LTL formula, a list of statements or a TLSF file, read once for several operations.

    `source` is a path, the text itself, or anything whose `str` is a formula, such as Spot's. A string
    with the ending of such a file, or of one for Spectra, Slugs or HOA, counts as a path.
    `otf_synth.options.Reading` has the keywords.

    Raises `InputError` for bad input, and warns with `SpecificationWarning` of what is doubtful.
    """

    _NATIVE_CLASS = _native.Specification
    _native: _native.Specification

    def __init__(self, source: object, **reading: Unpack[Reading]) -> None:
        self._native = _native.Specification(_source(source), dict(reading))
        warn_of(self._native.warnings())

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs, in the order of their declaration."""
        return tuple(self._native.inputs())

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the outputs, in the order of their declaration."""
        return tuple(self._native.outputs())

    @property
    def types(self) -> dict[str, Type]:
        """The type of each input and output."""
        types = {}
        for name, bounds, names, sizes in self._native.variables():
            values = range(bounds[0], bounds[1] + 1) if bounds else tuple(names) if names else (False, True)
            types[name] = Type(values, tuple(sizes))
        return types

    @property
    def semantics(self) -> str:
        """`"mealy"` if the controller sees the inputs of a step before it sets the outputs, or `"moore"`."""
        return self._native.semantics()

    @property
    def finite(self) -> bool:
        """Whether its traces are finite."""
        return self._native.is_finite()

    def __repr__(self) -> str:
        return f"<Specification with the inputs {list(self.inputs)} and the outputs {list(self.outputs)}>"


def prepare(spec: object, options: Mapping[str, Any]) -> tuple[_native.Specification, dict[str, Any]]:
    """The specification, and the options that are not about reading it."""
    reading = {key: value for key, value in options.items() if key in Reading.__annotations__}
    search = {key: value for key, value in options.items() if key not in reading}
    if search.get("guide") is not None:
        search["guide"] = native_guide(search["guide"])
    if not isinstance(spec, Specification):
        return Specification(spec, **reading)._native, search
    if reading:
        raise TypeError(f"the specification has been read already: give {', '.join(reading)} to Specification")
    return spec._native, search
