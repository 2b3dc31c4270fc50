"""availkit adopt: draft the description of a user's own routine or program."""

import shlex
from pathlib import Path

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json


@click.command("adopt")
@click.argument("sources", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--routine", metavar="NAME", help="Write NAME.toml, which describes this routine.")
@click.option(
    "--program",
    metavar="NAME",
    help="Describe this main program. With --routine, run it to capture that routine's calls.",
)
@click.option(
    "--run",
    "decks",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="DECK",
    help="Run the main program with this file on its standard input. Repeat it for more runs.",
)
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
    program: str | None,
    decks: tuple[Path, ...],
    output: Path | None,
    as_json: bool,
) -> None:
    """Prepare to check a port of your own Fortran.

    SOURCES are Fortran files, or folders in which to look for the routines that those files call.
    With no option, this lists the routines and the main programs that it finds.

    With --routine, it drafts a description: a TOML file that says how to call that routine and
    which inputs to try. Complete it, and then give it in place of a routine's name to check-port,
    compare, record or explain. An existing file is never overwritten.

    With --run, it describes the whole main program instead. With both, it runs that program and
    drafts the routine's inputs from the calls that the program really makes.

    Those commands compile and run your code with your own permissions, and not in a sandbox.

    \b
    Examples, on your own files:
      availkit adopt smooth.f
      availkit adopt smooth.f lib/ --routine SMOOTH
      availkit adopt tank.f --run a.in --run b.in
      availkit adopt tank.f --routine FLOW --run a.in
    """
    from availkit.cli.views import adoption as view
    from availkit.harness.adopted.drafts.adopting import adopt
    from availkit.harness.programs.capture.capturing import adopt_from_calls
    from availkit.harness.programs.drafting import adopt_program
    from availkit.harness.programs.listing import is_main_program, list_sources

    try:
        words = [word for given in flags for word in shlex.split(given)]
    except ValueError as error:
        raise click.UsageError(f"--flags cannot be read: {error}") from None
    if routine and not program and is_main_program(sources, words, routine):
        routine, program = None, routine
    if routine and (decks or program):
        adoption = adopt_from_calls(sources, words, routine, program, decks, output)
        document, show = view.draft_document(adoption), view.print_draft
    elif routine is not None:
        document, show = (
            view.draft_document(adopt(sources, words, routine, output)),
            view.print_draft,
        )
    elif decks or program:
        draft = adopt_program(sources, words, program, decks, output)
        document, show = view.program_draft_document(draft), view.print_program_draft
    elif output:
        raise click.UsageError("--output can only be used with --routine, --program or --run")
    else:
        document, show = view.listing_document(*list_sources(sources, words)), view.print_listing
    (print_json if as_json else show)(document)
