"""availkit adopt: draft the description of a user's own Fortran routine."""

from pathlib import Path

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json


@click.command("adopt")
@click.argument("sources", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--routine", metavar="NAME", help="Write NAME.toml, which describes this routine.")
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.toml",
    help="Write the description here instead.",
)
@json_option
def command(
    sources: tuple[Path, ...], routine: str | None, output: Path | None, as_json: bool
) -> None:
    """Prepare to check a port of your own Fortran.

    SOURCES are files, or folders that supply whatever is called. Without --routine, this lists the
    routines in them. With it, it drafts a description, which then stands for the routine's name in
    check-port, compare, record and explain. It never overwrites a file.

    Those commands compile and run your code with your rights. They are no sandbox.

    \b
    Examples, on your own files:
      availkit adopt smooth.f
      availkit adopt smooth.f lib/ --routine SMOOTH
    """
    from availkit.cli.views import adoption as view
    from availkit.harness.adopted.adopting import adopt, list_procedures

    if routine is None:
        if output:
            raise click.UsageError("--output goes with --routine")
        document = view.listing_document(list_procedures(sources))
    else:
        document = view.draft_document(adopt(sources, routine, output))
    if as_json:
        print_json(document)
    else:
        (view.print_listing if routine is None else view.print_draft)(document)
