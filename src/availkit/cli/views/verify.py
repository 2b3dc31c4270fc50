"""Verification results for the terminal and as JSON."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from availkit.cli.table_layout import GAP
from availkit.cli.terminal import (
    folded,
    print_definitions,
    print_paragraph,
    print_table,
    print_text,
)
from availkit.cli.views.legends import IMPLEMENTATIONS
from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.golden import LOST
from availkit.harness.tables.tallies import (
    AGREEMENTS,
    BASES,
    Agreement,
    by_basis,
    count_verdicts,
    headline,
)
from availkit.harness.tables.verdicts import MEANINGS, Cell, Verdict
from availkit.harness.tables.verify import Verified, all_cells
from availkit.publications.printed import errata
from availkit.publications.references import PROVENANCES, errata_of
from availkit.publications.routine import Provenance
from availkit.publications.unit_evidence import OTHER_CHECKS, UnitEvidence, unit_evidence
from availkit.wording import counted
from availkit.wrappers.extension import is_built

_FAILURES_SHOWN = 20
_MODERN_DIFFERS, _FITTED = "*", "f"
_WIDTH = 80


def document(results: Sequence[Verified]) -> dict[str, Any]:
    """Every cell, the count of each verdict, and what holds each routine."""
    cells = all_cells(results)
    return {
        "cells": [_cell_document(cell) for cell in cells],
        "summary": count_verdicts(cells),
        "summary_by_basis": {
            basis or "none": count_verdicts(group) for basis, group in by_basis(cells).items()
        },
        "routines": [asdict(unit) for unit in unit_evidence(results)],
        "legacy_ran": is_built(),
    }


def print_cells(result: Verified) -> None:
    """One table, with the printed value and our three beside it, and its entries of the errata."""
    table = result.table
    print_text(folded(f"{table.id}: {table.title}\n{table.citation}"))
    if table.note:
        print_paragraph(table.note)
    print_text()
    print_paragraph(f"Each line is one cell, which is a number that was printed. {IMPLEMENTATIONS}")
    print_text()
    numbers = {entry.id: str(number) for number, entry in enumerate(errata_of(table), 1)}
    _print_used_columns(
        _cell_columns(result.cells, numbers), right=("printed", *Implementation), blank="-"
    )
    notes = [
        (n, f"{id_} ({errata()[id_].kind}): {errata()[id_].title}") for id_, n in numbers.items()
    ]
    if any(cell.modern_differs for cell in result.cells):
        meaning = "the right answer (modern) differs from the old program's (legacy and port)"
        notes.insert(0, (_MODERN_DIFFERS, meaning))
    if any(cell.is_fitted for cell in result.cells):
        notes.append((_FITTED, f"fitted: this number was {AGREEMENTS[Agreement.FITTED]}"))
    print_definitions("Notes (for more, give a note's name to `availkit explain`)", notes)
    if units := dict.fromkeys(unit for cell in result.cells for unit in cell.units):
        print_text()
        print_paragraph(f"Fortran routines that these cells depend on: {', '.join(units)}.")
    print_text()


def print_summary(results: Sequence[Verified]) -> None:
    """A line for each table and for each routine, the totals by basis, and any failures."""
    room = _WIDTH - max(len(result.table.id) for result in results) - len("result") - 2 * GAP
    print_table(
        ["table", "result", "verdicts, by what computed them"],
        ([result.table.id, _outcome(result), _tally(result, room)] for result in results),
        left=(0, 1, 2),
    )
    if units := unit_evidence(results):
        _print_units(units)
    cells = all_cells(results)
    for sentence in headline(cells, is_built()):
        print_text()
        print_paragraph(sentence)
    _print_totals(cells)

    failed = [cell for cell in cells if cell.failures]
    print_text()
    for cell in failed[:_FAILURES_SHOWN]:
        causes = "; ".join(cell.failures.values())
        print_text(folded(f"{cell.table}, row {cell.row!r}, column {cell.column!r}: {causes}"))
    scope = f"{counted(len(cells), 'cell')} in {counted(len(results), 'table')}"
    if failed:
        print_text(f"FAILED: {len(failed)} of {scope}.")
    else:
        print_text(f"All {scope} are accounted for{'' if is_built() else ', without the Fortran'}.")


def _cell_columns(cells: Sequence[Cell], numbers: Mapping[str, str]) -> dict[str, list[str]]:
    # A basis that all cells share is in the totals, and its column would only crowd a terminal.
    has_one_basis = len({cell.basis for cell in cells}) == 1

    def notes(cell: Cell) -> str:
        entries = sorted((numbers[id_] for id_ in cell.errata), key=int)
        return ",".join([*entries, _FITTED] if cell.is_fitted else entries)

    return {
        "row": [cell.row for cell in cells],
        "column": [cell.column for cell in cells],
        "printed": [cell.printed for cell in cells],
        **{name: [cell.shown(name) for cell in cells] for name in Implementation},
        "": [_MODERN_DIFFERS if cell.modern_differs else "" for cell in cells],
        "verdict": [cell.verdict for cell in cells],
        "basis": ["" if has_one_basis else cell.basis or "-" for cell in cells],
        "notes": [notes(cell) for cell in cells],
    }


def _print_used_columns(
    columns: Mapping[str, Sequence[str]], right: Collection[str], blank: str = ""
) -> None:
    """A table without its empty columns. Those in `right` hold numbers, with `blank` for none."""
    used = {
        heading: [text or blank for text in texts] if heading in right else texts
        for heading, texts in columns.items()
        if any(texts)
    }
    left = [place for place, heading in enumerate(used) if heading not in right]
    print_table(list(used), zip(*used.values(), strict=True), left=left)


def _print_units(units: Sequence[UnitEvidence]) -> None:
    print_text("\nHow many printed numbers check each Fortran routine")
    for publication in dict.fromkeys(unit.publication for unit in units):
        own = [unit for unit in units if unit.publication == publication]
        print_text()
        checked = [unit for unit in own if unit.has_printed_cells]
        columns: dict[str, list[str]] = {
            publication: [unit.label for unit in checked],
            **{kind: [str(unit.cells[kind] or "") for unit in checked] for kind in Agreement},
            "other checks": [unit.other_checks_text for unit in checked],
        }
        _print_used_columns(columns, right=tuple(Agreement))
        for unit in own:
            if unit.caveat:
                print_paragraph(f"{unit.name}: {unit.caveat}")
        if unchecked := [unit for unit in own if not unit.has_printed_cells]:
            pairs = ((unit.label, unit.other_checks_text) for unit in unchecked)
            print_definitions("No printed number checks these. Their other checks:", pairs)
    print_definitions("The kinds of printed number", AGREEMENTS.items())
    print_definitions("Other checks", OTHER_CHECKS.items())
    marked = dict.fromkeys(u.provenance for u in units if u.provenance is not Provenance.RESTORED)
    print_definitions("Marks on a routine", ((kind, PROVENANCES[kind]) for kind in marked))


def _print_totals(cells: Sequence[Cell]) -> None:
    """There is no column of totals: a reprint must never be added to a computed number."""
    counts = {basis: count_verdicts(group) for basis, group in by_basis(cells).items() if group}
    verdicts = [v for v, count in count_verdicts(cells).items() if count or v is Verdict.FAILED]
    print_text()
    print_table(
        ["verdict", *(basis or "none" for basis in counts)],
        ([verdict, *(str(column[verdict]) for column in counts.values())] for verdict in verdicts),
    )
    if any(cell.is_fitted for cell in cells):
        print_text(
            "\nThese counts include the cells that were used to infer inputs or read the scan."
        )
    print_definitions("Verdicts", ((verdict, MEANINGS[verdict]) for verdict in verdicts))
    print_definitions(
        "Where our value for a cell comes from (its basis)",
        ((b or "none", BASES[b]) for b in counts),
    )


def _outcome(result: Verified) -> str:
    return "FAILED" if any(cell.failures for cell in result.cells) else "ok"


def _tally(result: Verified, room: int) -> str:
    """For each basis, such as "fortran: 3 reproduced, 1 erratum", folded between the counts."""
    lines = []
    for basis, cells in by_basis(result.cells).items():
        if counts := [f"{n} {verdict}" for verdict, n in count_verdicts(cells).items() if n]:
            lines.append(f"{basis or 'not computed'}: {counts[0]}")
            for count in counts[1:]:
                if len(f"{lines[-1]}, {count},") <= room:
                    lines[-1] += f", {count}"
                else:
                    lines[-1] += ","
                    lines.append(f"  {count}")
    return "\n".join(lines)


def _cell_document(cell: Cell) -> dict[str, Any]:
    return {
        "table": cell.table,
        "row": cell.row,
        "column": cell.column,
        "printed": None if cell.printed == LOST else cell.printed,
        **{name: _json_value(cell.plain(name)) for name in Implementation},
        "verdict": cell.verdict,
        "erratum": cell.erratum,
        "basis": cell.basis,
        "units": cell.units,
        "fitted": cell.is_fitted,
        "errata": cell.errata,
        "modern_differs": cell.modern_differs,
    }


def _json_value(value: float | str | None) -> float | str | None:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else str(value)
