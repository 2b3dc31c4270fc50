"""Cells that list several names, such as "24,32"."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from availkit.files.sheets.cells import fold
from availkit.files.sheets.sheet import Column

#: The first three seldom stand inside a name, and the others often do.
_PLAIN_SEPARATORS, _SEPARATORS = ";|,", ";|,+&/"


class Lists(NamedTuple):
    """The different cells of a column that have one separator, and what shows them to be lists."""

    separator: str
    cells: list[str]
    #: The share of the names in them that are also a whole cell of the column.
    known_share: float
    #: Whether the parts of some cell are names of one kind, as those of "Leeds, UK" are not.
    are_alike: bool


def find_lists(column: Column) -> Lists | None:
    """By the separator that fits best; None if no cell has any."""

    def find() -> Lists | None:
        texts = column.labels()[0]
        every = "".join(texts)
        found = (_lists(texts, separator) for separator in _SEPARATORS if separator in every)
        return max(found, key=lambda one: (one.known_share, one.are_alike), default=None)

    return column.sheet.once(("lists", column.index), find)


def list_separator(column: Column) -> str | None:
    """What parts the names in its cells, if the option `list_column` says that they are lists."""
    if column not in column.sheet.list_columns():
        return None
    lists = find_lists(column)
    return lists.separator if lists else None


def names_in(text: str, separator: str | None) -> list[str]:
    """The names that a cell lists, each once. Without a separator, it is one name."""
    parts = map(str.strip, text.split(separator)) if separator else ()
    return list(dict.fromkeys(filter(None, parts))) or [text]


def _lists(texts: Sequence[str], separator: str) -> Lists:
    cells = [text for text in texts if separator in text]
    alone = {fold(text) for text in texts if separator not in text}
    lists = [names_in(fold(text), separator) for text in cells]
    known = [name in alone for names in lists for name in names]
    patterns = set(map(_pattern, alone))
    are_alike = any(
        names[1:] and not alone.isdisjoint(names) and patterns.issuperset(map(_pattern, names))
        for names in lists
    )
    # A name may lead one list and follow in another, and a country never comes before its town.
    changes_place = {names[0] for names in lists} & {name for names in lists for name in names[1:]}
    are_alike |= separator in _PLAIN_SEPARATORS and bool(changes_place)
    return Lists(separator, cells, sum(known) / len(known), are_alike)


def _pattern(name: str) -> str:
    return re.sub(r"\d+", "0", name)
