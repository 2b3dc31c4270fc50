"""availkit adopt: draft the description of a user's own Fortran routine."""

import shlex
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
    help="Write the description to this file instead of NAME.toml.",
)
@click.option(
    "--flags",
    multiple=True,
    metavar="FLAGS",
    help='The compiler\'s flags, as your own build has them, such as "-DWIDE -Iinclude -llapack".',
)
@json_option
def command(
    sources: tuple[Path, ...],
    flags: tuple[str, ...],
    routine: str | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """Prepare to check a port of your own Fortran.

    SOURCES are Fortran files, or folders in which to look for the routines that those files call.
    Without --routine, this lists the routines that it finds.

    With --routine, it drafts a description: a TOML file that says how to call that routine and
    which inputs to try. Complete it, and then give it in place of a routine's name to check-port,
    compare, record or explain. An existing file is never overwritten.

    Those commands compile and run your code with your own permissions, and not in a sandbox.

    \b
    Examples, on your own files:
      availkit adopt smooth.f
      availkit adopt smooth.f lib/ --routine SMOOTH
    """
    from availkit.cli.views import adoption as view
    from availkit.harness.adopted.drafts.adopting import adopt, list_procedures

    try:
        words = [word for given in flags for word in shlex.split(given)]
    except ValueError as error:
        raise click.UsageError(f"--flags cannot be read: {error}") from None
    if routine is None:
        if output:
            raise click.UsageError("--output can only be used with --routine")
        document = view.listing_document(list_procedures(sources, words))
    else:
        document = view.draft_document(adopt(sources, words, routine, output))
    if as_json:
        print_json(document)
    else:
        (view.print_listing if routine is None else view.print_draft)(document)
