"""availkit verify: hold the Fortran and the port to each other, and to the printed tables."""

import shlex
from pathlib import Path

import click

from availkit.cli.options import json_option, seed_option
from availkit.cli.terminal import print_json, print_note, progress


@click.command("verify")
@click.argument("names", nargs=-1, metavar="[ROUTINE | PUBLICATION | TABLE]...")
@click.option(
    "--all",
    "in_full",
    is_flag=True,
    help="Give the long report: every table and routine, or each printed number of a ROUTINE.",
)
@click.option(
    "--junit",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the results to this file as JUnit XML, for a CI server.",
)
@seed_option
@json_option
def command(
    names: tuple[str, ...], in_full: bool, junit: Path | None, seed: int, as_json: bool
) -> None:
    """Check the Fortran and its port against the published tables.

    This runs each restored Fortran routine and its Python port on the same stored inputs, and
    recomputes the numbers that the publications printed. The result fits one screen, and ends with
    the verdict. Without the Fortran, the ports are held to its stored answers.

    With no argument it checks everything. Name a ROUTINE, such as avgv or TRAP, or a PUBLICATION,
    such as kuo1981, to check only that. Name a TABLE, such as kuo1981/17, to see each of its
    numbers beside ours. `availkit explain` lists the names.

    \b
    Examples:
      availkit verify TRAP
      availkit verify park1992 --all
      availkit verify kuo1981/17
    """
    from availkit.cli.views.verify import print_verification
    from availkit.cli.views.verify.document import document
    from availkit.cli.views.verify.verdict import port_failures
    from availkit.errors import FortranMissingError, InputError
    from availkit.files.junit import junit_xml
    from availkit.files.writing import write_file
    from availkit.harness.tables.junit import junit_cases
    from availkit.publications.scope import scope_of
    from availkit.publications.verification import verify
    from availkit.routine_names import is_description
    from availkit.wrappers.extension import is_built

    if theirs := next(filter(is_description, names), None):
        raise InputError(
            "verify checks availkit's own routines and tables. For your own Fortran, run "
            f"`availkit check-port {shlex.quote(theirs)}`"
        )
    scope = scope_of(names)
    if junit:
        from availkit.cli.views.checks import check_output_path

        check_output_path(junit, ".xml")
    with progress("Verifying", len(scope.needed_tables) + len(scope.ports)) as advance:
        found = verify(scope, seed, advance)

    if not is_built():
        print_note(f"The Fortran (legacy) did not run: {FortranMissingError()}")
    if as_json:
        print_json(document(found))
    else:
        print_verification(found, in_full=in_full)
    if junit:
        ports = {name: port_failures(port) for name, port in found.ports.items()}
        write_file(junit, junit_xml("availkit verify", junit_cases(found.tables, ports)))
    if found.has_failed:
        raise click.exceptions.Exit(1)
