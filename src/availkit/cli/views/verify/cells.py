"""Printed numbers one by one, each beside ours."""

from collections.abc import Sequence

from availkit.cli.terminal import folded, print_definitions, print_paragraph, print_text
from availkit.cli.views.legends import IMPLEMENTATIONS
from availkit.cli.views.verify import parts
from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.tallies import OUTCOMES, count_outcomes, outcome_of
from availkit.harness.tables.verdicts import Cell
from availkit.harness.tables.verify import Verified
from availkit.publications.printed import errata
from availkit.publications.references import errata_of

_MODERN_DIFFERS = "*"
MODERN_DIFFERS_NOTE = (
    _MODERN_DIFFERS,
    "the right answer (modern) differs from the old program's (legacy and port)",
)
NUMBER_COLUMNS = ("printed", *Implementation)


def print_table_cells(result: Verified) -> None:
    """One table, with its entries of the errata."""
    table, cells = result.table, result.cells
    print_text(folded(f"{table.id}: {table.title}\n{table.citation}"))
    if table.note:
        print_paragraph(table.note)
    print_text()
    print_paragraph(f"Each line is one cell, which is a number that was printed. {IMPLEMENTATIONS}")
    print_text()
    numbers = {entry.id: number for number, entry in enumerate(errata_of(table), 1)}
    cited = [",".join(map(str, sorted(numbers[id_] for id_ in cell.errata))) for cell in cells]
    parts.print_used_columns(cell_columns(cells) | {"notes": cited}, NUMBER_COLUMNS, blank="-")
    notes = [
        (str(number), f"{id_} ({errata()[id_].kind}): {errata()[id_].title}")
        for id_, number in numbers.items()
    ]
    if any(cell.modern_differs for cell in cells):
        notes.insert(0, MODERN_DIFFERS_NOTE)
    print_definitions("Notes (for more, give a note's name to `availkit explain`)", notes)
    if units := dict.fromkeys(unit for cell in cells for unit in cell.units):
        print_text()
        print_paragraph(f"Fortran routines that these cells depend on: {', '.join(units)}.")
    counts = count_outcomes(cells)
    print_definitions("Outcomes", ((f"{n} {o}", OUTCOMES[o]) for o, n in counts.items() if n))
    print_text()


def cell_columns(cells: Sequence[Cell]) -> dict[str, list[str]]:
    """By heading, the text for each cell."""
    return {
        "row": [cell.row for cell in cells],
        "column": [cell.column for cell in cells],
        "printed": [cell.printed for cell in cells],
        **{name: [cell.shown(name) for cell in cells] for name in Implementation},
        "": [_MODERN_DIFFERS if cell.modern_differs else "" for cell in cells],
        "outcome": [outcome_of(cell) for cell in cells],
    }
