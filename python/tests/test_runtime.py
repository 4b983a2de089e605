import copy
import itertools
import random

import pytest

import otf_synth
from otf_synth import check, monitor, shield

HEATER = """
input temperature: -5..30
output power: 0..3
output fans[2]
assume slow: G abs(next(temperature) - temperature) <= 2
guarantee cool: G(temperature > 20 -> power = 0)
guarantee vented: G(power > 1 -> X(fans[0] | fans[1]))
guarantee warm: G(temperature < 0 -> F[0:2] power > 0)
guarantee quiet: G F !fans[0]
"""
ALL_OUTPUTS = [{"power": p, "fans": [a, b]} for p in range(4) for a in (False, True) for b in (False, True)]


def generated(name, code):
    namespace = {}
    exec(code, namespace)
    return namespace[name]()


def test_the_generated_shield_is_the_same_as_the_packages():
    ours = shield(HEATER)
    theirs = generated("Shield", ours.export())
    assert [clause.name for clause in ours.liveness] == ["quiet"]
    rng, temperature, repairs = random.Random(1), 10, 0
    for step in range(600):
        temperature = max(-5, min(30, temperature + rng.randint(-2, 2))) if step < 550 else 30 * (step % 2)
        inputs, proposed = {"temperature": temperature}, rng.choice(ALL_OUTPUTS)
        allowed = [outputs for outputs in ALL_OUTPUTS if ours.allows(inputs, outputs)]
        assert list(ours.allowed(inputs)) == list(theirs.allowed(inputs)) == allowed
        assert theirs.allows(inputs, proposed) == (proposed in allowed)
        taken = ours.step(inputs, proposed)
        assert taken == theirs.step(inputs, proposed) and taken in allowed
        assert (taken == proposed) == (proposed in allowed)
        assert ours.assumption_broken == theirs.assumption_broken
        repairs += taken != proposed
    assert repairs > 20 and ours.assumption_broken and allowed == ALL_OUTPUTS


@pytest.mark.parametrize("is_generated", [False, True])
@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, lambda it: it.copy()])
def test_a_copy_looks_ahead_and_a_reset_starts_again(is_generated, clone):
    first = shield("G(a -> X x)", inputs="a")
    first = generated("Shield", first.export()) if is_generated else first
    second, idle = clone(first), ({"a": False}, {"x": False})
    second.step({"a": True}, {"x": False})
    assert first.allows(*idle) and not second.allows(*idle) and not clone(second).allows(*idle)
    with pytest.raises(ValueError, match="'x'"):
        second.step({"a": False}, {})
    second.reset()
    assert second.allows(*idle)


def test_allowed_outputs_are_found_one_by_one():
    wide = shield("input low: bits 32\noutput x, y: bits 32\nguarantee G x >= low\nguarantee G y < 9")
    for each in (wide, generated("Shield", wide.export())):
        assert list(itertools.islice(each.allowed({"low": 8}), 2)) == [{"x": 8, "y": 0}, {"x": 8, "y": 1}]


def test_an_unrealizable_specification_has_a_monitor_but_no_shield():
    with pytest.raises(otf_synth.UnrealizableError):
        shield("G(x <-> X a)", inputs="a")
    watcher = monitor("G(x <-> X a)", inputs="a")
    for run in (watcher.simulate(), generated("Monitor", watcher.export())):
        flags = [run.step({"a": False, "x": x})["guarantee_line1"] for x in (False, True, False, False)]
        assert flags == [False, False, True, True]
    with pytest.raises(otf_synth.UnsupportedError):
        watcher.export("hoa")


def test_a_trace_is_a_file_a_text_or_dicts(tmp_path):
    rows = [{"temperature": t, "power": 2, "fans": [True, False]} for t in (19, 20, 21)]
    text = "temperature;power;fans\n19;2;[1,0]\n20;2;[1,0]\n21;2;[1,0]\n"
    (tmp_path / "run.csv").write_text(text)
    judged = check(HEATER, rows)
    assert judged == check(HEATER, text) == check(HEATER, tmp_path / "run.csv")
    assert not judged and [(breach.clause.name, breach.step) for breach in judged.broken] == [("cool", 2)]
    assert [each.status for each in judged.requirements] == ["not broken", "broken", "open", "not broken", "open"]
    assert judged.requirements[1].run.steps[2] == {"temperature": 21, "power": 2}
    assert judged.untriggered[0].implication.name == "warm" and str(judged).startswith("VIOLATED")
    with pytest.raises(otf_synth.InputError) as error:
        check(HEATER, text.replace("21", "31"))
    assert (error.value.line, error.value.column) == (4, 1)


def test_a_free_input_of_a_circuit_is_a_warning():
    with pytest.warns(otf_synth.SpecificationWarning, match="`rst`"):
        assert not otf_synth.verify("G x", "aag 1 1 0 1 0\n2\n3\ni0 rst\no0 x\n", outputs="x")
