"""Hold the stand-ins against Spot: it reads their machines, and its parser reads formulas as theirs does."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator

import spot

from harness import otf, tally

FORMULAS = 150
INPUTS = "--ins=a,b"
OUTPUTS = "--outs=c,d"
SPELLINGS = [
    "a + c * b --> Xd=0",
    "a=1 <--> X[!]c=0 U b",
    "F[1,2]c xor G[2:]d & GFa",
    "a Uc V b Wd | FALSE",
    "[]<>a => ()~c /\\ True",
]


def wins(answer: str, formula: spot.formula) -> bool:
    """Whether Spot reads the machine, and finds that it wins for the side that the verdict names."""
    verdict, text = answer.split("\n", 1)
    machine = spot.automaton(text)
    loss = spot.formula.Not(formula) if verdict == "REALIZABLE" else formula
    return not machine.is_empty() and not machine.intersects(spot.translate(loss))


def circuit_wins(answer: str, formula: spot.formula) -> bool:
    circuit = spot.aiger_circuit(answer.split("\n", 1)[1])
    runs = circuit.as_automaton(False)
    return not runs.intersects(spot.translate(spot.formula.Not(formula), dict=runs.get_dict()))


def check_ltlsynt(text: str) -> Iterator[tuple[str, bool]]:
    call = ["as", "ltlsynt", "-f", text, INPUTS, OUTPUTS]
    answer = otf(*call)
    own = otf("-r", "-f", spot.formula(text).to_str("spot", True).replace("[!]", ""), INPUTS, OUTPUTS)
    yield f"ltlsynt's verdict on {text}", answer.startswith(own)
    if own == "REALIZABLE\n":
        yield f"ltlsynt's machine for {text}", wins(answer, spot.formula(text))
        yield f"ltlsynt's line for {text}", wins(otf(*call, "-Hl", "--verify"), spot.formula(text))
        yield f"ltlsynt's circuit for {text}", circuit_wins(otf(*call, "--aiger"), spot.formula(text))


def check_strix(formula: spot.formula) -> Iterator[tuple[str, bool]]:
    text = formula.to_str("spot", True)
    call = ["as", "strix", "-f", text, INPUTS, OUTPUTS]
    yield f"Strix's machine for {text}", wins(otf(*call), formula)
    checked = otf("verify", "-f", text, INPUTS, OUTPUTS, "-", stdin=otf(*call, "--aiger"))
    yield f"Strix's circuit for {text}", checked.startswith("VERIFIED")


def check() -> Iterator[tuple[str, bool]]:
    for text in SPELLINGS:
        yield from check_ltlsynt(text)
    for formula in spot.randltl(["a", "b", "c", "d"], FORMULAS, seed=1, tree_size=12, simplify=0):
        yield from check_ltlsynt(formula.to_str(random.choice(["spot", "utf8"])))
        yield from check_strix(formula)


if __name__ == "__main__":
    random.seed(1)
    sys.exit(tally(check()))
