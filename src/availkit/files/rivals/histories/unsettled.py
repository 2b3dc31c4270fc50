"""The readings that the contents allow, where no headings settle the columns."""

import re
from collections.abc import Iterator

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_contents import (
    Moment,
    heading_words,
    holds_amounts,
    is_binary,
    is_named,
    is_serial,
    labels,
    moments,
    named_moment,
    option_value,
)
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.selection import unused_columns
from availkit.files.rivals import edges as claims
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.edges import Edge, between, edges_of, is_stage, likely_pairs, pair_merit
from availkit.files.rivals.histories.measurements import may_be_measured
from availkit.files.rivals.histories.row_kinds import INSTANT, lack_of_states
from availkit.files.rivals.histories.state_values import (
    StateCandidate,
    alternating_states,
    state_candidates,
    with_states,
)
from availkit.files.rivals.histories.timed_rows import EXAMINED_ROWS, TimedRows
from availkit.files.rivals.placeholders import are_slips, negative_rows
from availkit.files.rivals.spare_columns import has_hint, is_headed_as_id, may_hold_lengths
from availkit.files.sheets.headings import is_value, usual_names
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.dates import ABSENT, SECOND
from availkit.files.values.duration_cells import converted, parse_durations

#: Among more columns of numbers than this, to pick two would be a blind guess.
_MOST_NUMBERS = 3
#: Times are as good as one if they span this share of the time that the starts do.
_AT_ONCE = 0.01


def doubt_columns(sheet: Sheet, given: HistoryOptions) -> Doubt:
    """One reading is used if it alone fits clearly. Otherwise the user has to choose."""
    times, pairs = moments(sheet), []
    if times[1:]:
        edges = edges_of(sheet, sheet.take(slice(EXAMINED_ROWS)).quiet())
        pairs = likely_pairs(edges, given.start_column, given.end_column)
        if not given.end_column:
            pairs = [pair for pair in pairs if not _end_together(*pair)]
            pairs = [pair for pair in pairs if not is_stage(pair[1], pairs[0][1])]
    outages = [between(pair) for pair in pairs]
    if pairs and not (given.time_column or given.state_column or given.states):
        best, *others = map(pair_merit, pairs)
        if best[0] >= claims.EDGE and all(other[:2] < best[:2] for other in others):
            evidence = f"of {len(times)} columns of times, two are headed as the real start and end"
            return Doubt(evidence, outages, standing=Standing.REPLACED)

    numbers = [
        column
        for column in unused_columns(sheet, [column for moment in times for column in moment])
        if holds_amounts(column) and not is_headed_as_id(column)
        if are_slips(negative_rows(column.take(slice(EXAMINED_ROWS))))
        if len(sheet.rows) < 3 or not (is_binary(column) or is_serial(column))
    ]
    if any(column.heading.unit and not has_hint(column, "planned") for column in numbers):
        numbers = [column for column in numbers if not has_hint(column, "planned")]
    time = _time(sheet, given, times, numbers)
    rows = (
        TimedRows.of(time, time) if time and sheet.rows[1:].size and not given.names_edges else None
    )
    is_paced = bool(times and rows and rows.rhythm.step)
    candidates = _candidates(rows, given, has_pairs=bool(pairs)) if rows else []
    lengths = (
        _as_lengths(times[0], numbers, candidates, is_paced=is_paced) if len(times) == 1 else []
    )
    rivals = [*outages[:3], *lengths, *_from_numbers(times, numbers)]
    states = []
    if rows and candidates:
        first, *rest = candidates
        options = {"time_column": option_value(*time)}
        has_words = first.says_up and not any(one.says_up for one in rest)
        is_alone = rows.rhythm.step and not (rest or numbers)
        if len(times) == 1 and first.is_known and (has_words or is_alone):
            options["state_column"] = option_value(first.column)
            return Doubt(
                f"only {labels(time)} holds times, and only {first.column.label} states",
                [Rival(options, "this is a log of states")],
                standing=Standing.REPLACED,
            )
        states = [
            rival
            for one in ([first] if has_words and first.stands_out else candidates[:2])
            for rival in with_states(options, "each row is a moment", one.column, rows)
        ]
        rivals = [*states, *rivals] if first.is_likely else [*rivals, *states]
    if rows and len(times) == 1 and not (states or is_paced or given.states):
        unknown = [one.column for one in state_candidates(rows)]
        states = list(alternating_states({"time_column": option_value(*time)}, unknown, rows))
        rivals = [*states, *rivals]
    if rows and is_paced and not states:
        states = [
            rival
            for column in numbers
            if column not in time and may_be_measured(column, rows)
            for rival in with_states(
                {"time_column": option_value(*time)}, "each row is a check", column, rows
            )
        ]
        rivals = [*states, *rivals]
    lack = ""
    if is_paced and not states:
        lack = f"The rows come at a steady pace, as checks do. {lack_of_states()}"
    return Doubt("", rivals, standing=Standing.REFUTED, never_lapses=True, lack=lack)


