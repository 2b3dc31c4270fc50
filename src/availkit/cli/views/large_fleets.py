"""Keeping the output for many groups to a screen: the worst groups, and each kind of message."""

import re
from collections import Counter
from collections.abc import Iterable

from availkit.option_names import option

#: More groups than the first number are a large fleet, of which the second number are printed.
MOST_PRINTED, WORST_PRINTED = 40, 20

# Messages are of one kind if they open with the same words, apart from their particulars: the
# methods in front, quoted names, and numbers with the plural that follows.
_OPENING_WORDS, _OPENING_LENGTH = 8, 140
_METHODS = re.compile(r"[a-z, -]+: ")
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|\d[\d,.:+e -]*""")


def one_of_each_kind(messages: Iterable[tuple[str, str]], groups: int) -> list[str]:
    """From names and messages: the first of each kind, and how many more there are.

    >>> one_of_each_kind([("a", "Lost 1 row."), ("b", "Lost 25 rows."), ("b", "Wet.")], 3)
    ['a: Lost 1 row. (1 more like it)', 'b: Wet.']
    """
    pairs = list(messages)
    holders = Counter(message for _, message in pairs)
    firsts: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for message, count in holders.items():
        kind = _kind(message)
        firsts.setdefault(kind, message)
        counts[kind] += 1 if count == groups else count
    names = {message: name for name, message in reversed(pairs)}
    lines = []
    for kind, message in firsts.items():
        name = f"{names[message]}: " if names[message] and holders[message] < groups else ""
        more = f" ({counts[kind] - 1:,} more like it)" if counts[kind] > 1 else ""
        lines.append(f"{name}{message}{more}")
    return lines


def selection_note(count: int, measure: str, things: str = "groups") -> str:
    """Which groups are printed, and where the others are."""
    return (
        f"Of {count:,} {things}, these have the {measure}; "
        f"{option('csv', 'FILE')} or {option('json')} has them all."
    )


def _kind(message: str) -> str:
    start = methods.end() if (methods := _METHODS.match(message)) else 0
    words = _PARTICULARS.sub("", message[start : start + _OPENING_LENGTH]).split()
    return " ".join([word.rstrip("s.,") for word in words[:_OPENING_WORDS]])
