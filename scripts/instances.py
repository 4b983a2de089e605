"""Finding the specifications in a checkout of the public benchmarks, or in any folder.

A TLSF file with a CSV file of its name beside it stands for one instance for each row: the columns
that are its parameters give their values. The *family* of a file is the folder that it is in, just below
the top, unless an `index.tsv` there has the columns `name` and `family`. If that also has a column `file`,
the instances are just those files, which leaves out the ones that are only imported.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ENDINGS = (".tlsf", ".spectra", ".slugsin", ".structuredslugs", ".ehoa")


@dataclass(frozen=True)
class Instance:
    name: str
    family: str
    path: Path


def instances(folder: Path, scratch: Path) -> list[Instance]:
    """All instances under a folder. Those of parametric files are written into `scratch`."""
    index = _rows(folder / "index.tsv")
    if index and "file" in index[0]:
        return [Instance(row["name"], row["family"], folder / row["file"]) for row in index]
    families = {row["name"]: row["family"] for row in index}
    # The SYNTCOMP library has one folder for each track.
    top = folder / "tlsf" if (folder / "tlsf").is_dir() else folder
    found = []
    for file in sorted(path for path in top.rglob("*") if path.suffix in ENDINGS):
        parts = file.relative_to(top).parts
        family = parts[0] if len(parts) > 1 else top.name
        for path in _with_parameters(file, scratch / file.parent.relative_to(top)):
            found.append(Instance(path.stem, families.get(path.stem, family), path))
    return found


def _rows(index: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(index.read_text().splitlines(), delimiter="\t")) if index.is_file() else []


def _with_parameters(file: Path, scratch: Path) -> Iterator[Path]:
    table = file.with_suffix(".csv")
    if file.suffix != ".tlsf" or not table.is_file():
        yield file
        return
    scratch.mkdir(parents=True, exist_ok=True)
    for row in csv.DictReader(table.read_text().splitlines(), skipinitialspace=True):
        text = file.read_text()
        values = []
        for name, value in row.items():
            declaration = rf"(PARAMETERS\s*\{{[^}}]*?\b{re.escape(name)}\s*=\s*)\d+"
            text, changes = re.subn(declaration, rf"\g<1>{value}", text, count=1)
            values += [value] * changes
        # The competition names its instances so.
        path = scratch / f"{file.stem}_pb_{'_'.join(values)}_pe_.tlsf"
        path.write_text(text)
        yield path
