"""availkit check-port: hold anyone's port of a routine to the Fortran."""

from typing import TYPE_CHECKING

import click

from availkit.cli.options import Percent, json_option, seed_option
from availkit.cli.port_options import chosen_port, port_options, records_option
from availkit.cli.terminal import print_json, print_text, progress
from availkit.harness.ports.defaults import DEFAULT_CASES, STARTER_LANGUAGES

if TYPE_CHECKING:
    from availkit.harness.ports.routine import Routine

#: So many cases take long enough for a progress bar.
_LONG_CHECK = 2000


@click.command("check-port")
@click.argument("routine", required=False)
@port_options
@click.option(
    "--describe",
    is_flag=True,
    help="Explain the routine's inputs, outputs and defects, and show a starter file: a "
    "port with the computation left for you to write.",
)
@click.option(
    "--starter", is_flag=True, help="Print only the starter file, so that you can save it."
)
@click.option(
    "--language",
    type=click.Choice(STARTER_LANGUAGES, case_sensitive=False),
    default=STARTER_LANGUAGES[0],
    show_default=True,
    help="The language of the starter file.",
)
@click.option(
    "--cases",
    type=click.IntRange(min=0),
    default=DEFAULT_CASES,
    show_default=True,
    help="How many random inputs to try. The search for the Fortran's edges grows with this.",
)
@click.option(
    "--min-coverage",
    type=Percent(),
    metavar="PERCENT",
    help="Fail unless the cases reach this share of the Fortran's branches.",
)
@records_option
@seed_option
@json_option
def command(
    routine: str | None,
    function: str | None,
    shell: str | None,
    describe: bool,
    starter: bool,
    language: str,
    cases: int,
    min_coverage: float | None,
    records: bool,
    timeout: float,
    seed: int,
    as_json: bool,
) -> None:
    """Test your own port of a routine against the Fortran.

    A port is a rewrite, in any language, that should give the same answers. ROUTINE is a name that
    `availkit compare` lists, or the TOML file that `availkit adopt` wrote for your own Fortran.
    Start with --describe.

    Your port and the Fortran get the same inputs: those from the publication, those that a search
    finds at the edges of the Fortran's branches, and random ones. If they disagree, you are shown a
    small input for each way in which they do.

    A port given by --command reads one JSON object per line, and prints one for each. For avgv it
    reads {"values": [...]} and prints {"mean": ..., "variance": ...}.

    \b
    Examples:
      availkit check-port meth4 --describe
      availkit check-port avgv --function availkit.pyport.historic.kuo1981_summary:avgv
    """
    from availkit.cli.views.trials import trial_document
    from availkit.harness.ports.trial import run_trial
    from availkit.harness.ports.trial_text import describe_trial
    from availkit.routine_names import find_routine

    if (function is not None) + (shell is not None) + describe + starter != 1:
        raise click.UsageError(
            "give exactly one of --function, --command, --describe and --starter"
        )
    if routine is None and not describe:
        raise click.UsageError("name a routine; `availkit compare` lists them")
    found = find_routine(routine) if routine else None
    port = chosen_port(found, function, shell, timeout) if found else None
    if found is None or port is None:
        _describe(found, language, starter, as_json)
        return

    with progress("Checking", cases, is_shown=cases >= _LONG_CHECK) as advance:
        trial = run_trial(
            found,
            port,
            cases,
            seed,
            records_only=records,
            min_coverage=min_coverage,
            advance=advance,
        )
    if as_json:
        print_json(trial_document(trial))
    else:
        print_text(describe_trial(trial))
    if not trial.has_passed:
        raise click.exceptions.Exit(1)


def _describe(routine: "Routine | None", language: str, starter: bool, as_json: bool) -> None:
    from availkit.cli.views import routines as view
    from availkit.harness.ports.runners.starters import starter_file
    from availkit.publications.catalogue import routines

    chosen = [routine] if routine else list(routines().values())
    if as_json:
        print_json({"routines": [view.porting_document(one, language) for one in chosen]})
    elif starter:
        print_text(starter_file(chosen[0], language))
    else:
        for one in chosen:
            view.print_description(one, language)
