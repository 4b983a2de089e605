"""Synthesising, explaining, verifying and converting.

Each takes a `Specification`, or what one is made from. `otf_synth.options.Options` has the keywords that they share.
"""

from __future__ import annotations

import json
import os
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from . import _native, display
from .controller import Controller
from .errors import InputError, LimitError
from .findings import Blocking, Explanation, Verification, blocking_from, explanation_from, verification_from
from .options import Options, Unpack
from .specification import prepare, warn_of


@dataclass(frozen=True)
class Result:
    """The result of `synthesise`. It is true if the specification is known to be realizable."""

    realizable: bool | None
    """None if a limit stopped the work."""
    limit: str | None
    """`"time"` or `"memory"`, in that case."""
    controller: Controller | None
    """The controller, or the environment's counter-strategy."""
    statistics: dict[str, Any] = field(repr=False)
    """What it took, with the keys of `otf-synth --stats-json`."""
    blocking: Blocking | None = None
    """A warning if the controller blocks the environment, or if the check of that did not finish."""

    @property
    def verdict(self) -> str:
        """The word that the command line prints."""
        return {True: "REALIZABLE", False: "UNREALIZABLE", None: "UNKNOWN"}[self.realizable]

    @property
    def explored_fraction(self) -> float | None:
        """The share of the whole game that was expanded, if `full_size` was asked for and no limit stopped that."""
        return self.statistics.get("explored_fraction")

    def __bool__(self) -> bool:
        return self.realizable is True

    def _repr_html_(self) -> str:
        warning = display.paragraph(f"Warning: {self.blocking}") if self.blocking else ""
        return display.paragraph(self.verdict) + warning + (self.controller._repr_html_() if self.controller else "")


def synthesise(
    spec: object,
    *,
    controller: bool = True,
    effort: Literal["fast", "normal", "best"] = "normal",
    cooperation: bool = True,
    verify: bool = False,
    listable: bool = True,
    full_size: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Decide whether a controller exists, and build it or the environment's counter-strategy.

    Args:
        spec: a formula, a TLSF text or a path; see `Specification`.
        controller: whether to build the circuit, besides giving the verdict.
        effort: how hard to try for a circuit that is small and does not block the environment.
        cooperation: whether to check that it does not block, and to look for another if it does.
        verify: whether to model-check it.
        listable: whether few states matter, for HOA and pictures. Without it wide specifications are quicker.
        full_size: afterwards build the whole game, for the explored fraction. No symbolic engine runs.
        options: `inputs`, `outputs`, `part_file`, `parameters`, `semantics`, `finite`, `language`, `prefer`,
            `timeout`, `memory`, `threads`, `engine`, `explore`, `guide`, `seed` and `disable`.

    A limit is no error: the result then has no verdict. Bad input raises `InputError`.
    """
    started = time.monotonic()
    wishes = {
        "controller": controller,
        "effort": effort,
        "cooperation": cooperation,
        "verify": verify,
        "listable": listable,
    }
    try:
        native, search = prepare(spec, options)
        if full_size:
            search["explore"] = search.get("explore") or "trueness"
        facts, circuit = _native.synthesise(native, search | wishes)
    except LimitError as error:
        return Result(None, error.limit, None, json.loads(_native.empty_statistics()))
    found = json.loads(facts)
    found["blocking"] = blocking_from(found["blocking"])
    result = Result(**found, controller=circuit and Controller(circuit))
    if full_size:
        if search.get("timeout") is not None:
            search["timeout"] = max(0, search["timeout"] - (time.monotonic() - started))
        result.statistics.update(_fractions(result.statistics["states_expanded"], *_native.full_size(native, search)))
    return result


synthesize = synthesise


def _fractions(expanded: int, states: int, is_complete: bool) -> dict[str, float | None]:
    fraction = expanded / max(1, states)
    return {
        "full_states": states if is_complete else None,
        "explored_fraction": fraction if is_complete else None,
        "full_states_at_least": None if is_complete else states,
        "explored_fraction_at_most": None if is_complete else fraction,
    }


def explain(spec: object, **options: Unpack[Options]) -> Explanation:
    """Find the guarantees that conflict, a play that shows it and cures, or the assumptions that are not needed."""
    try:
        return explanation_from(json.loads(_native.explain(*prepare(spec, options))))
    except LimitError as error:
        return Explanation(None, error.limit)


def _aiger(circuit: Controller | str | bytes | os.PathLike[str]) -> tuple[str, bytes]:
    """The name and the contents of an AIGER file."""
    if isinstance(circuit, Controller):
        verdict = "UNREALIZABLE" if circuit.is_counter_strategy else "REALIZABLE"
        return "<circuit>", f"{verdict}\n{circuit.export('aag')}".encode()
    if isinstance(circuit, bytes):
        return "<circuit>", circuit
    if isinstance(circuit, str) and "\n" in circuit:
        return "<circuit>", circuit.encode()
    name = os.fspath(circuit)
    try:
        return name, Path(name).read_bytes()
    except OSError as error:
        cause = f"cannot be read: {error.strerror}"
        raise InputError(f"{name}: {cause}", name, None, cause) from error


def verify(
    spec: object,
    circuit: Controller | str | bytes | os.PathLike[str],
    *,
    cooperation: bool = True,
    effort: Literal["fast", "normal", "best"] = "normal",
    **options: Unpack[Options],
) -> Verification:
    """Model-check a circuit against a specification: a `Controller`, the contents of an AIGER file, or its path.

    With `cooperation`, a correct controller is also checked for blocking the environment, as far as `effort` allows.
    """
    try:
        native, search = prepare(spec, options)
        wishes = {"cooperation": cooperation, "effort": effort}
        controller = _native.Controller(native, *_aiger(circuit))
        warn_of(controller.warnings())
        found = _native.verify(controller, search | wishes)
    except LimitError as error:
        return Verification(None, error.limit)
    return verification_from(json.loads(found))


def convert(spec: object, to: Literal["ltl", "part", "hoa", "pgsolver"], **options: Unpack[Options]) -> str:
    """The formula, the signals, the parity automaton or the parity game. A limit raises `LimitError`."""
    native, search = prepare(spec, options)
    return _native.convert(native, to, search)
