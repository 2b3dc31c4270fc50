"""availkit compare: legacy, port and modern side by side, on one input or on many."""

from copy import copy
from typing import Any

import click

from availkit.cli.inputs import SheetSource, sheet_input
from availkit.cli.options import json_option, seed_option
from availkit.cli.terminal import print_json, print_note, progress

# The routine's own options are stored under this prefix, apart from the command's.
_FIELD = "field_"


class _WithRoutineOptions(click.Command):
    """Takes each argument of the named routine as an option."""

    def make_context(
        self,
        info_name: str | None,
        args: list[str],
        parent: click.Context | None = None,
        **extra: Any,
    ) -> click.Context:
        from availkit.cli.views.routines import field_help
        from availkit.harness.ports.cases import option_name
        from availkit.publications.catalogue import find_routine

        command = copy(self)
        name = next((word for word in args if word != "--json"), "-")
        if not name.startswith("-") and not any(word.startswith("--sweep") for word in args):
            routine = find_routine(name)
            options = [
                click.Option(
                    [option_name(field.name), _FIELD + field.name],
                    metavar=f"<{field.type}>",
                    help=field_help(field),
                )
                for field in routine.inputs
            ]
            kept = [param for param in self.params if param.name not in ("sweep", "seed")]
            command.params = [*kept, *options]
            command.epilog = f"{routine.name}: {routine.summary} ({routine.provenance})."
        return click.Command.make_context(command, info_name, args, parent, **extra)


@click.command("compare", cls=_WithRoutineOptions)
@click.argument("routine", required=False)
@sheet_input
@click.option(
    "--sweep", type=click.IntRange(min=1), metavar="N", help="Run N generated cases a routine."
)
@seed_option
@json_option
def command(
    routine: str | None,
    source: SheetSource,
    as_json: bool,
    sweep: int | None = None,
    seed: int = 0,
    **options: str | None,
) -> None:
    """Show legacy, port and modern side by side.

    The routine's arguments come from options, or from FILE: a JSON object, or a sheet with a column
    for each. Without ROUTINE it lists the routines. --sweep holds the port to the Fortran on
    generated inputs, for one routine or all.

    \b
    Examples:
      availkit compare avgv --values 0.91,0.88,0.95
      availkit compare avgv --sweep 100 --seed 1
    """
    if sweep is not None:
        if source.given:
            raise click.UsageError("--sweep makes its own inputs, and takes no FILE")
        agreed = _sweep(routine, sweep, seed, as_json)
    elif routine is None:
        _list(as_json)
        return
    else:
        given = {k.removeprefix(_FIELD): text for k, text in options.items() if text is not None}
        agreed = _compare(routine, source, given, as_json)
    if not agreed:
        raise click.exceptions.Exit(1)


def _list(as_json: bool) -> None:
    from availkit.cli.views.routines import print_routines, routine_document
    from availkit.publications.catalogue import routines

    if as_json:
        print_json({"routines": [routine_document(routine) for routine in routines().values()]})
    else:
        print_routines(routines().values())


def _sweep(name: str | None, cases: int, seed: int, as_json: bool) -> bool:
    from availkit.cli.views.trials import print_sweep, trial_document
    from availkit.harness.ports.trial import sweep
    from availkit.publications.catalogue import find_routine, routines

    chosen = [find_routine(name)] if name else list(routines().values())
    trials = []
    with progress("Sweeping", len(chosen)) as advance:
        for routine in chosen:
            trials.append(sweep(routine, cases, seed))
            advance(1)
    if as_json:
        print_json({"seed": seed, "routines": [trial_document(trial) for trial in trials]})
    else:
        print_sweep(trials, seed)
    return not any(trial.failure for trial in trials)


def _compare(name: str, source: SheetSource, options: dict[str, str], as_json: bool) -> bool:
    from availkit.cli.views import comparison as view
    from availkit.errors import FortranMissingError
    from availkit.harness.ports.cases import complete_case, parse_option
    from availkit.harness.ports.comparison import compare
    from availkit.publications.catalogue import find_routine

    routine = find_routine(name)
    given = {f.name: parse_option(f, options[f.name]) for f in routine.inputs if f.name in options}
    if source.given:
        from availkit.cli.case_files import read_case

        given = read_case(source, routine) | given
    comparison = compare(routine, complete_case(routine, given))
    if as_json:
        print_json(view.document(comparison))
    else:
        view.print_comparison(comparison)
    if comparison.legacy is None:
        print_note(f"The legacy side did not run: {FortranMissingError()}")
    return comparison.port_agrees
