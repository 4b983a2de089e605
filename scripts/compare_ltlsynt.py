"""Give `otf-synth as ltlsynt` and the real ltlsynt the same random command lines, and compare their answers.

usage: compare_ltlsynt.py LTLSYNT [COUNT [SEED]]
"""

from __future__ import annotations

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import BINARY, tally

NAMES = ["i1", "o2", "ia", "o_b"]
ENTRIES = [
    *NAMES,
    *["I1", "O2", "i 1", " ia ", "absent", "", "//", "/^i/", "/^O/", "/ a$/"],
    *["/[[:digit:]]/", "/^o[[:punct:]]/", "/[^[:alpha:]]$/", "/i1|o2/"],
]
UNARY = ["!", "X ", "F ", "G ", "X[!] ", "X [!] ", "X[2] ", "F[1..inf] ", "G[1 to 2] ", "F[2:1] ", "G[1:] ", "F[0,2] "]
BINARY_OPERATORS = ["&", "&&", "|", "+", "*", "->", "-->", "<->", "xor", "U", "W", "R", "M"]
OTHER_FLAGS = [
    *["--semantics=Moore", "--semantics=mealy", "--obligation-synthesis=no", "--algo=lar", "--decompose=no"],
    *["--realizability", "--aiger", "--dot", "-H", "--verify", "--hide-status"],
]


def formula(size: int) -> str:
    if size == 0:
        return random.choice(NAMES)
    if random.random() < 0.45:
        return random.choice(UNARY) + formula(size - 1)
    left = random.randrange(size)
    text = f"{formula(left)} {random.choice(BINARY_OPERATORS)} {formula(size - 1 - left)}"
    return f"({text})" if random.random() < 0.5 else text


def declaration(folder: Path) -> str:
    entries = random.sample(ENTRIES, random.randint(0, 2))
    if random.random() < 0.8:
        return f"--{random.choice(['ins', 'inputs', 'outs', 'outputs'])}={','.join(entries)}"
    words = [entry for entry in entries if " " not in entry] or ["absent"]
    path = folder / f"{random.getrandbits(32)}.part"
    path.write_text(f".{random.choice(['inputs', 'outputs'])} {' '.join(sorted(words, key=lambda it: it == '//'))}\n")
    return f"--part-file={path}"


def answer(command: list[str | Path]) -> tuple[int, list[str], str]:
    """The exit status, the verdict and the first word of the machine, and the errors."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    words = [line.partition(" ")[0] for line in done.stdout.splitlines()[:2]]
    return done.returncode, words if "REALIZABLE" in done.stdout else words[:1], done.stderr


def compare(ltlsynt: str, count: int, folder: Path) -> Iterator[tuple[str, bool]]:
    for _ in range(count):
        arguments = [f"--formula={formula(random.randint(1, 6))}"]
        arguments += [declaration(folder) for _ in range(random.choice([0, 1, 1, 2, 2, 3]))]
        arguments += random.sample(OTHER_FLAGS, random.randint(0, 3))
        *theirs, their_errors = answer([ltlsynt, *arguments])
        *ours, our_errors = answer([BINARY, "as", "ltlsynt", *arguments])
        yield (
            f"{arguments} {[path.read_text() for path in folder.iterdir()]}: {theirs} {their_errors} but {ours} {our_errors}",
            ours == theirs,
        )
        for path in folder.iterdir():
            path.unlink()


if __name__ == "__main__":
    random.seed(int(sys.argv[3]) if len(sys.argv) > 3 else 1)
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(tally(compare(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 1000, Path(scratch))))
