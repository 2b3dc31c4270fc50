"""availkit legacy: run a restored program whole."""

from typing import BinaryIO

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json, print_table, print_text


@click.command("legacy")
@click.argument("program", required=False)
@click.argument("deck", type=click.File("rb"), required=False)
@click.option("--show-deck", is_flag=True, help="Print the published deck, to start your own from.")
@json_option
def command(program: str | None, deck: BinaryIO | None, show_deck: bool, as_json: bool) -> None:
    """Run a restored Fortran program on a card deck.

    Without DECK it runs the published one; without PROGRAM it lists the programs.

    \b
    Examples:
      availkit legacy kuo1981-survival
      availkit legacy mccahon1980 --show-deck
    """
    from availkit.files.sheets.decoding import decode
    from availkit.wrappers.programs import PROGRAMS, find_program, run_program

    if program is None:
        listing = [(entry.name, entry.summary) for entry in PROGRAMS.values()]
        if as_json:
            print_json({"programs": [{"name": name, "summary": text} for name, text in listing]})
        else:
            print_table(["program", "what it is"], listing, left=(0, 1))
        return

    if show_deck:
        key, text = "deck", find_program(program).published_deck()
    elif deck is None:
        key, text = "output", run_program(program)
    else:
        key, text = "output", run_program(program, decode(deck.read(), deck.name), deck.name)
    if as_json:
        print_json({"program": program, key: text})
    else:
        print_text(text.removesuffix("\n"))
