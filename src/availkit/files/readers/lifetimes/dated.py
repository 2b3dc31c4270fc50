"""Lifetimes that a file gives as the dates when each unit started, and failed or was last seen."""

from dataclasses import dataclass

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import (
    Moment,
    heading_words,
    holds_bare_dates,
    is_named,
    labels,
    moments,
    named_moment,
)
from availkit.files.readers.outages.columns import edge_options
from availkit.files.sheets.cells import Flags, fold
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import check_end_times, open_ends, read_moments
from availkit.files.values.dates import ABSENT, SECOND, is_zero_date
from availkit.files.values.duration_cells import DurationColumn
from availkit.option_names import option
from availkit.units import SECONDS, checked_unit
from availkit.wording import counted, quoted


@dataclass(frozen=True)
class LifeDates:
    """Where each life's start and end stand."""

    start: Moment
    end: Moment
    #: When each unit that has no end was last seen working. Empty if no column says.
    last_seen: Moment

    @property
    def used(self) -> list[Column]:
        """All of them."""
        return [*self.start, *self.end, *self.last_seen]


class UnsettledDatesError(InputError):
    """More columns hold dates than a life has ends."""


def find_dates(
    sheet: Sheet, start: str | None, end: str | None, last_seen: str | None
) -> LifeDates | None:
    """The columns that the options name, or the sheet's two of dates; None if it has fewer."""
    named = [named_moment(sheet, name) if name else [] for name in (start, end, last_seen)]
    starts, ends, seen = named
    rest = [m for m in moments(sheet) if m[-1] not in starts + ends + seen and m[:1] not in named]
    if not (starts or ends) and len(rest) < 2:
        return None
    if not (starts and ends) and len(rest) != (not starts) + (not ends):
        contents = sheet.contents(column for moment in moments(sheet) for column in moment)
        raise UnsettledDatesError(
            f"{sheet.name}: cannot tell which columns hold the dates when each unit's life "
            f"started and ended; {contents}. Name them with {option('start_column')} and "
            f"{option('end_column')}"
        )
    if starts or ends:
        return LifeDates(starts or rest[0], ends or rest[0], seen)
    (one, other), _ = read_moments([[c.quiet() for c in moment] for moment in rest])
    both = (one != ABSENT) & (other != ABSENT) & ~is_zero_date(np.minimum(one, other))
    starts, ends = rest[::-1] if 2 * (one > other)[both].sum() > both.sum() else rest
    dates = LifeDates(starts, ends, seen)
    first, last = (set(heading_words(*moment)) for moment in (starts, ends))
    is_start = is_named(starts[-1], "start", "entry") or first & {"install", "installed", "fitted"}
    if not (is_start and (is_named(ends[-1], "end", "exit") or last & {"removal", "removed"})):
        sheet.warn(
            f"Each life was taken to run from {labels(dates.start)} to {labels(dates.end)}, going "
            "by which date is the earlier. If that is right, give "
            f"{edge_options(dates.start, dates.end)} to remove this warning."
        )
    return dates


def read_dated(dates: LifeDates, until: str | None) -> tuple[DurationColumn, Flags]:
    """The lives up to the time `until`, and which of them end only after it.

    A life with no end is marked as censored.
    """
    start, end = dates.start[-1], dates.end[-1]
    sheet = start.sheet
    if start == end:
        raise InputError(f"{sheet.name}: {start.label} cannot hold both the starts and the ends")
    edges = [dates.start, dates.end, *filter(None, [dates.last_seen])]
    (starts, ends, *seen), clock = read_moments(edges, expects_times=False)
    if not clock.is_calendar:
        raise start.refusal(
            0,
            "is not a date. If the columns hold ages, name the age when observation began with "
            f"{option('entry_column')} and the age at the end with {option('time_column')}",
        )
    if (missing := starts == ABSENT).any():
        raise start.refusal(
            missing, "does not say when the unit's life started; fill it in or remove the row"
        )
    check_end_times(dates.start, dates.end, ends)
    texts, codes = end.labels() if (ends == ABSENT).any() else ([], ends[:0])
    if (lost := np.array([fold(text) in usual_words("unknown") for text in texts])[codes]).any():
        raise end.refusal(
            lost, "does not say when the unit's life ended; fill it in or remove the row"
        )
    is_working = is_open = open_ends(end, starts, ends, clock)
    _check_order(dates.start, end, ~is_open & (ends < starts))
    if seen:
        column = dates.last_seen[-1]
        is_seen = is_open & ~open_ends(column, starts, seen[0], clock)
        _check_order(dates.start, column, is_seen & (seen[0] < starts))
        ends, is_open = np.where(is_seen, seen[0], ends), is_open & ~is_seen
        sheet.note(
            f"Counted {counted(int(is_seen.sum()), 'unit')} with no end as still working "
            f"(censored) when last seen, at the time in {labels(dates.last_seen)}."
        )

    is_cut = np.zeros_like(is_open)
    if until is not None:
        closes = clock.parse(until, option("window_to"), sheet)
        if (late := starts > closes).any():
            raise start.refusal(
                late,
                f"is after {option('window_to')}; remove the row, or give a later "
                f"{option('window_to')}",
            )
        is_cut = ~is_open & (ends > closes)
        ends = np.where(is_open | is_cut, closes, ends)
        running = counted(int((is_open | is_cut).sum()), "unit")
        if not seen or (is_open | is_cut).any():
            sheet.note(f"Counted {running} as still working (censored) at {clock.show(closes)}.")
    elif is_open.any():
        latest = clock.show(int(ends.max(where=~is_open, initial=starts.max())))
        raise end.refusal(
            is_open,
            "gives no end date. If the unit is still working, say when observation ended, as in "
            f"{option('window_to', latest)} (the latest time in the file)",
        )
    seconds = (ends - starts) / SECOND
    are_days = holds_bare_dates(start) and (holds_bare_dates(end) or bool(is_working.all()))
    unit = checked_unit(sheet.settings.unit) or ("days" if are_days else "hours")
    if unit not in SECONDS:
        raise InputError(f"{sheet.name} has dates, and {unit} are not a unit of time")
    sheet.note(f"The lifetimes are in {unit}; choose another unit with {option('unit')}.")
    has_unit, inclusive = np.ones_like(is_open), np.zeros_like(is_open)
    return DurationColumn(end, seconds, has_unit, frozenset({unit}), is_working, inclusive), is_cut


def _check_order(start: Moment, end: Column, is_backwards: Flags) -> None:
    if is_backwards.any():
        first = " ".join(column.text(int(np.argmax(is_backwards))) for column in start)
        raise end.refusal(is_backwards, f"is before the life's start, {quoted(first)}")
