"""The pages on what `availkit verify` finds."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from availkit.harness.tables.golden import Erratum, Kind, Publication
from availkit.harness.tables.tallies import AGREEMENTS, BASES, OUTCOMES, by_basis, count_outcomes
from availkit.harness.tables.verdicts import Cell
from availkit.harness.tables.verify import Verified, all_cells
from availkit.publications.printed import errata, publications
from availkit.publications.unit_evidence import OTHER_CHECKS, Unit, units
from scripts.docs.markdown import page, prose, table

_HEADINGS = {
    Kind.DEFECT: "Defects of the programs",
    Kind.ERRATUM: "Errata",
    Kind.RECOVERED: "Recovered inputs",
    Kind.UNREPRODUCIBLE: "What cannot be reproduced",
    Kind.READING: "Doubtful readings",
    Kind.SCAN_DAMAGED: "Damage in the scan",
}


def result_pages(results: Sequence[Verified]) -> dict[str, str]:
    """The page of each publication and their index, by path."""
    by_publication = {
        key: [result for result in results if result.table.publication.key == key]
        for key in publications()
    }
    pages = {
        f"docs/results/{key}.md": page(_publication(publications()[key], own))
        for key, own in by_publication.items()
    }
    return pages | {"docs/results/README.md": page(_index(by_publication))}


def _index(by_publication: dict[str, list[Verified]]) -> Iterator[str]:
    yield "# Results"
    yield prose(
        "What `availkit verify` finds. [What verify checks](../verification.md#printed-numbers) "
        "defines each outcome."
    )
    own = {f"[{key}]({key}.md)": all_cells(results) for key, results in by_publication.items()}
    cells = [cell for some in own.values() for cell in some]
    yield "## By publication"
    yield _counts("Publication", own | {"total": cells})
    yield "## By where our value comes from"
    yield _counts("Basis", {basis or "none": some for basis, some in by_basis(cells).items()})
    yield _definitions({basis or "none": meaning for basis, meaning in BASES.items()})
    yield "## By Fortran routine"
    yield prose(
        "A printed number checks a routine if it agrees with our result, and changes when that "
        "routine's results are spoiled. One number can check several routines."
    )
    rows = ([unit.publication, *_unit_row(unit, cells)] for unit in units())
    yield table(["Publication", "Routine", *AGREEMENTS, "other checks"], rows)
    yield _definitions(OTHER_CHECKS)


def _unit_row(unit: Unit, cells: Sequence[Cell]) -> list[str]:
    """A routine, the printed numbers that check it, and its other checks."""
    counts = [str(count or "") for count in unit.agreements(cells).values()]
    if not any(counts):
        counts[0] = "no printed number"
    checks = ". ".join(filter(None, [", ".join(unit.other_checks), unit.caveat]))
    return [unit.label, *counts, checks]


def _definitions(meanings: Mapping[Any, str]) -> str:
    return "\n".join(f"- **{term}**: {meaning}." for term, meaning in meanings.items())


def _publication(publication: Publication, results: list[Verified]) -> Iterator[str]:
    yield f"# {publication.key}"
    yield prose(f"{publication.citation}.")
    yield prose(
        f"The tables were model-read from OCR text. `availkit verify {results[0].table.id}` shows "
        "a table cell by cell, and [What verify checks](../verification.md) has the rules. Each "
        "entry of the errata links to its file, which has the cause, the evidence and the cells. "
        f"`availkit explain {publication.key}/NAME` prints it."
    )
    rows = {f"{r.table.id.partition('/')[2]}: {r.table.title}": r.cells for r in results}
    yield _counts("Table", rows)
    own = [entry for id_, entry in errata().items() if id_.startswith(f"{publication.key}/")]
    for kind, heading in _HEADINGS.items():
        if entries := [entry for entry in own if entry.kind is kind]:
            yield f"## {heading}"
            yield "\n".join(map(_entry, entries))


def _entry(entry: Erratum) -> str:
    publication, _, name = entry.id.partition("/")
    line = f"- **{entry.title}** ([`{name}`](../../golden/{publication}/errata/{name}.toml))."
    if entry.kind not in (Kind.READING, Kind.SCAN_DAMAGED):
        line += f" {entry.symptom}"
    return prose(line).replace("\n", "\n  ")


def _counts(corner: str, rows: Mapping[str, Sequence[Cell]]) -> str:
    counts = {label: count_outcomes(cells) for label, cells in rows.items()}
    shown = [outcome for outcome in OUTCOMES if any(row[outcome] for row in counts.values())]
    lines = (
        [label, *(f"{row[outcome]:,}" if row[outcome] else "" for outcome in shown)]
        for label, row in counts.items()
    )
    return table([corner, *shown], lines, "--:")
