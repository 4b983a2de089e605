import pickle
import warnings

import pytest
import spot

import otf_synth
from otf_synth import Clause, Specification, convert, explain, synthesise, verify

DELAY = "G(a <-> X x)"


def test_a_controller_is_stepped_by_name():
    result = otf_synth.synthesize(DELAY, inputs=["a"], outputs=["x"])
    assert result and result.realizable is True and result.verdict == "REALIZABLE"
    run = result.controller.simulate()
    run.step({"a": True})
    assert [run.step({"a": value}) for value in (False, 1)] == [{"x": True}, {"x": False}]


@pytest.mark.parametrize(("values", "signal"), [({}, "a"), ({"a": True, "b": True}, "b"), ({"a": "false"}, "a")])
def test_a_bad_step_names_its_signal_and_is_not_taken(values, signal):
    run = synthesise(DELAY, inputs="a").controller.simulate()
    run.step({"a": False})
    with pytest.raises(otf_synth.SignalError, match=f"'{signal}'") as error:
        run.step(values)
    assert error.value.signal == signal
    assert run.step({"a": False}) == {"x": False}


def test_a_counter_strategy_reads_the_outputs():
    result = synthesise("G(a <-> x)", inputs="a", semantics="moore", controller=False)
    assert not result and result.realizable is False and result.controller is None
    opponent = synthesise("G(X a <-> x)", inputs="a", verify=True).controller
    assert (opponent.is_counter_strategy, opponent.reads, opponent.drives) == (True, ("x",), ("a",))


def test_it_takes_paths_texts_and_formulas_of_spot(specs):
    path = specs / "round_robin.tlsf"
    for source in (path, str(path), path.read_text(), path.read_bytes()):
        assert len(Specification(source, parameters={"n": 2}).outputs) == 2
    assert synthesise(specs / "arbiter.ltl", part_file=specs / "arbiter.part", effort="fast")
    formula = spot.formula("G(req -> Xack) & GFdone")
    assert set(Specification(formula, inputs=[spot.formula("req")]).outputs) == {"ack", "done"}
    assert Specification("G(r1 & r2 -> x)", inputs=["/^r/"]).inputs == ("r1", "r2")
    assert synthesise("F(x & Y a) | G !a", inputs="a", finite=True).controller.drives == ("x", "__seqdone__")


