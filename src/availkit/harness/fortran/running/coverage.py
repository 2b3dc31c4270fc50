"""Which lines and branches of some program units a worker's calls have reached, by gcov."""

import json
import re
import shutil
import subprocess
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from availkit.harness.fortran.building.compiling import Build
from availkit.harness.fortran.compiler import find_compiler
from availkit.harness.fortran.reading.sources import ProgramUnit
from availkit.harness.fortran.reading.statements import split_outer
from availkit.harness.fortran.running.worker import Worker

_IDLE = re.compile(r"CONTINUE|END(DO|IF|SELECT)\w*")
_CHOOSES = re.compile(r"(\w+:)?(ELSE|IF\(|DO|SELECT|CASE|GOTO|WHERE|FORALL|READ|OPEN|END)")


class Site(NamedTuple):
    """A line that can be executed, or one of the ways out of it."""

    file: str
    line: int
    #: None for the line itself.
    branch: int | None = None


@dataclass(frozen=True)
class Coverage:
    """The lines and branches of some units, and those of them that were reached."""

    sites: frozenset[Site]
    reached: frozenset[Site]

    def count(self, *, branches: bool) -> tuple[int, int]:
        """How many lines, or branches, were reached, and how many there are."""
        chosen = {site for site in self.sites if (site.branch is not None) == branches}
        return len(chosen & self.reached), len(chosen)

    def falls_short_of(self, percent: float | None) -> bool:
        """Whether a smaller share of the branches was reached."""
        reached, branches = self.count(branches=True)
        return percent is not None and 100 * reached < percent * branches

    @property
    def missed_lines(self) -> list[Site]:
        """The lines that never ran."""
        return sorted(site for site in self.sites - self.reached if site.branch is None)

    @property
    def one_way_lines(self) -> list[Site]:
        """The lines that ran, but never took one of their branches."""
        lines = {Site(site.file, site.line) for site in self.sites - self.reached}
        return sorted(lines & self.reached)


def forget_counts(worker: Worker) -> None:
    """Drop what the processes of a worker have counted so far. One that stops leaves its counts."""
    for counts in worker.folder.glob("*.gcda"):
        counts.unlink()


def read_coverage(build: Build, folder: Path, units: Collection[str]) -> Coverage | None:
    """From the counts that a build with --coverage left in a folder. None if gcov cannot say."""
    if not (gcov := find_compiler().gcov):
        return None
    notes = []
    for original in build.folder.glob("[0-9]*.gcno"):
        notes.append(folder / original.name)
        notes[-1].unlink(missing_ok=True)
        notes[-1].symlink_to(original)
    command = [gcov, "--json-format", "--stdout", "--branch-probabilities", *map(str, notes)]
    run = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    try:
        reports = [json.loads(line) for line in run.stdout.splitlines()]
    except ValueError:
        return None
    lines = {
        (source.name, line): ways
        for source in build.code.sources
        for unit in source.units
        if unit.name in units
        for line, ways in _counted_lines(unit)
    }
    counts: dict[Site, int] = {}
    linked = _linked_functions(build)
    for file in (file for report in reports for file in report["files"]):
        for line in file["lines"]:
            if linked and line.get("function_name", "main") not in linked:
                continue
            site = Site(file["file"], line["line_number"])
            does_work, chooses = lines.get(site[:2], (False, False))
            branches = line["branches"] if chooses else []
            if does_work or branches:
                counts[site] = counts.get(site, 0) + line["count"]
                counts |= {site._replace(branch=n): one["count"] for n, one in enumerate(branches)}
    reached = frozenset(site for site, count in counts.items() if count)
    return Coverage(frozenset(counts), reached) if reports else None


def _linked_functions(build: Build) -> set[str]:
    """The linker has dropped those that nothing can call. Empty if nm is not there to say."""
    if not (program := shutil.which("nm")):
        return set()
    run = subprocess.run([program, build.executable], capture_output=True, text=True, check=False)
    names = re.findall(r"(?m) [tTwW] (\S+)$", run.stdout)
    return {*names, *(name.removeprefix("_") for name in names)}


def _counted_lines(unit: ProgramUnit) -> Iterator[tuple[int, tuple[bool, bool]]]:
    """Each line, with whether it does any work, and whether its branches are the author's.

    The compiler has its own within MAXVAL or a complex division.
    """
    loop_ends = set(_ends_of_stepped_loops(unit))
    for statement in unit.executable:
        chooses = statement.first_line in loop_ends or (
            not statement.assigned and bool(_CHOOSES.match(statement.code))
        )
        for line in range(statement.first_line, statement.last_line + 1):
            yield line, (not _IDLE.fullmatch(statement.code), chooses)


def _ends_of_stepped_loops(unit: ProgramUnit) -> Iterator[int]:
    """A loop with a step has its branches on the last line in it that does any work."""
    loops, last_work = [], 0
    for statement in unit.executable:
        if statement.loop:
            loops.append((statement.loop.end, len(split_outer(statement.code.partition("=")[2]))))
        if not _IDLE.fullmatch(statement.code):
            last_work = statement.first_line
        is_end_do = statement.code.startswith("ENDDO") and not statement.assigned
        while loops and (loops[-1][0] == statement.label if loops[-1][0] else is_end_do):
            is_end_do = False
            if loops.pop()[1] == 3:
                yield last_work
