"""The package as a guest in the interpreter: limits, threads, signals and memory."""

import os
import random
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import otf_synth
from otf_synth import synthesise


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def test_the_time_limit_gives_no_verdict(endless):
    result = synthesise(endless, inputs=[], timeout=0.1)
    assert (result.realizable, result.limit, result.controller) == (None, "time", None)
    assert otf_synth.explain(endless, inputs=[], timeout=0.1).realizable is None
    with pytest.raises(otf_synth.LimitError, match="out of time"):
        otf_synth.convert(endless, "hoa", inputs=[], timeout=0.1)


def test_the_memory_limit_gives_no_verdict_and_prints_nothing(capfd):
    chance = random.Random(1)
    edges = [f"(a{first} & a{second})" for first in range(80) for second in range(first) if chance.random() < 0.5]
    result = synthesise(f"G(X x <-> ({' xor '.join(edges)})) & G F x", outputs=["x"], memory="40M")
    assert (result.realizable, result.limit) == (None, "memory")
    assert synthesise("G x", inputs=[]) and capfd.readouterr() == ("", "")


def test_another_thread_runs_meanwhile_and_its_ctrl_c_ends_the_work(endless):
    """The call would never return if it held the GIL, or did not look for signals."""
    earlier = set(os.listdir("/proc/self/task"))

    def interrupt():
        # Threads come and go, so all that were ever seen count.
        started = set()
        while len(started - earlier) < 3:
            started.update(os.listdir("/proc/self/task"))
        os.kill(os.getpid(), signal.SIGINT)

    # A shell ignores SIGINT for the jobs that it starts in the background.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    spec = otf_synth.Specification(endless, inputs=[])
    helper = threading.Thread(target=interrupt)
    with pytest.raises(KeyboardInterrupt):
        helper.start()
        synthesise(spec, threads=2)
    helper.join()
    assert synthesise("G x", inputs=[])


def test_a_loop_leaves_the_memory_level():
    def resident_after(runs):
        for _ in range(runs):
            assert synthesise("G(a <-> X x)", inputs=["a"], outputs=["x"])
        return resident_bytes()

    early = resident_after(300)
    assert resident_after(3000) < early + (4 << 20)


def test_the_command_comes_with_the_package(tmp_path, specs):
    for command in ([Path(sys.executable).with_name("otf-synth")], [sys.executable, "-m", "otf_synth"]):
        done = subprocess.run([*command, "-f", "G a", "--ins=a", "-r"], capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (1, "UNREALIZABLE\n")
        results = tmp_path / f"{len(command)}.jsonl"
        subprocess.run([*command, "compare", specs / "toggle.ltl", "--orders=bfs", "--jsonl", results], check=True)
        assert '"verdict":"REALIZABLE"' in results.read_text()


def test_ctrl_c_during_an_export_stops_its_thread():
    controller = synthesise("G(a <-> X[19] x)", inputs=["a"], listable=False).controller
    earlier = set(os.listdir("/proc/self/task"))
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    with pytest.raises(KeyboardInterrupt):
        controller.export("hoa")
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    # The whole export would take many seconds of processor time.
    started = time.process_time()
    while set(os.listdir("/proc/self/task")) - earlier:
        time.sleep(0.01)
    assert time.process_time() - started < 1
