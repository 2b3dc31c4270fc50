"""All that checks one routine."""

from collections.abc import Sequence

from availkit.cli.terminal import print_definitions, print_paragraph, print_text
from availkit.cli.views.legends import IMPLEMENTATIONS
from availkit.cli.views.verify import parts
from availkit.cli.views.verify.cells import MODERN_DIFFERS_NOTE, NUMBER_COLUMNS, cell_columns
from availkit.harness.tables.golden import Kind
from availkit.harness.tables.verdicts import Cell
from availkit.publications.port_agreement import PortAgreement
from availkit.publications.references import PROVENANCES, errata_of
from availkit.publications.routine import RestoredRoutine
from availkit.publications.unit_evidence import Unit, units
from availkit.publications.verification import Verification
from availkit.report.checks.summary import worst_digits


def print_routine(found: Verification, routine: RestoredRoutine, *, in_full: bool) -> None:
    """Its port, its printed numbers by table or one by one, and its defects."""
    own = [unit for unit in units() if unit.routine == routine.name]
    provenance = routine.provenance
    print_paragraph(f"{routine.name} ({', '.join(u.label for u in own)}): {routine.summary}")
    print_paragraph(f"From {routine.origin} ({provenance}: {PROVENANCES[provenance]}).")
    for other in units():
        if other not in own and other.name in (unit.name for unit in own):
            command = f"`availkit verify {other.routine}`"
            print_paragraph(f"{other.publication} has its own {other.name}: see {command}.")
    _print_port(found.ports[routine.name])
    _print_numbers(own, [c for c in found.cells if any(u.computes(c) for u in own)], in_full)
    defects = (entry for entry in errata_of(routine) if entry.kind is Kind.DEFECT)
    print_definitions(
        "Known defects of the Fortran (for more, give a name to `availkit explain`)",
        ((entry.id, entry.title) for entry in defects),
    )
    print_text()


def _print_port(port: PortAgreement) -> None:
    score, digits = port.score, worst_digits(port.score)
    if not port.agrees:
        answer = f"No: they disagree on {score.disagreements} of the inputs."
    elif digits == "all":
        answer = "Yes, to all digits."
    else:
        answer = f"Yes, to at least {digits} significant digits."
    print_text("\nDoes the Python port give the Fortran's answers?")
    print_paragraph(f"{answer} {parts.how_ports_were_checked(score)}.", "  ")
    print_paragraph(f"`availkit compare {port.routine.name} --sweep 200` tries new ones.", "  ")


def _print_numbers(own: Sequence[Unit], cells: Sequence[Cell], in_full: bool) -> None:
    print_text("\nWhich printed numbers depend on it?")
    if not cells:
        print_paragraph("None, so nothing in the publication confirms our Fortran.", "  ")
        return
    if in_full:
        print_paragraph(IMPLEMENTATIONS, "  ")
        columns = {"table": [cell.table.partition("/")[2] for cell in cells]} | cell_columns(cells)
        parts.print_used_columns(columns, NUMBER_COLUMNS, blank="-")
        parts.print_terms([MODERN_DIFFERS_NOTE] * any(cell.modern_differs for cell in cells))
    else:
        tables = dict.fromkeys(cell.table for cell in cells)
        rows = {id_: [cell for cell in cells if cell.table == id_] for id_ in tables}
        parts.print_counts("table", rows | {"total": list(cells)} if len(rows) > 1 else rows)
    parts.print_outcomes(cells)
    for unit in own:
        if unit.caveat:
            print_paragraph(unit.caveat, "  ")
    if not in_full:
        print_paragraph("--all sets each of these numbers beside ours.", "  ")
