"""Compile and run the controller as C, C++ and Python, step for step against `otf-synth simulate`."""

from __future__ import annotations

import random
import re
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from harness import ROOT, examples, otf, tally

STEPS = 60
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-O2"]
COMPILERS = [["gcc", "-std=c99", "-xc"], ["g++", "-std=c++11", "-xc++"]]

HEADERS = (
    "assert complex ctype errno fcntl fenv float inttypes limits locale math setjmp signal stdarg stdatomic stddef "
    "stdint stdio stdlib string threads time unistd wchar"
).split()

AWKWARD_INPUTS = ["int", "a.b[3]", "a_b_3", "a.b.3", "*/ x /*", 'say "é"', "two\nlines", "??/", "3", "class", "self"]
AWKWARD_OUTPUTS = ["int_", "def", "state", "unix", "_Bool", "{x}", "back\\", "λ", "'''", "NULL", "\u202e"]

Arguments = list[str | Path]


def quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def awkward(folder: Path) -> Arguments:
    pairs = zip(map(quoted, AWKWARD_INPUTS), map(quoted, AWKWARD_OUTPUTS), strict=True)
    partition = folder / "awkward.part"
    partition.write_text(
        f".inputs {' '.join(map(quoted, AWKWARD_INPUTS))}\n.outputs {' '.join(map(quoted, AWKWARD_OUTPUTS))}\n"
    )
    return ["-f", " & ".join(f"G({read} <-> X {driven})" for read, driven in pairs), "--part-file", partition]


def large(folder: Path) -> Arguments:
    """Parities of products over the last steps, which take more than 100,000 gates."""
    terms = [f"Y[{steps}] a{signal}" for steps in range(12) for signal in range(16)]
    rules = []
    for output in range(30):
        products = (f"({' & '.join(random.sample(terms, 2))})" for _ in range(1000))
        rules.append(f"G(x{output} <-> ({' xor '.join(products)}))")
    (folder / "large.ltl").write_text(" & ".join(rules))
    return [folder / "large.ltl", "--ins=/^a/"]


def members(code: str, struct: str) -> list[str]:
    body = re.findall(rf"typedef struct {{\n((?:[ #].*\n)*)}} {struct};", code)[0]
    declared = re.findall(r"^ +bool (\w+);(?! /\* The same)", body, re.MULTILINE)
    return [member for member in declared if member != "unused"]


def driver(folder: Path, rows: list[str]) -> str:
    """Steps two copies of a controller in one program: `first` from a header, and `second` from a source file."""
    lines = ["#include <stdio.h>", '#include "first.h"', "#define second_INTERFACE_ONLY", '#include "second.c"']
    literals = ", ".join(f'"{row}"' for row in rows)
    lines += [f"static const char *rows[] = {{{literals}}};", "int main(void) {"]
    for name, file in (("first", "first.h"), ("second", "second.c")):
        code = (folder / file).read_text()
        reads, drives = members(code, f"{name}_inputs"), members(code, f"{name}_outputs")
        lines += [
            f"{{ static {name}_state state; static {name}_inputs in; static {name}_outputs out;",
            # The first round is undone by the reset.
            f"for (int round = 0; round < 2; round++) {{ {name}_reset(&state); for (int at = 0; at < {STEPS}; at++) {{",
            *(f"in.{member} = rows[at][{place}] == '1';" for place, member in enumerate(reads)),
            f"(void)rows; {name}_step(&state, &in, &out); if (round == 0) continue;",
            *(f"putchar(out.{member} ? '1' : '0');" for member in drives),
            "putchar('\\n'); } } }",
        ]
    return "\n".join([*lines, "return 0; }\n"])


