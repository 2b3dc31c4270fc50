"""Headers of two rows, where a name in the upper row may span several in the lower."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import (
    Heading,
    parse_heading,
    usual_names,
    usual_words,
    vocabulary,
)


def continues_above(
    upper: list[str], header: list[str], is_known: Callable[[Heading], bool]
) -> bool:
    """Whether a row of words above a header is part of it, and not a title."""
    filled = [text for text in upper if text]
    if len(filled) == 1 and upper[0]:
        return _repeats(header) and len(header) == 2
    has_own_column = any(top and not low for top, low in zip_longest(upper, header))
    return (
        _repeats(header)
        or _repeats(upper)
        or (has_own_column and len(upper) <= len(header) + 1)
        or all(parse_heading(text).unit for text in filled)
        or _known(joined_headings(upper, header, is_known), is_known)
        > _known([parse_heading(text) for text in header], is_known)
    )


def continues_below(
    header: list[str], lower: list[str], is_known: Callable[[Heading], bool]
) -> bool:
    """Whether a row of words below a header is part of it, and not data."""
    if any(fold(text) in usual_words("missing") for text in lower):
        return False
    spread = _spread(header, lower)
    pairs = [(top, low) for top, low in zip(spread, lower, strict=False) if top and low]
    if _repeats([top for top, _ in pairs]):
        return len(set(pairs)) == len(pairs)
    # "Up" over "time". A unit alone is left to be read as a row of units.
    wholes = [parse_heading(f"{top} {low}") for top, low in pairs]
    return any(
        is_known(whole) and whole.key != parse_heading(top).key
        for whole, (top, _) in zip(wholes, pairs, strict=True)
    )


def joined_headings(
    upper: list[str], lower: list[str], is_known: Callable[[Heading], bool]
) -> list[Heading]:
    """Each column's heading, such as "Outage start". It is known by whichever part is known."""
    spread = _spread(upper, lower)
    headings = []
    for top, low in zip_longest(spread, lower, fillvalue=""):
        whole = parse_heading(top if top == low else f"{top} {low}".strip())
        parts = [parse_heading(low), parse_heading(top)]
        named = [whole, *parts] if spread.count(top) == 1 else [whole, parts[0]]
        key = next((heading.key for heading in named if is_known(heading)), whole.key)
        if any(whole.key in rank for role in vocabulary()["columns"] for rank in usual_names(role)):
            key = whole.key
        unit = parts[0].unit or parts[1].unit
        remark = parts[0].remark or parts[1].remark
        headings.append(replace(whole, key=key, unit=unit, remark=remark, parts=(top, low)))
    return headings


def _spread(upper: list[str], lower: list[str]) -> list[str]:
    """The upper row with each name repeated over the columns that it spans."""
    spread, spanning = [], ""
    for top, low in zip_longest(upper, lower, fillvalue=""):
        spanning = (top or spanning) if low else ""
        spread.append(top or spanning)
    return spread


def _repeats(texts: list[str]) -> bool:
    filled = [text for text in texts if text]
    return len(set(filled)) < len(filled)


def _known(headings: list[Heading], is_known: Callable[[Heading], bool]) -> int:
    return sum(map(is_known, headings))
