"""Pack the competition entry, unpack it elsewhere, and run every executable in it."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, otf, tally

REALIZABLE = ROOT / "specs/round_robin.tlsf"
UNREALIZABLE = "INFO { SEMANTICS: Moore } MAIN { INPUTS { a } OUTPUTS { x } ASSERT { a <-> x } }"
GAME = 'HOA: v1 Start: 0 AP: 1 "x" controllable-AP: 0 Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {0} --END--'
FINITE = "INFO { SEMANTICS: Finite,Moore } MAIN { OUTPUTS { x } GUARANTEE { X false } }"


def check(folder: Path) -> Iterator[tuple[str, bool]]:
    subprocess.run([ROOT / "syntcomp/pack.sh", folder / "entry.tar.gz"], check=True)
    subprocess.run(["tar", "-xzf", "entry.tar.gz"], cwd=folder, check=True)
    (folder / "no ending").write_text(UNREALIZABLE)
    (folder / "finite").write_text(FINITE)
    finite = subprocess.check_output([folder / "bin/synthesis-parallel", folder / "finite"], text=True)
    yield "finite traces", finite.startswith("REALIZABLE") and finite.endswith("o1 __seqdone__\n")
    (folder / "game").write_text(GAME)
    game = subprocess.check_output([folder / "bin/synthesis-sequential", folder / "game"], text=True)
    yield "a parity game", game == "REALIZABLE\naag 0 0 0 1 0\n1\no0 x\n"
    executables = [*folder.glob("bin/*-sequential"), *folder.glob("bin/*-parallel")]
    yield "four configurations, each with a StarExec link", len(executables) == 8 and (folder / "Dockerfile").exists()
    yield "the licence", "Apache License" in (folder / "license.txt").read_text()
    yield "the readme", "starexec_run_default" in (folder / "readme.txt").read_text()
    # The build folder is kept, so that the dependencies are compiled only once.
    build = ["cargo", "check", "--quiet", "--locked", "--all-targets", "--target-dir", str(ROOT / "target/entry")]
    yield "the source builds", subprocess.run(build, cwd=folder / "source", check=False).returncode == 0
    for executable in [*executables, folder / "bin/starexec_run_default"]:
        won, lost = (
            subprocess.check_output([executable, spec], text=True) for spec in (REALIZABLE, folder / "no ending")
        )
        if "realizability" not in executable.name:
            good = won.endswith("o2 grant_2\n") and otf("verify", REALIZABLE, "-", stdin=won).startswith("VERIFIED")
        else:
            good = won == "REALIZABLE\n"
        yield executable.name, good and lost == "UNREALIZABLE\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(suffix=" with spaces") as scratch:
        sys.exit(tally(check(Path(scratch))))
