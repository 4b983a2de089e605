"""Judging recorded runs."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native, display
from .errors import LimitError
from .findings import Breach, Clause, Run, breaches_from, clause_table, run_from
from .options import Options, Unpack
from .specification import prepare


@dataclass(frozen=True)
class RequirementStatus:
    """A requirement, and what a run does to it."""

    clause: Clause
    is_assumption: bool
    status: str
    """`"broken"`, `"open"` or `"not broken"`. The other attributes are None unless it is broken."""
    step: int | None
    place: str | None
    """The line or the time of that step in the trace, in words."""
    run: Run | None
    """The steps round that one."""
    first_step: int | None
    """The step of the first of those."""


@dataclass(frozen=True)
class Untriggered:
    """An implication whose left side never held where it counted."""

    implication: Clause
    cases: int
    """How often the specification has it, as under a quantifier."""
    untriggered_cases: int


@dataclass(frozen=True)
class Judgement:
    """The result of `check`. It is true if the run is known to break no guarantee."""

    passed: bool | None
    """None if a limit stopped the work."""
    limit: str | None = None
    steps: int = 0
    broken: tuple[Breach, ...] = ()
    """The guarantees that the run breaks."""
    requirements: tuple[RequirementStatus, ...] = ()
    untriggered: tuple[Untriggered, ...] = ()
    _text: str = field(default="UNKNOWN\n", repr=False)

    def __bool__(self) -> bool:
        return self.passed is True

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        def remark(requirement: RequirementStatus) -> str:
            return requirement.status if requirement.step is None else f"broken at step {requirement.step}"

        findings = [(requirement.clause, remark(requirement)) for requirement in self.requirements]
        findings += [(found.implication, "never triggered") for found in self.untriggered]
        return display.paragraph(". ".join(self._text.splitlines()[:2])) + clause_table(findings)


def _recording(trace: str | bytes | os.PathLike[str] | Iterable[Mapping[str, object]]) -> bytes | Path:
    if isinstance(trace, bytes):
        return trace
    if isinstance(trace, str) and "\n" in trace:
        return trace.encode()
    if isinstance(trace, (str, os.PathLike)):
        return Path(trace)
    rows = list(trace)
    text = io.StringIO()
    writer = csv.DictWriter(text, dict.fromkeys(name for row in rows for name in row))
    writer.writeheader()
    writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode()


def _cell(value: object, *, is_element: bool = False) -> str:
    if isinstance(value, str):
        return f'"{value}"' if is_element else value
    if isinstance(value, Iterable):
        return f"[{','.join(_cell(element, is_element=True) for element in value)}]"
    return str(value)


def _status(found: dict[str, Any]) -> RequirementStatus:
    return RequirementStatus(**found | {"clause": Clause(**found["clause"]), "run": run_from(found["run"])})


def check(
    spec: object,
    trace: str | bytes | os.PathLike[str] | Iterable[Mapping[str, object]],
    *,
    clock: str | None = None,
    reset: str | None = None,
    **options: Unpack[Options],
) -> Judgement:
    """Say of each requirement whether a recorded run breaks it.

    `trace` is the path or the contents of a CSV or VCD file, or a dict of values for each step. `clock` and `reset`
    name the wires that a waveform is sampled by. A trace that cannot be read raises `InputError`.
    """
    try:
        native, search = prepare(spec, options)
        found = json.loads(_native.check(native, _recording(trace), clock, reset, search))
    except LimitError as error:
        return Judgement(None, error.limit)
    untriggered = (each | {"implication": Clause(**each["implication"])} for each in found["untriggered"])
    return Judgement(
        passed=not found["broken"],
        steps=found["steps"],
        broken=breaches_from(found["broken"]),
        requirements=tuple(map(_status, found["requirements"])),
        untriggered=tuple(Untriggered(**each) for each in untriggered),
        _text=f"{found['verdict']}\n{found['text']}",
    )
