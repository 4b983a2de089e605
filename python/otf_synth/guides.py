"""Guides: functions that score the explorer's moves. It tries the one with the highest score first."""

from __future__ import annotations

import os
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, SupportsFloat, TypeAlias


@dataclass(frozen=True)
class MonitorLabel:
    """A monitor of a state. It follows some of the formula's liveness, and succeeds each time it has seen all of that."""

    waits_for: str
    """The formula that it waits for now."""
    trueness: float
    """That formula's trueness."""
    priority: int
    """The priority of a step in which it succeeds."""


@dataclass(frozen=True)
class Successor:
    """The state that a move leads to, with its semantic label.

    A move of the player who goes first in a step is shown by the answer to it that the guide scores highest.
    """

    master: str
    """The master formula: what the system still has to meet there. For a game in HOA, the state's name."""
    trueness: float
    """The master formula's trueness, from 0 to 1."""
    monitors: tuple[MonitorLabel, ...]
    """The one of the highest priority comes first."""
    priority: int
    """That of the step. The system wins a play if the greatest that recurs is odd."""
    mover: Literal["system", "environment"]
    depth: int
    """The steps from the initial state to the successor by this move."""
    is_known: bool
    """Whether the explorer has reached the successor before."""
    is_won: bool | None
    """Whether the mover wins from there, if that is settled."""
    rank: int
    """The move's place in the order of trueness, counted from 0."""


Guide: TypeAlias = Callable[[Successor], SupportsFloat] | str | os.PathLike[str]
"""A scoring function, or the path of a file that `otf-synth learn` has written."""


def native_guide(guide: Guide) -> object:
    """What the native half takes: a path, or a function from a successor's fields to a score or a complaint."""
    if not callable(guide):
        return guide

    def score(master: str, trueness: float, monitors: list[tuple[str, float, int]], *others: object) -> float | str:
        labels = tuple(MonitorLabel(*monitor) for monitor in monitors)
        successor = Successor(master, trueness, labels, *others)  # type: ignore[arg-type]
        try:
            answer = guide(successor)
            return float(answer) if isinstance(answer, SupportsFloat) else f"it returned {answer!r}, and no number"
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            return f"it raised {error!r} in {place.name} ({place.filename}, line {place.lineno})"

    return score
