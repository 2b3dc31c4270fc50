"""One screen: a row for each main routine, and a row for each publication."""

from collections.abc import Iterable, Sequence

from availkit.cli.terminal import print_paragraph, print_table, print_text
from availkit.cli.views.verify import parts
from availkit.harness.ports.judging import Score
from availkit.harness.tables.tallies import AGREEMENTS, CellOutcome, count_outcomes
from availkit.harness.tables.verdicts import Basis, Cell
from availkit.publications.printed import publications
from availkit.publications.routine import Provenance
from availkit.publications.unit_evidence import Unit, main_units
from availkit.publications.verification import Verification
from availkit.report.checks.summary import worst_digits


def print_overview(found: Verification) -> None:
    """For the publications that were asked for."""
    if units := [u for u in found.scope.units if u.publication in found.scope.publications]:
        _print_routines(found, units)
        print_text()
    print_publications(found)
    parts.print_outcomes(found.cells)
    print_text()


def print_publications(found: Verification) -> None:
    """Every printed number is counted once, in its publication's row."""
    rows = parts.publication_cells(found)
    every = [cell for cells in rows.values() for cell in cells]
    if len(rows) > 1:
        rows["total"] = every
    if 0 < len(by_fortran := [c for c in every if c.basis is Basis.FORTRAN]) < len(every):
        rows["by Fortran"] = by_fortran
    print_text("Do we get the numbers that each publication printed?")
    parts.print_counts("publication", rows)
    if "by Fortran" in rows:
        parts.print_terms(
            [("by Fortran", "the part of these that the Fortran and its port compute")]
        )


def _print_routines(found: Verification, units: Sequence[Unit]) -> None:
    def score(some: Iterable[Unit]) -> Score:
        return parts.total_score(found.ports[name] for name in {unit.routine for unit in some})

    def row(name: str, words: str, some: Sequence[Unit], printed: str) -> list[str]:
        return [name, words, parts.port_result(score(some)), worst_digits(score(some)), printed]

    main = {unit: words for unit, words in main_units().items() if unit in units}
    rows = [
        row(
            unit.name + "*" * (unit.provenance is Provenance.RECONSTRUCTED),
            f"{publications()[unit.publication].author}: {words}",
            [unit],
            _printed_numbers(filter(unit.computes, found.cells)),
        )
        for unit, words in main.items()
    ]
    others = [unit for unit in units if unit not in main]
    rows.append(row(f"{len(others)} more", "(--all lists them)", others, ""))

    print_text("Does each Python port give the answers of its Fortran routine?")
    header = ["routine", "what it computes", "port", "digits", "printed numbers"]
    print_table(header, rows, left=(0, 1, 2, 4))
    legend = (
        f"{parts.how_ports_were_checked(score(units))}. {parts.DIGITS} Printed numbers are "
        "those that depend on the routine, and agree."
    )
    if any(unit.provenance is Provenance.RECONSTRUCTED for unit in main):
        legend += " Starred routines had no printed source, so we reconstructed them."
    print_paragraph(legend, "  ")


def _printed_numbers(cells: Iterable[Cell]) -> str:
    """The fitted ones stand apart, since they prove less."""
    counts = count_outcomes(cells)
    fitted = counts[CellOutcome.FITTED]
    others = sum(counts[outcome] for outcome in AGREEMENTS) - fitted
    text = " + ".join([f"{others}"] * bool(others) + [f"{fitted} fitted"] * bool(fitted))
    return f"{counts[CellOutcome.FAILED]} FAILED" if counts[CellOutcome.FAILED] else text or "none"
