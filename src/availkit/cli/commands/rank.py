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
    help="One or more of the methods above, separated by commas.",
)
@click.option(
    "--weights",
    type=Numbers(),
    help="The importance of each attribute, in column order, such as 3,1,1. [default: "
    "the file's row of weights, or else equal]",
)
@click.option(
    "--cost",
    multiple=True,
    metavar="COLUMNS",
    help="The attributes in which less is better, such as price.",
)
@click.option(
    "--entropy",
    is_flag=True,
    help="Give more weight to the attributes in which the alternatives differ most.",
)
@click.option(
    "--rating",
    multiple=True,
    metavar="COLUMNS",
    help="The attributes that are already ratings from 0 to 1. The additive method does "
    "not rescale them.",
)
@click.option(
    "--concordance",
    type=float,
    metavar="C",
    help="For electre: A outranks B only if it is at least as good in attributes that "
    "hold this share of the weight, from 0 to 1. [default: the mean over all pairs]",
)
@click.option(
    "--discordance",
    type=float,
    metavar="D",
    help="For electre: A outranks B only if its worst shortfall is at most this share of "
    "their largest difference, from 0 to 1. [default: the mean over all pairs]",
)
@json_option
def command(source: MatrixSource, method: str, as_json: bool, **settings: Any) -> None:
    """Rank alternatives, such as designs, by several attributes.

    FILE has a row for each alternative and a column for each attribute, such as price or MTBF. Two
    more rows are optional. One, named weight, gives each attribute's importance. The other says
    whether more is better (benefit or max) or less is (cost or min). If that row is named direction
    or type, it may use 1 and -1.

    \b
    Methods (if you choose several, their ranks are also averaged):
      additive    weighted mean of the attributes, each scaled so its best is 1
      assignment  the order that agrees best with the order in each attribute
      electre     compares each pair, to see whether one outranks the other
      topsis      closeness to an ideal that is best in every attribute
      dominance   no ranks; shows which alternatives another beats outright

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
