"""availkit verify: hold the Fortran and the port to the printed tables."""

from pathlib import Path

import click

from availkit.cli.options import json_option, seed_option
from availkit.cli.terminal import print_json, print_note, progress


@click.command("verify")
@click.argument("names", nargs=-1, metavar="[PUBLICATION | TABLE]...")
@click.option(
    "--junit",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the results to this file as JUnit XML, for a CI server.",
)
@seed_option
@json_option
def command(names: tuple[str, ...], junit: Path | None, seed: int, as_json: bool) -> None:
    """Check our code against the published tables.

    This recomputes the numbers that the publications printed, with the restored Fortran, its Python
    port and the modern code. Each number, or cell, gets a verdict such as reproduced or erratum.
    The output ends with the totals, and explains each verdict.

    With no argument it checks every table. Name a PUBLICATION, such as kuo1981, to check only its
    tables, or a TABLE, such as kuo1981/17, to see each of its cells. `availkit explain` lists the
    names.

    \b
    Examples:
      availkit verify park1992
      availkit verify kuo1981/17
    """
    from availkit.cli.views import verify as view
    from availkit.errors import FortranMissingError
    from availkit.files.writing import write_file
    from availkit.harness.tables.junit import junit_xml
    from availkit.harness.tables.verify import all_cells
    from availkit.publications.verification import select_tables, verify_table
    from availkit.wrappers.extension import is_built

    tables = select_tables(names)
    results = []
    with progress("Verifying", len(tables)) as advance:
        for table in tables:
            results.append(verify_table(table, seed))
            advance(1)

    if as_json:
        print_json(view.document(results))
    else:
        named = {name.lower() for name in names}
        for result in results:
            if result.table.id.lower() in named:
                view.print_cells(result)
        view.print_summary(results)
    if not is_built():
        print_note(f"The Fortran (legacy) did not run: {FortranMissingError()}")
    if junit:
        write_file(junit, junit_xml(results))
    if any(cell.failures for cell in all_cells(results)):
        raise click.exceptions.Exit(1)
