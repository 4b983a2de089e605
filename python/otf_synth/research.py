"""Measuring orders of exploration, and drawing one run."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from .errors import TooLargeError
from .guides import Guide, native_guide
from .options import Options, Reading, Unpack
from .specification import Specification, prepare

_SECONDS_PER_RUN = 10
_FRAME_HEIGHT = 700


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`. Its `str` is the report that `otf-synth compare` prints."""

    rows: list[dict[str, Any]] = field(repr=False)
    """One for each specification, order and seed, with the keys of a results file."""
    text: str = field(repr=False)
    html: str = field(repr=False)
    """The report as one self-contained page, with plots and sortable tables."""
    csv: str = field(repr=False)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        return f'<iframe srcdoc="{html.escape(self.html)}" width="100%" height="{_FRAME_HEIGHT}"></iframe>'


@dataclass(frozen=True)
class Fragment:
    """The result of `explore`: a picture of the states that were expanded, against the rest of the game."""

    realizable: bool
    summary: str
    svg: str = field(repr=False)
    dot: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def _reading(spec: object, options: Mapping[str, Any]) -> dict[str, Any]:
    """As on the command line, an LTL file takes the `.part` file beside it in the place of any lists."""
    reading = {key: value for key, value in options.items() if key in Reading.__annotations__}
    if isinstance(spec, str | os.PathLike) and str(spec).endswith((".ltl", ".ltlf")):
        partition = Path(spec).with_suffix(".part")
        if partition.is_file():
            return reading | {"inputs": None, "outputs": None, "part_file": partition}
    return {} if isinstance(spec, Specification) else reading


def compare(
    specs: Mapping[str, object] | Iterable[object],
    *,
    orders: Iterable[str] = ("trueness",),
    guides: Mapping[str, Guide] | None = None,
    **options: Unpack[Options],
) -> Comparison:
    """Solve each specification under each order and each guide, and count the states of its full game.

    Args:
        specs: specifications, or what they are made from, perhaps by their names.
        orders: built-in ones, of `"trueness"`, `"learned"`, `"bfs"`, `"dfs"` and `"random"`.
        guides: scoring functions or the paths of learned guides, by the names that their rows get.
        options: how to read those that are not read yet, and the limits of each run. `timeout` is 10 by default.

    Each run has one thread and no symbolic engine. A limit gives a row without a verdict.
    """
    if "guide" in options or "explore" in options:
        raise TypeError("compare takes `guides` and `orders`, and no `guide` or `explore`")
    if isinstance(specs, str | os.PathLike | Specification):
        specs = [specs]
    if not isinstance(specs, Mapping):
        numbered = enumerate(specs, 1)
        specs = {f"specification {at}" if isinstance(it, Specification) else str(it): it for at, it in numbered}
    read = [(str(name), prepare(spec, _reading(spec, options))[0]) for name, spec in specs.items()]
    scorers = [(name, native_guide(guide)) for name, guide in (guides or {}).items()]
    search = {key: value for key, value in options.items() if key not in Reading.__annotations__}
    if search.get("timeout") is None:
        search["timeout"] = _SECONDS_PER_RUN
    built_in = orders.split(",") if isinstance(orders, str) else list(orders)
    return Comparison(**json.loads(_native.compare(read, built_in, scorers, search)))


def explore(spec: object, **options: Unpack[Options]) -> Fragment:
    """Solve a small game and draw what was expanded. Raises `TooLargeError` if that is too much to draw."""
    try:
        return Fragment(*_native.explore(*prepare(spec, options)))
    except TooLargeError:
        raise TooLargeError("the explored part of the game is too large to draw") from None
