"""The keyword arguments that the operations share. `None` leaves each at its default."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Generic, Literal, TypedDict, TypeVar

from .guides import Guide

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack as Unpack
else:

    class Unpack(Generic[TypeVar("Keywords")]):
        """Lets `typing.get_type_hints` evaluate our annotations where Python has no `Unpack`."""


class Reading(TypedDict, total=False):
    """How a specification is read."""

    inputs: Iterable[object] | str | None
    """The inputs of an LTL formula, as names and `/regex/`, or as one text with commas. By default, the other signals."""
    outputs: Iterable[object] | str | None
    part_file: str | os.PathLike[str] | None
    """A file with `.inputs` and `.outputs` lines."""
    parameters: dict[str, int] | None
    """Values for the parameters of a TLSF file."""
    semantics: Literal["mealy", "moore"] | None
    finite: bool | None
    """Whether the traces are finite (LTLf)."""
    all_initial: bool | None
    """For Spectra and Slugs: whether the system has to win from every initial state."""
    language: Literal["ltl", "tlsf", "spectra", "slugs", "hoa"] | None
    """By default it is told by the ending or the text."""
    prefer: Iterable[object] | str | None
    """One preference or several: `"prompt"`, `"low"`, `"steady"` or a formula. The earlier one counts first."""


class Options(Reading, total=False):
    """How a specification is read, and how its game is searched."""

    timeout: float | None
    """In seconds."""
    memory: int | str | None
    """What the work may add to the process, in bytes or as in `"4G"`. By default, most of what there is."""
    threads: int | None
    """By default, all cores. With one, a run repeats exactly."""
    engine: Literal["auto", "explore", "symbolic"] | None
    explore: Literal["trueness", "bfs", "dfs", "random", "learned"] | None
    """The order of exploration. If one is given, no symbolic engine runs."""
    guide: Guide | None
    """A function that scores a `Successor`, or the path of a learned guide. It takes the place of `explore`."""
    seed: int | None
    disable: Iterable[str] | str | None
    """Techniques to do without, as `otf-synth --help` names them."""
