"""availkit check-port: hold anyone's port of a routine to the Fortran."""

import click

from availkit.cli.options import Real, json_option, seed_option
from availkit.cli.terminal import print_json, print_text
from availkit.harness.ports.defaults import DEFAULT_CASES, DEFAULT_TIMEOUT_SECONDS


@click.command("check-port")
@click.argument("routine", required=False)
@click.option(
    "--function", metavar="MODULE:NAME", help="A Python function; FILE.py:NAME works too."
)
@click.option("--command", "shell", metavar="CMD", help="A command that speaks JSON lines.")
@click.option("--describe", is_flag=True, help="Print the routine's fields and a starter file.")
@click.option("--starter", is_flag=True, help="Print the starter file alone.")
@click.option(
    "--cases",
    type=click.IntRange(min=0),
    default=DEFAULT_CASES,
    show_default=True,
    help="Generated cases.",
)
@click.option(
    "--timeout",
    type=Real(0, 1e6),
    default=DEFAULT_TIMEOUT_SECONDS,
    show_default=True,
    help="Seconds to wait for each answer.",
)
@seed_option
@json_option
def command(
    routine: str | None,
    function: str | None,
    shell: str | None,
    describe: bool,
    starter: bool,
    cases: int,
    timeout: float,
    seed: int,
    as_json: bool,
) -> None:
    """Hold your own port of a routine, in any language, to the Fortran.

    It gets the published cases and then generated ones. A command reads one JSON object a line and
    answers one a line: for avgv, {"values": [...]} in and {"mean": ..., "variance": ...} out.

    \b
    Examples:
      availkit check-port meth4 --describe
      availkit check-port avgv --function availkit.pyport.historic.kuo1981_summary:avgv
    """
    from availkit.cli.views import routines as view
    from availkit.cli.views.trials import trial_document
    from availkit.harness.ports.marking import describe_trial
    from availkit.harness.ports.processes import command_port, function_command
    from availkit.harness.ports.trial import run_trial
    from availkit.publications.catalogue import find_routine, routines

    if (function is not None) + (shell is not None) + describe + starter != 1:
        raise click.UsageError("give one of --function, --command, --describe and --starter")
    if routine is None and not describe:
        raise click.UsageError("name a routine; `availkit compare` lists them")
    chosen = [find_routine(routine)] if routine else list(routines().values())

    if describe or starter:
        if as_json:
            documents = [view.routine_document(r) | {"starter": view.starter(r)} for r in chosen]
            print_json({"routines": documents})
        elif starter:
            print_text(view.starter(chosen[0]))
        else:
            for entry in chosen:
                view.print_fields(entry)
                print_text(
                    f"A starter file, which --starter prints alone:\n\n{view.starter(entry)}\n"
                )
        return

    line = function_command(function or "") if shell is None else shell
    trial = run_trial(chosen[0], command_port(chosen[0], line, timeout), cases, seed)
    if as_json:
        print_json(trial_document(trial))
    else:
        print_text(describe_trial(trial))
    if trial.failure:
        raise click.exceptions.Exit(1)
