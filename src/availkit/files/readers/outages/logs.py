"""Outage logs: a row for each outage, with its start and its end or duration."""

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import labels
from availkit.files.readers.grouping import Members, groups, in_group_order, one_place_each
from availkit.files.readers.history import History
from availkit.files.readers.outages.columns import LogColumns, edge_options
from availkit.files.readers.outages.unknown_ends import (
    long_outage_warnings,
    may_have_long_outage,
    skipped_outages,
)
from availkit.files.readers.selection import note_unused, warn_of_counts_and_entries
from availkit.files.readers.timelines import OPEN, periods, periods_of_groups
from availkit.files.readers.windows import Observed, histories, read_window
from availkit.files.sheets.cells import Flags, stretches_between
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import Clock, check_end_times, open_ends, read_moments
from availkit.files.values.dates import ABSENT, DAY
from availkit.files.values.duration_cells import converted, parse_durations
from availkit.files.values.timestamps import no_time_words
from availkit.option_names import option
from availkit.wording import counted, quoted, quoted_list, row_list

_NO_ROWS = ", since it has no rows of data"


def read_log(
    everything: Sheet,
    sheet: Sheet,
    log: LogColumns,
    opens: str | None,
    closes: str | None,
    shared_window: bool,
    unknown_end: str | None,
) -> list[History]:
    """A history for each group. `sheet` is `everything` less the rows that `exclude` left out."""
    sheet.notes.insert(0, f"Read {counted(len(sheet.rows), 'outage')} from {labels(log.used)}.")
    if len(sheet.rows) < len(everything.rows):
        sheet.note("The time of an excluded outage counts as up time.")
    starts, ends, clock = starts_and_ends(log)
    window = read_window(sheet, clock, opens, closes, shared_window)
    note_unused(sheet, log.used)
    warn_of_counts_and_entries(sheet, log.used)

    members, endings = _members(everything, sheet), log.used[-1]
    if sheet.list_columns():
        # The day of an outage is divided, and its end is lost, for each machine by itself.
        places, members = one_place_each(members, len(starts))
        starts, ends, endings = starts[places], ends[places], endings.take(places)
        sheet = endings.sheet
    is_spread = False
    if log.has_days_alone:
        shifts = _spread_over_days(sheet, starts, ends, members)
        starts, ends, is_spread = starts + shifts, ends + shifts, bool(shifts.any())
    skipped = skipped_outages(endings, starts, ends, members, window.closes, unknown_end)
    if skipped.any():
        members = _among(members, ~skipped)
        starts, ends, sheet = starts[~skipped], ends[~skipped], sheet.take(~skipped)
    now = int(max(starts.max(initial=ABSENT), ends.max(where=ends != OPEN, initial=ABSENT)))
    edges = window.opens, window.closes
    if window.is_shared and (whole := periods(starts, ends, sheet.rows, *edges, now)):
        edges = whole.window
    order, bounds = in_group_order(members, len(starts))
    outages = starts[order], ends[order], sheet.rows[order]
    timelines = periods_of_groups(*outages, bounds, *edges, now, window.closes is None)
    found, suspects = {}, may_have_long_outage(*outages[:2], bounds)
    is_weighed = unknown_end is None and not sheet.list_columns()
    for group, own, timeline, is_suspect in zip(
        members, stretches_between(bounds), timelines, suspects.tolist(), strict=True
    ):
        if not timeline:
            continue
        is_latest = window.is_shared or timeline.ends_down
        last, warnings = "the latest time in the log" if is_latest else "the last end", []
        if is_suspect:
            own_starts, own_ends, rows = (values[own] for values in outages)
            warnings = long_outage_warnings(
                own_starts, own_ends, rows, timeline, clock, is_weighed=is_weighed
            )
        if group is not None and own.start == own.stop:
            warnings.append("All its outages were left out, so it counts as up throughout.")
        found[group] = Observed(timeline, ("the first start", last), warnings)
    if found and (idle := [str(group) for group in members if group not in found]):
        have = f"({len(idle):,} groups) have" if idle[1:] else "has"
        sheet.warn(
            f"{quoted_list(idle)} {have} no outage in the window; "
            f"give both {option('window_from')} and {option('window_to')}."
        )
    if not found:
        where = " in the window" if len(starts) else "" if len(everything.rows) else _NO_ROWS
        raise InputError(
            f"{sheet.name} has no outage{where}; "
            "to count it as up throughout, give both the start and the end of observation, with "
            f"{option('window_from')} and {option('window_to')}"
        )
    return histories(sheet, clock, window, found, is_spread=is_spread)


