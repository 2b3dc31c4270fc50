"""Phrases for notes and refusals."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from availkit.checks import Integers

_SHOWN = 5
#: A list of texts is cut off after so many.
MOST_QUOTED = 12


def counted(count: int, noun: str) -> str:
    """Such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number(value: float) -> str:
    """Four significant digits, or all those before the point.

    >>> [number(x) for x in (1234567.8, 48.2371, 0.5, 3e-9)]
    ['1,234,568', '48.24', '0.5', '3e-09']
    """
    return f"{value:,.0f}" if 1000 <= value < 1e15 else f"{value:.4g}"


def amount(value: float, unit: str | None) -> str:
    """A duration, with its unit if that is known."""
    shown = number(value)
    return f"{shown} {unit.removesuffix('s') if shown == '1' else unit}" if unit else shown


def row_list(rows: "Sequence[int] | Integers") -> str:
    """Such as "row 3" or "rows 3, 4, 9, 10, 12 and 7 more"."""
    more = f" and {len(rows) - _SHOWN:,} more" if len(rows) > _SHOWN else ""
    return f"row{'' if len(rows) == 1 else 's'} {', '.join(map(str, rows[:_SHOWN]))}{more}"


def quoted(text: str) -> str:
    """A user's text in quotes, cut short if it is long."""
    return repr(text if len(text) <= 50 else f"{text[:47]}...")


def quoted_list(texts: Iterable[str]) -> str:
    """Some of a user's texts."""
    every = list(texts)
    return ", ".join(map(quoted, every[:MOST_QUOTED])) + (", ..." if every[MOST_QUOTED:] else "")


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
