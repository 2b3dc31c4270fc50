"""Holding a print-out to a published one, or to a table that was made from it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.files.sheets.decoding import decode
from availkit.harness.programs.comparing import PrintOuts, PrintRules
from availkit.harness.programs.printed_numbers import PrintedNumber, gap, numbers_of


class PublishedRow(NamedTuple):
    """A published line that has numbers."""

    line: int
    text: str
    numbers: list[PrintedNumber]


class PublishedMiss(NamedTuple):
    """A row that a print-out lacks, and the line that comes nearest to it."""

    row: PublishedRow
    nearest: str


def read_published(path: Path, rules: PrintRules) -> list[PublishedRow]:
    """Its words do not count, nor does a line that starts with #."""
    try:
        lines = re.split(r"\r\n?|\n", decode(path.read_bytes(), str(path)))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    kept = (place for place in rules.kept(lines) if not lines[place].lstrip().startswith("#"))
    rows = (
        PublishedRow(place + 1, lines[place].strip(), numbers_of(lines[place])) for place in kept
    )
    if not (found := [row for row in rows if row.numbers]):
        raise InputError(f"{path} has no number to hold the program to")
    return found


def first_miss(
    rows: Sequence[PublishedRow], printed: PrintOuts, rules: PrintRules
) -> PublishedMiss | None:
    """Each row's numbers must stand in one printed line, in order, and the rows in order too.

    So a table may leave out rows and columns. All of it comes from one of the print-outs.
    """
    tries = [_followed(rows, lines, rules) for lines in printed.values()]
    if None in tries:
        return None
    return max(
        filter(None, tries), key=lambda miss: (miss.row.line, _matches(miss.row, miss.nearest))
    )


def _followed(
    rows: Sequence[PublishedRow], lines: Sequence[str], rules: PrintRules
) -> PublishedMiss | None:
    start = 0
    for row in rows:
        for place in range(start, len(lines)):
            if any(_matches(row, one) == len(row.numbers) for one in rules.readings(lines[place])):
                start = place + 1
                break
        else:
            return PublishedMiss(
                row, max(lines[start:], key=lambda one: _matches(row, one), default="")
            )
    return None


def _matches(row: PublishedRow, line: str) -> int:
    """How many of a row's numbers a line has, in order."""
    count, numbers = 0, numbers_of(line)
    for wanted in row.numbers:
        places = (place for place, one in enumerate(numbers) if _rounds_to(one, wanted))
        if (place := next(places, None)) is not None:
            count, numbers = count + 1, numbers[place + 1 :]
    return count


def _rounds_to(printed: PrintedNumber, published: PrintedNumber) -> bool:
    """The one with more digits may round to the other. A table may drop a last point."""
    is_dropped = isinstance(published.value, int) and not isinstance(printed.value, int)
    half_unit = max(
        printed.half_unit, 0.5 if is_dropped and abs(published.value) >= 10 else published.half_unit
    )
    return gap(printed, published) <= half_unit * (1 + 1e-9)
