"""Run `benchmark.py` on a small checkout, with our own stand-in in the place of ltlsynt."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import BINARY, ROOT, tally

MOORE = "INFO { SEMANTICS: Moore } MAIN { INPUTS { Ask[2] } OUTPUTS { x } ASSERT { Ask[1] <-> x } }"


def check(folder: Path) -> Iterator[tuple[str, bool]]:
    family = folder / "checkout/tlsf/arbiters/parametric"
    family.mkdir(parents=True)
    (family / "ring.tlsf").write_text((ROOT / "specs/round_robin.tlsf").read_text())
    (family / "ring.csv").write_text("n,status\n2,realizable\n4,realizable\n")
    (family.parent / "moore.tlsf").write_text(MOORE)
    peer = folder / "ltlsynt"
    environment = os.environ | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}
    command: list[str | Path] = [sys.executable, ROOT / "scripts/benchmark.py", "checkout", "--circuits"]

    peer.symlink_to(BINARY)
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    yield f"both solve all\n{done}", done.returncode == 0 and "| arbiters | 3 | 3 | 3 |" in done.stdout
    runs = [line.split("\t") for line in (folder / "results/runs.tsv").read_text().splitlines()]
    sizes = {name: size for name, _, tool, _, _, size in runs if tool == "otf-synth"}
    yield "the parameters are set", int(sizes["ring_pb_2_pe_"]) < int(sizes["ring_pb_4_pe_"])
    yield "the plot", "<svg" in (folder / "results/cactus.svg").read_text()

    peer.unlink()
    peer.write_text("#!/bin/sh\necho REALIZABLE\n")
    peer.chmod(0o755)
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    yield "a contradiction is named", done.returncode == 1 and "Contradictions: moore." in done.stdout

    (folder / "checkout/index.tsv").write_text("name\tfamily\tfile\nonly\tlisted\ttlsf/arbiters/moore.tlsf\n")
    done = subprocess.run([*command, "--alone"], cwd=folder, capture_output=True, text=True, check=False)
    yield "an index chooses the files", "| listed | 1 | 1 |\n| **all** | 1 | 1 |" in done.stdout


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(tally(check(Path(scratch))))
