"""Choosing the columns of a table of lifetimes, by their headings and their contents."""

from dataclasses import dataclass, replace

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.column_contents import holds_amounts, is_named, option_value
from availkit.files.readers.selection import named_columns
from availkit.files.sheets.headings import usual_names, usual_words
from availkit.files.sheets.sheet import Column, Sheet, the_only
from availkit.files.values.censoring import FlagColumn, flag_columns, is_empty
from availkit.files.values.duration_cells import DurationColumn, in_one_unit, parse_durations
from availkit.files.values.flags import keyword
from availkit.option_names import option

_NO_COLUMN = "none"
_SAMPLE = 200


@dataclass(frozen=True)
class LifetimeOptions:
    """The options that name the columns of lifetimes."""

    time_column: str | None = None
    censored_column: str | None = None
    event_column: str | None = None
    count_column: str | None = None
    entry_column: str | None = None


@dataclass(frozen=True)
class LifetimeColumns:
    """The column that plays each part."""

    time: Column
    flags: list[FlagColumn]
    #: The age at which each unit came under observation.
    entry: Column | None
    count: Column | None
    inclusive: Column | None

    @property
    def used(self) -> list[Column]:
        """All of them."""
        optional = filter(None, [self.entry, self.count, self.inclusive])
        return [self.time, *(flag.column for flag in self.flags), *optional]


def lifetime_columns(sheet: Sheet, options: LifetimeOptions) -> LifetimeColumns:
    """The columns that the options name, and for the other parts those that fit."""
    time = None if options.time_column is None else sheet.column(options.time_column)
    entry, count = (
        None if name in (None, _NO_COLUMN) else sheet.column(str(name))
        for name in (options.entry_column, options.count_column)
    )
    flags = flag_columns(sheet, options.censored_column, options.event_column)
    if options.censored_column is options.event_column is None and all(
        is_empty(f.column) for f in flags
    ):
        flags = _flags_in_words(unexplained(sheet, [time, entry, count])) or flags
    inclusive = sheet.find("inclusive", None, "one name")
    taken = [time, entry, count, inclusive, *(flag.column for flag in flags)]
    if options.count_column is None and (named := _named(sheet, "count", taken)):
        count = the_only(named[0], option("count_column"))
    taken.append(count)

    if time is None:
        time = _time(sheet, taken, entry)
    if time == entry:
        raise InputError(f"{sheet.name}: {time.label} cannot hold both the times and the entries")
    if options.entry_column is None:
        entry = _entry(time, taken)
    if options.count_column is None and count is None:
        count = _likely_count(sheet, [*taken, time, entry])
    return LifetimeColumns(time, flags, entry, count, inclusive)


def unexplained(sheet: Sheet, taken: list[Column] | list[Column | None]) -> list[Column]:
    """The columns that have no part yet, and that neither choose nor group rows."""
    named = [sheet.column(name) for name in named_columns(sheet.settings)]
    return [column for column in sheet.columns() if column not in taken and column not in named]


def ages_in_one_unit(
    times: DurationColumn, *ages: DurationColumn
) -> tuple[list[Floats], str | None]:
    """As `in_one_unit`, but ages that state no unit have the one in the heading of the times."""
    if times.stated_unit and not any(one.stated_unit or one.cell_units for one in ages):
        (values,), unit = in_one_unit(times)
        return [values, *(one.values for one in ages)], unit
    return in_one_unit(times, *ages)


def _named(sheet: Sheet, role: str, taken: list[Column | None]) -> list[list[Column]]:
    """As `Sheet.usual`, without the columns that are taken or empty."""
    ranks = ([c for c in rank if c not in taken and not is_empty(c)] for rank in sheet.usual(role))
    return [rank for rank in ranks if rank]


def _flags_in_words(columns: list[Column]) -> list[FlagColumn]:
    """A column that says "failed" and "suspended" needs no usual heading."""
    observed, censored = usual_words("observed"), usual_words("censored")
    return [
        FlagColumn(column, False)
        for column in columns
        if (words := {keyword(text) for text in column.sample()}) <= observed | censored
        and words & observed
        and words & censored
    ]