def check(spec: Arguments, folder: Path) -> Iterator[tuple[str, bool]]:
    files = ("c.aag", "first.h", "second.c", "third.py")
    (verdict,) = {otf(*spec, "--threads=1", "--effort=fast", "-O", folder / file).strip() for file in files}
    reads, _, _, gates = map(int, (folder / "c.aag").read_text().split()[2:6])
    label = f"{str(spec)[:80]} with {gates} gates"
    rows = ["".join(random.choices("01", k=reads)) for _ in range(STEPS)]
    table = otf("simulate", *spec, "--circuit", folder / "c.aag", stdin="\n".join(rows) + "\n").split("\n")[1:-1]
    expected = [row.split("|")[2 if verdict == "REALIZABLE" else 1].replace(" ", "") for row in table]
    yield f"{label}: simulate", len(expected) == STEPS

    (folder / "main.c").write_text(driver(folder, rows))
    for compiler in COMPILERS:
        subprocess.run([*compiler, *STRICT, "main.c", "second.c", "-o", "main"], cwd=folder, check=True)
        yield f"{label}: {compiler[0]}", subprocess.check_output(folder / "main", text=True).split() == 2 * expected

    module = runpy.run_path(str(folder / "third.py"))
    circuit = module["Controller" if verdict == "REALIZABLE" else "CounterStrategy"]()
    for _ in range(2):
        circuit.reset()
        steps = [circuit.step({name: bit == "1" for name, bit in zip(circuit.INPUTS, row)}) for row in rows]
        yield (
            f"{label}: Python",
            ["".join(str(int(step[name])) for name in circuit.OUTPUTS) for step in steps] == expected,
        )
    if "awkward" in str(spec[-1]):
        yield "the names stay", (list(circuit.INPUTS), list(circuit.OUTPUTS)) == (AWKWARD_INPUTS, AWKWARD_OUTPUTS)
        yield "the class has types", subprocess.run(["mypy", "--strict", "third.py"], cwd=folder).returncode == 0
    elif "large" in str(spec[0]):
        yield "the large circuit is large", gates > 100_000


def compiles(program: str, folder: Path) -> bool:
    (folder / "main.c").write_text(program)
    commands = [[*compiler, *STRICT, "main.c", "-o", "main"] for compiler in COMPILERS]
    return all(subprocess.run(run, cwd=folder).returncode == 0 for it in commands for run in (it, ["./main"]))


def check_names(folder: Path) -> Iterator[tuple[str, bool]]:
    """Signals with the names of all the system's macros, earlier members, and files with names outside ASCII."""
    includes = "".join(f"#include <{header}.h>\n" for header in HEADERS)
    defined = subprocess.check_output(["gcc", "-dM", "-E", "-"], input=includes, text=True)
    macros = re.findall(r"^#define ([A-Za-z]\w*) ", defined, re.MULTILINE)
    otf("-f", "true", "--ins=", f"--outs={','.join(macros)}", "-O", folder / "macros.h")
    (folder / "main.c").write_text(f'{includes}#include "macros.h"\n')
    done = subprocess.run(["gcc", "-Wall", "-Werror", "-fsyntax-only", "main.c"], cwd=folder)
    yield f"a header with the names of {len(macros)} macros", done.returncode == 0 and "EBUSY" in macros

    for name, formula in (("灯", "G(ready_ & EBUSY & int_ & !int)"), ("门", "G !ready_")):
        otf("-f", formula, "--ins=", "--outs=ready_,EBUSY,int,int_", "-O", folder / f"{name}.h")
    program = """#include "灯.h"
        #include "门.h"
        int main(void) {
            controller_state lamp; controller_inputs in = {0}; controller_outputs out;
            u95E8_state door; u95E8_inputs door_in = {0}; u95E8_outputs door_out;
            controller_reset(&lamp); controller_step(&lamp, &in, &out);
            u95E8_reset(&door); u95E8_step(&door, &door_in, &door_out);
            return !(out.ready_ && out.ready && out.EBUSY && out.EBUSY_ && out.int_ && !out.int_2 && !door_out.ready_);
        }
    """
    yield "two files with names outside ASCII, and members with two names", compiles(program, folder)


if __name__ == "__main__":
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        specs: list[Arguments] = [
            *examples(),
            awkward(scratch),
            large(scratch),
            ["-f", "G x", "--ins="],
            [ROOT / "specs/delivery.ltlf", "--ins=blocked"],
        ]
        sys.exit(tally(chain(check_names(scratch), *(check(spec, scratch) for spec in specs))))
