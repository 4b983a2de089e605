import pytest

import otf_synth
from otf_synth import SignalError, Specification, Type, display, explain, synthesise

MIRROR = """
input mode: {DAY, NIGHT}
input level[2]: -3..4
output shown[2]: -3..4
output light: {DAY, DARK}
guarantee copy: G shown = level
guarantee G light = if mode = DAY then DAY else DARK
"""


def test_a_step_takes_and_gives_integers_names_and_lists():
    spec = Specification(MIRROR)
    assert (spec.inputs, spec.outputs) == (("mode", "level"), ("shown", "light"))
    assert spec.types["level"] == Type(range(-3, 5), (2,))
    assert spec.types["mode"].values == ("DAY", "NIGHT")
    run = synthesise(spec, effort="fast").controller.simulate()
    assert run.step({"mode": "NIGHT", "level": (-3, 4)}) == {"shown": [-3, 4], "light": "DARK"}


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"mode": "NIGTH"}, "did you mean `NIGHT`"),
        ({"level": [0, 5]}, r"`level\[1\]` must be in -3..4, not 5"),
        ({"level": [0, 1.5]}, "must be in -3..4"),
        ({"level": 0}, "a list of 2 values"),
    ],
)
def test_a_value_outside_its_type_is_refused(wrong, message):
    run = synthesise(MIRROR, effort="fast").controller.simulate()
    with pytest.raises(SignalError, match=message) as error:
        run.step({"mode": "DAY", "level": [0, 0]} | wrong)
    assert [error.value.signal] == list(wrong)


def test_findings_have_names_and_values():
    why = explain(MIRROR + "guarantee positive: G shown[0] > -3")
    assert [clause.name for clause in why.conflict] == ["copy", "positive"]
    assert any(step["level"][0] == -3 for step in why.play.steps)
    assert "positive: G shown[0] &gt; -3" in why._repr_html_()


def test_a_bus_of_tlsf_is_one_value_beside_its_signals():
    text = "INFO { SEMANTICS: Mealy } MAIN { INPUTS { d[2]; } OUTPUTS { x; } ASSERT { x; d[0] && d[1] -> !x; } }"
    play = explain(text).play
    assert play.inputs == ("d_0", "d_1")
    assert any(step["d"] == 3 for step in play.values)


def test_slugs_is_read_with_its_integers_and_its_option():
    text = "[INPUT]\na\n[OUTPUT]\nx:3...6\n[SYS_TRANS]\nx = 5"
    assert synthesise(text, effort="fast").controller.simulate().step({"a": True}) == {"x": 5}
    assert synthesise(text, all_initial=True, controller=False).realizable is False


def test_a_notebook_shows_ranges_of_values(monkeypatch):
    monkeypatch.setattr(display, "picture", lambda dot: None)
    result = otf_synth.synthesise("G(full <-> level > 3)", inputs=["level:0..5"], outputs=["full"])
    assert "level &lt; 4" in result.controller._repr_html_()
