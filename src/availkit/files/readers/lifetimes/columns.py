"""Choosing the columns of a table of lifetimes, by their headings and their contents."""

import re
from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.column_contents import (
    column_choices,
    heading_words,
    holds_amounts,
    holds_dates,
    is_binary,
    is_named,
    is_serial,
    moments,
    only_one,
)
from availkit.files.readers.lifetimes.dated import LifeDates, find_dates
from availkit.files.readers.selection import unused_columns
from availkit.files.readers.undecided import UndecidedError
from availkit.files.sheets.headings import heading_hints, usual_names, usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, flag_column_advice, flag_columns, is_empty
from availkit.files.values.duration_cells import DurationColumn, in_one_unit, parse_durations
from availkit.files.values.flags import keyword
from availkit.option_names import option

_NO_COLUMN = "none"


@dataclass(frozen=True)
class LifetimeOptions:
    """The options that name the columns of lifetimes."""

    time_column: str | None = None
    censored_column: str | None = None
    event_column: str | None = None
    count_column: str | None = None
    entry_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    last_seen_column: str | None = None
    id_column: str | None = None
    #: When the records end, for lives that are given by dates.
    window_to: str | None = None


@dataclass(frozen=True)
class LifetimeColumns:
    """The column that plays each part."""

    time: Column | LifeDates
    flags: list[FlagColumn]
    #: The age at which each unit came under observation.
    entry: Column | None
    count: Column | None
    inclusive: Column | None
    #: In a life table, how many units were censored at each time; `count` then has the failures.
    censored_count: Column | None = None
    #: The names of units that have several rows, of which only the first failure counts.
    identity: Column | None = None

    @property
    def used(self) -> list[Column]:
        """All of them."""
        optional = [self.entry, self.count, self.inclusive, self.censored_count, self.identity]
        time = [self.time] if isinstance(self.time, Column) else self.time.used
        return [*time, *(flag.column for flag in self.flags), *filter(None, optional)]


def lifetime_columns(sheet: Sheet, options: LifetimeOptions) -> LifetimeColumns:
    """The columns that the options name, and for the other parts those that fit."""
    time = None if options.time_column is None else sheet.column(options.time_column)
    entry, count, identity = (
        None if name in (None, _NO_COLUMN) else sheet.column(str(name))
        for name in (options.entry_column, options.count_column, options.id_column)
    )
    flags: list[FlagColumn] = []
    censored_count = None
    names_flags = not (options.censored_column is options.event_column is None)
    if not names_flags and options.count_column is None and (table := _life_table(sheet)):
        count, censored_count = table
    else:
        flags = flag_columns(sheet, options.censored_column, options.event_column)
        if not names_flags:
            # "Failed" may head the dates of the failures.
            flags = [
                flag for flag in flags if not holds_dates(flag.column) and flag.column != count
            ]
            if all(is_empty(flag.column) for flag in flags):
                flags = _flags_in_words(unused_columns(sheet, [time, entry, count])) or flags
    inclusive = sheet.find("inclusive", None, None)
    taken = [time, entry, count, censored_count, inclusive, identity]
    taken += [flag.column for flag in flags]
    if options.count_column is None and count is None and (named := _named(sheet, "count", taken)):
        count = only_one(named[0], "count_column")
    taken.append(count)

    if dates := _dates(sheet, options, taken):
        if options.count_column is None and count is None:
            count = _likely_count(sheet, [*taken, *dates.used])
        return LifetimeColumns(dates, flags, entry, count, inclusive, censored_count, identity)
    if time is None:
        time = _time(sheet, taken, entry, has_events=bool(flags))
    if holds_dates(time):
        raise time.refusal(
            0,
            "is a date, not a lifetime; name the dates when each life started and ended with "
            f"{option('start_column')} and {option('end_column')}",
        )
    if time == entry:
        raise InputError(
            f"{sheet.name}: {time.label} cannot hold both the lifetimes and the ages at which "
            f"observation began; give {option('entry_column')} another column"
        )
    if options.entry_column is None:
        entry = _entry(time, taken)
    if options.count_column is None and count is None:
        count = _likely_count(sheet, [*taken, time, entry])
    return LifetimeColumns(time, flags, entry, count, inclusive, censored_count, identity)


