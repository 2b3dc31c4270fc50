"""availkit report: the tables, routines, errata, figures and lessons as a static site."""

import sys
from pathlib import Path

import click

from availkit.cli.options import json_option, seed_option
from availkit.cli.terminal import print_json, print_note, print_text, progress
from availkit.errors import INTERRUPTED_STATUS, FortranMissingError


@click.command("report")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--student",
    is_flag=True,
    help="Leave out the answers to the exercises, and the ports that they ask for.",
)
@seed_option
@json_option
def command(folder: Path, student: bool, seed: int, as_json: bool) -> None:
    """Write a web site of lessons and results, for teaching.

    The site has six lessons, each as a web page and as a Jupyter notebook, and a page for every
    table, routine and erratum. The results, the figures and the output of the lessons'
    commands are computed in this run.

    Open DIR/index.html; it needs no server and no network. An earlier report in DIR is replaced,
    and other files there are left alone.

    \b
    Example:
      availkit report site
    """
    from availkit.harness.tables.tallies import count_verdicts
    from availkit.harness.tables.verdicts import Verdict
    from availkit.publications import printed
    from availkit.publications.verification import verify_table
    from availkit.report.evidence import Evidence
    from availkit.report.folder import check_folder, write_folder
    from availkit.report.site import build_site
    from availkit.report.templating import FRONT_PAGE

    check_folder(folder, [FRONT_PAGE])
    tables = printed.tables().values()
    results = {}
    with progress("Verifying", len(tables)) as advance:
        for table in tables:
            results[table.id] = verify_table(table, seed)
            advance(1)
    evidence = Evidence(results, seed)
    # No progress bar here: it would be drawn into the output that the lessons' commands give.
    if sys.stderr.isatty():
        print_note("Running the lessons' commands, and writing the pages...")
    files = build_site(evidence, _run_availkit, student=student)
    write_folder(folder, files)

    counts, index = count_verdicts(evidence.cells()), folder / FRONT_PAGE
    pages = sum(name.endswith(".html") for name in files)
    if as_json:
        ran = evidence.legacy_ran
        print_json({"index": str(index), "pages": pages, "summary": counts, "legacy_ran": ran})
    else:
        print_text(f"Wrote {pages} pages. Open {index.resolve().as_uri()}")
    if not evidence.legacy_ran:
        print_note(f"The Fortran (legacy) did not run: {FortranMissingError()}")
    if counts[Verdict.FAILED]:
        print_note(f"FAILED: {counts[Verdict.FAILED]} of the cells. The front page lists them.")
        raise click.exceptions.Exit(1)


def _run_availkit(arguments: list[str]) -> None:
    """Run another command in this process. Lessons show failures too, so those are no error."""
    main = click.get_current_context().find_root().command
    try:
        main(arguments, prog_name="availkit")
    except SystemExit as end:
        if end.code == INTERRUPTED_STATUS:
            raise KeyboardInterrupt from None
        if end.code not in (0, 1, 2):
            raise
