"""Lifetimes, some of them censored, for the survival estimators."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats, Integers
from availkit.files.readers.column_contents import labels
from availkit.files.readers.grouping import groups, warn_of_pooling
from availkit.files.readers.lifetimes.columns import (
    LifetimeOptions,
    ages_in_one_unit,
    lifetime_columns,
    unexplained,
)
from availkit.files.readers.lifetimes.dated import read_dated
from availkit.files.readers.selection import check_has_rows, note_unused, select
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.limits import MAX_ROWS, check_size
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, censored_rows, flag_column_advice
from availkit.files.values.duration_cells import DurationColumn, in_one_unit, parse_durations
from availkit.files.values.flags import keyword, parse_flags
from availkit.files.values.numbers import parse_numbers
from availkit.option_names import option

ROLES = ("time", "event", "censored")


@dataclass(frozen=True)
class Lifetimes:
    """One group's lifetimes, in the file's order."""

    #: The file's name, for messages.
    source: str
    #: The value in the column `by`, or None without it.
    group: str | None
    times: Floats
    #: The age at which each unit came under observation; 0 for one watched from new.
    entries: Floats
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
    check_has_rows(sheet)
    columns = lifetime_columns(sheet, options)
    column, flags = columns.time, columns.flags
    if isinstance(column, Column):
        sheet.notes.insert(0, f"Read times from {column.label}.")
        durations, is_cut = parse_durations(column), np.zeros(len(sheet.rows), np.bool_)
    else:
        sheet.notes.insert(
            0, f"Each life runs from {labels(column.start)} to {labels(column.end)}."
        )
        durations, is_cut = read_dated(column, options.window_to)
    if (missing := np.isnan(durations.values)).any():
        raise durations.column.refusal(missing, "gives no time; fill it in or remove the row")
    censored = censored_rows(durations, flags, ~missing) | is_cut
    if not (flags or censored.any() or columns.censored_count):
        _check_no_flags(sheet, columns.used)
    inclusive = censored & (durations.inclusive | _inclusive(flags, columns.inclusive))
    if columns.entry:
        times, entries, unit = _with_entries(durations, columns.entry)
    else:
        (times,), unit = in_one_unit(durations)
        entries = np.zeros(len(times))
    repeats = _repeats(columns.count, columns.censored_count) if columns.count else None
    members = groups(sheet)
    warn_of_pooling(sheet, "lifetimes", may_name_rows=True)
    note_unused(sheet, columns.used, ["censored_column"])
    return [
        Lifetimes(
            source=sheet.name,
            group=group,
            times=times[own],
            entries=entries[own],
            observed=~(censored[own] | withdrawn),
            inclusive=inclusive[own],
            unit=unit,
            rows=sheet.rows[own],
            notes=tuple(sheet.notes),
            warnings=tuple(sheet.warnings),
        )
        for group, which in members.items()
        for own, withdrawn in [_units(which, repeats)]
    ]


def _units(
    which: Integers | slice, repeats: Integers | None
) -> tuple[Integers | slice, Flags | bool]:
    """The place of each unit's row, and whether a life table counts the unit as censored."""
    if repeats is None:
        return which, False
    counts = repeats[which]
    cells = np.repeat(np.arange(counts.size), counts.ravel())
    rows, columns = np.divmod(cells, counts.shape[1])
    return np.arange(len(repeats))[which][rows], columns == 1


def _with_entries(durations: DurationColumn, column: Column) -> tuple[Floats, Floats, str | None]:
    """The times and the entries, in one unit."""
    ages = parse_durations(column)
    if (missing := np.isnan(ages.values) | ages.censored).any():
        raise column.refusal(
            missing,
            "does not give the unit's age when observation began; fill it in, with 0 for a unit "
            "that was observed from new",
        )
    (times, entries), unit = ages_in_one_unit(durations, ages)
    column.sheet.note(
        f"Each unit counts only from the age in {column.label}, when it came under observation. "
        f"To count every unit from new, give {option('entry_column', 'none')}."
    )
    return times, entries, unit


def _check_no_flags(sheet: Sheet, used: list[Column]) -> None:
    """Taking censored times for failures is the commonest silent error, so it is said aloud."""
    sheet.note(
        "Every time was taken as a failure: no column was found that marks units as still working "
        "(censored)."
    )
    flags = (
        {"0", "1", "true", "false", "yes", "no"} | usual_words("censored") | usual_words("observed")
    )
    for column in unexplained(sheet, used):
        words = {keyword(text) for text in column.sample()}
        if words and (words <= flags | {"f"} or words == {"1", "2"}):
            sheet.warn(
                f"Every time was taken as a failure. If {column.label} says which units failed "
                f"and which were still working, name it {flag_column_advice()}."
            )


def _inclusive(flags: list[FlagColumn], marks: Column | None) -> Flags | bool:
    if marks:
        return parse_flags(marks)
    if not flags:
        return False
    texts, codes = flags[0].column.cells().labels()
    return np.array([keyword(text) == "inclusive" for text in texts], np.bool_)[codes]


def _repeats(count: Column, censored_count: Column | None) -> Integers:
    """For each row, its number of units; or in a life table its failed and its censored ones."""
    sheet = count.sheet
    counts = np.column_stack([_counts(column) for column in (count, censored_count) if column])
    check_size(sheet.name, int(np.minimum(counts, 2 * MAX_ROWS).sum()), MAX_ROWS, "lifetimes")
    if censored_count:
        sheet.note(
            f"Each row gives the number of units that failed in {count.label}, and the number "
            f"still working when last seen (censored) in {censored_count.label}."
        )
    else:
        sheet.note(f"Each row stands for as many units as {count.label} says.")
    return counts.astype(np.int64)


def _counts(column: Column) -> Floats:
    counts = parse_numbers(column)
    if (wrong := (counts < 0) | (counts != np.floor(counts))).any():
        ignore = option("count_column", "none")
        raise column.refusal(
            wrong,
            "is not a count of units (0, 1, 2, ...); correct it, or ignore the column with "
            f"{ignore}",
        )
    return counts