def ages_in_one_unit(
    times: DurationColumn, *ages: DurationColumn
) -> tuple[list[Floats], str | None]:
    """As `in_one_unit`, but ages that state no unit have the one in the heading of the times."""
    if times.stated_unit and not any(one.stated_unit or one.cell_units for one in ages):
        (values,), unit = in_one_unit(times)
        return [values, *(one.values for one in ages)], unit
    return in_one_unit(times, *ages)


def trial_values(*columns: Column) -> list[Floats]:
    """Their durations in one unit, or NaN if they cannot be read. The sheet gets no note."""
    try:
        return ages_in_one_unit(*(parse_durations(c.quiet()) for c in columns))[0]
    except InputError:
        return [np.full(len(c.sheet.rows), np.nan) for c in columns]


def holds_counts(column: Column) -> bool:
    """Whether it holds whole numbers, and more than 0 and 1."""
    (counts,) = trial_values(column)
    return not is_binary(column) and bool((counts % 1 == 0).any() and not (counts % 1 > 0).any())


def _named(sheet: Sheet, role: str, taken: list[Column | None]) -> list[list[Column]]:
    """As `Sheet.usual`, without the columns that are taken or empty."""
    ranks = ([c for c in rank if c not in taken and not is_empty(c)] for rank in sheet.usual(role))
    return [rank for rank in ranks if rank]


def _life_table(sheet: Sheet) -> tuple[Column, Column] | None:
    """The columns that count the failed and the censored units at each time, if there are both."""
    failed, censored = (
        [
            column
            for column in sheet.columns()
            if is_named(column, *roles) and column.sample()
            if all(keyword(text).isdecimal() for text in column.sample())
        ]
        for roles in (("failed_count", "event"), ("censored_count", "censored"))
    )
    failed = [column for column in failed if column.heading.key not in usual_names("event")[1]]
    if len(failed) != 1 or len(censored) != 1:
        return None
    # Under names that flags also have, only a number above 1 in each shows counts.
    are_named = is_named(failed[0], "failed_count") and is_named(censored[0], "censored_count")
    are_counts = all("0" in c.sample() and not is_binary(c) for c in failed + censored)
    return (failed[0], censored[0]) if are_named or are_counts else None


def _dates(sheet: Sheet, options: LifetimeOptions, taken: list[Column | None]) -> LifeDates | None:
    """The columns of dates, if the options name them or no column has the times themselves."""
    last_seen = None if options.last_seen_column == _NO_COLUMN else options.last_seen_column
    names_dates = options.start_column or options.end_column or options.window_to or last_seen
    if names_dates and options.time_column:
        raise InputError(
            f"give {option('time_column')} for lifetimes, or {option('start_column')}, "
            f"{option('end_column')} and {option('window_to')} for dates, not both"
        )
    times = _with_amounts(sheet, "time", taken) + _with_amounts(sheet, "exit", taken)
    # Under "time" or "end", values may be the times of day of a date, or Unix times.
    clocks = [c for c in times if c.heading.key == "time" or is_named(c, "exit")]
    times = [c for c in times if c not in clocks or not any(c in m for m in moments(sheet))]
    if not names_dates and (options.time_column or times):
        return None
    dates = find_dates(sheet, options.start_column, options.end_column, last_seen)
    if names_dates and not dates:
        raise InputError(
            f"{sheet.name}: {option('last_seen_column' if last_seen else 'window_to')} needs the "
            "dates when each life started and ended; name them with "
            f"{option('start_column')} and {option('end_column')}"
        )
    return dates


def _flags_in_words(columns: list[Column]) -> list[FlagColumn]:
    """A column that says "failed" and "suspended", or F and S under "F/S", needs no usual name."""
    observed, censored = usual_words("observed"), usual_words("censored")
    return [
        FlagColumn(column, False)
        for column in columns
        for words in [{keyword(text) for text in column.sample()}]
        if (words <= observed | censored and words & observed and words & censored)
        or words == {"f", "s"} <= set(re.findall(r"\w+", column.heading.text.lower()))
    ]


