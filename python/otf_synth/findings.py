"""What `explain` and `verify` find. `str` gives what the command line prints."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from . import display

_Steps = tuple[dict[str, Any], ...]

_FLAWS = {
    "contradictory": "no run keeps these assumptions",
    "must break": "the system wins only by breaking one of these",
    "can break": "the system can break one of these in every play",
}


@dataclass(frozen=True)
class Clause:
    """One conjunct of an assumption or a guarantee."""

    line: int
    text: str
    meaning: str | None = None
    """The formula that it stands for here, if the text alone does not say it."""
    name: str | None = None
    """The name of its requirement."""
    file: str | None = None
    """The file that has it, if that is an included one."""


@dataclass(frozen=True)
class Breach:
    """A clause that a run violates."""

    clause: Clause
    step: int | None
    """If it is a rule for every step: the first step at which it fails."""


@dataclass(frozen=True)
class Run:
    """A run, as far as the signals go that have a part in it."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    steps: tuple[dict[str, Any], ...]
    loop_start: int | None
    """The steps from this one on repeat for ever. A finite trace has none, and nor has the start of a run."""
    _text: str = field(repr=False)
    values: tuple[dict[str, Any], ...] = ()
    """The same as `steps`, except that each bus of TLSF is one value."""

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        def mark(step: int) -> str:
            if self.loop_start is None:
                return "the last step" if step + 1 == len(self.steps) else ""
            return "repeats for ever" if step >= self.loop_start else ""

        def cell(value: object) -> object:
            return int(value) if isinstance(value, bool) else value

        steps = self.values or self.steps
        rows = ([at, *map(cell, step.values()), mark(at)] for at, step in enumerate(steps))
        return display.table(["step", *steps[0], ""], rows)


@dataclass(frozen=True)
class Suggestion:
    """One change that has been checked to make a specification realizable."""

    kind: str
    """`"assume"`, `"parameter"` or `"bound"`."""
    formula: str | None = None
    """An assumption to add, in LTL."""
    statement: str | None = None
    """The same, as the language of the specification says it."""
    name: str | None = None
    """A parameter to change."""
    clause: Clause | None = None
    """The clause that has a bound to change."""
    old: int | None = None
    """The value that the parameter or the bound has."""
    value: int | None = None
    """The nearest that was found to work."""
    _text: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Blocking:
    """A warning that a controller can keep the environment from meeting its assumptions, or may."""

    kind: str
    """`"none exists"` or `"none found"`, said of a controller that never blocks; `"blocks"` if none was looked for;
    or `"unchecked"` if the check did not finish."""
    assumptions: tuple[Clause, ...]
    """An assumption that is blocked. If the check did not finish, all that might be."""
    run: Run | None
    """The first steps of a run. With the last of them the environment has lost its chance."""
    _text: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Explanation:
    """Why a specification is unrealizable, or what a realizable one does not need."""

    realizable: bool | None
    """None if a limit struck before the verdict."""
    limit: str | None
    """`"time"` or `"memory"`, if that cut the search short."""
    assumptions: tuple[Clause, ...] = ()
    guarantees: tuple[Clause, ...] = ()
    conflict: tuple[Clause, ...] = ()
    """Guarantees that no controller meets. Without a `limit`, none of them can go."""
    spare: tuple[Clause, ...] = ()
    """Assumptions that are not needed, and can all go together."""
    play: Run | None = None
    """A play that the environment wins."""
    broken: tuple[Breach, ...] = ()
    """The guarantees that the play breaks."""
    has_mealy_controller: bool = False
    """Whether it is only Moore semantics that leave no controller."""
    flaw: str | None = None
    """What is wrong with the `flawed` assumptions: `"contradictory"`, `"must break"` or `"can break"`."""
    flawed: tuple[Clause, ...] = ()
    _text: str = field(default="UNKNOWN\n", repr=False)
    ignored: tuple[Clause, ...] = ()
    """Guarantees outside the conflict that the play does not try to keep, and can be seen to break."""
    suggestions: tuple[Suggestion, ...] = ()
    """Up to three changes, each of which makes an unrealizable specification realizable."""
    is_contradictory: bool = False
    """Whether it is known that no run meets the assumptions and all the guarantees, whatever its inputs."""

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        verdict, _, rest = self._text.partition("\n\n")
        parts = [display.paragraph(verdict.strip() + "".join(f". {line}" for line in rest.splitlines()[:1]))]
        findings = [(clause, self._role(clause)) for clause in self.conflict]
        findings += [(clause, "not needed") for clause in self.spare]
        findings += [(clause, _FLAWS[self.flaw]) for clause in self.flawed if self.flaw]
        if findings:
            parts.append(clause_table(findings))
        if self.has_mealy_controller:
            parts.append(display.paragraph("A Mealy controller exists."))
        if self.limit:
            parts.append(display.paragraph(f"The limit on {self.limit} cut the search short."))
        if self.play:
            parts += [display.paragraph("The environment wins this play:"), self.play._repr_html_()]
        if self.suggestions:
            parts.append(display.table(["each of these is a cure"], ([str(cure)] for cure in self.suggestions)))
        return "".join(parts)

    def _role(self, clause: Clause) -> str:
        return next((_failure(breach) for breach in self.broken if breach.clause == clause), "")


