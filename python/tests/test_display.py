"""What notebooks show, and the examples of the manual."""

import doctest
import re
from pathlib import Path

import pytest

import otf_synth
from otf_synth import explain, synthesise

ROOT = Path(__file__).parents[2]
MARKUP = 'G("<b>&1" <-> X x)'


def test_a_controller_is_a_picture_or_else_a_table(monkeypatch):
    controller = synthesise(MARKUP, outputs="x").controller
    picture = controller._repr_html_()
    assert picture.startswith("<svg") and "<b>" not in picture
    monkeypatch.setenv("PATH", "")
    table = controller._repr_html_()
    cells = re.findall(r"<td[^>]*>(.*?)</td>", table)
    assert len(cells) == 4 * 4 and set(cells) == {"0", "1", "x", "!x", "&lt;b&gt;&amp;1", "!&lt;b&gt;&amp;1"}


def test_a_large_controller_is_summed_up():
    assert ">40</td>" in synthesise("G(x <-> Y[40] a)", inputs="a")._repr_html_()


def test_an_explanation_is_a_table():
    shown = explain(f"{MARKUP}\n& G !x", outputs="x")._repr_html_()
    assert shown.count("<table>") == 3 and "G !x" in shown and "<b>" not in shown


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/research.md"])
def test_the_examples_of_the_manual(page, monkeypatch, tmp_path):
    (tmp_path / "specs").symlink_to(ROOT / "specs")
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, None, None))
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_example_of_the_package():
    outcome = doctest.testmod(otf_synth)
    assert outcome.attempted > 0 and outcome.failed == 0
