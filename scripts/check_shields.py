"""Run shields and monitors as Python, C, C++ and Verilog, step for step against each other."""

from __future__ import annotations

import random
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from check_typed_code import STEPS, Variable, check_compiled, check_verilog, ports_of
from harness import otf, tally

SPEC = """
input wish: {STAY, UP, DOWN}
input limit: -3..4
input calls[2]
output floor: -3..5
output lamps[2]: {DARK, DIM, BRIGHT}
output door
assume steady: G(limit = 4 & wish = UP & calls[0] & calls[1] -> X wish != DOWN)
guarantee smooth: G abs(next(floor) - floor) <= 1
guarantee low: G(floor > limit -> F[0:9] (floor <= limit | floor = -3))
guarantee lit: forall i in 0..1: G(calls[i] -> X lamps[i] != DARK)
guarantee shut: G(door -> wish = STAY & next(floor) = floor & lamps[0] != lamps[1])
"""


def generate(command: str, folder: Path) -> Any:  # noqa: ANN401
    for file in ("unit.h", "unit.py", "unit.v"):
        otf(command, folder / "spec.ltl", "--name=unit", "-O", folder / file)
    return runpy.run_path(str(folder / "unit.py"))[command.capitalize()]()


def draw(variables: list[Variable]) -> dict[str, Any]:
    return {variable.name: variable.draw(variable.sizes) for variable in variables}


def codes(variables: list[Variable], results: list[dict[str, Any]]) -> list[str]:
    return [str(code) for result in results for each in variables for code in each.codes(result[each.name])]


def check_shield(folder: Path) -> Iterator[tuple[str, bool]]:
    shield = generate("shield", folder)
    reads, drives = ports_of(shield)
    steps = [(draw(reads), draw(drives)) for _ in range(STEPS)]
    results = []
    for inputs, proposed in steps:
        taken = shield.step(inputs, proposed)
        results.append(taken | {"allowed": taken == proposed, "assumption_broken": shield.assumption_broken})
    yield "shield: some steps are repaired", 0 < sum(result["allowed"] for result in results) < STEPS
    yield "shield: mypy", subprocess.run(["mypy", "--strict", "unit.py"], cwd=folder).returncode == 0
    both = [inputs | proposed for inputs, proposed in steps]
    yield from check_compiled("shield", folder, (reads, drives), both, codes(drives, results))

    proposals = [replace(variable, name=f"proposed_{variable.name}") for variable in drives]
    driven = drives + [Variable(name, (False, True), ()) for name in ("allowed", "assumption_broken")]
    wired = [step | {f"proposed_{name}": value for name, value in step.items()} for step in both]
    yield from check_verilog("shield", folder, (reads + proposals, driven), wired, codes(driven, results))


def check_monitor(folder: Path) -> Iterator[tuple[str, bool]]:
    monitor = generate("monitor", folder)
    reads, flags = ports_of(monitor)
    steps = [draw(reads) for _ in range(STEPS)]
    expected = codes(flags, [monitor.step(step) for step in steps])
    yield "monitor: some flags rise", set(expected) == {"0", "1"}
    yield from check_compiled("monitor", folder, (reads, flags), steps, expected)
    yield from check_verilog("monitor", folder, (reads, flags), steps, expected)


if __name__ == "__main__":
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "spec.ltl").write_text(SPEC)
        sys.exit(tally([*check_shield(scratch), *check_monitor(scratch)]))
