"""The pages on what `availkit verify` finds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from availkit.harness.tables.golden import Kind, Publication
from availkit.harness.tables.tallies import (
    AGREEMENTS,
    BASES,
    Agreement,
    by_basis,
    count_verdicts,
    headline,
)
from availkit.harness.tables.verdicts import Verdict
from availkit.harness.tables.verify import Verified, all_cells
from availkit.publications.printed import errata, publications
from availkit.publications.unit_evidence import OTHER_CHECKS, UnitEvidence, unit_evidence
from scripts.docs.markdown import page, prose, table

_NAMED_ROUTINES = ("TRAP", "FX", "FX1", "AVGV", *(f"METH{n}" for n in range(1, 8)))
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
    yield "What `availkit verify` finds. [Verdicts](../verification.md) has the rules."
    every = [result for results in by_publication.values() for result in results]
    yield from map(prose, headline(all_cells(every), legacy_ran=True))
    yield "## By what each verdict rests on"
    yield _counts("Publication", [("All", every)])
    yield _definitions({basis or "none": meaning for basis, meaning in BASES.items()})
    yield "## By publication"
    yield _counts("Publication", [(f"[{k}]({k}.md)", own) for k, own in by_publication.items()])
    yield "## By Fortran routine"
    yield prose(
        "A printed number checks a routine if it agrees with our result, and changes when that "
        "routine's results are spoiled. One number can check several routines."
    )
    yield table(
        ["Publication", "Routine", *Agreement, "other checks"], _unit_rows(unit_evidence(every))
    )
    yield _definitions({**AGREEMENTS, **OTHER_CHECKS})


def named_routines(results: Sequence[Verified]) -> str:
    """The README's excerpt of the table by routine."""
    units = {u.name: u for u in unit_evidence(results) if u.publication == "kuo1981"}
    rows = (row[1:] for row in _unit_rows(units[name] for name in _NAMED_ROUTINES))
    return table(["Routine", *Agreement, "other checks"], rows)


def _unit_rows(units: Iterable[UnitEvidence]) -> Iterator[list[str]]:
    for unit in units:
        counts = [str(count or "") for count in unit.cells.values()]
        if not unit.has_printed_cells:
            counts[0] = "no printed number"
        checks = ". ".join(filter(None, [unit.other_checks_text, unit.caveat]))
        yield [unit.publication, unit.label, *counts, checks]


def _definitions(meanings: Mapping[Any, str]) -> str:
    return "\n".join(f"- **{term}**: {meaning}." for term, meaning in meanings.items())


def _publication(publication: Publication, results: list[Verified]) -> Iterator[str]:
    yield f"# {publication.key}"
    yield prose(f"{publication.citation}.")
    yield prose(
        f"The tables were model-read from OCR text. `availkit verify {results[0].table.id}` shows "
        "a table cell by cell, and [Verdicts](../verification.md) has the rules."
    )
    rows = [(f"{r.table.id.partition('/')[2]}: {r.table.title}", [r]) for r in results]
    yield _counts("Table", rows)
    own = [entry for id_, entry in errata().items() if id_.startswith(f"{publication.key}/")]
    for kind, heading in _HEADINGS.items():
        if entries := [entry for entry in own if entry.kind is kind]:
            yield f"## {heading}"
        for entry in entries:
            places = dict.fromkeys(cells.table.partition("/")[2] for cells in entry.cells)
            concerns = [*(f"Table {n}" for n in places), *(f"`{n}`" for n in entry.routines)]
            yield f"### {entry.title}"
            yield prose(", ".join([f"`{entry.id}`", *concerns]))
            yield prose(f"{entry.symptom} {entry.cause}")
            yield prose(f"Evidence: {entry.evidence}")


def _counts(corner: str, rows: list[tuple[str, list[Verified]]]) -> str:
    """A line for each basis within each row, so that no count mixes two of them."""
    totals = count_verdicts(cell for _, results in rows for cell in all_cells(results))
    shown = [verdict for verdict in Verdict if totals[verdict]]
    lines = []
    for label, results in rows:
        groups = {basis: cells for basis, cells in by_basis(all_cells(results)).items() if cells}
        for place, (basis, cells) in enumerate(groups.items()):
            counts = (str(count_verdicts(cells)[verdict] or "") for verdict in shown)
            lines.append(["" if place else label, basis or "none", *counts])
    return table([corner, "Basis", *shown], lines, "--:")
