"""Is one time far from all the rest, as a placeholder is?"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from availkit.checks import Floats, Integers
from availkit.files.readers.column_contents import option_value
from availkit.files.rivals.doubts import Doubt, Rival
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.sheet import Column
from availkit.files.values.clocks import Clock
from availkit.files.values.dates import DAY, is_zero_date
from availkit.files.values.duration_cells import parse_durations
from availkit.wording import quoted_list, row_list

#: A gap is strange if it is twice the span of the other times, and times that come at random
#: would leave so long a one once in 10,000 logs.
_LEAST_RATIO, _CHANCE = 2, 1e-4
_LEAST_GAP, _LEAST_GAP_AFTER_ZERO = 30 * DAY, 365 * DAY
#: More different times than this are a stretch of the log, and no slip.
_MOST_FAR = 5
#: How many times the next longest a duration such as 9999 must be, or a gap after 1970-01-01.
_FILLER_RATIO = 10
#: Negative lengths in more than this share of the rows mean something.
_SLIPS = 0.05


class FarTimes(NamedTuple):
    """Rows whose times stand apart."""

    which: Flags
    #: How far from the nearest of the others, in ticks.
    gap: int
    is_early: bool
    #: Whether they are dates such as 1970-01-01, which programs write for none.
    are_zero: bool


def far_times(times: Integers, clock: Clock) -> FarTimes | None:
    """The few times, if any, that lie at one end, beyond a gap that dwarfs the rest."""
    if len(times) < 2 or (first := int(times.min())) == (last := int(times.max())):
        return None
    if clock.is_calendar and is_zero_date(np.array([first, last])).tolist() == [True, False]:
        which = is_zero_date(times)
        begins = int(times[~which].min())
        gap, usual = begins - int(times[which].max()), (last - begins) / np.count_nonzero(~which)
        if gap > max(_LEAST_GAP_AFTER_ZERO, _FILLER_RATIO * usual):
            return FarTimes(which, gap, True, True)
    is_low = times <= first // 2 + last // 2
    is_early = 2 * int(np.count_nonzero(is_low)) < len(times)
    below = int(times.max(where=is_low, initial=first))
    above = int(times.min(where=~is_low, initial=last))
    gap, span = above - below, last - above if is_early else below - first
    if not span or gap < max(_LEAST_RATIO * span, _LEAST_GAP * clock.is_calendar):
        return None
    which = is_low == is_early
    far, near = len(np.unique(times[which])), len(np.unique(times[~which]))
    is_strange = (1 + gap / span) ** -float(near - 1) < _CHANCE
    return (
        FarTimes(which, gap, is_early, False)
        if is_strange and 2 * far < near and far <= _MOST_FAR
        else None
    )


def describe_far(column: Column, far: FarTimes, clock: Clock) -> str:
    """The evidence, as a clause."""
    return (
        f"in {column.label}, {_cells(column, far.which)} is {clock.show_length(far.gap)} "
        f"{'before' if far.is_early else 'after'} all the other times"
    )


def without_rows(column: Column, which: Flags, condition: str) -> Rival:
    """The reading that leaves out the rows which have those rows' values."""
    texts = column.take(which).labels()[0]
    return Rival({"exclude": tuple(f"{option_value(column)}={text}" for text in texts)}, condition)


def doubt_filler(column: Column, read: Sequence[Floats]) -> Doubt | None:
    """Is the longest duration a filler such as 9999? `read` is what was read from the column."""
    values = np.concatenate(read)
    longest = values.max(initial=0)
    is_shorter = values < longest
    if is_shorter.sum() < 3 or longest < _FILLER_RATIO * values.max(where=is_shorter, initial=0):
        return None
    written = parse_durations(column.quiet()).values
    which = written == np.nanmax(written)
    if not re.fullmatch(r"9{3,}([.,](9+|0+))?", column.text(int(which.argmax()))):
        return None
    return Doubt(
        f"in {column.label}, {_cells(column, which)} is far longer than all the other times",
        [without_rows(column, which, "it stands for a value that is not known")],
    )


def negative_rows(column: Column) -> Flags:
    """Which cells hold a number or a duration with a minus sign."""
    texts, codes = column.labels()
    return np.array([bool(re.match(r"-[\d.,:]*[1-9]", text)) for text in texts], np.bool_)[codes]


def are_slips(which: Flags) -> bool:
    """Whether so few rows may just be mistakes."""
    return bool(which.sum() <= max(1, _SLIPS * len(which)))


def doubt_negative(lengths: Column) -> Doubt | None:
    """For a log that was refused. An end that was typed before its start gives such a length."""
    which = negative_rows(lengths)
    if not (are_slips(which) and 0 < len(lengths.take(which).labels()[0]) <= _MOST_FAR):
        return None
    rows = row_list(lengths.sheet.rows[which])
    rival = without_rows(lengths, which, f"the negative lengths ({rows}) are to be left out")
    return Doubt("", [rival], completes_advice=True)


def _cells(column: Column, which: Flags) -> str:
    some = column.take(which)
    return f"{quoted_list(some.labels()[0][:_MOST_FAR])} ({row_list(some.sheet.rows)})"
