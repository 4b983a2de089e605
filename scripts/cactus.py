"""Draw the cactus plot of docs/performance.md.

usage: cactus.py RUNS.tsv INDEX.tsv PLOT.svg    (RUNS.tsv is what `bench.py --out` writes)
"""

from __future__ import annotations

import csv
import sys
from pathlib import Path

from matplotlib import pyplot

LIMIT = 10.0


def rows(path: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(path).read_text().splitlines(), delimiter="\t"))


def main(runs: str, index: str, plot: str) -> None:
    times: dict[str, list[float]] = {}
    for row in rows(runs):
        if row["outcome"].endswith("realizable"):
            times.setdefault(row["solver"], []).append(float(row["seconds"]))
    for peer in ("ltlsynt", "strix"):
        recorded = [float(row[f"{peer}_s"] or "inf") for row in rows(index)]
        times[f"{peer}, as recorded"] = [seconds for seconds in recorded if seconds < LIMIT]
    pyplot.rcParams["svg.fonttype"] = "none"
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for solver, seconds in times.items():
        axes.plot(range(1, len(seconds) + 1), sorted(seconds), label=f"{solver} ({len(seconds)})")
    axes.set(xlabel="specifications solved", ylabel="seconds", yscale="log")
    axes.grid(alpha=0.2)
    axes.legend()
    figure.savefig(plot, metadata={"Date": None})


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
