"""What each format's reader gives: a grid, and whatever else the format says about it."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from availkit.errors import InputError
from availkit.files.sheets import limits
from availkit.files.sheets.grids import Grid, from_rows
from availkit.wording import quoted_list

_THREE_DECIMALS = re.compile(r"-?\d{1,3}\.\d{3}")


@dataclass(frozen=True)
class Merge:
    """A merged cell, whose value stands in the top row. Rows and columns count from 0."""

    column: int
    top: int
    bottom: int


@dataclass(frozen=True)
class RawTable:
    """A grid whose header and data are still to be found. Rows and columns count from 0."""

    grid: Grid
    #: The columns' names, where the format keeps them apart from the rows.
    names: Sequence[str] | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    merges: Sequence[Merge] = ()
    hidden_rows: Sequence[int] = ()
    hidden_columns: Sequence[range] = ()
    #: The title of the table in whose rows this one is nested.
    parent: str | None = None
    #: Whether a separator divides the cells, so that a stray one shifts them.
    is_delimited: bool = False


def chosen_titles(titles: list[str], sheet: str | None, name: str) -> list[str]:
    """The title that `sheet` gives by name or number, or all of them if it is None."""
    if sheet is None:
        return titles
    chosen = [title for title in titles if title.casefold() == sheet.casefold()]
    chosen = chosen or [title for number, title in enumerate(titles, 1) if str(number) == sheet]
    if not chosen:
        raise InputError(f"{name} has no sheet {sheet!r}; it has {quoted_list(titles)}")
    return chosen


def converted_grid(rows: Iterable[Sequence[str]], name: str) -> Grid:
    """The grid of rows from a format that may store a text once, however many cells show it."""

    def checked() -> Iterator[Sequence[str]]:
        cells = characters = 0
        for row in rows:
            cells, characters = cells + len(row), characters + sum(map(len, row))
            limits.check_size(name, characters, limits.MAX_UNPACKED_BYTES, "characters in a table")
            limits.check_size(name, cells, limits.MAX_CONVERTED_CELLS, "cells in a table")
            yield row

    return from_rows(checked(), "\t", name)


def number_text(text: str) -> str:
    """A number that a program wrote. A fourth decimal shows that 1.234 is not in the thousands."""
    return f"{text}0" if _THREE_DECIMALS.fullmatch(text) else text


def cell_text(value: object) -> str:
    """A typed value as the text that a CSV would hold at full precision."""
    if isinstance(value, str):
        return value.replace("\r", " ")
    if value is None:
        return ""
    if isinstance(value, float):
        return number_text(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.timedelta):
        minutes, rest = divmod(abs(value), datetime.timedelta(minutes=1))
        seconds = f"{rest.total_seconds():09.6f}".removesuffix(".000000")
        return f"{'-' if value.days < 0 else ''}{minutes // 60}:{minutes % 60:02}:{seconds}"
    if isinstance(value, list):
        is_nested = any(isinstance(item, list | dict | tuple) for item in value)
        return "(list)" if is_nested else "; ".join(map(cell_text, value))
    return str(value)
