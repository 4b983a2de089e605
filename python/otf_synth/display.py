"""HTML for notebooks. All text is escaped here."""

from __future__ import annotations

import html
import re
import subprocess
from collections.abc import Iterable, Sequence

EDGE_HEADINGS = ("state", "reads", "drives", "next state")

# Nobody reads a picture or a table of more edges.
_MOST_EDGES = 200
_DRAWING_SECONDS = 10

_STATE_OR_EDGE = re.compile(r'State: (\d+) "(?:[^"\\]|\\.)*"|\[\((.*?)\) & \((.*?)\)\] (\d+)')
_ARROW = re.compile(r'^  s(\d+) -> s(\d+) \[label="(.*)"\];$', re.MULTILINE)
_LINE_OF_LABEL = re.compile(r"((?:[^\\]|\\[^n])*)\\n")


def paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (html.escape("" if cell is None else str(cell)) for cell in cells)
        return "<tr>" + "".join(f'<{tag} style="text-align: left">{text}</{tag}>' for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"


def picture(dot: str) -> str | None:
    """An SVG element, if Graphviz is installed and draws the graph in time."""
    try:
        drawn = subprocess.run(
            ["dot", "-Tsvg"], input=dot.encode(), capture_output=True, timeout=_DRAWING_SECONDS, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    svg = drawn.stdout.decode()
    return svg[svg.index("<svg") :]


def edges_of_picture(dot: str) -> list[list[str]] | None:
    """The rows for the edges of a picture, whose guards speak of values, unless they are too many to read."""
    rows = []
    for state, target, label in _ARROW.findall(dot):
        for line in _LINE_OF_LABEL.findall(label):
            read, _, driven = re.sub(r"\\(.)", r"\1", line).replace("&amp;", "&").partition(" / ")
            rows.append([state, read, driven, target])
    return rows if len(rows) <= _MOST_EDGES else None


def edges_of(
    hoa: str, reads: Sequence[str], drives: Sequence[str], is_counter_strategy: bool
) -> list[list[str]] | None:
    """The rows for the edges of a machine, unless they are too many or too intricate to read."""
    names = [*drives, *reads] if is_counter_strategy else [*reads, *drives]

    def spelt(guard: str) -> str:
        return "true" if guard == "t" else re.sub(r"\d+", lambda number: names[int(number[0])], guard)

    rows: list[list[str]] = []
    state = ""
    for new_state, inputs, outputs, target in _STATE_OR_EDGE.findall(hoa[hoa.index("\n--BODY--\n") :]):
        if new_state:
            state = new_state
        elif "@" in inputs + outputs or len(rows) == _MOST_EDGES:
            return None
        else:
            read, driven = (outputs, inputs) if is_counter_strategy else (inputs, outputs)
            rows.append([state, spelt(read), spelt(driven), target])
    return rows
