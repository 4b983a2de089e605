"""Run the `console` blocks of the manual, and compare what they print.

A line that starts with `$ ` is a command; the lines up to the next are its output, where `...` stands for any
lines. A block that follows `<!-- file: NAME -->` is saved under that name first.
"""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import BINARY, ROOT, tally

PAGES = (
    "README.md",
    "docs/tutorial.md",
    "docs/types.md",
    "docs/behaviour.md",
    "docs/runtime.md",
    "docs/research.md",
    "docs/games.md",
    "docs/trueness.md",
    "docs/stand-ins.md",
)
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)```", re.DOTALL)


def matches(expected: str, printed: str) -> bool:
    lines = [r"(?:.*\n)*" if line == "..." else re.escape(line) + r" *\n" for line in expected.splitlines()]
    return re.fullmatch("".join(lines), printed) is not None


def check(document: Path) -> Iterator[tuple[str, bool]]:
    environment = os.environ | {"PATH": f"{BINARY.parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "specs", Path(folder, "specs"))
        for name, language, text in BLOCK.findall(document.read_text()):
            if name:
                Path(folder, name).write_text(text)
            for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if language == "console" else []:
                command, _, expected = step.partition("\n")
                shell = ["sh", "-c", f"exec 2>&1; {command}"]
                done = subprocess.run(shell, cwd=folder, env=environment, capture_output=True, text=True, check=False)
                yield f"{document.name}: {command}\n{done.stdout}", matches(expected, done.stdout)


if __name__ == "__main__":
    sys.exit(tally(result for name in PAGES for result in check(ROOT / name)))
