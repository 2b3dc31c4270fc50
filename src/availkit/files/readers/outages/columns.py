"""Finding the columns of an outage log: by their headings, or else by what they hold."""

import re
from dataclasses import dataclass, replace

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.column_contents import (
    Moment,
    clock_columns,
    heading_words,
    holds_amounts,
    holds_bare_dates,
    holds_dates,
    holds_times_of_day,
    holds_words_alone,
    is_unfilled,
    labels,
    moments,
    named_moment,
    only_one,
    option_value,
)
from availkit.files.sheets.headings import heading_hints
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import read_moments
from availkit.files.values.dates import ABSENT, DAY, is_zero_date
from availkit.option_names import option, options

#: Names that can only be an edge of an outage, whatever kind of time the column holds.
_SURE = re.compile("start|begin|end|from|^to$|stop|finish")
#: A word in a heading that tells which edge it is, as in "Malfunction start".
_EDGE_WORDS = {
    "start": re.compile(r"\b(start(s|ed)?|begin|began)\b"),
    "end": re.compile(r"\b(end(s|ed)?|finish(ed)?)\b"),
}
#: Rows that fill more of a log's time than this may as well be the times in service.
_MOST_DOWN = 0.25


@dataclass(frozen=True)
class LogColumns:
    """Where a log has its times."""

    start: Moment
    #: Empty if the log has durations in place of ends.
    end: Moment
    duration: Column | None = None

    @property
    def has_days_alone(self) -> bool:
        """Whether it gives the day and the length of each outage, and no time of day."""
        return bool(self.duration) and len(self.start) == 1 and holds_bare_dates(self.start[0])

    def quiet(self) -> "LogColumns":
        """A copy for a trial reading, whose notes and warnings go nowhere."""
        start, end = ([column.quiet() for column in edge] for edge in (self.start, self.end))
        return LogColumns(start, end, self.duration and self.duration.quiet())

    @property
    def used(self) -> list[Column]:
        """All of them."""
        return [*self.start, *self.end, *([self.duration] if self.duration else [])]


def find_log(
    sheet: Sheet, start: str | None, end: str | None, duration: str | None
) -> LogColumns | None:
    """The columns that the options name or that have usual names; None if they make no log."""
    starts = _edge(sheet, "start", start)
    if not starts:
        return None
    ends = _edge(sheet, "end", end) if duration is None else []
    if len(starts) == 2 and len(ends) == 1 and holds_times_of_day(ends[0]):
        return LogColumns(starts, [starts[0], *ends])
    if ends and (end or not all(map(_is_empty, ends))):
        return LogColumns(starts, ends)
    lengths = _lengths(sheet, duration)
    if lengths and not (ends and _is_empty(lengths)):
        return LogColumns(starts, [], lengths)
    return LogColumns(starts, ends) if ends else None


def find_start(sheet: Sheet) -> Moment:
    """The place whose heading makes it the start of each row, if there is one."""
    return _edge(sheet, "start", None) or _by_word(moments(sheet), "start")


def infer_log(
    sheet: Sheet, start: str | None, end: str | None, duration: str | None
) -> LogColumns | None:
    """The log that the contents show where headings do not; None if they leave it open.

    Of two columns of times, the one that is never the earlier holds the ends.
    """
    found = moments(sheet) or [[column] for column in sheet.columns() if holds_amounts(column)]
    starts, ends = (
        _edge(sheet, role, name) if name else _by_word(found, role)
        for role, name in (("start", start), ("end", end))
    )
    rest = [m for m in moments(sheet) if m[-1] not in starts + ends and m[:1] not in (starts, ends)]
    if duration is None and not (starts or ends) and len(rest) == 2:
        return _in_order(*rest)
    if duration is None and ((starts and ends) or ((starts or ends) and len(rest) == 1)):
        starts, ends = starts or rest[0], ends or rest[0]
        return None if starts == ends else LogColumns(starts, ends)
    starts = starts or (rest[0] if len(rest) == 1 else [])
    if starts and not ends and (lengths := _lengths(sheet, duration)):
        return LogColumns(starts, [], lengths)
    return None


def with_times_of_day(log: LogColumns) -> LogColumns:
    """The log with the times of day that stand apart from its dates, under whatever headings."""
    sheet = log.start[0].sheet
    bare = [
        edge[0] for edge in (log.start, log.end) if len(edge) == 1 and holds_bare_dates(edge[0])
    ]
    clocks = [column for column in clock_columns(sheet) if column not in log.used] if bare else []
    if not clocks:
        return log
    pairs = {m[0]: m for m in reversed(moments(sheet)) if m[0] in bare and m[-1] in clocks}
    if len(pairs) < len(bare):
        role = "start_column" if bare[0] in log.start else "end_column"
        sheet.warn(
            f"The times of day in {labels(clocks)} were not used, because it is not clear which "
            "dates they belong to. To use them, name each with its date, as in "
            f"{option(role, option_value(bare[0], clocks[0]))}."
        )
        return log
    sheet.warn(
        f"The times of day for {labels(bare)} were taken from "
        f"{labels([pairs[date][1] for date in bare])}. If that is wrong, name each date's column "
        f"with its time's, as in {option('start_column', 'DATE+TIME')}."
    )
    start, end = (pairs.get(edge[0], edge) if edge else edge for edge in (log.start, log.end))
    return replace(log, start=start, end=end)


