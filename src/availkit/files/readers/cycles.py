"""Tables of up and down durations: in two columns, or in one beside a column of states."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.column_contents import is_named
from availkit.files.readers.grouping import Members, groups, in_group_order
from availkit.files.readers.history import History
from availkit.files.readers.selection import note_unused, warn_of_counts_and_entries
from availkit.files.readers.states.words import NamedStates, rows_down
from availkit.files.sheets.cells import Flags, stretches_between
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
    is_whole = has_up & has_down
    for which in () if is_whole.all() else members.values():
        # Each row may hold one period, and a censored up time has no repair after it.
        if not (is_whole[which].all() or (has_up[which] ^ has_down[which]).all()):
            _check_gaps(up.take(which), has_up[which], np.zeros_like(has_up[which]), first=1)
            _check_gaps(down.take(which), has_down[which], up_censored[which], first=0)
    note_unused(sheet, columns.used)
    warn_of_counts_and_entries(sheet, columns.used)
    values, unit = in_one_unit(ups, downs)
    _warn_of_total(sheet, *values)
    sides = list(zip(values, (up_censored, down_censored), (has_up, has_down), strict=True))
    return _histories(sheet, members, unit, *sides)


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
    note_unused(sheet, table.used)
    warn_of_counts_and_entries(sheet, table.used)
    (values,), unit = in_one_unit(durations)
    sides = [(values, censored, is_up), (values, censored, ~is_up)]
    return _histories(sheet, members, unit, *sides)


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


def _histories(
    sheet: Sheet, members: Members, unit: str | None, *sides: tuple[Floats, Flags, Flags]
) -> list[History]:
    """Each side has the values, which of them are censored, and which rows have one."""
    order, edges = in_group_order(members, len(sheet.rows))
    has_up, has_down = (present[order] for _, _, present in sides)
    (up, up_censored, up_rows, up_edges), (down, down_censored, down_rows, down_edges) = (
        (values[kept], censored[kept], sheet.rows[kept], np.append(0, own.cumsum())[edges])
        for (values, censored, _), own in zip(sides, (has_up, has_down), strict=True)
        for kept in [np.arange(len(own))[order][own]]
    )
    stretches = map(stretches_between, (edges, up_edges, down_edges))
    are_whole = bool((has_up & has_down).all())
    notes, warnings, found = tuple(sheet.notes), tuple(sheet.warnings), []
    for group, own, u, d in zip(members, *stretches, strict=True):
        if u.start == u.stop and d.start == d.stop:
            raise InputError(f"{sheet.name} has no durations{f' for {group!r}' if group else ''}")
        history = History(
            source=sheet.name,
            group=group,
            up=up[u],
            down=down[d],
            up_censored=up_censored[u],
            down_censored=down_censored[d],
            unit=unit,
            up_rows=up_rows[u],
            down_rows=down_rows[d],
            paired=are_whole or _are_paired(has_up[own], has_down[own], up_censored[u]),
            notes=notes,
            warnings=warnings,
        )
        found.append(history)
    return found


def _are_paired(has_up: Flags, has_down: Flags, up_censored: Flags) -> bool:
    """Whether up and down times alternate from row to row, or stand side by side."""
    if (has_up ^ has_down).all() and (has_up[1:] != has_up[:-1]).all():
        return True
    (ups,), (downs,) = has_up.nonzero(), has_down.nonzero()
    # One period more is the cycle in progress only if it is censored.
    is_whole = len(ups) == len(downs) or (len(ups) == len(downs) + 1 and bool(up_censored[-1]))
    return is_whole and np.array_equal(ups[: len(downs)], downs)
