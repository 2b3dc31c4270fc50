"""Which of several columns of times are the start and the end?"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import (
    Moment,
    heading_words,
    holds_bare_dates,
    labels,
    moments,
    named_moment,
    option_value,
)
from availkit.files.readers.outages.columns import is_day_of
from availkit.files.rivals.doubts import Rival
from availkit.files.sheets.headings import heading_hints, usual_names
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import read_moments
from availkit.files.values.dates import ABSENT, is_zero_date

#: How strongly a heading claims to be an outage's start or end. Only their order matters.
PLANNED, CLERICAL, UNKNOWN, TICKET, EVENT, EDGE, OUTAGE, ACTUAL = range(8)
#: The claims of the ranks of usual names in vocabulary.toml.
_USUAL = OUTAGE, EDGE, EVENT, TICKET, UNKNOWN
#: Databases run words together, as in TARGCOMPDATE.
_ENDINGS = re.compile(r"(.{3,}?)(start|finish|end|comp)?(date|time|dt|dttm)?")
#: A word of so many letters counts at the head of a longer one, as in "estimatedreturn".
_DISTINCTIVE = 6
#: The share of the rows in which a pair's end may be before its start, as a slip.
_SLIPS = 0.05
#: A time is no end if it is missing from this share of the rows that have one headed as such.
_SKIPPED = 0.2
#: Each pair is compared, so the columns are limited.
_MOST_MOMENTS = 16


@dataclass(frozen=True)
class Edge:
    """A place that holds moments, with its times in the rows that are examined."""

    moment: Moment
    times: Integers

    @cached_property
    def words(self) -> set[str]:
        """The words of its heading."""
        whole = heading_words(*self.moment)
        matches = filter(None, map(_ENDINGS.fullmatch, whole))
        return {*whole, *(part for match in matches for part in match.groups() if part)}

    @property
    def name(self) -> str:
        """How an option names it."""
        return option_value(*self.moment)

    def claim(self, role: str) -> int:
        """How strongly its heading says that it is the "start" or the "end"."""
        other = "end" if role == "start" else "start"
        if self._says("planned") and not self._says("actual"):
            return PLANNED
        if self._says("clerical") or (self._own_claim(other) > max(self._own_claim(role), UNKNOWN)):
            return CLERICAL
        return ACTUAL if self._says("actual") else self._own_claim(role)

    def _own_claim(self, role: str) -> int:
        ranks = zip(_USUAL, usual_names(role), strict=False)
        claims = [claim for claim, names in ranks if self.moment[0].heading.key in names]
        if self._says(role):
            claims.append(OUTAGE if self._says("outage") else EDGE)
        claims += [EVENT] * self._says(f"{role}_event") + [TICKET] * self._says(f"{role}_ticket")
        return max(claims, default=UNKNOWN)

    def _says(self, hint: str) -> bool:
        openings = tuple(word for word in heading_hints(hint) if len(word) >= _DISTINCTIVE)
        return any(word in heading_hints(hint) or word.startswith(openings) for word in self.words)


Pair = tuple[Edge, Edge]


def between(pair: Pair, what: str = "outage") -> Rival:
    """The reading that has those starts and ends."""
    start, end = pair
    return Rival(
        {"start_column": start.name, "end_column": end.name},
        f"each {what} runs from {labels(start.moment)} to {labels(end.moment)}",
    )


def edges_of(sheet: Sheet, examined: Sheet) -> list[Edge]:
    """Every place in the sheet whose times can be read. `examined` has some or all of its rows."""
    found = []
    for moment in moments(sheet)[:_MOST_MOMENTS]:
        # One column's dates may show the order of day and month for another's.
        for beside in ([], *([other] for other in moments(sheet)[:3] if other != moment)):
            try:
                edges = [[Column(examined, c.index) for c in one] for one in (moment, *beside)]
                times = read_moments(edges)[0][0]
            except InputError:
                continue
            found.append(Edge(moment, np.where(is_zero_date(times), ABSENT, times)))
            break
    return found


def lengths_between(start: Edge, end: Edge) -> Integers:
    """From one to the other, in the rows that have both."""
    both = (start.times != ABSENT) & (end.times != ABSENT)
    lengths: Integers = end.times[both] - start.times[both]
    return lengths


def are_in_order(start: Edge, end: Edge) -> bool:
    """Whether the first could start what the second ends."""
    lengths = lengths_between(start, end)
    if start.claim("start") <= UNKNOWN and is_day_of(start.moment, end.moment, lengths):
        return False
    if not (lengths > 0).any() or np.mean(lengths < 0) > _SLIPS:
        return False
    # A time that mostly repeats the start is another name for it. An end may share its day.
    is_twin = np.mean(lengths == 0) > 0.5 and not holds_bare_dates(end.moment[-1])
    return not is_twin or end.claim("end") >= EDGE


def is_stage(edge: Edge, likeliest: Edge) -> bool:
    """Whether it is a step that many outages skip, though they have the likeliest end."""
    skipped = np.mean(edge.times[likeliest.times != ABSENT] == ABSENT)
    return bool(skipped > (_SKIPPED if likeliest.claim("end") > UNKNOWN else 0.5))


def ranked_pairs(edges: list[Edge]) -> list[Pair]:
    """The pairs that could be starts and ends, the likeliest first."""
    pairs = [pair for pair in permutations(edges, 2) if are_in_order(*pair)]
    return sorted(pairs, key=pair_merit, reverse=True)


def likely_pairs(edges: list[Edge], start: str | None, end: str | None) -> list[Pair]:
    """The best pair that has the columns which are named, and any others that may be real times."""
    pairs = [
        pair
        for pair in ranked_pairs(edges)
        if all(_is_called(edge, name) for edge, name in zip(pair, (start, end), strict=True))
    ]
    return [*pairs[:1], *(pair for pair in pairs[1:] if pair_merit(pair)[0] > CLERICAL)]


def pair_merit(pair: Pair) -> tuple[int, int, bool, int]:
    """The weaker claim and the sum of both; whether lengths vary; how many words they share."""
    start, end = pair
    claims = start.claim("start"), end.claim("end")
    return (
        min(claims),
        sum(claims),
        bool(np.ptp(lengths_between(*pair))),
        len(start.words & end.words),
    )


def _is_called(edge: Edge, name: str | None) -> bool:
    return name is None or named_moment(edge.moment[0].sheet, name)[0] in edge.moment
