"""What `verify` prints: a part for each thing that was named, and then the verdict."""

from availkit.cli.views.verify.cells import print_table_cells
from availkit.cli.views.verify.long_report import print_long_report
from availkit.cli.views.verify.one_routine import print_routine
from availkit.cli.views.verify.overview import print_overview
from availkit.cli.views.verify.verdict import print_verdict
from availkit.publications.verification import Verification


def print_verification(found: Verification, *, in_full: bool) -> None:
    """The verdict comes last, where the eye rests when the command ends."""
    for result in found.tables:
        if result.table.id in found.scope.tables:
            print_table_cells(result)
    for routine in found.scope.routines.values():
        print_routine(found, routine, in_full=in_full)
    if found.scope.publications:
        (print_long_report if in_full else print_overview)(found)
    print_verdict(found, in_full=in_full)
