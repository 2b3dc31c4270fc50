"""Which lines and branches of some program units a worker's calls have reached, by gcov."""

import json
import re
import shutil
import subprocess
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import BuildOptions
from availkit.harness.fortran.running.worker import Worker

#: A build that counts its steps. Unoptimised, so that each count belongs to one line.
COUNTING = BuildOptions(("-O0", "--coverage"))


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

    @property
    def missed_lines(self) -> list[Site]:
        """The lines that never ran."""
        return sorted(site for site in self.sites - self.reached if site.branch is None)

    @property
    def one_way_lines(self) -> list[Site]:
        """The lines that ran, but never took one of their branches."""
        lines = {Site(site.file, site.line) for site in self.sites - self.reached}
        return sorted(lines & self.reached)


def has_gcov() -> bool:
    """Whether the tool that reads the counts is installed. It comes with gfortran."""
    return shutil.which("gcov") is not None


class CoverageMeter:
    """Reads the counts that a worker of a COUNTING build leaves when a session ends."""

    def __init__(self, worker: Worker, units: Collection[str]) -> None:
        self._worker = worker
        self._shelves = 0
        #: Each with whether it does any work. gcov counts a loop's way out on its CONTINUE.
        self._lines = {
            (source.name, line): not re.fullmatch(r"CONTINUE|END(DO|IF|SELECT)\w*", statement.code)
            for source in worker.build.code.sources
            for unit in source.units
            if unit.name in units
            for statement in unit.executable
            for line in range(statement.first_line, statement.last_line + 1)
        }

    def set_aside(self) -> Path:
        """Take away the counts of the sessions so far, for `read`. Counting starts afresh."""
        self._shelves += 1
        shelf = self._worker.folder / f"counts-{self._shelves}"
        shelf.mkdir()
        for counts in self._worker.folder.glob("*.gcda"):
            counts.rename(shelf / counts.name)
        return shelf

    def discard(self) -> None:
        """Forget the counts of the sessions so far."""
        shutil.rmtree(self.set_aside())

    def read(self, shelves: Iterable[Path]) -> list[Coverage]:
        """The coverage of each set of counts."""
        shelves = list(shelves)
        notes = []
        for shelf in shelves:
            for original in self._worker.build.folder.glob("*.gcno"):
                notes.append(shelf / original.name)
                notes[-1].symlink_to(original)
        command = ["gcov", "--json-format", "--stdout", "--branch-probabilities", *map(str, notes)]
        run = subprocess.run(command, cwd=self._worker.folder, capture_output=True, check=False)
        if shelves and not run.stdout:
            raise InputError(
                f"gcov cannot read the coverage counts: {run.stderr.decode(errors='replace')}"
            )

        counts: dict[Path, dict[Site, int]] = {shelf: {} for shelf in shelves}
        for report in map(json.loads, run.stdout.splitlines()):
            found = counts[Path(report["data_file"]).parent]
            for file, line in ((f["file"], line) for f in report["files"] for line in f["lines"]):
                does_work = self._lines.get((file, line["line_number"]))
                if does_work or (does_work is not None and line["branches"]):
                    found[Site(file, line["line_number"])] = line["count"]
                    for number, branch in enumerate(line["branches"]):
                        found[Site(file, line["line_number"], number)] = branch["count"]
        for shelf in shelves:
            shutil.rmtree(shelf)
        return [
            Coverage(frozenset(found), frozenset(site for site, count in found.items() if count))
            for found in counts.values()
        ]
