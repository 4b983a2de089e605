from pathlib import Path

import pytest


@pytest.fixture
def specs():
    return Path(__file__).parents[2] / "specs"


@pytest.fixture
def endless():
    """A counter of 60 bits that must overflow: no engine gets to the end."""
    rules, carry = [], "true"
    for bit in range(60):
        rules.append(f"!c{bit} & G(X c{bit} <-> (c{bit} xor ({carry})))")
        carry += f" & c{bit}"
    return " & ".join(rules) + f" & G F ({carry})"
