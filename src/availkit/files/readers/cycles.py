"""Tables of up and down durations: in two columns, or in one beside a column of states."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import is_named
from availkit.files.readers.grouping import groups
from availkit.files.readers.history import History
from availkit.files.readers.selection import note_unused, warn_of_counts_and_entries
from availkit.files.readers.states.words import NamedStates, rows_down
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, censored_rows
from availkit.files.values.duration_cells import in_one_unit, parse_durations
from availkit.files.values.flags import keyword
from availkit.option_names import option
from availkit.wording import row_list


@dataclass(frozen=True)
class CycleColumns:
    """A column of up times and one of down times, with their flags."""

    up: Column
    down: Column
    up_flags: list[FlagColumn]
    down_flags: list[FlagColumn]
    #: Flags that do not say which of the two they are about.
    shared: list[FlagColumn]

    @property
    def used(self) -> list[Column]:
        """All of them."""
        flags = self.up_flags + self.down_flags + self.shared
        return [self.up, self.down, *(flag.column for flag in flags)]


@dataclass(frozen=True)
class StateTable:
    """A row for each period, with its state and its duration."""

    state: Column
    lengths: Column
    flags: list[FlagColumn]

    @property
    def used(self) -> list[Column]:
        """All of them."""
        return [self.state, self.lengths, *(flag.column for flag in self.flags)]


def read_pairs(columns: CycleColumns) -> list[History]:
    """A history for each group."""
    up, down, shared = columns.up, columns.down, columns.shared
    sheet = up.sheet
    if up == down:
        raise InputError(f"{sheet.name}: {up.label} cannot hold both the up and the down times")
    sheet.notes.insert(0, f"Read up times from {up.label} and down times from {down.label}.")
    ups, downs = parse_durations(up), parse_durations(down)
    has_up, has_down = ~np.isnan(ups.values), ~np.isnan(downs.values)
    up_censored = censored_rows(ups, columns.up_flags or shared, has_up)
    down_censored = censored_rows(downs, columns.down_flags, has_down)
    if shared:
        down_censored |= censored_rows(downs, shared, has_down & ~has_up)
        if (doubtful := up_censored & has_down).any():
            sheet.warn(
                f"{shared[0].column.opening_label} marks periods that were still "
                "running (censored), and was applied to the up times "
                f"({row_list(sheet.rows[doubtful])}). Name it with "
                f"{option('down_censored_column')} if it is about the down times, or with "
                f"{option('up_censored_column')} to confirm."
            )
    members = groups(sheet)
    if sheet.settings.exclude:
        sheet.note("Both the up time and the down time of an excluded row are left out.")
    for which in members.values():
        # Each row may hold one period, and a censored up time has no repair after it.
        if not (has_up[which] ^ has_down[which]).all():
            _check_gaps(up.take(which), has_up[which], np.zeros_like(has_up[which]), first=1)
            _check_gaps(down.take(which), has_down[which], up_censored[which], first=0)
    note_unused(sheet, columns.used, ["up_censored_column", "down_censored_column"])
    warn_of_counts_and_entries(sheet, columns.used)
    values, unit = in_one_unit(ups, downs)
    _warn_of_total(sheet, *values)
    sides = list(zip(values, (up_censored, down_censored), (has_up, has_down), strict=True))
    return [_history(sheet, group, which, unit, *sides) for group, which in members.items()]


def find_states(sheet: Sheet) -> Column | None:
    """The column, if any, that says of each row whether it is an up or a down period."""
    for column in sheet.columns():
        words = {keyword(text) for text in column.sample()}
        has_both = words & usual_words("up") and words & usual_words("down")
        if has_both and (
            is_named(column, "state") or words <= usual_words("up") | usual_words("down")
        ):
            return column
    return None


def read_states(table: StateTable, named: NamedStates) -> list[History]:
    """A history for each group."""
    states, column = table.state, table.lengths
    sheet = states.sheet
    sheet.notes.insert(0, f"Read durations from {column.label} and states from {states.label}.")
    is_up = ~rows_down(states, named)
    durations = parse_durations(column)
    if (missing := np.isnan(durations.values)).any():
        raise column.refusal(missing, "gives the period no duration; fill it in or remove the row")
    censored = censored_rows(durations, table.flags, ~missing)
    members = groups(sheet)
    note_unused(sheet, table.used, ["censored_column"])
    warn_of_counts_and_entries(sheet, table.used)
    (values,), unit = in_one_unit(durations)
    sides = [(values, censored, is_up), (values, censored, ~is_up)]
    return [_history(sheet, group, which, unit, *sides) for group, which in members.items()]


def _warn_of_total(sheet: Sheet, up: Floats, down: Floats) -> None:
    if len(up) >= 4 and all(
        one[-1] > 0 and np.isclose(np.nansum(one[:-1]), one[-1], atol=0) for one in (up, down)
    ):
        sheet.warn(
            f"Row {sheet.rows[-1]} is the sum of the rows above, and was read as data. If it is a "
            "total, remove it."
        )


def _check_gaps(column: Column, present: Flags, excused: Flags, first: int) -> None:
    """A column may end early. A gap from row `first` on is a lost value, and would bias totals.

    Times between failures have none in their first row, because no failure came before.
    """
    end = np.flatnonzero(present)[-1] + 1 if present.any() else 0
    gaps = ~present & ~excused
    sheet = column.sheet
    if gaps[first:end].any():
        cause = "gives no duration, though later rows do; fill it in or remove the row"
        raise column.refusal(int(np.argmax(gaps[first:])) + first, cause)
    if gaps.any():
        doubtful = np.flatnonzero(gaps)
        doubtful = doubtful[~column.take(doubtful).blank() | (doubtful < end)]
        if len(doubtful):
            sheet.warn(
                f"There is no duration in {column.label}, {row_list(sheet.rows[doubtful])}, so no "
                "period was counted there. If one is missing, fill it in."
            )


def _history(
    sheet: Sheet,
    group: str | None,
    which: Integers | slice,
    unit: str | None,
    *sides: tuple[Floats, Flags, Flags],
) -> History:
    """Each side has the values, which of them are censored, and which rows have one."""
    (up, up_censored, up_rows), (down, down_censored, down_rows) = (
        (values[which][kept], censored[which][kept], sheet.rows[which][kept])
        for values, censored, present in sides
        for kept in [present[which]]
    )
    if not len(up) and not len(down):
        raise InputError(f"{sheet.name} has no durations{f' for {group!r}' if group else ''}")
    has_up, has_down = (present[which] for _, _, present in sides)
    alternate = bool((has_up ^ has_down).all() and (has_up[1:] != has_up[:-1]).all())
    shared = min(len(up), len(down))
    side_by_side = np.array_equal(up_rows[:shared], down_rows[:shared])
    # One period more is the cycle in progress only if it is censored.
    is_whole = len(up) == len(down) or (len(up) == len(down) + 1 and bool(up_censored[-1]))
    return History(
        source=sheet.name,
        group=group,
        up=up,
        down=down,
        up_censored=up_censored,
        down_censored=down_censored,
        unit=unit,
        up_rows=up_rows,
        down_rows=down_rows,
        paired=alternate or (side_by_side and is_whole),
        notes=tuple(sheet.notes),
        warnings=tuple(sheet.warnings),
    )
