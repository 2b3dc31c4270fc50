"""availkit record: store the Fortran's answers, or hold it to those that are stored."""

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json, progress


@click.command("record")
@click.argument("routine", required=False)
@click.option(
    "--check",
    is_flag=True,
    help="Only check that the Fortran still gives the stored answers. Write nothing.",
)
@click.option(
    "--afresh", is_flag=True, help="Choose new inputs, instead of reusing those in the record."
)
@json_option
def command(routine: str | None, check: bool, afresh: bool, as_json: bool) -> None:
    """Store the Fortran's answers, for use without a compiler.

    A record is a file of inputs with the Fortran's answers to them. A port can be checked against
    it on a machine that cannot compile Fortran. If the record exists, this shows each answer
    that has changed, and then rewrites it.

    ROUTINE is a name that `availkit compare` lists, a program that `availkit legacy` lists, or the
    TOML file of your own Fortran. With no ROUTINE, all of availkit's own are recorded.

    \b
    Examples:
      availkit record avgv --check
      availkit record kuo1981-survival --check
    """
    from availkit.cli.views.records import print_renewals, renewal_document
    from availkit.harness.ports.records.renewing import renew
    from availkit.publications.catalogue import routines
    from availkit.publications.program_records import renew_program
    from availkit.routine_names import find_routine
    from availkit.wrappers.programs import PROGRAMS

    if check and afresh:
        raise click.UsageError("--check writes nothing, so it cannot be used with --afresh")
    names = [routine] if routine else [*routines(), *PROGRAMS]
    renewals = []
    with progress("Running the Fortran", len(names)) as advance:
        for name in names:
            if name in PROGRAMS:
                renewals.append(renew_program(PROGRAMS[name], check_only=check))
            else:
                renewals.append(renew(find_routine(name), check_only=check, afresh=afresh))
            advance(1)
    if as_json:
        print_json({"records": [renewal_document(renewal) for renewal in renewals]})
    else:
        print_renewals(renewals)
    if check and not all(renewal.holds for renewal in renewals):
        raise click.exceptions.Exit(1)
