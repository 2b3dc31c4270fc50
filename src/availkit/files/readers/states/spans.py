"""Logs of spans: a row has a start, an end or a length, and the state in between."""

from dataclasses import dataclass, replace

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import labels
from availkit.files.readers.grouping import groups
from availkit.files.readers.history import History
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.outages.logs import starts_and_ends
from availkit.files.readers.selection import check_has_rows, note_unused
from availkit.files.readers.states.words import NamedStates, rows_down
from availkit.files.readers.timelines import OPEN, Gaps, Timeline, periods
from availkit.files.readers.windows import Observed, Window, histories, read_window
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.sheet import Column
from availkit.files.values.clocks import Clock
from availkit.files.values.dates import SECOND
from availkit.files.values.duration_cells import in_one_unit, parse_durations
from availkit.files.values.timestamps import no_time_words
from availkit.units import SECONDS
from availkit.wording import counted, quoted_list


@dataclass(frozen=True)
class SpanColumns:
    """Where a log of spans has its times and its states."""

    times: LogColumns
    state: Column
    #: Whether results are in the unit of the lengths, as those of a table of durations are.
    keeps_unit: bool = False

    @property
    def used(self) -> list[Column]:
        """All of them."""
        return [*self.times.used, self.state]


def read_spans(
    log: SpanColumns, named: NamedStates, opens: str | None, closes: str | None
) -> list[History]:
    """A history for each group. Time that no row covers was not observed, and does not count."""
    sheet = log.state.sheet
    if log.state in log.times.used:
        raise InputError(f"{sheet.name}: {log.state.label} cannot hold both times and states")
    check_has_rows(sheet)
    sheet.notes.insert(
        0,
        f"Read {counted(len(sheet.rows), 'period')} from {labels(log.times.used)}, and their "
        f"states from {log.state.label}.",
    )
    starts, ends, clock = starts_and_ends(log.times, "period")
    if log.keeps_unit and log.times.duration and clock.is_calendar:
        clock = _in_unit_of(log.times.duration, clock)
    is_down = rows_down(log.state, named)
    window = read_window(sheet, clock, opens, closes, False)
    note_unused(sheet, log.used)
    now = int(max(starts.max(), ends.max(where=ends != OPEN, initial=starts.max())))
    members, found = groups(sheet), {}
    for group, which in members.items():
        own = starts[which], ends[which], is_down[which], sheet.rows[which]
        if timeline := _timeline(*own, window, now):
            found[group] = Observed(timeline, ("the first start", "the last end"))
    if not found:
        raise InputError(
            f"{sheet.name}: its rows, from {clock.show(int(starts.min()))} to {clock.show(now)}, "
            f"cover no time{'' if opens is closes is None else ' in the window'}"
        )
    if unseen := [str(group) for group in members if group not in found]:
        sheet.warn(f"The rows of {quoted_list(unseen)} cover no time in the window.")
    return histories(sheet, clock, window, found)


def _in_unit_of(lengths: Column, clock: Clock) -> Clock:
    _, unit = in_one_unit(parse_durations(lengths.quiet(), empty=no_time_words()))
    return replace(clock, unit=unit, ticks_per_unit=SECONDS[unit] * SECOND) if unit else clock


def _timeline(
    starts: Integers, ends: Integers, is_down: Flags, rows: Integers, window: Window, now: int
) -> Timeline | None:
    """Where rows overlap, down wins. A row with no end lasts until the next begins."""
    order = np.argsort(starts, kind="stable")
    starts, ends, is_down, rows = starts[order], ends[order], is_down[order], rows[order]
    following = np.append(starts, OPEN)[starts.searchsorted(starts, side="right")]
    ends = np.where(ends == OPEN, following, ends)
    reach = np.maximum.accumulate(ends)
    opens, closes = int(starts[0]), int(reach[-1])
    if window.opens is not None:
        opens = max(opens, window.opens)
    if window.closes is not None:
        closes = min(closes, window.closes)
    elif closes == OPEN:
        closes = now
    if closes <= opens:
        return None
    gaps = Gaps.between(np.clip(reach[:-1], opens, closes), np.clip(starts[1:], opens, closes))
    last = int(gaps.without(closes))
    if last == opens:
        return None
    outages = (np.where(ends == OPEN, OPEN, gaps.without(ends))[is_down], rows[is_down])
    timeline = periods(
        gaps.without(starts[is_down]),
        *outages,
        opens,
        last,
        last,
        to_last_row=window.closes is None,
    )
    assert timeline is not None
    # Rows of one state that follow each other are no news here, as merged outages are.
    return replace(timeline, window=(opens, closes), gaps=gaps or None, merged_rows=rows[:0])
