"""The tables and the plot of `benchmark.py`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure

OURS = "otf-synth"
PEER = "ltlsynt"
# Shorter runs mostly measure how fast a process starts.
HARD_SECONDS = 1


@dataclass(frozen=True)
class Run:
    name: str
    family: str
    tool: str
    outcome: str
    seconds: float
    size: int | None
    """The latches and gates of its circuit."""

    @property
    def is_solved(self) -> bool:
        return self.outcome.endswith("REALIZABLE")


Results = list[dict[str, Run]]
"""For each instance, the run of each tool."""


def solved_by_both(results: Results) -> list[tuple[Run, Run]]:
    pairs = ((runs[OURS], runs[PEER]) for runs in results if PEER in runs)
    return [(ours, peer) for ours, peer in pairs if ours.is_solved and peer.is_solved]


def contradictions(results: Results) -> list[str]:
    return [ours.name for ours, peer in solved_by_both(results) if ours.outcome != peer.outcome]


def _row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def _families(results: Results, tools: list[str]) -> list[str]:
    def counts(name: str, some: Results) -> str:
        return _row([name, len(some), *(sum(runs[tool].is_solved for runs in some) for tool in tools)])

    header = ["family", "of", *tools]
    lines = [_row(header), _row(["---"] * len(header))]
    for family in sorted({runs[OURS].family for runs in results}):
        lines.append(counts(family, [runs for runs in results if runs[OURS].family == family]))
    return [*lines, counts("**all**", results)]


def _ratios(results: Results) -> list[str]:
    pairs = solved_by_both(results)
    speed = [(peer.seconds / ours.seconds, peer.seconds) for ours, peer in pairs]
    # One is added, since a circuit may be empty.
    sizes = [(b.size + 1) / (a.size + 1) for a, b in pairs if a.size is not None and b.size is not None]
    rows = {
        "time, where both solve": [ratio for ratio, _ in speed],
        f"time, where ltlsynt also takes {HARD_SECONDS} s or more": [it for it, time in speed if time >= HARD_SECONDS],
        "circuit size": sizes,
    }
    lines = [_row([name, len(ratios), f"{geometric_mean(ratios):.1f}"]) for name, ratios in rows.items() if ratios]
    header = [_row(["ltlsynt's over ours", "instances", "geometric mean"]), _row(["---"] * 3)]
    return ["", *header, *lines] if lines else []


def tables(results: Results, limit: float) -> str:
    tools = list(results[0])
    lines = [f"Instances solved within {limit:g} s:", "", *_families(results, tools), *_ratios(results), ""]
    for tool in tools:
        runs = [each[tool] for each in results]
        seconds = sum(run.seconds for run in runs if run.is_solved)
        misses = [run.outcome.lower() for run in runs if not run.is_solved]
        causes = ", ".join(f"{misses.count(cause)} {cause}" for cause in sorted(set(misses))) or "none"
        lines.append(f"{tool} takes {seconds:.0f} s for those that it solves. Unsolved: {causes}.")
    if PEER in tools:
        lines.append(f"Contradictions: {', '.join(contradictions(results)) or 'none'}.")
    return "\n".join(lines) + "\n"


def plot(results: Results, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for tool in results[0]:
        seconds = sorted(runs[tool].seconds for runs in results if runs[tool].is_solved)
        axes.plot(range(1, len(seconds) + 1), seconds, label=f"{tool} ({len(seconds)})")
    axes.set(xlabel="instances solved, each within that time", ylabel="seconds", yscale="log")
    axes.grid(alpha=0.2)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(path, metadata={"Date": None})
