"""What holds each Fortran program unit: printed cells first, and then the other checks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from availkit.harness.tables.tallies import Agreement, count_agreements
from availkit.harness.tables.verdicts import Cell
from availkit.harness.tables.verify import Verified, all_cells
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
class UnitEvidence:
    """One subroutine or function of a restored program."""

    publication: str
    name: str
    provenance: Provenance
    #: The routine under which `compare` and `check-port` offer it.
    routine: str
    #: The printed cells that depend on it and agree.
    cells: dict[Agreement, int]
    #: Keys of OTHER_CHECKS.
    other_checks: tuple[str, ...]
    caveat: str | None

    @property
    def has_printed_cells(self) -> bool:
        """Whether any printed number checks it."""
        return any(self.cells.values())

    @property
    def label(self) -> str:
        """Its name, with a warning if no listing of it was printed."""
        is_restored = self.provenance is Provenance.RESTORED
        return self.name if is_restored else f"{self.name} ({self.provenance})"

    @property
    def other_checks_text(self) -> str:
        """Its other checks, in a line."""
        return ", ".join(self.other_checks)


def unit_evidence(results: Sequence[Verified]) -> list[UnitEvidence]:
    """The units of each publication whose tables are all among `results`."""
    missing = printed.tables().keys() - {result.table.id for result in results}
    incomplete = {id_.partition("/")[0] for id_ in missing}
    return [
        unit
        for key in printed.publications()
        if key not in incomplete
        for unit in _units(key, all_cells(r for r in results if r.table.publication.key == key))
    ]


def _units(publication: str, own_cells: Sequence[Cell]) -> Iterator[UnitEvidence]:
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
            yield UnitEvidence(
                publication,
                unit.name,
                _provenance(source.text_of(unit)),
                main.name,
                count_agreements(cell for cell in own_cells if unit.name in cell.units),
                tuple(check for check, applies in held.items() if applies),
                printed.publications()[publication].caveats.get(unit.name),
            )


def _provenance(text: str) -> Provenance:
    """The comment above each unit states it, in its first line."""
    return next(p for p in Provenance if p.upper() in text.partition("\n")[0])
