"""availkit examples: the publications' data sets."""

import click

from availkit.cli.options import json_option
from availkit.cli.terminal import print_json, print_note, print_table, print_text


@click.command("examples")
@click.argument("name", required=False)
@json_option
def command(name: str | None, as_json: bool) -> None:
    """List the example data sets, or print one as CSV.

    The data come from the publications. To try estimate, survival or rank on one of them, give
    --example NAME in place of a file.

    \b
    Examples:
      availkit examples
      availkit examples palletizer > palletizer.csv
    """
    from availkit.publications.data_sets import EXAMPLES, example

    chosen = {name.lower(): example(name)} if name else EXAMPLES
    if as_json:
        entries = [
            {
                "name": key,
                "commands": e.commands,
                "title": e.title,
                "source": e.source,
                "csv": e.csv(),
            }
            for key, e in chosen.items()
        ]
        print_json({"examples": entries})
    elif name:
        print_text(example(name).csv().rstrip("\n"))
    else:
        rows = [(key, ", ".join(e.commands), e.title, e.source) for key, e in chosen.items()]
        print_table(("name", "for command", "data", "source table"), rows, left=range(4))
        print_note("\nTry: availkit estimate --example palletizer")
