"""availkit legacy: run a restored program whole."""

import warnings
from typing import BinaryIO

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json, print_note, print_table, print_text

_MOST_WARNINGS = 5


@click.command("legacy")
@click.argument("program", required=False)
@click.argument("deck", type=click.File("rb"), required=False)
@click.option(
    "--show-deck",
    is_flag=True,
    help="Print the publication's input instead of running it, as a model for your own DECK.",
)
@json_option
def command(program: str | None, deck: BinaryIO | None, show_deck: bool, as_json: bool) -> None:
    """Run one of the restored Fortran programs.

    With no PROGRAM, this lists them. DECK is the program's input: a text file with one line for
    each punched card, and its numbers in fixed columns. With no DECK, the program runs on the input
    behind its printed tables, which we inferred where it was not published. The comment at the top
    of each program in legacy_fortran/ gives its columns.

    \b
    Examples:
      availkit legacy kuo1981-survival
      availkit legacy mccahon1980 --show-deck
    """
    from availkit.wrappers.programs import PROGRAMS, find_program

    if program is None:
        listing = [(entry.name, entry.summary) for entry in PROGRAMS.values()]
        if as_json:
            print_json({"programs": [{"name": name, "summary": text} for name, text in listing]})
        else:
            print_table(["program", "what it is"], listing, left=(0, 1))
        return

    if show_deck:
        key, text = "deck", find_program(program).published_deck()
    else:
        key, text = "output", _print_out(program, deck)
    if as_json:
        print_json({"program": program, key: text})
    else:
        print_text(text.removesuffix("\n"))


def _print_out(program: str, deck: BinaryIO | None) -> str:
    from availkit.errors import FortranMissingError
    from availkit.files.sheets.decoding import decode
    from availkit.harness.programs.records import read_program_record
    from availkit.publications.programs import whole_program
    from availkit.wrappers.extension import is_built
    from availkit.wrappers.programs import find_program, run_program

    if deck is None and not is_built():
        record = read_program_record(whole_program(find_program(program)).record)
        compiler = record.origin.compiler
        print_note(f"The Fortran did not run. This is its stored output, from {compiler}.")
        print_note(str(FortranMissingError()))
        return "\n".join(record.first_print_out()).strip("\n") + "\n"
    if deck is None:
        return run_program(program)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return run_program(program, decode(deck.read(), deck.name), deck.name)
        finally:
            for warning in caught[:_MOST_WARNINGS]:
                print_note(f"warning: {warning.message}")
            if caught[_MOST_WARNINGS:]:
                print_note(f"warning: and {len(caught) - _MOST_WARNINGS} more like these")
