"""What holds each Fortran program unit: printed cells first, and then the other checks."""

import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import resources

from availkit.harness.tables.golden import Table
from availkit.harness.tables.tallies import AGREEMENTS, CellOutcome, count_outcomes
from availkit.harness.tables.verdicts import Cell
from availkit.publications import printed
from availkit.publications.catalogue import routines
from availkit.publications.restored import program_sources
from availkit.publications.routine import Provenance
from availkit.wrappers.programs import PROGRAMS

OTHER_CHECKS = {
    "port": "the Python port agrees with it on generated inputs. We wrote both from one reading of "
    "the printed source code, so this catches slips, but not a misreading of that code",
    "modern": "on generated inputs it agrees with separate code for the intended quantity, or "
    "else a known defect explains the difference",
    "example": "a small input, whose right answer we derived independently, shows a known defect "
    "of the routine",
}


@dataclass(frozen=True)
class Unit:
    """One subroutine or function of a restored program."""

    publication: str
    name: str
    provenance: Provenance
    #: The routine under which `compare` and `check-port` offer it.
    routine: str
    #: Keys of OTHER_CHECKS.
    other_checks: tuple[str, ...]
    caveat: str | None

    @property
    def label(self) -> str:
        """Its name, with a warning if no listing of it was printed."""
        is_restored = self.provenance is Provenance.RESTORED
        return self.name if is_restored else f"{self.name} ({self.provenance})"

    def bears_on(self, table: Table) -> bool:
        """Whether some cell of a table depends on it."""
        return table.publication.key == self.publication and self.name in table.measured_units

    def computes(self, cell: Cell) -> bool:
        """Whether a cell depends on it."""
        return self.name in cell.units and cell.table.startswith(f"{self.publication}/")

    def agreements(self, cells: Iterable[Cell]) -> dict[CellOutcome, int]:
        """How many of some cells depend on it and agree, in each way."""
        counts = count_outcomes(filter(self.computes, cells))
        return {outcome: counts[outcome] for outcome in AGREEMENTS}


@cache
def units() -> tuple[Unit, ...]:
    """Every unit that some routine's description names, in the order of the sources."""
    return tuple(unit for key in printed.publications() for unit in _units(key))


@cache
def main_units() -> dict[Unit, str]:
    """Those that a reader should see first, each with a few words on what it computes."""
    text = (resources.files(__package__) / "main_routines.toml").read_text(encoding="utf-8")
    by_name = {(unit.publication, unit.name): unit for unit in units()}
    return {
        by_name[publication, name]: words
        for publication, own in tomllib.loads(text).items()
        for name, words in own.items()
    }


def _units(publication: str) -> Iterator[Unit]:
    examples = {entry.example.routine for entry in printed.errata().values() if entry.example}
    described = [r for r in routines().values() if r.origin.startswith(publication)]
    programs = (p for p in PROGRAMS.values() if p.name.startswith(publication))
    for source in (source for program in programs for source in program_sources(program)):
        for unit in source.units:
            users = [routine for routine in described if unit.name in routine.units]
            if not users:
                continue
            main = min(users, key=lambda routine: routine.units.index(unit.name))
            has_example = main.name in examples and main.units[0] == unit.name
            held = {"port": True, "modern": main.modern, "example": has_example}
            yield Unit(
                publication,
                unit.name,
                _provenance(source.text_of(unit)),
                main.name,
                tuple(check for check, applies in held.items() if applies),
                printed.publications()[publication].caveats.get(unit.name),
            )


def _provenance(text: str) -> Provenance:
    """The comment above each unit states it, in its first line."""
    return next(p for p in Provenance if p.upper() in text.partition("\n")[0])
