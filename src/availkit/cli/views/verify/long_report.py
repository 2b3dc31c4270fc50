"""The report of `--all`: every table and every routine, and then the same totals as ever."""

from collections.abc import Sequence

from availkit.cli.table_layout import GAP
from availkit.cli.terminal import print_definitions, print_paragraph, print_table, print_text
from availkit.cli.views.verify import parts
from availkit.cli.views.verify.overview import print_publications
from availkit.harness.tables.tallies import AGREEMENTS, BASES, by_basis
from availkit.harness.tables.verify import Verified
from availkit.publications.references import PROVENANCES
from availkit.publications.routine import Provenance
from availkit.publications.unit_evidence import OTHER_CHECKS, Unit
from availkit.publications.verification import Verification
from availkit.report.checks.summary import worst_digits

_WIDTH = 80
_NOT_COMPUTED = "not computed"


def print_long_report(found: Verification) -> None:
    """For the publications that were asked for."""
    wanted = found.scope.publications
    _print_tables([result for result in found.tables if result.table.publication.key in wanted])
    if units := [unit for unit in found.scope.units if unit.publication in wanted]:
        _print_units(found, units)
    cells = [cell for own in parts.publication_cells(found).values() for cell in own]
    bases = {basis: own for basis, own in by_basis(cells).items() if own}
    print_text("\nWhere do our values come from?")
    parts.print_counts("basis", {basis or "none": own for basis, own in bases.items()})
    parts.print_terms((basis or "none", BASES[basis]) for basis in bases)
    print_text()
    print_publications(found)
    parts.print_outcomes(cells)
    print_text()


def _print_tables(results: Sequence[Verified]) -> None:
    room = _WIDTH - max(len(result.table.id) for result in results) - len(_NOT_COMPUTED) - 2 * GAP
    rows = ([r.table.id, _result(r), _folded(parts.tally(r.cells), room)] for r in results)
    print_table(["table", "result", "printed numbers"], rows, left=(0, 1, 2))
    parts.print_terms([("ok", "each number that we compute agrees, or the errata say why not")])


def _result(result: Verified) -> str:
    if any(cell.failures for cell in result.cells):
        return "FAILED"
    return "ok" if result.is_computed else _NOT_COMPUTED


def _folded(counts: Sequence[str], room: int) -> str:
    """Folded between the counts, so that no number is parted from its word."""
    lines = [counts[0]]
    for count in counts[1:]:
        if len(f"{lines[-1]}, {count},") <= room:
            lines[-1] += f", {count}"
        else:
            lines[-1] += ","
            lines.append(count)
    return "\n".join(lines)


def _print_units(found: Verification, units: Sequence[Unit]) -> None:
    print_text("\nDoes each port agree with its Fortran, and which printed numbers check it?")
    for publication in dict.fromkeys(unit.publication for unit in units):
        own = [unit for unit in units if unit.publication == publication]
        scores = [found.ports[unit.routine].score for unit in own]
        counts = [unit.agreements(found.cells) for unit in own]
        columns: dict[str, list[str]] = {
            publication: [unit.label for unit in own],
            "port": list(map(parts.port_result, scores)),
            "digits": list(map(worst_digits, scores)),
            **{kind: [str(count[kind] or "") for count in counts] for kind in AGREEMENTS},
        }
        print_text()
        parts.print_used_columns(columns, right=("digits", *AGREEMENTS))
        for unit in own:
            if unit.caveat:
                print_paragraph(f"{unit.name}: {unit.caveat}", "  ")
    print_text()
    print_paragraph(
        f"{parts.how_ports_were_checked(parts.total_score(found.ports.values()))}. {parts.DIGITS} "
        "A helper has the digits of the routine that calls it. A row with no count has no printed "
        "number to check it. We wrote Fortran and port from one reading of the printed source, so "
        "their agreement catches slips, but not a misreading."
    )
    checked = (
        (check, f"{meaning}: {', '.join(names)}")
        for check, meaning in OTHER_CHECKS.items()
        if check != "port"
        and (names := dict.fromkeys(unit.name for unit in units if check in unit.other_checks))
    )
    print_definitions("Other checks, which the test suite makes", checked)
    marked = dict.fromkeys(u.provenance for u in units if u.provenance is not Provenance.RESTORED)
    print_definitions("Marks on a routine", ((kind, PROVENANCES[kind]) for kind in marked))
