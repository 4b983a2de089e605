"""Run typed controllers as C, C++, Python and Verilog, step for step against `otf-synth simulate`."""

from __future__ import annotations

import itertools
import json
import random
import re
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from check_code import COMPILERS, STRICT
from harness import ROOT, otf, tally

STEPS = 80

Value = int | str | list[Any]

EXTREMES = """
type Light = {RED, AMBER, GREEN}
input huge: bits 64
input wide: -9223372036854775808..9223372036854775807
input grid[2][3]: -5..2
input flags[3], sign: bool
input wish: Light
input tiny: -1..0
output same: bits 64
output flipped: -9223372036854775808..9223372036854775807
output old[2][3]: -5..2
output raised: 0..3
output lights[2]: Light
output int: -1..0
guarantee G(same = huge & flipped = -1 - wide & old = prev(grid) & int = tiny)
guarantee G(raised = count(flags) & lights[0] = wish & lights[1] = if sign then GREEN else prev(wish))
"""


@dataclass
class Variable:
    name: str
    values: Any
    sizes: tuple[int, ...]

    def draw(self, sizes: tuple[int, ...]) -> Value:
        if sizes:
            return [self.draw(sizes[1:]) for _ in range(sizes[0])]
        if isinstance(self.values, range):
            low, high = self.values.start, self.values.stop - 1
            return random.choice([low, high, random.randint(low, high), random.randint(low, high)])
        value: Value = random.choice(self.values)
        return value

    def subscripts(self) -> list[str]:
        return ["".join(f"[{at}]" for at in place) for place in itertools.product(*map(range, self.sizes))]

    def codes(self, value: Value) -> list[int]:
        """The number for each element."""
        if isinstance(value, list):
            return [code for part in value for code in self.codes(part)]
        return [self.values.index(value) if isinstance(value, str) else int(value)]

    @property
    def is_signed(self) -> bool:
        return isinstance(self.values, range) and self.values[0] < 0


Ports = tuple[list[Variable], list[Variable]]


def spelt(value: Value) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(spelt, value))}]"
    return str(int(value) if isinstance(value, bool) else value)


def c_program(header: str, reads: list[Variable], drives: list[Variable], steps: list[dict[str, Any]]) -> str:
    """A program that prints what each step drives. A step that has values for those proposes them."""

    def member(variable: Variable) -> str:
        return variable.name + "_" * (f" {variable.name}_;" in header)

    lines = ["#include <stdio.h>", '#include "unit.h"', "int main(void) {"]
    lines.append("static unit_state state; static unit_inputs in; static unit_outputs out; unit_reset(&state);")
    for step in steps:
        proposals = [("out", variable) for variable in drives if variable.name in step]
        for side, variable in [("in", variable) for variable in reads] + proposals:
            for subscript, code in zip(variable.subscripts(), variable.codes(step[variable.name]), strict=True):
                literal = f"{code}ULL" if code >= 0 else f"{code + 1}LL - 1"
                if isinstance(variable.values[0], str):
                    literal = re.findall(rf"unit_\w+_{variable.values[code]}\b", header)[0]
                lines.append(f"{side}.{member(variable)}{subscript} = {literal};")
        lines.append("unit_step(&state, &in, &out);")
        for variable in drives:
            form, kind = ("lld", "long long") if variable.is_signed else ("llu", "unsigned long long")
            lines += [f'printf("%{form} ", ({kind})out.{member(variable)}{at});' for at in variable.subscripts()]
    return "\n".join([*lines, "return 0; }\n"])


def test_bench(module: str, reads: list[Variable], drives: list[Variable], steps: list[dict[str, Any]]) -> str:
    declared = re.findall(r"put wire (signed )?(?:\[(\d+):0\] )?\\?(\w+)", module)
    widths = {name: int(top or 0) + 1 for _, top, name in declared}
    signed = {name for sign, _, name in declared if sign}
    lines = ["module bench; reg clk = 0;"]
    lines += [f"reg [{widths[variable.name] - 1}:0] v_{variable.name};" for variable in reads]
    lines += [f"wire [{widths[variable.name] - 1}:0] v_{variable.name};" for variable in drives]
    lines.append(f"unit dut(clk, 1'b0, {', '.join(f'v_{variable.name}' for variable in reads + drives)});")
    lines.append("initial begin")
    for step in steps:
        for variable in reads:
            width = widths[variable.name] // len(variable.subscripts())
            for at, code in enumerate(variable.codes(step[variable.name])):
                lines.append(f"v_{variable.name}[{at * width} +: {width}] = {width}'d{code % (1 << width)};")
        lines.append("#1;")
        for variable in drives:
            width = widths[variable.name] // len(variable.subscripts())
            # An array is one unsigned vector, and any other port says its sign itself.
            is_signed = variable.is_signed if variable.sizes else variable.name in signed
            for at in range(len(variable.subscripts())):
                part = f"v_{variable.name}[{at * width} +: {width}]"
                lines.append(f'$write("%0d ", {"$signed" if is_signed else ""}({part}));')
        lines.append("clk = 1; #1; clk = 0;")
    return "\n".join([*lines, "end", "endmodule\n"])


