"""Dividing a log's timeline at the ends of months, quarters or years."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from availkit.files.readers.outages import OPEN, Timeline, periods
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


def divided(
    timeline: Timeline, spans: list[CalendarSpan]
) -> Iterator[tuple[CalendarSpan, Timeline]]:
    """The part of a timeline in each span that it reaches. Each failure and repair is in one."""
    first, last = timeline.window
    starts, rows = timeline.starts, timeline.down_rows
    ends = np.where(timeline.down_censored, OPEN, starts + timeline.down)
    for span in spans:
        opens, closes = max(span.opens, first), min(span.closes, last)
        if closes <= opens:
            continue
        own = slice(ends.searchsorted(opens), starts.searchsorted(closes, side="right"))
        part = periods(
            starts[own], ends[own], rows[own], opens, closes, closes, to_last_row=closes == last
        )
        assert part is not None
        if opens > first and part.opens_with_failure:
            # A failure on the stroke of midnight ends an up period with no time in this span.
            part = replace(
                part,
                up=np.append(0, part.up),
                up_censored=np.append(False, part.up_censored),
                up_rows=np.append(part.down_rows[0], part.up_rows),
            )
        yield span, part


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