@dataclass(frozen=True)
class Verification:
    """The result of model-checking a circuit. It is true if the circuit is known to be correct."""

    correct: bool | None
    """None if a limit stopped the check."""
    limit: str | None = None
    cause: str | None = None
    """What is wrong."""
    run: Run | None = None
    """A run that the circuit loses, unless its fault is to read a step in which it moves first."""
    broken: tuple[Breach, ...] = ()
    """The guarantees that a controller breaks in that run."""
    _text: str = field(default="", repr=False)
    blocking: Blocking | None = None
    """For a correct controller: a warning if it blocks the environment, or if the check of that did not finish."""

    def __bool__(self) -> bool:
        return self.correct is True

    def __str__(self) -> str:
        return self._text or ("VERIFIED\n" if self.correct else "UNKNOWN\n")

    def _repr_html_(self) -> str:
        parts = [display.paragraph(self.cause or str(self))]
        if self.blocking:
            parts.append(display.paragraph(f"Warning: {self.blocking}"))
        if self.run:
            parts.append(self.run._repr_html_())
        if self.broken:
            parts.append(clause_table([(breach.clause, _failure(breach)) for breach in self.broken]))
        return "".join(parts)


def _failure(breach: Breach) -> str:
    return "broken in the play" if breach.step is None else f"broken at step {breach.step}"


def clause_table(findings: list[tuple[Clause, str]]) -> str:
    def text(clause: Clause) -> str:
        return (f"{clause.name}: " if clause.name else "") + (clause.meaning or clause.text)

    rows = ([clause.line, text(clause), remark] for clause, remark in findings)
    return display.table(["line", "clause", ""], rows)


def breaches_from(found: list[dict[str, Any]]) -> tuple[Breach, ...]:
    return tuple(Breach(Clause(**breach["clause"]), breach["step"]) for breach in found)


def run_from(found: dict[str, Any] | None) -> Run | None:
    if found is None:
        return None

    def table(inputs: str, outputs: str, rows: str) -> tuple[tuple[str, ...], tuple[str, ...], _Steps]:
        steps = tuple(dict(zip(found[inputs] + found[outputs], row, strict=True)) for row in found[rows])
        return tuple(found[inputs]), tuple(found[outputs]), steps

    of_variables = table("input_variables", "output_variables", "values")
    inputs, outputs, steps = table("inputs", "outputs", "steps") if found["is_boolean"] else of_variables
    return Run(inputs, outputs, steps, found["loop_start"], found["text"], values=of_variables[2])


def _suggestion(found: dict[str, Any]) -> Suggestion:
    clause = found.get("clause")
    fields = {key: value for key, value in found.items() if key not in ("clause", "text")}
    return Suggestion(**fields, clause=clause and Clause(**clause), _text=found["text"].strip())


def blocking_from(found: dict[str, Any] | None) -> Blocking | None:
    if found is None:
        return None
    assumptions = tuple(Clause(**clause) for clause in found["assumptions"])
    return Blocking(found["kind"], assumptions, run_from(found["run"]), found["text"])


def explanation_from(found: dict[str, Any]) -> Explanation:
    lists = ("assumptions", "guarantees", "conflict", "spare", "flawed", "ignored")
    clauses: dict[str, Any] = {name: tuple(Clause(**clause) for clause in found[name]) for name in lists}
    return Explanation(
        realizable=found["verdict"] == "REALIZABLE",
        limit=found["limit"],
        play=run_from(found["play"]),
        broken=breaches_from(found["broken"]),
        has_mealy_controller=found["has_mealy_controller"],
        is_contradictory=found["is_contradictory"],
        flaw=found["flaw"],
        suggestions=tuple(_suggestion(suggestion) for suggestion in found["suggestions"]),
        _text=found["text"],
        **clauses,
    )


def verification_from(found: dict[str, Any]) -> Verification:
    if found["verdict"] == "VERIFIED":
        return Verification(True, blocking=blocking_from(found["blocking"]))
    run = run_from(found["run"])
    return Verification(
        False, cause=found["cause"], run=run, broken=breaches_from(found["broken"]), _text=found["text"]
    )
