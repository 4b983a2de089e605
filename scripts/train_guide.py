"""Remake the guide of `--explore learned` from a checkout of the public benchmarks, or test how it carries over.

By default it learns from all families and replaces `src/engine/guide.json`. With `--hold-out` it replaces nothing: it
learns from the families that do not match and measures on those that do, and then the other way round.
"""

from __future__ import annotations

import argparse
import json
import re
import shlex
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from statistics import geometric_mean

from harness import BINARY, ROOT
from instances import Instance, instances

# No family may drown the others.
MOST_PER_FAMILY = 30
# Longer games make learning slow.
MOST_WORK = 3
# A guide is measured on the games where trueness expands this many states, within this many seconds.
LEAST_STATES = 100
SECONDS = 1
# A guide gets this many times as long before its game counts as lost.
PATIENCE = 3
# It keeps the order of trueness, and so shows what looking ahead does by itself.
IDLE_GUIDE = {"version": 1, "look_ahead": 3, "first_mover": {}, "second_mover": {}}


@dataclass(frozen=True)
class Effort:
    states: int
    seconds: float


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--hold-out", metavar="REGEX", type=re.compile, help="the families of one half")
    parser.add_argument("--flags", action="append", help="flags for `otf-synth learn`; repeat it to try several sets")
    parser.add_argument("--jobs", type=int, default=1)
    return parser.parse_args()


def thinned(chosen: list[Instance]) -> list[Instance]:
    """Evenly spaced instances of each family."""
    kept = []
    for _, group in groupby(sorted(chosen, key=lambda it: (it.family, it.name)), lambda it: it.family):
        members = list(group)
        count = min(MOST_PER_FAMILY, len(members))
        kept += [members[at * len(members) // count] for at in range(count)]
    return kept


def learn(training: list[Instance], flags: str, guide: Path, jobs: int) -> None:
    files = [instance.path for instance in thinned(training)]
    limits = [f"--jobs={jobs}", f"--max-work={MOST_WORK}"]
    subprocess.run([BINARY, "learn", *files, "-O", guide, *limits, *shlex.split(flags)], check=True)


def effort(instance: Instance, order: str, seconds: float) -> Effort | None:
    flags = ["-r", order, "--threads=1", f"--timeout={seconds}", "--stats-json=-"]
    done = subprocess.run([BINARY, instance.path, *flags], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        return None
    statistics = json.loads(done.stdout.partition("\n")[2])
    return Effort(statistics["states_expanded"], statistics["seconds"]["total"])


def is_large(instance: Instance) -> bool:
    found = effort(instance, "--explore=trueness", SECONDS)
    return found is not None and found.states >= LEAST_STATES


def ratios(instance: Instance, guide: Path) -> tuple[float, float] | None:
    """The guide's states and time over those of trueness, unless it loses the game."""
    plain, guided = (effort(instance, it, PATIENCE * SECONDS) for it in ("--explore=trueness", f"--guide={guide}"))
    return (max(1, guided.states) / plain.states, guided.seconds / plain.seconds) if plain and guided else None


def row(name: str, measured: list[tuple[float, float] | None]) -> str:
    solved = [pair for pair in measured if pair]
    states, time = (f"{geometric_mean(column):.2f}" for column in zip(*solved, strict=True))
    return f"| {name} | {len(measured)} | {len(measured) - len(solved)} | {states} | {time} |"


def cross_validate(everything: list[Instance], settings: argparse.Namespace, guide: Path) -> None:
    def is_in_half(instance: Instance) -> bool:
        return bool(settings.hold_out.search(instance.family))

    with ThreadPoolExecutor(settings.jobs) as pool:
        large = [it for it, counts in zip(everything, pool.map(is_large, everything), strict=True) if counts]
        print("| guide | games | lost | states | time |\n| --- | --- | --- | --- | --- |")
        guide.write_text(json.dumps(IDLE_GUIDE))
        print(row("no weights", list(pool.map(lambda it: ratios(it, guide), large))), flush=True)
        for flags in settings.flags or [""]:
            measured: list[tuple[float, float] | None] = []
            for half in (True, False):
                learn([it for it in everything if is_in_half(it) != half], flags, guide, settings.jobs)
                measured += pool.map(lambda it: ratios(it, guide), [it for it in large if is_in_half(it) == half])
            print(row(flags or "all features", measured), flush=True)


if __name__ == "__main__":
    options = arguments()
    with tempfile.TemporaryDirectory() as scratch:
        found = instances(options.checkout, Path(scratch))
        if options.hold_out:
            cross_validate(found, options, Path(scratch, "guide.json"))
        else:
            learn(found, " ".join(options.flags or []), ROOT / "src/engine/guide.json", options.jobs)