def test_bad_input_has_its_place_and_cause():
    with pytest.raises(otf_synth.InputError, match="<formula>:2:5") as caught:
        synthesise("G(a ->\n  F y)", inputs=["a"], outputs=["x"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.origin, error.line, error.column) == ("<formula>", 2, 5) and "`y`" in error.cause
    with pytest.raises(otf_synth.InputError, match="cannot be read"):
        synthesise("missing.tlsf")


@pytest.mark.parametrize(
    ("options", "kind", "words"),
    [
        ({"engin": "auto"}, TypeError, "engin"),
        ({"engine": "quick"}, ValueError, "auto, explore, symbolic"),
        ({"threads": 0}, ValueError, "threads"),
        ({"timeout": -1}, ValueError, "timeout"),
        ({"memory": "lots"}, ValueError, "memory"),
        ({"engine": "symbolic", "full_size": True}, ValueError, "explorer"),
    ],
)
def test_a_bad_option_is_named(options, kind, words):
    with pytest.raises(kind, match=words):
        synthesise(DELAY, inputs="a", **options)


def test_a_doubt_is_a_warning_at_the_callers_line(capfd):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert synthesise("G(lamp <-> X button)", inputs=["buton"])
    (warning,) = caught
    assert warning.category is otf_synth.SpecificationWarning and warning.filename == __file__
    assert warning.message.column == 14 and "`button`" in warning.message.cause
    assert capfd.readouterr() == ("", "")


def test_statistics_and_the_explored_fraction():
    result = synthesise("G(a <-> X[3] x)", inputs="a", full_size=True, threads=1, disable=["transfer"])
    statistics = result.statistics
    assert statistics["full_states"] == 16 and statistics["decided_by"] == "explore"
    assert result.explored_fraction == statistics["states_expanded"] / 16


def test_explain_gives_clauses_and_a_play():
    why = explain("G(a -> x)\n& G F y\n& G(b -> !x)", inputs="a, b")
    assert why.realizable is False and why.conflict == (Clause(1, "G(a -> x)"), Clause(3, "G(b -> !x)"))
    step = why.play.steps[why.broken[0].step]
    assert step["a"] and step["b"] and why.play.loop_start is not None
    assert str(why).startswith("UNREALIZABLE\n\nNo controller meets")
    spare = explain("G F a & G F b -> G F (a & x)", inputs="a, b")
    assert spare.realizable and spare.spare == (Clause(1, "G F b"),) and spare.flaw is None


def test_explain_suggests_cures_that_can_be_applied():
    late = "G(a -> F[0:20] x)\n& G[0:26] !x"
    why = explain(late, inputs="a")
    bound, *_, assumption = why.suggestions
    assert (bound.kind, bound.clause.line, bound.old, bound.value) == ("bound", 1, 20, 27)
    assert assumption.kind == "assume" and synthesise(f"({assumption.formula}) -> ({late})", inputs="a").realizable
    assert all(str(cure) in str(why) for cure in why.suggestions)


def test_verify_takes_a_controller_a_text_or_a_file(tmp_path):
    spec = Specification(DELAY, inputs="a")
    controller = synthesise(spec).controller
    controller.save(tmp_path / "c.aig")
    for circuit in (controller, controller.export("aag"), controller.export("aig"), tmp_path / "c.aig"):
        assert verify(spec, circuit).correct is True
    failed = verify("G(a <-> x)", controller, inputs="a")
    assert not failed and failed.broken[0].clause.text == "G(a <-> x)"
    assert any(step["a"] != step["x"] for step in failed.run.steps)


def test_spot_reads_our_machines_and_automata():
    formula = "G(a -> F x) & G(x -> X !x)"
    machine = spot.automaton(synthesise(formula, inputs="a").controller.export())
    assert not machine.is_empty() and not machine.intersects(spot.translate(f"!({formula})"))
    assert spot.are_equivalent(spot.automaton(convert(formula, "hoa", inputs="a")), spot.formula(formula))
    assert spot.are_equivalent(spot.automaton(convert("G(x <-> Y a)", "hoa", inputs="a")), f"!x & {DELAY}")


def test_files_get_the_format_of_their_ending(tmp_path):
    controller = synthesise(DELAY, inputs="a").controller
    controller.save(tmp_path / "delay.h")
    assert "delay_step" in (tmp_path / "delay.h").read_text()
    with pytest.raises(ValueError, match="names no format"):
        controller.save(tmp_path / "delay.blif")
    assert [path.name for path in tmp_path.iterdir()] == ["delay.h"]
    with pytest.raises(otf_synth.TooLargeError):
        synthesise("G(x <-> Y[40] a)", inputs="a").controller.export("hoa")


def test_a_controller_cooperates_or_comes_with_a_warning():
    handshake = Specification("G F(req & ready) -> G(req -> F grant) & G(grant -> ready)", inputs="req")
    result = synthesise(handshake)
    assert result.blocking is None and verify(handshake, result.controller).blocking is None
    idle = "aag 1 1 0 2 0\n2\n0\n0\ni0 req\no0 ready\no1 grant\n"
    found = verify(handshake, idle)
    assert found.correct and found.blocking.kind == "blocks" and not found.blocking.run.steps[-1]["ready"]
    assert verify(handshake, idle, cooperation=False).blocking is None
    closed = synthesise("G F(req & ready) -> G !ready", inputs="req")
    assert "No controller exists" in str(closed.blocking)
    assert closed.blocking.kind == "none exists" and closed.blocking.assumptions[0].text == "G F(req & ready)"


@pytest.mark.parametrize(("prefer", "answers"), [("low", [0, 0, 1, 0]), (["prompt", "low"], [1, 0, 0, 0])])
def test_preferences_choose_among_the_winning_moves(prefer, answers):
    run = synthesise("G(a -> F[0:2] x)", inputs="a", prefer=prefer).controller.simulate()
    assert [run.step({"a": step == 0})["x"] for step in range(4)] == answers
