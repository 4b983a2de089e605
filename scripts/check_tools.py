"""Try every output format in the tools that people use: ABC, Yosys, Icarus Verilog, Graphviz and Spot."""

from __future__ import annotations

import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import spot

from harness import examples, otf, tally

STEPS = 60
AWKWARD: list[str | Path] = [
    "-f",
    r'G("door open" & wire -> X "lamp[0]") & G(clk <-> X "say \"é\"") & G(state0 <-> "a&amp;b\\")',
    r"--ins=door open,wire,clk,a&amp;b" + "\\",
]
# Spot has no past operators, so it gets these examples with the same meaning in future ones.
WITHOUT_PAST = {
    "alarm.ltl": """(alarm <-> fault) & G(X alarm <-> (X fault | alarm & X !reset))
        & !call & X !call & G(X X call <-> (alarm & X alarm & X X alarm))
        & (!report W fault) & G(fault -> F report)""",
}


def tool(*words: str | Path) -> str:
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def bench(reads: int, drives: int, rows: list[str], module: str) -> str:
    """A Verilog test bench that prints the driven signals at each step. Its first steps are undone by a reset."""
    ports = ", ".join(["clock", "reset", *(f"i[{k}]" for k in range(reads)), *(f"o[{k}]" for k in range(drives))])
    tick = "clock = 1; #1 clock = 0;"
    steps = "\n".join(f'i = \'b{row}; #1 $display("%b", o); {tick}' for row in rows)
    return f"""module bench; reg clock = 0, reset = 0; reg [0:{reads - 1}] i = ~0; wire [0:{drives - 1}] o;
{module} tested({ports});
initial begin #1 {tick} #1 {tick} reset = 1; #1 {tick} reset = 0;
{steps}
end endmodule
"""


def check(spec: list[str | Path], folder: Path) -> Iterator[tuple[str, bool]]:
    aag, aig, verilog, dot, hoa = paths = [folder / f"c.{ending}" for ending in ("aag", "aig", "v", "dot", "hoa")]
    (verdict,) = {otf(*spec, "--threads=1", "--effort=fast", "-O", path).strip() for path in paths}
    reads, latches, drives = map(int, aag.read_text().split()[2:5])
    module = "controller" if verdict == "REALIZABLE" else "counter_strategy"

    counts = tool("berkeley-abc", "-c", f"read_aiger {aig}; print_stats")
    yield f"{spec}: ABC", re.search(rf"i/o = *{reads}/ *{drives} +lat = *{latches}\b", counts) is not None
    for script in (f"read_aiger {aag}", f"read_aiger {aig}", f"read_verilog {verilog}; synth -top {module}"):
        yield f"{spec}: Yosys {script}", "Found and reported 0 problems" in tool("yosys", "-p", f"{script}; check")

    rows = ["".join(random.choices("01", k=reads)) for _ in range(STEPS)]
    (folder / "bench.v").write_text(bench(reads, drives, rows, module))
    tool("iverilog", "-o", folder / "bench", folder / "bench.v", verilog)
    table = otf("simulate", *spec, "--circuit", aig, stdin="\n".join(rows) + "\n").splitlines()[1:]
    ours = [row.split("|")[2 if verdict == "REALIZABLE" else 1].replace(" ", "") for row in table]
    yield f"{spec}: Icarus Verilog", len(ours) == STEPS and tool("vvp", folder / "bench").split() == ours

    machine = spot.automaton(str(hoa))
    yield f"{spec}: Graphviz", tool("dot", "-Tsvg", dot).count('class="node"') == machine.num_states() + 1
    if spec is not AWKWARD:
        formula = spot.formula(WITHOUT_PAST.get(Path(spec[0]).name) or otf("convert", *spec, "--to=ltl"))
        loss = spot.formula.Not(formula) if verdict == "REALIZABLE" else formula
        yield f"{spec}: Spot on the machine", not machine.is_empty() and not machine.intersects(spot.translate(loss))
    if len(spec) > 1 and spec is not AWKWARD:
        automaton = spot.automaton(otf("convert", *spec, "--to=hoa"))
        yield (
            f"{spec}: Spot on the automaton",
            spot.is_deterministic(automaton) and spot.are_equivalent(automaton, formula),
        )


if __name__ == "__main__":
    random.seed(1)
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(tally(result for spec in [*examples(), AWKWARD] for result in check(spec, Path(scratch))))
