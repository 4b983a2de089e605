import math
import random

import pytest

import otf_synth
from otf_synth import GuideError, Specification, compare, explore, synthesise

LIFT = Specification("X F arrive & (lift -> X G power)", inputs="power")
ARBITER = Specification("G(a -> F x) & G(b -> F y) & G !(x & y) & (!x W a) & (!y W b)", inputs="a,b")
GAME = 'HOA: v1 Start: 0 AP: 1 "x" controllable-AP: 0 Acceptance: 1 Inf(0) --BODY-- State: 0 [0] 0 {0} [!0] 0 --END--'


def test_a_guide_sees_the_label_and_changes_no_verdict():
    seen = []
    numbers = random.Random(1)

    def guide(successor):
        seen.append(successor)
        return numbers.choice([-math.inf, math.inf, numbers.random(), True])

    assert synthesise(ARBITER, guide=guide, verify=True)
    assert {successor.mover for successor in seen} == {"system", "environment"}
    assert all(0 <= successor.trueness <= 1 and successor.depth >= 1 for successor in seen)
    assert any("F x" in monitor.waits_for for successor in seen for monitor in successor.monitors)
    assert synthesise(GAME, guide=guide, verify=True)


@pytest.mark.parametrize(
    ("guide", "message"),
    [
        (lambda _: math.nan, "NaN"),
        (lambda _: 1 / 0, r"ZeroDivisionError.*test_research.py, line \d+"),
        (lambda _: None, "returned None"),
        (lambda _: "1", "returned '1'"),
    ],
)
def test_a_failing_guide_is_named_as_the_cause(guide, message):
    with pytest.raises(GuideError, match=message):
        synthesise(ARBITER, guide=guide)
    with pytest.raises(GuideError, match=message):
        compare([ARBITER], guides={"mine": guide})


def test_compare_gives_rows_and_the_report(tmp_path):
    (tmp_path / "guide.json").write_text('{"version": 1, "look_ahead": 2, "first_mover": {}, "second_mover": {}}')
    (tmp_path / "delay.ltl").write_text("G(a <-> X x)")
    (tmp_path / "delay.part").write_text(".inputs a\n.outputs x\n")
    guides = {"<mine>": lambda successor: -successor.rank, "file": tmp_path / "guide.json"}
    found = compare([ARBITER, tmp_path / "delay.ltl"], orders=["trueness", "bfs"], guides=guides)
    assert [row["order"] for row in found.rows] == ["trueness", "bfs", "<mine>", "file"] * 2
    assert found.rows[0]["states_expanded"] == found.rows[2]["states_expanded"] <= found.rows[0]["full_states"]
    assert str(found).startswith("Specifications solved, of 2")
    assert "&lt;mine&gt;" in found.html and "<mine>" not in found.html
    assert len(found.csv.splitlines()) == 9
    with pytest.raises(otf_synth.UnsupportedError, match="two orders"):
        compare([ARBITER], guides={"trueness": guides["file"]})


def test_explore_draws_the_run():
    fragment = explore(LIFT)
    assert fragment.realizable and "2 of 6 states" in fragment.summary
    assert fragment._repr_svg_().startswith("<svg") and fragment.dot.startswith("digraph")
