"""A machine's history from a sheet, by the reading that fits its contents best."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import holds_amounts, is_binary, moments
from availkit.files.readers.cycles import CycleColumns, StateTable
from availkit.files.readers.grouping import value_codes
from availkit.files.readers.histories import read_columns
from availkit.files.readers.history import History
from availkit.files.readers.history_columns import HistoryColumns, HistoryOptions, find_columns
from availkit.files.readers.outages.columns import LogColumns, find_start
from availkit.files.readers.outages.unknown_ends import CHOICES
from availkit.files.readers.selection import check_has_rows, select
from availkit.files.readers.states.columns import StateColumns
from availkit.files.readers.states.spans import SpanColumns
from availkit.files.rivals.doubts import Doubt, Rival, Standing, each_doubt
from availkit.files.rivals.histories import machines, row_kinds
from availkit.files.rivals.histories.clock_readings import doubt_cycles, doubt_lengths
from availkit.files.rivals.histories.composite_rows import (
    doubt_parts,
    doubt_totals,
    doubt_whole_downtime,
)
from availkit.files.rivals.histories.listed_machines import doubt_lists
from availkit.files.rivals.histories.measurements import doubt_measured, doubt_quality
from availkit.files.rivals.histories.other_edges import (
    doubt_actual_lengths,
    doubt_edges,
    doubt_no_unit,
)
from availkit.files.rivals.histories.other_rows import doubt_no_stops, doubt_runs
from availkit.files.rivals.histories.state_values import doubt_constant, doubt_meanings
from availkit.files.rivals.histories.timed_rows import TimedRows
from availkit.files.rivals.histories.unsettled import doubt_columns
from availkit.files.rivals.placeholders import (
    describe_far,
    doubt_filler,
    doubt_negative,
    far_times,
    without_rows,
)
from availkit.files.rivals.time_units import doubt_unit
from availkit.files.rivals.unused_flags import doubt_unused_flags
from availkit.files.rivals.weighing import Answer, Reading, Weighing
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.dates import ABSENT
from availkit.option_names import option
from availkit.wording import amount, counted, quoted, row_list

#: So many groups' figures are given one by one.
_MOST_LISTED = 4

Tests = Iterator[Callable[[], Doubt | None]]


def read_histories(
    sheet: Sheet, given: HistoryOptions, *, shared_window: bool = False
) -> list[History]:
    """A history for each group of the sheet, or one for all of it.

    With `shared_window`, a group's window is by default that of the whole log, and not its own.
    """
    return Weighing(sheet, given, partial(_read, shared_window=shared_window), _answer).result()


def _read(sheet: Sheet, given: HistoryOptions, *, shared_window: bool) -> Reading[History]:
    """Lists are sought in all the rows, since `only` may have passed over those that have them."""
    reading = _read_chosen(sheet, given, shared_window)
    return replace(reading, doubts=chain(each_doubt([partial(doubt_lists, sheet)]), reading.doubts))


def _read_chosen(sheet: Sheet, given: HistoryOptions, shared_window: bool) -> Reading[History]:
    try:
        everything, sheet = select(sheet)
        if (columns := find_columns(sheet, given)) is None:
            check_has_rows(sheet)
            return Reading(
                [], _no_columns(sheet), each_doubt([partial(doubt_columns, sheet, given)])
            )
    except InputError as error:
        return Reading([], error, [])
    try:
        found, refusal = read_columns(everything, columns, given, shared_window), None
    except InputError as error:
        found, refusal = [], error
    return Reading(found, refusal, each_doubt(_tests(columns, given, found)))


def _no_columns(sheet: Sheet) -> InputError:
    amounts = (c for c in sheet.columns() if holds_amounts(c) and not is_binary(c))
    contents = sheet.contents(chain(*moments(sheet), amounts))
    return InputError(
        f"{sheet.name}: cannot tell which columns to use; {contents}. Name them with "
        f"{option('up_column')} and {option('down_column')} for the lengths of up and down "
        f"periods; {option('start_column')} and {option('end_column')} for the starts and ends of "
        f"outages, or {option('duration_column')} in place of the ends; or {option('time_column')} "
        f"and {option('state_column')} for timestamps with a state such as up or down"
    )


def _tests(columns: HistoryColumns, given: HistoryOptions, found: list[History]) -> Tests:
    """The order matters: each test takes for granted what those before it have settled."""
    flag_settings = {}
    match columns:
        case LogColumns():
            yield from _tests_of_log(columns, None, given, found)
        case SpanColumns():
            yield from _tests_of_log(columns.times, columns, given, found)
        case StateColumns():
            yield from _tests_of_state_log(columns, given, found)
        case StateTable():
            yield from _tests_of_state_table(columns, given, found)
            flag_settings = {"censored_column": "a period"}
        case CycleColumns():
            yield partial(doubt_unit, [columns.up, columns.down], columns.used)
            if not given.names_durations:
                yield partial(doubt_cycles, columns)
                yield partial(doubt_totals, columns)
                yield partial(doubt_whole_downtime, columns.down, columns.used, "down_column")
            if found:
                yield partial(doubt_filler, columns.up, [one.up for one in found])
                yield partial(doubt_filler, columns.down, [one.down for one in found])
            yield partial(machines.doubt_machines_in_table, columns.up.sheet, columns.used)
            flag_settings = {
                "up_censored_column": "an up time",
                "down_censored_column": "a down time",
            }
    if found:
        yield partial(doubt_unused_flags, columns.used, flag_settings)


def _tests_of_log(
    log: LogColumns, spans: SpanColumns | None, given: HistoryOptions, found: list[History]
) -> Tests:
    used = (spans or log).used
    if not (rows := TimedRows.of(log, used)):
        return
    # Beside readings of a meter that have no unit, lengths are in the meter's own.
    if log.duration and rows.clock.unit:
        yield partial(doubt_unit, [log.duration], used)
    if log.duration:
        yield partial(doubt_parts, log.duration, used)
    if log.duration and not (spans or given.duration_column):
        yield partial(doubt_whole_downtime, log.duration, used, "duration_column")
    yield partial(doubt_edges, log, rows, given)
    yield partial(doubt_actual_lengths, log, rows, given)
    yield partial(_doubt_far_times, log.start[0], rows, given)
    if spans:
        if not given.states:
            yield partial(doubt_meanings, spans.state, rows, found)
        yield partial(row_kinds.doubt_spans, spans, rows, given.states)
    else:
        yield (
            lambda: (
                row_kinds.doubt_outages(log, rows, given)
                or doubt_no_stops(rows, given)
                or doubt_runs(given, found)
            )
        )
    if log.duration and found and not spans:
        yield partial(doubt_filler, log.duration, [one.down for one in found])
    if log.duration and rows.ends is None and not spans:
        yield partial(doubt_negative, log.duration)
        if rows.clock.is_calendar:
            yield partial(doubt_no_unit, log.duration, rows)
    yield partial(machines.doubt_machines_in_log, spans or log, rows, given, found)
    if not spans:
        yield partial(row_kinds.doubt_rows_up, rows, given, found)
        yield partial(_doubt_open_ends, rows, given, found)


def _tests_of_state_log(log: StateColumns, given: HistoryOptions, found: list[History]) -> Tests:
    if not (rows := TimedRows.of(log.time, log.used)):
        return
    yield partial(_doubt_far_times, log.time[0], rows, given)
    if not given.states:
        yield partial(doubt_meanings, log.state, rows, found)
        if found and not given.state_column:
            yield partial(doubt_constant, log.state, rows)
    elif found:
        yield partial(doubt_measured, log.state, rows, given.states)
    if found:
        yield partial(doubt_quality, rows)
    yield partial(machines.doubt_machines_in_states, log, rows, given, found)


def _tests_of_state_table(table: StateTable, given: HistoryOptions, found: list[History]) -> Tests:
    sheet = table.state.sheet
    yield partial(doubt_unit, [table.lengths], table.used)

    def doubt_order() -> Doubt | None:
        times = moments(sheet)
        start = find_start(sheet) if times[1:] else next(iter(times), [])
        if table.flags or not start or table.lengths in start:
            return None
        log = LogColumns(start, [], table.lengths)
        rows = TimedRows.of(log, [*table.used, *start])
        return row_kinds.doubt_state_table(table, log, rows) if rows else None

    yield doubt_order
    if not given.duration_column:
        yield partial(doubt_lengths, table)
    if not given.states:
        yield partial(doubt_meanings, table.state, None, found)
    yield partial(machines.doubt_machines_in_table, sheet, table.used)


def _doubt_far_times(column: Column, rows: TimedRows, given: HistoryOptions) -> Doubt | None:
    """A window that an option gives already says whether such a time counts."""
    far = far_times(rows.all_starts, rows.clock)
    if not far or (given.window_from if far.is_early else given.window_to) is not None:
        return None
    first = rows.clock.show(int(rows.all_starts.min()))
    return Doubt(
        describe_far(column, far, rows.clock),
        [without_rows(column, far.which, "it is no real time, and its row is to be left out")],
        Rival({"window_from": first}, "it is real") if far.is_early else None,
        Standing.REPLACED if far.are_zero else Standing.POSSIBLE,
        never_lapses=True,
        drops_rows=True,
    )


def _doubt_open_ends(rows: TimedRows, given: HistoryOptions, found: list[History]) -> Doubt | None:
    """An outage that is said to be open, though later ones follow, may have lost its end."""
    sheet, starts = rows.whole, rows.all_starts
    windows = [one.timeline.window for one in found if one.timeline]
    if given.unknown_end or not (len(rows.endless) and windows) or sheet.list_columns():
        return None
    groups = value_codes(sheet.grouping()) if sheet.grouping() else np.zeros_like(starts)
    lasts = np.full(groups.max() + 1, ABSENT)
    np.maximum.at(lasts, groups, np.where(starts < max(w[1] for w in windows), starts, ABSENT))
    followed = rows.endless[starts[rows.endless] < lasts[groups[rows.endless]]]
    if not len(followed):
        return None
    skip, keep = (Rival({"unknown_end": value}, when) for value, when in CHOICES.items())
    return Doubt(
        f"{'each' if len(followed) > 1 else 'the'} outage in {row_list(sheet.rows[followed])} has "
        "no end, so it counts as down until observation ended, and overlaps later outages. If it "
        "is over, fill in its end",
        [skip],
        keep,
        never_lapses=True,
    )


def _answer(found: list[History]) -> Answer:
    ups, downs = (np.array([getattr(one, side).sum() for one in found]) for side in ("up", "down"))
    failures = sum(len(one.up) - int(np.count_nonzero(one.up_censored)) for one in found)
    up, down, unit = float(ups.sum()), float(downs.sum()), found[0].unit

    def describe() -> str:
        if len(found) == 1:
            totals = f"{amount(up, unit)} up and {amount(down, unit)} down"
            share = f" (availability {_share(up, down)})" if up + down else ""
            return f"{counted(failures, 'failure')}, {totals}{share}"
        seen = np.flatnonzero(ups + downs)
        if len(found) <= _MOST_LISTED and len(seen) == len(found):
            each = zip(found, ups.tolist(), downs.tolist(), strict=True)
            shares = (f"{_share(u, d)} for {quoted(str(one.group))}" for one, u, d in each)
            return f"an availability of {', '.join(shares)}"
        mean = float(np.mean(ups[seen] / (ups + downs)[seen])) if len(seen) else 0.0
        return f"{len(found):,} groups, with a mean availability of {_share(mean, 1 - mean)}"

    # A lone outage leaves no up time either.
    timelines = (one.timeline for one in found if one.timeline)
    is_credible = up > 0 or not any(one.ends_down or one.merged_rows.size for one in timelines)
    return Answer((len(found), failures), (up, down), unit, describe, is_credible)


def _share(up: float, down: float) -> str:
    """With enough decimals to show two digits of the smaller of the two shares."""
    smaller = min(up, down) / (up + down)
    places = min(max(4, 1 - math.floor(math.log10(smaller))), 15) if smaller > 0 else 0
    text = f"{up / (up + down):.{places}f}"
    return text.rstrip("0").removesuffix(".") if places else text