def starts_and_ends(log: LogColumns, what: str = "outage") -> tuple[Integers, Integers, Clock]:
    """The times of each row, which holds `what`. The end is OPEN where there is none."""
    (starts, *rest), clock = read_moments([log.start, log.end] if log.end else [log.start])
    if (missing := starts == ABSENT).any():
        raise log.start[-1].refusal(
            missing, f"gives the {what} no start; fill it in or remove the row"
        )
    if log.duration:
        return starts, _ends_after(starts, log.duration, clock), clock
    is_open = open_ends(log.end[-1], starts, rest[0], clock)
    ends = np.where(is_open, OPEN, rest[0])
    check_end_times(log.start, log.end, rest[0])
    if (backwards := ends < starts).any():
        start = " ".join(column.text(int(np.argmax(backwards))) for column in log.start)
        cause = f"is before the {what}'s start, {quoted(start)}"
        if (ends <= starts)[~is_open].all():
            swapped = edge_options(log.end, log.start)
            cause += f"; if the columns are the other way round, give {swapped}"
        raise log.end[-1].refusal(backwards, cause)
    return starts, ends, clock


def _spread_over_days(sheet: Sheet, starts: Integers, ends: Integers, members: Members) -> Integers:
    """How far to move each outage. Those of one day all begin at midnight, and would be merged."""
    places, edges = in_group_order(members, len(starts))
    machines = np.empty(len(starts), np.int64)
    machines[places] = np.arange(len(members)).repeat(np.diff(edges))
    order = np.lexsort((starts, machines))
    is_first = np.append(True, (np.diff(starts[order]) != 0) | (np.diff(machines[order]) != 0))
    firsts, days = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    lengths = np.where(ends == OPEN, DAY, np.minimum(ends - starts, DAY))[order]
    pauses = ((DAY - np.add.reduceat(lengths, firsts)) // np.bincount(days))[days]
    before = np.cumsum(lengths + pauses) - (lengths + pauses)
    shifts = np.zeros(len(starts), np.int64)
    shifts[order] = np.where(pauses > 0, before - before[firsts][days], 0)
    if len(moved := np.unique(sheet.rows[shifts > 0])):
        sheet.note(
            f"Outages on the same day as an earlier one ({row_list(moved)}) "
            "were taken to follow it, evenly spread over that day. So the up times are not "
            "tested for their distribution, or for dependence."
        )
    return shifts


def _members(everything: Sheet, sheet: Sheet) -> Members:
    """A machine whose every outage is excluded is still a group: it was up throughout."""
    members = groups(everything)
    return members if sheet is everything else _among(members, np.isin(everything.rows, sheet.rows))


def _among(members: Members, kept: Flags) -> Members:
    """The groups' places among the rows that are kept."""
    places = np.cumsum(kept) - 1
    return {group: places[which][kept[which]] for group, which in members.items()}


def _ends_after(starts: Integers, column: Column, clock: Clock) -> Integers:
    durations = parse_durations(column, empty=no_time_words())
    if clock.unit and durations.has_bare_numbers and not durations.stated_unit:
        raise column.refusal(
            ~np.isnan(durations.values), f"has no unit; give one with {option('unit')}"
        )
    if not clock.unit and (durations.stated_unit or durations.cell_units):
        raise column.refusal(
            0, f"has a unit and the starts have none; give theirs with {option('unit')}"
        )
    lengths = converted(durations, clock.unit) if clock.unit else durations.values
    if (huge := lengths > 2.0**62 / clock.ticks_per_unit).any():
        raise column.refusal(huge, "is too long")
    ticks = np.rint(np.nan_to_num(lengths) * clock.ticks_per_unit).astype(np.int64)
    return np.where(np.isnan(lengths) | durations.censored, OPEN, starts + ticks)
