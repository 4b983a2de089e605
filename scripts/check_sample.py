"""Hold the readers and the verifier against a sample of specifications and an independent checker.

usage: check_sample.py FOLDER [cases] [tlsf] [mutants]

FOLDER has cases.tsv, syntcomp/{index.tsv,ltl,tlsf} and tools/check_circuit.py.
"""

from __future__ import annotations

import csv
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import spot

from harness import otf, tally

Results = Iterator[tuple[str, bool]]
LASSO_LENGTH = 6
LASSOS = 4096


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE))


def cases(folder: Path) -> Results:
    for row in table(folder / "cases.tsv"):
        spec = ["-f", row["formula"], "--ins", row["ins"], "--outs", row["outs"]]
        read = spot.formula(otf("convert", *spec, "--to=ltl"))
        same = spot.are_equivalent(read, spot.formula(row["read as"] or row["formula"]))
        yield row["formula"], same and otf(*spec, "--verify").split()[0] == row["verdict"]


def normalised(formula: spot.formula) -> spot.formula:
    """Negation normal form, in which Spot flattens and sorts the operands of `&` and `|`."""
    return spot.negative_normal_form(formula, False)


def values(formula: spot.formula, known: dict[spot.formula, list[int]], loop: int) -> list[int]:
    """The truth of a formula in normal form at each step of many lassos, one for each bit."""
    if formula not in known:
        kind, everywhere = formula.kind(), (1 << LASSOS) - 1
        parts = [values(part, known, loop) for part in formula]
        result = [everywhere * (kind in (spot.op_tt, spot.op_And, spot.op_G, spot.op_W, spot.op_R))] * LASSO_LENGTH
        for step in [*reversed(range(LASSO_LENGTH))] * 2:
            after = step + 1 if step + 1 < LASSO_LENGTH else loop
            now = [part[step] for part in parts]
            if kind == spot.op_Not:
                result[step] = everywhere ^ now[0]
            elif kind == spot.op_X:
                result[step] = parts[0][after]
            elif kind in (spot.op_F, spot.op_U, spot.op_W):
                result[step] = now[-1] | (everywhere if kind == spot.op_F else now[0]) & result[after]
            elif kind in (spot.op_G, spot.op_R, spot.op_M):
                result[step] = now[-1] & ((0 if kind == spot.op_G else now[0]) | result[after])
            for value in now if kind in (spot.op_And, spot.op_Or) else []:
                result[step] = result[step] & value if kind == spot.op_And else result[step] | value
        known[formula] = result
    return known[formula]


def agree(ours: spot.formula, theirs: spot.formula, names: list[str]) -> bool:
    """Whether two formulas are equal: operand by operand where they can be paired, else on random lassos."""
    if ours == theirs:
        return True
    if ours.kind() == theirs.kind() and ours.size() == theirs.size():
        commutes = ours.kind() in (spot.op_And, spot.op_Or)
        left = [part for part in ours if not commutes or part not in list(theirs)]
        right = [part for part in theirs if not commutes or part not in list(ours)]
        if left and all(any(agree(a, b, names) for b in (right if commutes else [b])) for a, b in zip(left, right)):
            return True
    for loop in range(LASSO_LENGTH):
        # Signals that are mostly low keep invariants alive for longer.
        known = {
            spot.formula.ap(name): [
                random.getrandbits(LASSOS) & (random.getrandbits(LASSOS) if loop % 2 else -1)
                for _ in range(LASSO_LENGTH)
            ]
            for name in names
        }
        if values(ours, known, loop) != values(theirs, known, loop):
            return False
    return True


def tlsf(folder: Path) -> Results:
    slowest, structural = 0.0, 0
    for path in sorted(folder.glob("syntcomp/tlsf/*.tlsf")):
        started = time.perf_counter()
        text = otf("convert", path, "--to=ltl")
        slowest = max(slowest, time.perf_counter() - started)
        plain = folder / "syntcomp/ltl" / f"{path.stem}.ltl"
        moore = plain.with_suffix(".moore.ltl")
        sides = [sorted(line.split()) for line in otf("convert", path, "--to=part").splitlines()]
        expected = [sorted(line.split()) for line in plain.with_suffix(".part").read_text().splitlines()]
        ours, theirs = (normalised(spot.formula(t)) for t in (text, (moore if moore.exists() else plain).read_text()))
        structural += ours == theirs
        yield path.name, sides == expected and agree(ours, theirs, [name for side in sides for name in side])
    print(f"{structural} are equal after normalising; the slowest conversion took {slowest:.2f} s")


def mutated(answer: str) -> str:
    """A circuit with one operand, next value or output negated."""
    lines = answer.splitlines()
    inputs, latches, outputs, gates = map(int, lines[1].split()[2:6])
    if latches + outputs + gates:
        at = 2 + inputs + random.randrange(latches + outputs + gates)
        *rest, last = lines[at].split()
        lines[at] = " ".join([*rest, str(int(last) ^ 1)])
    return "\n".join(lines) + "\n"


def mutants(folder: Path) -> Results:
    rows = [row for row in table(folder / "syntcomp/index.tsv") if row["strix_s"] and float(row["strix_s"]) < 0.5]
    verdicts = []
    with tempfile.NamedTemporaryFile("w") as file:
        for row in random.sample(rows, 40):
            ltl, part = (folder / "syntcomp/ltl" / f"{row['name']}.{ending}" for ending in ("ltl", "part"))
            answer = otf(ltl, "--part-file", part, "--aiger", "--effort=fast")
            for circuit in (answer, mutated(answer), mutated(answer)):
                Path(file.name).write_text(circuit)
                command: list[str | Path] = [sys.executable, folder / "tools/check_circuit.py", ltl, part, file.name]
                theirs = subprocess.run(command, capture_output=True, text=True, check=False).stdout
                verdicts.append(otf("verify", ltl, file.name, "--part-file", part).split()[0])
                yield f"{row['name']}\n{circuit}", theirs.startswith("ok" if verdicts[-1] == "VERIFIED" else "bad")
    print(f"{verdicts.count('VERIFIED')} circuits are correct, {verdicts.count('VIOLATED')} are not")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    sys.setrecursionlimit(100_000)
    random.seed(1)
    checks = [check for check in (cases, tlsf, mutants) if check.__name__ in sys.argv[2:] or len(sys.argv) == 2]
    sys.exit(tally(result for check in checks for result in check(Path(sys.argv[1]))))
