"""How many rows overlap within their groups, and how many would by chance."""

from typing import NamedTuple

import numpy as np

from availkit.checks import Integers
from availkit.files.rivals.spare_columns import is_unlikely_machine
from availkit.files.sheets.sheet import Column

#: Overlaps vanish if this share is left of those that any column with such groups would leave.
LEFT = 0.25
#: Where chance would leave this many, to find none has a probability below 1%.
BEYOND_CHANCE = 5
#: Overlaps thin out if less than this share is left, and so many standard deviations are missing.
_THINNED, _DEVIATIONS = 0.75, 3
#: Shares of the rows that overlap an earlier one: enough to matter, many, and most.
SOME, _MANY, MOST = 0.05, 0.25, 0.5


class Overlaps(NamedTuple):
    """The overlaps between rows of one group."""

    #: How many pairs of rows overlap, and how many rows overlap an earlier one.
    pairs: int
    rows: int
    #: For each row, how many others begin during it, and how many others its group has.
    covered: Integers
    partners: Integers

    def by_chance(self, divided: "Overlaps") -> float:
        """The pairs that would be left if each row kept its number of partners, drawn at random.

        Long rows make most of the overlaps, so a column that puts them apart proves nothing by it.
        """
        return float((self.covered * divided.partners / np.maximum(self.partners, 1)).sum())


def count_overlaps(starts: Integers, ends: Integers, codes: Integers) -> Overlaps:
    """For rows in order of their starts, each with its group's code."""
    # The times are replaced by their ranks, and each group's are moved clear of the others'.
    _, ranks = np.unique(np.concatenate([starts, ends]), return_inverse=True)
    order = np.argsort(codes, kind="stable")
    first, last = (own[order] + codes[order] * len(ranks) for own in np.split(ranks, 2))
    covered = np.empty_like(order)
    covered[order] = np.maximum(first.searchsorted(last) - np.arange(1, len(first) + 1), 0)
    rows = int(np.count_nonzero(first[1:] < np.maximum.accumulate(last)[:-1]))
    return Overlaps(int(covered.sum()), rows, covered, np.bincount(codes)[codes] - 1)


def thin_out(column: Column, within: Overlaps, pooled: Overlaps) -> bool:
    """A machine's own outages may overlap too. Are they far fewer than chance would leave?"""
    if pooled.rows < SOME * len(pooled.partners) or is_unlikely_machine(column):
        return False
    by_chance = pooled.by_chance(within)
    return within.pairs < min(_THINNED * by_chance, by_chance - _DEVIATIONS * by_chance**0.5)


def vanish(column: Column, within: Overlaps, pooled: Overlaps) -> bool:
    """Any column leaves fewer overlaps within its groups, so it is held against chance."""
    count = len(pooled.partners)
    if not pooled.pairs or pooled.rows < SOME * count:
        return False
    by_chance = pooled.by_chance(within)
    is_beyond_chance = by_chance >= BEYOND_CHANCE and within.pairs <= LEFT * by_chance
    if is_unlikely_machine(column):
        return is_beyond_chance and pooled.rows >= _MANY * count
    is_plain = pooled.rows >= max(_MANY * count, 2) and not within.pairs and by_chance >= 1
    return is_beyond_chance or is_plain
