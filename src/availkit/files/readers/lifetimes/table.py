"""Lifetimes, some of them censored, for the survival estimators."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import labels
from availkit.files.readers.grouping import groups, value_codes
from availkit.files.readers.lifetimes.columns import (
    LifetimeColumns,
    ages_in_one_unit,
)
from availkit.files.readers.lifetimes.dated import read_dated
from availkit.files.readers.selection import note_unused
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.limits import MAX_ROWS, check_size
from availkit.files.sheets.sheet import Column
from availkit.files.values.censoring import FlagColumn, censored_rows
from availkit.files.values.duration_cells import DurationColumn, in_one_unit, parse_durations
from availkit.files.values.flags import keyword, parse_flags
from availkit.files.values.numbers import parse_numbers
from availkit.option_names import option
from availkit.pyport.common.ties import with_ties_restored
from availkit.pyport.survival.sample import impossible_entries
from availkit.wording import counted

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


def read_lives(columns: LifetimeColumns, until: str | None) -> list[Lifetimes]:
    """The lifetimes of each group. Lives from dates are followed to the time `until`."""
    sheet, column, flags = columns.used[0].sheet, columns.time, columns.flags
    if isinstance(column, Column):
        sheet.notes.insert(0, f"Read times from {column.label}.")
        durations, is_cut = parse_durations(column), np.zeros(len(sheet.rows), np.bool_)
    else:
        sheet.notes.insert(
            0, f"Each life runs from {labels(column.start)} to {labels(column.end)}."
        )
        durations, is_cut = read_dated(column, until)
    if (missing := np.isnan(durations.values)).any():
        raise durations.column.refusal(missing, "gives no time; fill it in or remove the row")
    censored = censored_rows(durations, flags, ~missing) | is_cut
    if not (flags or censored.any() or columns.censored_count):
        sheet.note(
            "Every time was taken as a failure: no column was found that marks units as still "
            "working (censored)."
        )
    inclusive = censored & (durations.inclusive | _inclusive(flags, columns.inclusive))
    if columns.entry:
        times, entries, unit = _with_entries(durations, columns.entry)
    else:
        (times,), unit = in_one_unit(durations)
        entries = np.zeros(len(times))
    repeats = _repeats(columns.count, columns.censored_count) if columns.count else None
    members = groups(sheet)
    if columns.identity:
        if repeats is not None:
            raise InputError(
                f"{sheet.name}: a row cannot both name one unit and count several; give "
                f"{option('count_column', 'none')}, or leave out {option('id_column')}"
            )
        repeats = _to_first_failure(columns.identity, times, entries, censored)[:, None].astype(int)
    note_unused(sheet, columns.used)
    found = [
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
    for one in found if columns.entry else ():
        _check_entries(one)
    return found


def _check_entries(lives: Lifetimes) -> None:
    """Refuse a unit that left before it entered."""
    given = np.stack([lives.times, lives.entries])
    ages = with_ties_restored(given.ravel()).reshape(given.shape)
    if (wrong := impossible_entries(ages[0], lives.observed, ages[1])).any():
        time, entry = given[:, wrong.argmax()]
        raise InputError(
            f"{lives.source}, row {lives.rows[wrong.argmax()]}: the unit enters at {entry:.8g}, "
            f"which is not before its time, {time:.8g}. Both must be ages, counted from new; "
            f"{option('entry_column', 'none')} ignores the entries"
        )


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


def _to_first_failure(identity: Column, times: Floats, entries: Floats, censored: Flags) -> Flags:
    """Which rows to keep: each unit's earliest failure, or without one its latest time.

    Rows that have entries are stretches of one life, so those before that time stay too.
    """
    if (unnamed := identity.blank()).any():
        raise identity.refusal(unnamed, "names no unit; fill it in or remove the row")
    units = value_codes([*identity.sheet.grouping(), identity])
    order = np.lexsort((np.where(censored, -times, times), censored, units))
    lasts = order[np.diff(units[order], prepend=-1) > 0]
    kept: Flags = times <= entries[lasts][units]
    kept[lasts] = True
    identity.sheet.note(
        f"Each of the {counted(len(lasts), 'unit')} in {identity.label} counts only up to its "
        f"first failure, which leaves out {counted(int((~kept).sum()), 'row')}."
    )
    return kept


def _inclusive(flags: list[FlagColumn], marks: Column | None) -> Flags | bool:
    if marks:
        return parse_flags(marks)
    if not flags:
        return False
    texts, codes = flags[0].column.labels()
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
