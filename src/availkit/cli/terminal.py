"""Writing to the terminal: results to stdout, the rest to stderr, and users' text as plain text."""

import json
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from availkit.wording import printable

if TYPE_CHECKING:
    from availkit.cli.table_layout import PrintedColumn

# A table that is piped or saved keeps each row on one line, for tools such as grep.
_UNFOLDED_WIDTH = 400
_PROSE_WIDTH = 80
_LONGEST_INDENTED = 1000


def print_json(document: object) -> None:
    """Print strict JSON. A NaN here is a bug, and raises."""
    if isinstance(document, dict) and any(map(_is_long_list, document.values())):
        # Nothing is printed until all is encoded, and then with no further copy of so much text.
        parts = ["{"]
        for place, (key, value) in enumerate(document.items()):
            parts += [f"{',' * bool(place)}\n  {json.dumps(key)}: ", *_json_lines(value)]
        for part in (*parts, "\n}\n"):
            click.echo(part, nl=False, color=True)
    else:
        click.echo(json.dumps(document, indent=2, allow_nan=False))


def print_text(text: str = "") -> None:
    """Print a result."""
    click.echo(printable(text))


def print_paragraph(text: str, lead: str = "") -> None:
    """Print prose in lines that fit a terminal. `lead` opens the first, and indents the rest."""
    width, words = _PROSE_WIDTH - len(lead), " ".join(text.split())
    lines = textwrap.wrap(words, width, break_on_hyphens=False, break_long_words=False)
    print_text(lead + f"\n{' ' * len(lead)}".join(lines))


def print_definitions(heading: str, entries: Iterable[tuple[str, str]]) -> None:
    """Terms and their meanings, side by side unless the terms would take a third of the line."""
    pairs = list(entries)
    if not pairs:
        return
    print_text(f"\n{heading}")
    width = max(len(term) for term, _ in pairs) + 4
    for term, meaning in pairs:
        if width > _PROSE_WIDTH / 3:
            print_text(f"  {term}")
            print_paragraph(meaning, " " * 6)
        else:
            print_paragraph(meaning, f"  {term}".ljust(width))


def print_note(text: str) -> None:
    """Print what is not a result, folding any line that is too long for a terminal."""
    click.echo(folded(printable(text)), err=True)


def folded(text: str) -> str:
    """`text` with each long line broken between words, and its continuation indented."""
    return "\n".join(
        textwrap.fill(
            line,
            _PROSE_WIDTH,
            subsequent_indent=" " * (len(line) - len(line.lstrip()) + 2),
            break_on_hyphens=False,
            break_long_words=False,
        )
        for line in text.split("\n")
    )


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], *, left: Sequence[int] = (0,)
) -> None:
    """Print a table whose columns are right-aligned, but for those numbered in `left`."""
    from availkit.cli.table_layout import PrintedColumn, split_to_fit

    body = list(rows)
    columns = [
        PrintedColumn(printable(heading), [printable(row[index]) for row in body], index in left)
        for index, heading in enumerate(header)
    ]
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNFOLDED_WIDTH
    click.echo("\n\n".join(_drawn(part, room) for part in split_to_fit(columns, room)))


@contextmanager
def progress(
    description: str, total: int, *, is_shown: bool = True
) -> Iterator[Callable[[int], None]]:
    """Show a progress bar if stderr is a terminal. Yields a function that advances it."""
    if not is_shown or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=total)
        yield lambda steps: bar.advance(task, steps)


def _is_long_list(value: object) -> bool:
    return isinstance(value, list) and len(value) > _LONGEST_INDENTED


def _json_lines(value: object) -> list[str]:
    """A line for each item of a list. Python indents JSON several times more slowly."""
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    if not isinstance(value, list) or not value:
        return [encode(value)]
    return ["[\n    ", ",\n    ".join(map(encode, value)), "\n  ]"]


def _drawn(columns: "Sequence[PrintedColumn]", room: int) -> str:
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from availkit.cli.table_layout import GAP, fitted_widths

    widths = fitted_widths(columns, room)
    # The box draws one blank of each gap.
    table = Table(box=box.SIMPLE, show_edge=False, pad_edge=False, padding=(0, GAP - 1, 0, 0))
    for column, width in zip(columns, widths, strict=True):
        table.add_column(column.heading, justify="left" if column.is_text else "right", width=width)
    for row in zip(*(column.cells for column in columns), strict=True):
        table.add_row(*row)
    ample = sum(widths) + GAP * len(widths)
    # In a notebook, rich would also display an empty block for the captured table.
    console = Console(markup=False, emoji=False, highlight=False, width=ample, force_jupyter=False)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())