def _time(
    sheet: Sheet, taken: list[Column | None], entry: Column | None, *, has_events: bool
) -> Column:
    named = _named(sheet, "time", taken)
    fitting = [kept for rank in named if (kept := list(filter(holds_amounts, rank)))]
    start = entry or next(iter(_with_amounts(sheet, "entry", taken)), None)
    if start and (stops := _with_amounts(sheet, "exit", [*taken, start])):
        stop = only_one(stops, "time_column")
        # Beside a start and a stop, "age" is a trait of the unit unless it is the time between.
        fitting = [
            kept
            for rank in fitting
            if (kept := [c for c in rank if _is_surely_time(c) or _is_between(c, start, stop)])
        ]
        if entry or not fitting:
            return stop
    if fitting:
        return only_one(fitting[0], "time_column")
    if ranks := named or sheet.usual("time"):
        # Reading it gives a refusal that points at the cell.
        return only_one(ranks[0], "time_column")
    rest = unused_columns(sheet, taken)
    if len(rest) == 1:
        return rest[0]
    numeric = [c for c in rest if holds_amounts(c) and not is_serial(c) and not is_binary(c)]
    # Zeros and ones under an unknown heading may mark censoring either way, so the user must say.
    has_flags = any(is_binary(column) and column.sample() for column in rest)
    if len(numeric) == 1 and numeric[0] != start and not has_flags:
        # Flags of failure show a table of lifetimes, which without dates has them nowhere else.
        is_plain = has_events and not moments(sheet) and not _is_headed_otherwise(numeric[0])
        is_plain |= bool(numeric[0].heading.unit) and is_named(numeric[0], "up")
        (sheet.note if is_plain else sheet.warn)(
            "No heading was recognized as that of the lifetimes, so they were taken from "
            f"{numeric[0].label}, the only one that could hold them. If that is wrong, name their "
            f"column with {option('time_column')}."
        )
        return numeric[0]
    raise UndecidedError(
        f"{sheet.name}: cannot tell which column holds the lifetimes; {sheet.contents(numeric)}. "
        f"Name it with {option('time_column')}. If a column says which units failed, name it too: "
        f"{flag_column_advice()}",
        "time_column",
        column_choices(numeric),
    )


def _is_headed_otherwise(column: Column) -> bool:
    """As an id is, or a trait such as a cost."""
    return not (heading_hints("id") | heading_hints("trait")).isdisjoint(heading_words(column))


def _entry(time: Column, taken: list[Column | None]) -> Column | None:
    """A column named entry, or a start that goes with a stop."""
    sheet = time.sheet
    candidates = [column for rank in _named(sheet, "entry", [*taken, time]) for column in rank]
    for column in candidates:
        is_sure = column.heading.key in usual_names("entry")[0]
        if not holds_amounts(column):
            if is_sure:
                sheet.warn(
                    "Every unit was taken to be observed from new. "
                    f"{column.opening_label} was not used, because it does not hold "
                    "ages (numbers such as 120)."
                )
        elif is_named(time, "exit") or (is_sure and _never_exceeds(column, time)):
            return column
    return None


def _likely_count(sheet: Sheet, taken: list[Column | None]) -> Column | None:
    """A name such as "n" may also be a row's number, the number at risk or a trait of the unit."""
    rest = unused_columns(sheet, taken)
    if len(rest) != 1 or not is_named(rest[0], "loose_count", "failed_count"):
        return None
    (counts,) = trial_values(rest[0])
    steps = np.diff(counts)
    is_ordered = (steps > 0).all() or (steps < 0).all()
    return rest[0] if holds_counts(rest[0]) and not is_ordered and (counts > 0).all() else None


def _with_amounts(sheet: Sheet, role: str, taken: list[Column | None]) -> list[Column]:
    return [c for rank in _named(sheet, role, taken) for c in rank if holds_amounts(c)]


def _is_surely_time(column: Column) -> bool:
    return column.heading.key in usual_names("time")[0]


def _never_exceeds(first: Column, second: Column) -> bool:
    seconds, firsts = trial_values(second, first)
    return not (firsts > seconds).any()


def _is_between(column: Column, start: Column, stop: Column) -> bool:
    lengths, starts, stops = trial_values(column, start, stop)
    return np.allclose(lengths, stops - starts, rtol=1e-6, atol=0)