def is_day_of(first: Moment, second: Moment, lengths: Integers) -> bool:
    """Whether dates only give the day, or the shift's day, of timestamps that are so much later."""
    is_day = len(first) == 1 and holds_bare_dates(first[0]) and not holds_bare_dates(second[-1])
    return is_day and bool((lengths < 2 * DAY).all())


def edge_options(start: Moment, end: Moment) -> str:
    """The options that name a log's starts and ends."""
    return options(start_column=option_value(*start), end_column=option_value(*end))


def _edge(sheet: Sheet, role: str, name: str | None) -> Moment:
    if name is None:
        ranks = [[c for c in rank if _may_be_edge(c)] for rank in sheet.usual(role)]
        filled = (rank for rank in ranks if not all(map(_is_empty, rank)))
        found = next(filled, None) or next(filter(None, ranks), [])
    elif len(found := named_moment(sheet, name)) == 2:
        return found
    times = [column for column in found if holds_times_of_day(column)]
    dates = [column for column in found if column not in times]
    if dates[1:] and not times and (timed := [c for c in dates if not holds_bare_dates(c)]):
        # Beside a timestamp, a date alone says nothing more.
        found = dates = timed if all(map(holds_dates, timed)) else dates
    if len(found) == 2 and not times and not found[1].sample():
        # Both columns of the end are empty while the only outage is open.
        return found
    if len(found) == 1 and dates and "date" in dates[0].heading.key:
        key = dates[0].heading.key.replace("date", "time")
        times = [c for c in sheet.columns() if c.heading.key == key and holds_times_of_day(c)]
    elif len(found) == 1 and times:
        key = times[0].heading.key.replace("time", "date")
        others = [column for column in sheet.columns() if column not in times]
        dates = [column for column in others if column.heading.key in (key, f"{key}date")]
        if not dates and role == "start":
            dates = next(iter(sheet.usual("date")), [])
        dates = dates or [moment[0] for moment in moments(sheet) if moment[1:] == times]
    return [only_one(some, f"{role}_column") for some in (dates, times) if some]


def _may_be_edge(column: Column) -> bool:
    """A loose name, such as "down" or "failed", must have dates under it."""
    key = column.heading.key
    if is_unfilled(column):
        return key not in ("up", "down", "repairtime")
    return holds_dates(column) or (bool(_SURE.search(key)) and not holds_words_alone(column))


def _is_empty(column: Column) -> bool:
    return is_unfilled(column) and bool(column.blank().all())


def _lengths(sheet: Sheet, name: str | None) -> Column | None:
    if name is not None:
        return sheet.column(name)
    ranks = (
        [column for column in rank if not holds_dates(column) and not holds_words_alone(column)]
        for rank in sheet.usual("duration") + sheet.usual("down")
    )
    return next((only_one(rank, "duration_column") for rank in ranks if rank), None)


def _by_word(found: list[Moment], role: str) -> Moment:
    fitting = [
        moment for moment in found if _EDGE_WORDS[role].search(" ".join(heading_words(*moment)))
    ]
    return fitting[0] if len(fitting) == 1 else []


def _in_order(first: Moment, second: Moment) -> LogColumns | None:
    # What this trial reading assumes is said when the log is read.
    sheet = first[0].sheet
    edges = [[column.quiet() for column in moment] for moment in (first, second)]
    (one, other), _ = read_moments(edges)
    both = (one != ABSENT) & (other != ABSENT) & ~is_zero_date(np.minimum(one, other))
    if (one > other)[both].any():
        if (one < other)[both].any():
            return None
        first, second = second, first
    if is_day_of(first, second, np.abs(other - one)[both]):
        return None
    taken = f"Each row was taken as an outage from {labels(first)} to {labels(second)}"
    if _are_plainly_outages(first, second, one[both], other[both]):
        sheet.note(f"{taken}, as their headings and the order of their times suggest.")
    elif sheet.has_header:
        sheet.warn(
            f"{taken}, going by which time is the earlier. The result is wrong if the rows are "
            "something else, such as the times when the machine ran. If they are outages, give "
            f"{edge_options(first, second)} to remove this warning."
        )
    return LogColumns(first, second)


def _are_plainly_outages(start: Moment, end: Moment, one: Integers, other: Integers) -> bool:
    """Whether they are headed as "tripped" and "back" are, and the rows leave most time free."""
    for role, moment in (("start", start), ("end", end)):
        words = set(heading_words(*moment))
        # Beside a time of recovery, a bare "time" is that of the failure.
        is_bare = role == "start" and words <= {"time", "date", "timestamp"}
        if not (is_bare or words & heading_hints(f"{role}_event")) or words & heading_hints(
            "planned"
        ):
            return False
    times = np.concatenate([one, other])
    return bool(len(one) and np.abs(other - one).sum(dtype=float) < _MOST_DOWN * np.ptp(times))