def check(spec: Path, folder: Path) -> Iterator[tuple[str, bool]]:
    for file in ("unit.aag", "unit.h", "unit.py", "unit.v"):
        otf(spec, "--threads=1", "--effort=fast", "--name=unit", "-O", folder / file)
    controller = runpy.run_path(str(folder / "unit.py"))["Controller"]()
    reads, drives = ports_of(controller)
    steps = [{variable.name: variable.draw(variable.sizes) for variable in reads} for _ in range(STEPS)]
    lines = "".join(" ".join(f"{name}={spelt(value)}" for name, value in step.items()) + "\n" for step in steps)
    table = otf("simulate", spec, "--circuit", folder / "unit.aag", stdin=lines).splitlines()[1:]

    results = [controller.step(step) for step in steps]
    shown = [[spelt(value) for value in result.values()] for result in results]
    yield f"{spec.name}: Python", shown == [row.split("|")[2].split() for row in table]
    yield f"{spec.name}: mypy", subprocess.run(["mypy", "--strict", "unit.py"], cwd=folder).returncode == 0
    expected = [str(code) for result in results for each in drives for code in each.codes(result[each.name])]

    yield from check_compiled(spec.name, folder, (reads, drives), steps, expected)
    yield from check_verilog(spec.name, folder, (reads, drives), steps, expected)


def check_compiled(
    name: str, folder: Path, ports: Ports, steps: list[dict[str, Any]], expected: list[str]
) -> Iterator[tuple[str, bool]]:
    (folder / "main.c").write_text(c_program((folder / "unit.h").read_text(), *ports, steps))
    for compiler in COMPILERS:
        subprocess.run([*compiler, *STRICT, "main.c", "-o", "main"], cwd=folder, check=True)
        yield f"{name}: {compiler[0]}", subprocess.check_output(folder / "main", text=True).split() == expected


def check_verilog(
    name: str, folder: Path, ports: Ports, steps: list[dict[str, Any]], expected: list[str]
) -> Iterator[tuple[str, bool]]:
    (folder / "bench.v").write_text(test_bench((folder / "unit.v").read_text(), *ports, steps))
    subprocess.run(["iverilog", "-o", "bench", "bench.v", "unit.v"], cwd=folder, check=True)
    yield f"{name}: Verilog", subprocess.check_output(["vvp", "bench"], cwd=folder, text=True).split() == expected
    yield f"{name}: Yosys", subprocess.run(["yosys", "-q", "-p", "synth", "unit.v"], cwd=folder).returncode == 0


def ports_of(unit: Any) -> Ports:  # noqa: ANN401
    """The variables that a generated class reads, and those that it drives."""
    variables = {name: Variable(name, values, tuple(sizes)) for name, (values, *sizes) in unit.TYPES.items()}
    return [variables[name] for name in unit.INPUTS], [variables[name] for name in unit.OUTPUTS]


def check_editor_grammar() -> Iterator[tuple[str, bool]]:
    patterns = json.loads((ROOT / "editors/otf-synth.tmLanguage.json").read_text())["patterns"]
    expressions = [re.compile(pattern["match"]) for pattern in patterns if "match" in pattern]
    for word in re.findall(r'_word += @{ "(\w+)"', (ROOT / "grammar/typed.pest").read_text()):
        yield f"editors know `{word}`", any(expression.fullmatch(word) for expression in expressions)


if __name__ == "__main__":
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "extremes.ltl").write_text(EXTREMES)
        examples = [path for path in sorted(ROOT.glob("specs/*.ltl")) if not path.with_suffix(".part").exists()]
        results = (result for spec in [*examples, scratch / "extremes.ltl"] for result in check(spec, scratch))
        sys.exit(tally(itertools.chain(results, check_editor_grammar())))