def _end_together(start: Edge, end: Edge) -> bool:
    """Whether rows from all over the log would end at once, as at the time when it was exported."""
    starts, ends = (one.times[one.times != ABSENT] for one in (start, end))
    return bool(len(ends) > 2 and np.ptp(ends) < _AT_ONCE * np.ptp(starts))


def _time(
    sheet: Sheet, given: HistoryOptions, times: list[Moment], numbers: list[Column]
) -> Moment:
    """The likeliest place for the times of states."""
    if given.time_column:
        return named_moment(sheet, given.time_column)
    if times:
        return next((moment for moment in times if is_named(moment[-1], "moment")), times[0])
    named = [
        column
        for column in numbers
        if column.heading.key in ("t", "time") or is_named(column, "moment")
    ]
    plain = named or numbers * (len(sheet.columns()) <= _MOST_NUMBERS)
    return sorted(plain, key=lambda column: -len(column.sample()))[:1]


def _candidates(rows: TimedRows, given: HistoryOptions, *, has_pairs: bool) -> list[StateCandidate]:
    """Beside starts and ends, a status is that of the ticket. Few values alone say little."""
    found = state_candidates(rows)
    if given.state_column:
        return [one for one in found if one.column == rows.whole.column(given.state_column)]
    if has_pairs:
        return [one for one in found if one.says_up]
    is_alone = len(found) == 1 and len(found[0].column.sample()) <= _MOST_NUMBERS
    is_paced = rows.rhythm.step and len(found) < _MOST_NUMBERS
    return [
        one
        for one in found
        if one.is_likely or (one.column.sample()[1:] and (is_alone or is_paced))
    ]


def _as_lengths(
    start: Moment, numbers: list[Column], states: list[StateCandidate], *, is_paced: bool
) -> list[Rival]:
    """Beside dates, numbers are more often measurements than times, unless they have a unit."""
    timed = [column for column in numbers if column.heading.unit]
    others = [
        column
        for column in numbers * (not is_paced)
        if any(re.search("[a-z:]", text) for text in column.sample() if is_value(text))
        or not any(one.is_likely or one.column == column for one in states)
    ]
    lengths = list(filter(_may_be_outages, timed or others))
    return [
        Rival(
            {"start_column": option_value(*start), "duration_column": option_value(column)},
            "they hold the starts and the lengths of outages",
        )
        for column in (
            lengths[: _MOST_NUMBERS - 1] if timed else lengths * (len(lengths) < _MOST_NUMBERS)
        )
    ]


def _from_numbers(times: list[Moment], numbers: list[Column]) -> Iterator[Rival]:
    """Two columns of numbers; beside dates, only if they have units."""
    timed = [column for column in numbers if column.heading.unit]
    ups, downs = (
        [one for one in numbers if not usual_names(role)[-1].isdisjoint(heading_words(one))]
        for role in ("up", "down")
    )
    if len(ups) == len(downs) == 1 and ups != downs:
        options = {"up_column": option_value(*ups), "down_column": option_value(*downs)}
        yield Rival(options, "they hold the lengths of up and down periods")
    elif 2 <= len(some := timed if times or timed[1:] else numbers) <= _MOST_NUMBERS:
        first, second = map(option_value, some[-2:])
        options = {"up_column": first, "down_column": second}
        yield Rival(options, "they hold the lengths of up and down periods")
        if not times:
            options = {"start_column": first, "end_column": second}
            yield Rival(options, "they hold an hour meter's readings as outages began and ended")


def _may_be_outages(column: Column) -> bool:
    """Lengths of an instant are response times, unless the heading speaks of outages."""
    if has_hint(column, "outage"):
        return True
    if not column.heading.unit:
        return may_hold_lengths(column)
    try:
        seconds = converted(parse_durations(column.quiet()), "seconds")
    except InputError:
        return True
    lengths = seconds[seconds > 0]
    return not len(lengths) or bool(np.median(lengths) >= INSTANT / SECOND)
