"""availkit check-port: hold anyone's port of a routine or a program to the Fortran."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from availkit.cli.options import Percent, json_option, seed_option
from availkit.cli.port_options import named_port, port_options, records_option
from availkit.cli.terminal import print_json, print_text, progress
from availkit.errors import AvailkitError, InputError
from availkit.harness.ports.defaults import DEFAULT_CASES, STARTER_LANGUAGES

if TYPE_CHECKING:
    from availkit.cli.views.check_results import CheckJob, CheckResult

#: So many cases take long enough for a progress bar.
_LONG_CHECK = 2000


@click.command("check-port")
@click.argument("names", nargs=-1, metavar="[ROUTINE | FILE.toml | FOLDER]...")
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
    help="The language of the starter file. `library` is C or C++, as a function in a shared "
    "library.",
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
@click.option(
    "--report",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Also write web pages with the verdicts, plots of the errors, and the sources.",
)
@click.option(
    "--csv",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also save each case's inputs and errors in this file.",
)
@click.option(
    "--junit",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the results to this file as JUnit XML, for a CI server.",
)
@records_option
@seed_option
@json_option
def command(
    names: tuple[str, ...],
    function: str | None,
    shell: str | None,
    describe: bool,
    starter: bool,
    language: str,
    cases: int,
    min_coverage: float | None,
    records: bool,
    timeout: float | None,
    junit: Path | None,
    report: Path | None,
    csv: Path | None,
    seed: int,
    as_json: bool,
) -> None:
    """Test your port of a routine or program against the Fortran.

    A port is a rewrite, in any language, that should give the same answers. ROUTINE is a name that
    `availkit compare` lists. FILE.toml is a description of your own Fortran, which `availkit adopt`
    drafts. Start with --describe.

    A description can name its port, as in port = "ports.py:smooth". Then give several files, or a
    folder, to check them all and get one table. The status is the worst of theirs.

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
    from availkit.routine_names import expanded, is_folder

    port = named_port(function, shell)
    if describe or starter:
        if port or (describe and starter) or junit or report or csv:
            raise click.UsageError(
                "--describe and --starter cannot be combined with each other, or with a check"
            )
        if names[1:] or (names and is_folder(names[0])) or (starter and not names):
            raise click.UsageError("name one routine; `availkit compare` lists them")
        _describe(names[0] if names else None, language, starter, as_json)
        return
    if not names:
        raise click.UsageError("name a routine, a TOML file or a folder of them")

    from availkit.checking import CheckOptions
    from availkit.cli.views import checks as view
    from availkit.cli.views.check_results import CheckJob

    options = CheckOptions(
        cases=cases, seed=seed, timeout=timeout, records_only=records, min_coverage=min_coverage
    )
    job = CheckJob(port, options, wants_page=bool(report), wants_rows=bool(csv))
    chosen, is_one = expanded(names), not names[1:] and not is_folder(names[0])
    _check_places(junit, csv, report)
    results = _results(job, chosen, is_one)
    status = max(one.summary.status.value for one in results)
    is_refused = is_one and "error" in results[0].document
    if not is_one:
        print_json(view.checks_document(results)) if as_json else view.print_checks(results)
    elif not is_refused:
        print_json(results[0].document) if as_json else print_text(results[0].text)
    for path, save in (junit, view.save_junit), (csv, view.save_errors), (report, view.save_report):
        if path:
            save(path, results)
    raise InputError(results[0].text) if is_refused else click.exceptions.Exit(status)


def _check_places(junit: Path | None, csv: Path | None, report: Path | None) -> None:
    """Before the work, which may be long."""
    from availkit.cli.views.checks import check_output_path

    for path, suffix in (junit, ".xml"), (csv, ".csv"):
        if path:
            check_output_path(path, suffix)
    if junit and csv and junit.resolve() == csv.resolve() and not junit.is_char_device():
        raise click.UsageError("--junit and --csv name the same file")
    if report:
        from availkit.report.folder import check_folder
        from availkit.report.templating import FRONT_PAGE

        check_folder(report, [FRONT_PAGE])


def _results(job: "CheckJob", names: list[str], is_one: bool) -> "list[CheckResult]":
    from availkit.cli.views.check_results import CheckResult

    if is_one:
        cases = job.options.cases
        try:
            with progress("Checking", cases, is_shown=cases >= _LONG_CHECK) as advance:
                return [job(names[0], advance)]
        except AvailkitError as error:
            return [CheckResult.of_error(names[0], error)]
    from availkit.cli.processes import each_apart

    return [
        CheckResult.of_error(name, one) if isinstance(one, AvailkitError) else one
        for name, one in zip(names, each_apart(job, names, "Checking"), strict=True)
    ]


def _describe(name: str | None, language: str, starter: bool, as_json: bool) -> None:
    from availkit.cli.views import programs
    from availkit.cli.views import routines as view
    from availkit.harness.ports.runners.starters import starter_file
    from availkit.harness.programs.program import WholeProgram
    from availkit.publications.catalogue import routines
    from availkit.routine_names import find_subject

    found = find_subject(name) if name else None
    if isinstance(found, WholeProgram):
        if starter:
            raise InputError(f"{name} is a whole program, and those have no starter file")
        if as_json:
            print_json({"programs": [programs.program_document(found)]})
        else:
            programs.print_program(found)
        return
    chosen = [found] if found else list(routines().values())
    if as_json:
        print_json({"routines": [view.porting_document(one, language) for one in chosen]})
    elif starter:
        print_text(starter_file(chosen[0], language))
    else:
        for one in chosen:
            view.print_description(one, language)