def _time(sheet: Sheet, taken: list[Column | None], entry: Column | None) -> Column:
    named = _named(sheet, "time", taken)
    fitting = [kept for rank in named if (kept := list(filter(holds_amounts, rank)))]
    start = entry or next(iter(_with_amounts(sheet, "entry", taken)), None)
    if start and (stops := _with_amounts(sheet, "exit", taken)):
        stop = the_only(stops, option("time_column"))
        # Beside a start and a stop, "age" is a trait of the unit unless it is the time between.
        fitting = [
            kept
            for rank in fitting
            if (kept := [c for c in rank if _is_surely_time(c) or _is_between(c, start, stop)])
        ]
        if entry or not fitting:
            return stop
    if fitting:
        return the_only(fitting[0], option("time_column"))
    if ranks := named or sheet.usual("time"):
        # Reading it gives a refusal that points at the cell.
        return the_only(ranks[0], option("time_column"))
    rest = unexplained(sheet, taken)
    if len(rest) == 1:
        return rest[0]
    numeric = [c for c in rest if holds_amounts(c) and not _is_serial(c) and not _is_binary(c)]
    # Zeros and ones under an unknown heading may mark censoring either way, so the user must say.
    has_flags = any(_is_binary(column) and column.sample() for column in rest)
    if len(numeric) == 1 and numeric[0] != start and not has_flags:
        sheet.warn(
            f"No heading names the times, so they were taken from {numeric[0].label}, which alone "
            f"could hold them; {option('time_column')} names another."
        )
        return numeric[0]
    choices = " or ".join(option("time_column", option_value(column)) for column in numeric[:4])
    raise InputError(
        f"{sheet.name}: found no column of times; {sheet.contents()}. Name it with "
        f"{choices or option('time_column')}, and any flags with {option('event_column')} or "
        f"{option('censored_column')}"
    )


def _entry(time: Column, taken: list[Column | None]) -> Column | None:
    """A column named entry, or a start that goes with a stop. Any other gets a warning."""
    sheet = time.sheet
    candidates = [column for rank in _named(sheet, "entry", [*taken, time]) for column in rank]
    for column in candidates:
        is_sure = column.heading.key in usual_names("entry")[0]
        if not holds_amounts(column):
            if is_sure:
                sheet.warn(f"Every life is counted from time 0: {column.label} holds no ages.")
        elif is_named(time, "exit") or (is_sure and _never_exceeds(column, time)):
            return column
        else:
            stops = _with_amounts(sheet, "exit", [*taken, time])
            advice = [option("entry_column", option_value(column))]
            advice += [option("time_column", option_value(stop)) for stop in stops[:1]]
            sheet.warn(
                f"Every life is counted from time 0: {column.label} was not used. If it holds the "
                f"age at which each unit came under observation, give {' '.join(advice)}."
            )
    return None


def _likely_count(sheet: Sheet, taken: list[Column | None]) -> Column | None:
    """A name such as "n" may also be a row's number, the number at risk or a trait of the unit."""
    rest = unexplained(sheet, taken)
    for column in (c for rank in sheet.usual("loose_count") for c in rank if c in rest):
        (counts,) = _values(column)
        if _is_binary(column) or not (counts % 1 == 0).any() or (counts % 1 > 0).any():
            continue
        steps = np.diff(counts)
        is_ordered = (steps > 0).all() or (steps < 0).all()
        if rest == [column] and not is_ordered and (counts > 0).all():
            return column
        sheet.warn(
            f"Each row was taken as one unit. If {column.label} says how many units a row stands "
            f"for, give {option('count_column', option_value(column))}."
        )
    return None


def _with_amounts(sheet: Sheet, role: str, taken: list[Column | None]) -> list[Column]:
    return [c for rank in _named(sheet, role, taken) for c in rank if holds_amounts(c)]


def _is_surely_time(column: Column) -> bool:
    return column.heading.key in usual_names("time")[0]


def _values(*columns: Column) -> list[Floats]:
    """Their durations in one unit, or NaN if they cannot be read. The sheet gets no note."""
    quiet = replace(columns[0].sheet, notes=[], warnings=[])
    try:
        return ages_in_one_unit(*(parse_durations(Column(quiet, c.index)) for c in columns))[0]
    except InputError:
        return [np.full(len(quiet.rows), np.nan) for _ in columns]


def _never_exceeds(first: Column, second: Column) -> bool:
    seconds, firsts = _values(second, first)
    return not (firsts > seconds).any()


def _is_between(column: Column, start: Column, stop: Column) -> bool:
    lengths, starts, stops = _values(column, start, stop)
    return np.allclose(lengths, stops - starts, rtol=1e-6, atol=0)


def _is_serial(column: Column) -> bool:
    return bool((np.diff(_values(column.take(slice(_SAMPLE)))[0]) == 1).all())


def _is_binary(column: Column) -> bool:
    return {keyword(text) for text in column.sample()} <= {"0", "1"}
