"""Dividing a log's timeline at the ends of months, quarters or years."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.timelines import OPEN, Timeline
from availkit.files.sheets.cells import Flags
from availkit.files.values.clocks import Clock
from availkit.files.values.dates import DAY, SECOND
from availkit.files.values.timestamps import time_zone

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}


class CalendarSpan(NamedTuple):
    """A month, a quarter or a year, from one midnight of the log's zone to another."""

    #: Such as "2024-03", "2024 Q1" or "2024".
    name: str
    opens: int
    closes: int


class Parts(NamedTuple):
    """What some logs hold of the spans that they reach: an entry for each log and span."""

    #: The place of its log, and of its span.
    logs: Integers
    spans: Integers
    #: The part of the span that is in the log's window, and the ticks observed and down in it.
    opens: Integers
    closes: Integers
    observed: Integers
    ticks_down: Integers
    #: The periods of all entries end to end, in ticks, and the bounds of each entry's.
    up: Integers
    up_censored: Flags
    up_bounds: Integers
    down: Integers
    down_censored: Flags
    down_bounds: Integers


class _Cuts(NamedTuple):
    """One log's spans: their edges, as they are and without the gaps, and their outages."""

    logs: Integers
    spans: Integers
    opens: Integers
    closes: Integers
    opens_without_gaps: Integers
    closes_without_gaps: Integers
    #: The first outage that reaches into each span, and the first that begins after it.
    earliest: Integers
    beyond: Integers


def calendar_spans(clock: Clock, every: str, opens: int, closes: int) -> list[CalendarSpan]:
    """The months, quarters or years that cover a window, and perhaps one more at either end."""
    step = MONTHS_IN[every]
    first, last = (
        int(np.datetime64(moment, "us").astype("datetime64[M]").astype(np.int64))
        for moment in (opens - DAY, closes + DAY)
    )
    return [
        CalendarSpan(_name(month, every), _midnight(month, clock), _midnight(month + step, clock))
        for month in range(first - first % step, last + 1, step)
    ]


def divided(timelines: Sequence[Timeline], spans: list[CalendarSpan]) -> Parts | None:
    """The timelines' parts, or None if they take no time. Each failure and repair is in one."""
    midnights = np.array([*(span.opens for span in spans), spans[-1].closes])
    bounds = np.cumsum([0, *(len(one.starts) for one in timelines)])
    starts = np.concatenate([one.starts for one in timelines])
    is_open = np.concatenate([one.down_censored for one in timelines])
    ends = np.where(is_open, OPEN, starts + np.concatenate([one.down for one in timelines]))
    each = [
        _cuts(place, one, ends[before:after], midnights, before)
        for place, (one, (before, after)) in enumerate(
            zip(timelines, pairwise(bounds), strict=True)
        )
        if one.window[0] < one.window[1]
    ]
    if not each:
        return None
    cuts = _Cuts(*map(np.concatenate, zip(*each, strict=True)))
    opens, closes = cuts.opens_without_gaps, cuts.closes_without_gaps

    # The outages of every entry, end to end. One that crosses midnight stands in both spans.
    counts = cuts.beyond - cuts.earliest
    bounds = np.append(0, counts.cumsum())
    which = np.arange(bounds[-1]) + (cuts.earliest - bounds[:-1]).repeat(counts)
    failed = np.maximum(starts[which], opens.repeat(counts))
    repaired = np.minimum(ends[which], closes.repeat(counts))
    down, down_censored = repaired - failed, ends[which] > repaired

    # Before each outage is an up period, and a censored one closes each span.
    up = np.insert(failed, bounds[1:], closes) - np.insert(repaired, bounds[:-1], opens)
    up_censored = np.insert(np.zeros(len(which), np.bool_), bounds[1:], True)
    # An empty one is none, unless it ends in a failure on the stroke of midnight.
    firsts = np.array([one.window[0] for one in timelines])[cuts.logs].repeat(counts)
    has_failure = (starts[which] == failed) & (failed > firsts)
    kept = (up > 0) | np.insert(has_failure, bounds[1:], False)
    up_bounds = np.append(0, kept.cumsum())[bounds + np.arange(len(bounds))]
    totals = np.diff(np.append(0, down.cumsum())[bounds])
    return Parts(
        *(cuts.logs, cuts.spans, cuts.opens, cuts.closes, closes - opens, totals),
        *(up[kept], up_censored[kept], up_bounds, down, down_censored, bounds),
    )


def _cuts(
    place: int, timeline: Timeline, ends: Integers, midnights: Integers, offset: int
) -> _Cuts:
    """`offset` is the number of outages in the logs before this one."""
    first, last = timeline.window
    lowest, highest = midnights.searchsorted((first + 1, last)).tolist()
    edges = midnights[lowest - 1 : highest + 1].copy()
    edges[0], edges[-1] = first, last
    spans, opens, closes = np.arange(lowest - 1, highest), edges[:-1], edges[1:]
    begins, stops = opens, closes
    if timeline.gaps:
        begins, stops = timeline.gaps.without(opens), timeline.gaps.without(closes)
        seen = stops > begins
        spans, opens, closes, begins, stops = (
            a[seen] for a in (spans, opens, closes, begins, stops)
        )
    begun, beyond = timeline.starts.searchsorted(begins), timeline.starts.searchsorted(stops)
    beyond[-1] = len(ends)
    earliest = np.minimum(ends.searchsorted(begins, side="right"), begun)
    logs = np.full(len(spans), place)
    return _Cuts(logs, spans, opens, closes, begins, stops, earliest + offset, beyond + offset)


def _name(month: int, every: str) -> str:
    years, place = divmod(month, 12)
    within = {"month": f"-{place + 1:02}", "quarter": f" Q{place // 3 + 1}", "year": ""}
    return f"{1970 + years}{within[every]}"


def _midnight(month: int, clock: Clock) -> int:
    """The moment at which a month begins. Months are counted from January 1970."""
    local = np.datetime64(month, "M").astype("datetime64[us]")
    offset = None
    # NumPy gives a number for a year that Python's dates cannot hold.
    if clock.zone and isinstance(date := local.item(), datetime.datetime):
        offset = time_zone(clock.zone).utcoffset(date)
    return int(local.astype(np.int64)) - (round(offset.total_seconds()) * SECOND if offset else 0)
