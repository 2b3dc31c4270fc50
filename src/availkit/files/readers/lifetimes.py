"""Lifetimes, some of them censored, for the survival estimators."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.readers.grouping import groups, warn_of_pooling
from availkit.files.readers.selection import named_columns, note_unused, select
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.limits import MAX_ROWS, check_size
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, censored_rows, flag_columns
from availkit.files.values.duration_cells import in_one_unit, parse_durations
from availkit.files.values.flags import keyword, parse_flags
from availkit.files.values.numbers import parse_numbers
from availkit.option_names import option

ROLES = ("time", "event", "censored")


@dataclass(frozen=True)
class LifetimeOptions:
    """The options that name the columns of lifetimes."""

    time_column: str | None = None
    censored_column: str | None = None
    event_column: str | None = None
    count_column: str | None = None


@dataclass(frozen=True)
class Lifetimes:
    """One group's lifetimes, in the file's order."""

    #: The file's name, for messages.
    source: str
    #: The value in the column `by`, or None without it.
    group: str | None
    times: Floats
    observed: Flags
    #: Censored times that the life reached (T >= t), where the others were outlived (T > t).
    inclusive: Flags
    #: Such as "hours"; None if nothing says.
    unit: str | None
    rows: Integers
    #: What was read and assumed, about the whole file.
    notes: tuple[str, ...]
    #: What may have been misunderstood.
    warnings: tuple[str, ...]


def read_lifetimes(sheet: Sheet, options: LifetimeOptions) -> list[Lifetimes]:
    """The lifetimes of each group of the sheet, or of all of it."""
    _, sheet = select(sheet)
    flags = flag_columns(sheet, options.censored_column, options.event_column)
    counts = sheet.find("count", options.count_column, option("count_column"))
    marks = sheet.find("inclusive", None, "one name")
    used = [*(flag.column for flag in flags), *filter(None, [counts, marks])]
    column = sheet.find("time", options.time_column, option("time_column")) or _the_rest(
        sheet, used
    )
    if not len(sheet.rows):
        raise InputError(f"{sheet.name} has no rows of data")
    sheet.notes.insert(0, f"Read times from {column.label}.")
    durations = parse_durations(column)
    if (missing := np.isnan(durations.values)).any():
        raise column.refusal(missing, "gives no time; fill it in or remove the row")
    censored = censored_rows(durations, flags, ~missing)
    if not flags and not censored.any():
        _check_no_flags(sheet, [column, *used])
    inclusive = censored & (durations.inclusive | _inclusive(flags, marks))
    (times,), unit = in_one_unit(durations)
    repeats = _repeats(counts) if counts else None
    members = groups(sheet)
    warn_of_pooling(sheet, "lifetimes", may_name_rows=True)
    for entry in next(iter(sheet.usual("entry")), []):
        sheet.warn(f"Every life is counted from time 0: {entry.label} was not used.")
    note_unused(sheet, [column, *used])
    places = np.arange(len(times))
    return [
        Lifetimes(
            source=sheet.name,
            group=group,
            times=times[own],
            observed=~censored[own],
            inclusive=inclusive[own],
            unit=unit,
            rows=sheet.rows[own],
            notes=tuple(sheet.notes),
            warnings=tuple(sheet.warnings),
        )
        for group, which in members.items()
        for own in [which if repeats is None else np.repeat(places[which], repeats[which])]
    ]


def _unexplained(sheet: Sheet, used: list[Column]) -> list[Column]:
    named = [sheet.column(name) for name in named_columns(sheet.settings)]
    return [column for column in sheet.columns() if column not in used + named]


def _the_rest(sheet: Sheet, used: list[Column]) -> Column:
    rest = _unexplained(sheet, used)
    if len(rest) != 1:
        raise InputError(
            f"{sheet.name}: found no column of times; {sheet.contents()}. Name it with "
            f"{option('time_column')}, and any flags with {option('event_column')} or "
            f"{option('censored_column')}"
        )
    return rest[0]


def _check_no_flags(sheet: Sheet, used: list[Column]) -> None:
    """Taking censored times for failures is the commonest silent error, so it is said aloud."""
    sheet.note("No column marks censoring, so every time is a failure.")
    flags = (
        {"0", "1", "true", "false", "yes", "no"} | usual_words("censored") | usual_words("observed")
    )
    for column in _unexplained(sheet, used):
        words = {keyword(text) for text in column.sample()}
        if words and (words <= flags | {"f"} or words == {"1", "2"}):
            sheet.warn(
                f"Every time was taken as a failure. If {column.label} marks censoring, "
                f"name it with {option('event_column')} or {option('censored_column')}."
            )


def _inclusive(flags: list[FlagColumn], marks: Column | None) -> Flags | bool:
    if marks:
        return parse_flags(marks)
    if not flags:
        return False
    texts, codes = flags[0].column.cells().labels()
    return np.array([keyword(text) == "inclusive" for text in texts], np.bool_)[codes]


def _repeats(column: Column) -> Integers:
    counts = parse_numbers(column)
    if (wrong := (counts < 0) | (counts != np.floor(counts))).any():
        raise column.refusal(wrong, "is not a count of units")
    check_size(
        column.sheet.name, int(np.minimum(counts, 2 * MAX_ROWS).sum()), MAX_ROWS, "lifetimes"
    )
    column.sheet.note(f"Each row stands for as many units as {column.label} says.")
    return counts.astype(np.int64)
