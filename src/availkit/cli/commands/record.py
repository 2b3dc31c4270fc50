"""availkit record: store the Fortran's answers, or hold it to those that are stored."""

from functools import partial

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json, print_note, print_paragraph, progress
from availkit.errors import AvailkitError


@click.command("record")
@click.argument("names", nargs=-1, metavar="[ROUTINE | FILE.toml | FOLDER]...")
@click.option(
    "--check",
    is_flag=True,
    help="Only check that the Fortran still gives the stored answers. Write nothing.",
)
@click.option(
    "--afresh", is_flag=True, help="Choose new inputs, instead of reusing those in the record."
)
@json_option
def command(names: tuple[str, ...], check: bool, afresh: bool, as_json: bool) -> None:
    """Store the Fortran's answers, for use without a compiler.

    A record is a file of inputs with the Fortran's answers to them. A port can be checked against
    it on a machine that cannot compile Fortran. If the record exists, this shows each answer
    that has changed, and then rewrites it.

    Name the TOML files that describe your own Fortran, or a folder of them. ROUTINE is one of ours:
    a name that `availkit compare` or `availkit legacy` lists. With no name at all, this works on
    availkit's own records, and on none of yours.

    \b
    Examples:
      availkit record avgv --check
      availkit record kuo1981-survival --check
    """
    from availkit.cli.views.records import (
        RenewalResult,
        print_renewals,
        print_tally,
        renewal_result,
    )
    from availkit.publications.catalogue import routines
    from availkit.routine_names import expanded, is_folder
    from availkit.wrappers.programs import PROGRAMS

    if check and afresh:
        raise click.UsageError("--check writes nothing, so it cannot be used with --afresh")
    job = partial(renewal_result, check_only=check, afresh=afresh)
    is_one = len(names) == 1 and not is_folder(names[0])
    if is_one:
        results = [job(names[0])]
    elif names:
        from availkit.cli.processes import each_apart

        chosen = expanded(names)
        results = [
            RenewalResult.of_error(name, one) if isinstance(one, AvailkitError) else one
            for name, one in zip(chosen, each_apart(job, chosen, "Running"), strict=True)
        ]
    else:
        results, ours = [], [*routines(), *PROGRAMS]
        with progress("Running the Fortran", len(ours)) as advance:
            for name in ours:
                results.append(job(name))
                advance(1)
    if as_json:
        print_json({"records": [one.document for one in results]})
    else:
        print_renewals(results, with_coverage=is_one)
        if not is_one:
            print_tally(results, is_check=check)
    if not names:
        done, option = ("checked", " --check") if check else ("written", "")
        (print_note if as_json else print_paragraph)(
            f"Those are availkit's own records. None of yours was {done}: name your TOML files or "
            f"their folder, as in `availkit record .{option}`."
        )
    raise click.exceptions.Exit(max(one.status for one in results))
