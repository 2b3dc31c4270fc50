"""availkit rank: order alternatives by several attributes."""

from typing import Any

import click

from availkit.analysis import defaults
from availkit.cli.inputs import MatrixSource, matrix_input
from availkit.cli.options import Numbers, json_option
from availkit.cli.terminal import print_json, print_note


@click.command("rank")
@matrix_input
@click.option(
    "--method",
    default=defaults.ALL_METHODS,
    show_default=True,
    metavar="NAMES",
    help="Comma-separated methods.",
)
@click.option(
    "--weights",
    type=Numbers(),
    help="One for each attribute, such as 3,1,1. [default: the file's, or equal]",
)
@click.option("--cost", multiple=True, metavar="COLUMNS", help="Attributes where less is better.")
@click.option("--entropy", is_flag=True, help="Weight up the attributes that vary most.")
@click.option(
    "--rating",
    multiple=True,
    metavar="COLUMNS",
    help="Ratings from 0 to 1, which additive weighting takes as they are.",
)
@click.option(
    "--concordance", type=float, metavar="C", help="ELECTRE's least, 0 to 1. [default: the mean]"
)
@click.option(
    "--discordance", type=float, metavar="D", help="ELECTRE's most, 0 to 1. [default: the mean]"
)
@json_option
def command(source: MatrixSource, method: str, as_json: bool, **settings: Any) -> None:
    """Rank alternatives by several attributes.

    FILE has a row for each alternative and a column for each attribute. It may also have a row
    named weight, and a row that says benefit or cost (max or min) for each attribute. In a row
    named direction or type, 1 and -1 say the same.

    \b
    Methods (the ranks of several are averaged):
      additive    weighted mean of the attributes, each scaled to its best
      assignment  the order that best agrees with the attributes' own orders
      electre     outranking, pair by pair
      topsis      closeness to the ideal alternative
      dominance   no ranks: which alternatives another beats outright

    \b
    Example:
      availkit rank --example mccahon-decision --weights 4,4,0.5,1,0.5
    """
    from availkit.analysis import ranking
    from availkit.cli.views import rank as view

    names = ranking.named(method)
    choice = ranking.choose(source.read(), names, **settings)
    if as_json:
        print_json(view.document(choice))
        return
    for note in choice.notes:
        print_note(note)
    view.print_choice(choice)
    for warning in choice.warnings:
        print_note(f"Warning: {warning}")
