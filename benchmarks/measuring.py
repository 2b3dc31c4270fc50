"""Clocks and memory gauges. Every timed call does its work afresh."""

import compileall
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from scripts.builds import ROOT

Job = Callable[[], Any]

_LEAST_ROUNDS = 5
_LEAST_SECONDS = 1.5

# A child starts with its parent's high-water mark, so a small process does the starting.
_GAUGE = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE)
output = child.stdout.read()
_, status, usage = os.wait4(child.pid, 0)
size = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, size, usage.ru_utime + usage.ru_stime)
sys.stdout.write(output.decode())
sys.exit(status != 0)
"""


class Process(NamedTuple):
    """What a whole process took and printed."""

    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float


def best_times(*jobs: Job, clock: Callable[[], float] = time.perf_counter) -> list[float]:
    """The shortest time of each job, in rounds that take turns so that all meet the same noise."""
    best = [np.inf] * len(jobs)
    rounds, deadline = 0, time.perf_counter() + _LEAST_SECONDS
    while rounds < _LEAST_ROUNDS or time.perf_counter() < deadline:
        for index, job in enumerate(jobs):
            start = clock()
            job()
            best[index] = min(best[index], clock() - start)
        rounds += 1
    return best


def best_cpu_times(*jobs: Job) -> list[float]:
    """For jobs of one thread. A busy machine interrupts the longer job more, and so flatters us."""
    return best_times(*jobs, clock=time.thread_time)


def peak_megabytes(job: Job) -> float:
    """The most memory that a job holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def best_processes(
    *commands: list[str], rounds: int = _LEAST_ROUNDS, by: str = "seconds"
) -> list[Process]:
    """The quickest run of each Python command line, by that field, taking turns."""
    # An editable install saves no bytecode, which any other has, and the peers' libraries have.
    for folder in ("src/availkit", "pyport", "wrappers"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    runs = [[_process(command) for command in commands] for _ in range(rounds)]
    return [min(own, key=attrgetter(by)) for own in zip(*runs, strict=True)]


def agreement(ours: ArrayLike, theirs: ArrayLike, tolerance: float) -> float:
    """The largest difference between two answers. A race between different answers is void."""
    gap = float(np.abs(np.asarray(ours, float) - np.asarray(theirs, float)).max())
    if not gap <= tolerance:
        raise SystemExit(f"the answers differ by {gap:.2g}, more than {tolerance:g}")
    return gap


def duration(seconds: float) -> str:
    """A time in a unit that suits it."""
    unit, size = next(
        (pair for pair in (("s", 1.0), ("ms", 1e-3)) if seconds >= pair[1]), ("µs", 1e-6)
    )
    return f"{seconds / size:.3g} {unit}"


def _process(command: list[str]) -> Process:
    gauged = [sys.executable, "-S", "-c", _GAUGE, sys.executable, *command]
    run = subprocess.run(gauged, capture_output=True, text=True, check=False)
    if run.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{run.stderr}")
    figures, _, output = run.stdout.partition("\n")
    seconds, size, cpu_seconds = map(float, figures.split())
    return Process(seconds, size / 1e6, output, cpu_seconds)
