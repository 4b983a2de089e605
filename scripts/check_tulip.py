"""TuLiP, unchanged, synthesises through a link called `slugs`, and runs the machine."""

from __future__ import annotations

import os
import random
import sys
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from tulip import spec, synth

from harness import BINARY, tally

STEPS = 200


def install(folder: Path) -> None:
    """Lay out the two files that TuLiP looks for, as docs/stand-ins.md does."""
    compiler = folder / "tools/StructuredSlugsParser/compiler.py"
    compiler.parent.mkdir(parents=True)
    compiler.write_text("import sys; print(open(sys.argv[1]).read())\n")
    (folder / "src").mkdir()
    (folder / "src/slugs").symlink_to(BINARY)
    os.environ["PATH"] = os.pathsep.join([str(folder / "src"), str(Path(sys.executable).parent), os.environ["PATH"]])


def corridor(goals: list[str]) -> spec.GRSpec:
    """A robot in a corridor, which has to stand still while an alarm rings."""
    moves = [f"(place = {at}) -> ((place' >= {max(at - 1, 0)}) && (place' <= {at + 1}))" for at in range(5)]
    stands = [f"((place = {at}) && alarm') -> (place' = {at})" for at in range(5)]
    game = spec.GRSpec(
        env_vars={"alarm": "boolean"},
        sys_vars={"place": (0, 4)},
        env_init=["!alarm"],
        sys_init=["place = 2"],
        sys_safety=moves + stands,
        env_prog=goals,
        sys_prog=["place = 0", "place = 4"],
    )
    game.moore = game.plus_one = False
    game.qinit = r"\A \E"
    return game


def check() -> Iterator[tuple[str, bool]]:
    yield "an alarm that never ends stops the robot", synth.synthesize(corridor([]), solver="slugs") is None
    machine = synth.synthesize(corridor(["!alarm"]), solver="slugs")
    alarms = [False, *(random.random() < 0.3 for _ in range(STEPS))]
    _, outputs = machine.run(from_state="Sinit", input_sequences={"alarm": alarms})
    places = outputs["place"]
    steps = [abs(after - before) for before, after in pairwise(places)]
    yield "it starts in the middle", places[0] == 2
    yield "it keeps its rules", all(step <= 1 - alarm for step, alarm in zip(steps, alarms[1:], strict=True))
    yield "it patrols", min(places.count(0), places.count(4)) > 5


if __name__ == "__main__":
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        install(Path(name))
        sys.exit(tally(check()))
