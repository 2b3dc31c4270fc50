"""Dividing a log's timeline at the ends of months, quarters or years."""

import datetime
from collections.abc import Iterator
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from availkit.checks import Floats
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


class Part(NamedTuple):
    """What a log holds of one span."""

    span: CalendarSpan
    #: The part of the span that was observed, and the time down in it, in ticks.
    window: tuple[int, int]
    ticks_down: int
    #: Its periods, in the clock's unit.
    up: Floats
    up_censored: Flags
    down: Floats
    down_censored: Flags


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


def divided(timeline: Timeline, spans: list[CalendarSpan], ticks_per_unit: float) -> Iterator[Part]:
    """The part of a timeline in each span that it reaches. Each failure and repair is in one."""
    first, last = timeline.window
    if first == last:
        return
    spans = [span for span in spans if span.opens < last and span.closes > first]
    edges = np.array([first, *(span.opens for span in spans[1:]), last])
    opens, closes, starts = edges[:-1], edges[1:], timeline.starts
    ends = np.where(timeline.down_censored, OPEN, starts + timeline.down)

    # The outages of every span, end to end. One that crosses midnight stands in both spans.
    begun = np.append(starts.searchsorted(opens), len(starts))
    earliest = np.minimum(ends.searchsorted(opens, side="right"), begun[:-1])
    counts = begun[1:] - earliest
    bounds = np.append(0, counts.cumsum())
    which = np.arange(bounds[-1]) + (earliest - bounds[:-1]).repeat(counts)
    failed = np.maximum(starts[which], opens.repeat(counts))
    repaired = np.minimum(ends[which], closes.repeat(counts))
    down, down_censored = repaired - failed, ends[which] > repaired

    # Before each outage is an up period, and a censored one closes each span.
    up = np.insert(failed, bounds[1:], closes) - np.insert(repaired, bounds[:-1], opens)
    up_censored = np.insert(np.zeros(len(which), np.bool_), bounds[1:], True)
    # An empty one is none, unless it ends in a failure on the stroke of midnight.
    has_failure = (starts[which] == failed) & (failed > first)
    kept = (up > 0) | np.insert(has_failure, bounds[1:], False)
    up_bounds = np.append(0, kept.cumsum())[bounds + np.arange(len(bounds))]

    times = up[kept] / ticks_per_unit, down / ticks_per_unit
    up_censored, totals = up_censored[kept], np.diff(np.append(0, down.cumsum())[bounds]).tolist()
    ups, downs = (starmap(slice, pairwise(places.tolist())) for places in (up_bounds, bounds))
    for span, window, total, u, d in zip(
        spans, pairwise(edges.tolist()), totals, ups, downs, strict=True
    ):
        yield Part(span, window, total, times[0][u], up_censored[u], times[1][d], down_censored[d])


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
