"""Outages with no end: telling one that is still open from one whose end was lost."""

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.grouping import Members
from availkit.files.readers.timelines import OPEN, Timeline
from availkit.files.readers.undecided import UndecidedError
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.clocks import Clock
from availkit.files.values.flags import keyword
from availkit.option_names import option
from availkit.wording import counted, row_list

#: An open outage that is this many times as long as any that ended has probably lost its end.
_SUSPICIOUS_RATIO = 10
#: So has one that takes in no other, but is this many times as long as any.
_ABSURD_RATIO = 1000
#: The values of `unknown_end`, and when each is right.
CHOICES = {
    "skip": "each outage with no end is to be left out, unless it is its machine's last",
    "open": "they lasted until observation ended",
}


def skipped_outages(
    column: Column,
    starts: Integers,
    ends: Integers,
    members: Members,
    closes: int | None,
    choice: str | None,
) -> Flags:
    """The outages to leave out because their ends, in `column`, were lost.

    Taken as open, one would turn the rest of the log into down time. So unless the cell says that
    the outage is open, the user has to choose: `choice` is "skip" or "open".
    """
    endless: Flags = (ends == OPEN) & (starts < (OPEN if closes is None else closes))
    if choice == "open" or not endless.any():
        return np.zeros_like(endless)
    is_followed = np.zeros_like(endless)
    for which in members.values():
        if len(own := starts[which]):
            is_followed[which] = own < own.max()
    texts, codes = column.take(endless).labels()
    words = [keyword(text) for text in texts]
    says_unknown, says_nothing = np.zeros_like(endless), np.zeros_like(endless)
    says_unknown[endless] = np.array([word in usual_words("unknown") for word in words])[codes]
    says_nothing[endless] = np.array([not w or w in usual_words("missing") for w in words])[codes]
    if choice == "skip":
        lost: Flags = says_unknown | (endless & is_followed)
        if len(rows := np.unique(column.sheet.rows[lost])):
            warning = (
                f"Left out {counted(len(rows), 'outage')} with no known end "
                f"({row_list(rows)}), which overstates the availability."
            )
            if len(kept := np.unique(column.sheet.rows[endless & ~lost])):
                warning += (
                    f" Kept {len(kept):,} that no later outage follows ({row_list(kept)}) as still "
                    "open. That understates it if such an end was only lost: then remove the row."
                )
            column.sheet.warn(warning)
        return lost
    lost = says_unknown | (says_nothing & is_followed)
    if lost.any():
        evidence = ", though later outages show that it ended" if is_followed[lost][0] else ""
        rows = np.unique(column.sheet.rows[lost])[1:]
        others = f" (the same goes for {row_list(rows)})" if len(rows) else ""
        refusal = column.refusal(
            lost,
            f"gives the outage no end{evidence}{others}. Fill it in, or say what to do with "
            f"{option('unknown_end')}",
        )
        raise UndecidedError(str(refusal), "unknown_end", CHOICES)
    return lost


def may_have_long_outage(starts: Integers, ends: Integers, edges: Integers) -> Flags:
    """For each group between two edges: could `long_outage_warnings` have anything to say?"""
    count = len(edges) - 1
    if count == 1:
        return np.ones(1, np.bool_)
    groups = np.arange(count).repeat(np.diff(edges))
    lengths = np.where(ends == OPEN, np.inf, ends.astype(float) - starts)
    longest, others, its_end = np.zeros(count), np.zeros(count), np.zeros(count, np.int64)
    np.maximum.at(longest, groups, lengths)
    is_longest = lengths == longest[groups]
    its_end[groups[is_longest]] = ends[is_longest]
    np.maximum.at(others, groups, np.where(ends == its_end[groups], 0, lengths))
    return longest >= _SUSPICIOUS_RATIO * others


def long_outage_warnings(
    starts: Integers,
    ends: Integers,
    rows: Integers,
    timeline: Timeline,
    clock: Clock,
    *,
    is_weighed: bool,
) -> list[str]:
    """The warning, if one is due, that an outage with a doubtful end decides a group's result.

    With `is_weighed`, an open outage that others follow is left to the rival readings.
    """
    if not (is_open := ends == OPEN).any():
        return _late_end_warnings(starts, ends, rows, timeline, clock)
    index = np.flatnonzero(is_open)[np.argmin(starts[is_open])]
    closes = timeline.window[1]
    message = (
        f"The outage in row {rows[index]} has no end, so it counts as down until observation ended"
    )
    if later := int(((starts > starts[index]) & (starts < closes)).sum()):
        warning = (
            f"{message}, and overlaps {counted(later, 'later outage')}. If it is over, fill in "
            f"its end, or leave it out with {option('unknown_end', 'skip')}."
        )
        return [] if is_weighed else [warning]
    length, ended = int(closes - starts[index]), ends[~is_open] - starts[~is_open]
    if len(ended) and length > _SUSPICIOUS_RATIO * int(ended.max()):
        return [
            f"{message}. That is {clock.show_length(length)}, far longer than any outage that "
            "ended. If it is over, fill in its end."
        ]
    return []


def _late_end_warnings(
    starts: Integers, ends: Integers, rows: Integers, timeline: Timeline, clock: Clock
) -> list[str]:
    """A mistyped year, or a far date in place of none, hides a lost end."""
    if len(starts) < 3:
        return []
    lengths, (opens, closes) = ends - starts, timeline.window
    index = int(np.argmax(lengths))
    if ends[index] <= opens or starts[index] >= closes:
        return []
    later = int(((starts > starts[index]) & (starts < ends[index])).sum())
    ratio = _SUSPICIOUS_RATIO if later else _ABSURD_RATIO
    # Several outages may have the same date in place of an end.
    if not lengths[index] / ratio > lengths.max(where=ends != ends[index], initial=0) > 0:
        return []
    swallowed = f", and overlaps {counted(later, 'later outage')}" if later else ""
    return [
        f"The outage in row {rows[index]} lasts {clock.show_length(int(lengths[index]))}, far "
        f"longer than any other{swallowed}. Check that its start and end are typed correctly."
    ]
