"""Holding the Fortran, and then a port, to the numbers that are published for a deck."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

from availkit.errors import InputError
from availkit.harness.ports.routine import Caveat
from availkit.harness.ports.runners.port import Symptom
from availkit.harness.programs.deck_marks import DeckFailure
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printing import Printing
from availkit.harness.programs.published import (
    PublishedMiss,
    PublishedRow,
    first_miss,
    read_published,
    with_allowances,
    without_carriage_control,
)
from availkit.harness.programs.running import ProgramRun


class PublishedTable:
    """The numbers that are published for a deck. Raises InputError if the Fortran misses one."""

    def __init__(self, path: Path, deck: str, printing: Printing, rules: PrintRules) -> None:
        self._path, self._printing, self._rules = path, printing, rules
        readings = read_published(path, rules)
        misses = [first_miss(rows, printing.lines, rules) for rows in readings]
        best = max(range(len(misses)), key=lambda n: miss.row.line if (miss := misses[n]) else inf)
        self._rows = readings[best]
        self.count = sum(len(row.numbers) for row in self._rows)
        self.caveats = list[Caveat]()
        if not (exact := misses[best]):
            return
        # It was printed on another machine, which rounded in its own way.
        if miss := first_miss(self._rows, printing.lines, rules, printing.noise()):
            raise InputError(
                f"{path}, line {miss.row.line}: on {deck}, the Fortran itself {_miss_words(miss)} "
                "Put # before a line that is not to be compared"
            )
        self._note_noise("the Fortran", exact)

    def failure(self, run: ProgramRun) -> DeckFailure | None:
        """A port's."""
        if not (exact := self._port_miss(self._rows, run)):
            return None
        lines, noises = self._printing.lines, self._printing.noise()
        if miss := self._port_miss(with_allowances(self._rows, lines, self._rules, noises), run):
            return DeckFailure(
                Symptom.WRONG,
                f"it prints {miss.nearest.strip()!r}, where {self._path}, line {miss.row.line}, "
                f"has {miss.row.text!r}",
            )
        if not self.caveats:
            self._note_noise("the port", exact)
        return None

    def _port_miss(self, rows: Sequence[PublishedRow], run: ProgramRun) -> PublishedMiss | None:
        own = without_carriage_control(rows) if self._rules.has_carriage_control else rows
        return first_miss(own, run.lines, self._rules)

    def _note_noise(self, side: str, miss: PublishedMiss) -> None:
        self.caveats.append(
            Caveat(
                f"From its line {miss.row.line} on, {self._path} has some numbers that {side} "
                "prints only within the Fortran's own rounding error.",
                f"{self._path.name} is met only within rounding error",
            )
        )


def _miss_words(miss: PublishedMiss) -> str:
    if miss.is_out_of_order:
        return (
            f"prints {miss.row.text!r} only before the numbers of the lines above it. Either the "
            "order differs, or one of those lines does and was found further on by chance."
        )
    nearest = miss.nearest.strip()
    return f"does not print {miss.row.text!r}." + (
        f" The nearest that it prints is {nearest!r}." if nearest else ""
    )
