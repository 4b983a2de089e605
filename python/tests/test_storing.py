"""Pickles, copies and files."""

import copy
import inspect
import json
import pickle
import subprocess
import sys
import typing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import otf_synth
from otf_synth import Specification, synthesise

SPECTRA = "module M env boolean a; sys boolean x; aux boolean h; gar G next(h) <-> a; gar alw x <-> h;"


def again(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.mark.parametrize(
    ("source", "reading"),
    [
        ("G(a <-> X x)", {"inputs": iter(["a"])}),
        ("G(a <-> x)", {"inputs": "a", "semantics": "moore"}),
        ("F(a & x) | F !a", {"outputs": ["/x/"], "finite": True}),
        ("G(level > 2 -> F[0:3] x)", {"inputs": ["level:0..5"], "prefer": "prompt"}),
        (SPECTRA, {}),
    ],
)
def test_a_result_and_its_specification_survive_a_pickle(source, reading):
    spec = Specification(source, **reading)
    result = synthesise(spec, threads=1)
    restored = again(again(result))
    assert (restored.verdict, restored.statistics) == (result.verdict, result.statistics)
    for format in ("aag", "hoa", "c"):
        assert restored.controller.export(format) == result.controller.export(format)
    assert again(spec).types == spec.types
    assert synthesise(again(spec), threads=1).controller.export("aag") == result.controller.export("aag")
    assert otf_synth.verify(again(spec), restored.controller).correct
    assert copy.deepcopy(result) == result and copy.copy(spec).inputs == spec.inputs


def test_a_pickle_needs_none_of_the_files(tmp_path):
    files = {
        "main.ltl": 'include "rules.ltl"\ninclude "./rules.ltl"\nconst N = 1\nguarantee G(a -> X[N] x)',
        "rules.ltl": "guarantee once: G(x -> O a)",
        "main.part": ".inputs a .outputs x",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    spec = Specification(tmp_path / "main.ltl", part_file=tmp_path / "main.part", parameters={"N": 2})
    for name in files:
        (tmp_path / name).unlink()
    assert otf_synth.convert(again(again(spec)), "ltl") == otf_synth.convert(spec, "ltl")


def test_a_pickle_of_version_1_opens_and_a_later_one_is_refused():
    stored = (Path(__file__).parent / "result-v1.pickle").read_bytes()
    run = pickle.loads(stored).controller.simulate()
    assert [run.step({"a": value})["x"] for value in (True, False, False)][1:] == [True, False]
    with pytest.raises(otf_synth.InputError, match="a later release"):
        pickle.loads(stored.replace(b'"version":1', b'"version":9'))


def test_a_process_pool_takes_specifications_and_returns_results():
    specs = [Specification(text, inputs=["a"]) for text in ("G(a <-> x)", "G(x <-> X a)")]
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(synthesise, specs))
    assert [result.controller.is_counter_strategy for result in results] == [False, True]


def test_all_annotations_can_be_evaluated():
    for name in otf_synth.__all__:
        thing = getattr(otf_synth, name)
        methods = [member for _, member in inspect.getmembers(thing, inspect.isfunction)]
        for annotated in [thing, *methods]:
            typing.get_type_hints(annotated)
    assert typing.get_type_hints(synthesise)["return"] is otf_synth.Result


def test_the_statistics_have_the_keys_of_the_command(tmp_path):
    path = tmp_path / "s.json"
    subprocess.run([sys.executable, "-m", "otf_synth", "-f", "G x", "--ins=", "--stats-json", path], check=True)
    expected, found = json.loads(path.read_text()), synthesise("G x", inputs=[]).statistics
    assert (found.keys(), found["version"], found["verdict"]) == (expected.keys(), 1, "REALIZABLE")


def test_saving_adds_to_a_redirected_log_and_spares_a_read_only_file(tmp_path):
    log = tmp_path / "log"
    script = "import otf_synth; print('before'); otf_synth.synthesise('G x', inputs=[]).controller.save('/dev/stdout', 'aag')"
    with log.open("w") as output:
        subprocess.run([sys.executable, "-c", script + "; print('after')"], stdout=output, check=True)
    text = log.read_text()
    assert text.startswith("before\naag ") and text.endswith("after\n")
    log.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        synthesise("G x", inputs=[]).controller.save(log, "aag")
    assert log.read_text() == text
