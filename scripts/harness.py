"""What the checking scripts share: running the binary, and counting results."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("OTF_SYNTH", ROOT / "target/release/otf-synth"))


def otf(*arguments: str | Path, stdin: str = "") -> str:
    """What otf-synth prints. Either verdict is fine, but an error is not."""
    done = subprocess.run([BINARY, *arguments], input=stdin, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        raise RuntimeError(f"otf-synth {arguments} ended with {done.returncode}: {done.stderr}")
    return done.stdout


def examples() -> list[list[str | Path]]:
    """The arguments for each specification in specs/ whose variables are all Boolean."""
    partitions = [path for path in sorted(ROOT.glob("specs/*.part")) if path.with_suffix(".ltl").exists()]
    ltl: list[list[str | Path]] = [[path.with_suffix(".ltl"), "--part-file", path] for path in partitions]
    return ltl + [[path] for path in sorted(ROOT.glob("specs/*.tlsf"))]


def tally(results: Iterable[tuple[str, bool]]) -> int:
    """Print the failures and the counts, and return the exit status."""
    passed = failed = 0
    for name, good in results:
        passed, failed = passed + good, failed + (not good)
        if not good:
            print(f"FAILED: {name}", flush=True)
    print(f"{passed} passed, {failed} failed")
    return int(failed > 0 or passed == 0)
