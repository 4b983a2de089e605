"""Run otf-synth beside ltlsynt on a checkout of the public benchmarks, and write the tables and the cactus plot.

It needs a release build, Spot's `ltlsynt` on the PATH, and matplotlib. It writes `runs.tsv`, `tables.md` and
`cactus.svg`, and exits with 1 if the two tools contradict each other.
"""

from __future__ import annotations

import argparse
import csv
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple, fields
from pathlib import Path

from benchmark_report import OURS, PEER, Run, contradictions, plot, tables
from harness import BINARY, otf
from instances import Instance, instances

GIBIBYTE = 1 << 30
VERDICTS = ("REALIZABLE", "UNREALIZABLE")
NAME = re.compile(r'"(?:[^"\\]|\\.)*"|[A-Za-z_][\w@\']*')


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a checkout of the benchmarks, or any folder of specifications")
    parser.add_argument("--out", type=Path, default=Path("results"), help="the folder to write to")
    parser.add_argument("--select", type=Path, help="a file with the names of the instances to run, one on each line")
    parser.add_argument("--limit", type=float, default=10, help="the seconds for each run")
    parser.add_argument("--memory", type=int, default=4, help="the GiB for each run")
    parser.add_argument("--jobs", type=int, default=1, help="the runs at a time")
    parser.add_argument("--circuits", action="store_true", help="ask for circuits too, and have ours model-checked")
    parser.add_argument("--alone", action="store_true", help="leave ltlsynt out")
    parser.add_argument("--flags", default="", help="more flags for otf-synth, as in --flags='--disable split'")
    return parser.parse_args()


def our_command(instance: Instance, settings: argparse.Namespace) -> list[str]:
    circuit = ["--aiger", "--verify", "--no-cooperation", "--no-counter-strategy"]
    task = circuit if settings.circuits else ["--realizability"]
    limits = ["--threads=1", f"--memory={settings.memory}G"]
    return [str(BINARY), str(instance.path), *task, *limits, *shlex.split(settings.flags)]


def peer_command(instance: Instance, scratch: Path, settings: argparse.Namespace) -> list[str]:
    """ltlsynt gets the formula as otf-synth reads it, so it needs no SyFCo. That conversion is not timed."""
    command = [PEER, "--algo=acd", "--aiger" if settings.circuits else "--realizability"]
    if instance.path.suffix == ".ehoa":
        return [*command, f"--from-pgame={instance.path}"]
    inputs, outputs = (NAME.findall(line)[1:] for line in otf("convert", instance.path, "--to=part").splitlines())
    # Plain names spare us the two tools' different rules for them.
    plain = {name.strip('"'): f"i{at}" for at, name in enumerate(inputs)}
    plain |= {name.strip('"'): f"o{at}" for at, name in enumerate(outputs)}
    formula = otf("convert", instance.path, "--to=ltl")
    (scratch / "formula").write_text(NAME.sub(lambda name: plain.get(name[0].strip('"'), name[0]), formula))
    is_moore = re.search(r"SEMANTICS:.*Moore", otf("convert", instance.path, "--to=tlsf"))
    return [*command, f"--file={scratch / 'formula'}", "--outs=/^o/", f"--semantics={'Moore' if is_moore else 'Mealy'}"]


def timed(tool: str, command: list[str], instance: Instance, settings: argparse.Namespace) -> Run:
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        if tool == PEER:
            resource.prlimit(process.pid, resource.RLIMIT_AS, (settings.memory * GIBIBYTE,) * 2)
        try:
            output, _ = process.communicate(timeout=settings.limit)
        except subprocess.TimeoutExpired:
            process.kill()
            output = "TIMEOUT"
        seconds = time.monotonic() - started
    first_line = output.partition("\n")[0]
    has_answered = first_line in VERDICTS and process.returncode in (0, 1)
    header = re.search(r"^aag \d+ \d+ (\d+) \d+ (\d+)", output, re.MULTILINE)
    return Run(
        name=instance.name,
        family=instance.family,
        tool=tool,
        outcome=first_line if has_answered or first_line == "TIMEOUT" else "FAILED",
        seconds=round(seconds, 4),
        size=int(header[1]) + int(header[2]) if header else None,
    )


def measure(instance: Instance, settings: argparse.Namespace) -> dict[str, Run]:
    runs = {OURS: timed(OURS, our_command(instance, settings), instance, settings)}
    if not settings.alone:
        with tempfile.TemporaryDirectory() as scratch:
            try:
                runs[PEER] = timed(PEER, peer_command(instance, Path(scratch), settings), instance, settings)
            except RuntimeError:
                runs[PEER] = Run(instance.name, instance.family, PEER, "NOT CONVERTED", 0, None)
    print(instance.name, *(f"{run.tool}: {run.outcome} {run.seconds:.2f}" for run in runs.values()), file=sys.stderr)
    return runs


def main(settings: argparse.Namespace, scratch: Path) -> int:
    if not settings.alone and not shutil.which(PEER):
        sys.exit("there is no ltlsynt on the PATH: install Spot, or give --alone")
    chosen = instances(settings.checkout, scratch)
    if settings.select:
        names = {name.removesuffix(".tlsf") for name in settings.select.read_text().split()}
        if missing := names - {instance.name for instance in chosen}:
            sys.exit(f"the checkout lacks {len(missing)} of the selected instances, such as {min(missing)}")
        chosen = [instance for instance in chosen if instance.name in names]
    if not chosen:
        sys.exit(f"there is no specification in {settings.checkout}")
    settings.out.mkdir(parents=True, exist_ok=True)

    results = []
    with (settings.out / "runs.tsv").open("w", buffering=1) as file, ThreadPoolExecutor(settings.jobs) as pool:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(field.name for field in fields(Run))
        for runs in pool.map(lambda instance: measure(instance, settings), chosen):
            writer.writerows(map(astuple, runs.values()))
            results.append(runs)
    text = tables(results, settings.limit)
    (settings.out / "tables.md").write_text(text)
    print(text, end="")
    plot(results, settings.out / "cactus.svg")
    return int(bool(contradictions(results)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(arguments(), Path(folder)))
