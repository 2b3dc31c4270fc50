"""Do the rows tile the time line, or come at a steady pace? Then they are states or probes."""

from collections.abc import Sequence

import numpy as np

from availkit.files.readers.column_contents import heading_words, is_named, labels, option_value
from availkit.files.readers.cycles import StateTable, find_states
from availkit.files.readers.history import History, total_times
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.states.spans import SpanColumns
from availkit.files.readers.states.words import NamedStates, holds_http_codes, means_down, rows_down
from availkit.files.rivals.doubts import Doubt, OptionValues, Rival, Standing
from availkit.files.rivals.histories.state_values import (
    StateCandidate,
    state_candidates,
    with_states,
)
from availkit.files.rivals.histories.timed_rows import Rhythm, TimedRows
from availkit.files.rivals.placeholders import without_rows
from availkit.files.sheets.cells import fold
from availkit.files.sheets.headings import heading_hints, usual_words
from availkit.files.sheets.sheet import Column
from availkit.files.values.dates import SECOND
from availkit.files.values.duration_cells import parse_durations
from availkit.option_names import option
from availkit.units import SECONDS
from availkit.wording import quoted_list

#: Rows that mostly last less than the first may be checks, and less than the second surely are.
_BRIEF, INSTANT = 30 * SECOND, 5 * SECOND
#: With no word for up to go by, rows tile if this share of them touch, and cover half the time.
_SURELY_TILING = 0.75
#: Outages that leave less up time than this leaves are none.
_ABSURD_COVER = 0.9
#: A table of states alternates. Checks repeat a state in more than this share of the rows.
_REPEATS = 0.25
#: Even as days, so many fit in the ticks.
_LONGEST = 1e7

OUTAGES = Rival({"state_column": "none"}, "every row is an outage")
_CHECK = "each row is a check"


def doubt_outages(log: LogColumns, rows: TimedRows, given: HistoryOptions) -> Doubt | None:
    """For a sheet whose every row was taken as an outage."""
    if given.state_column:
        return None
    candidates = state_candidates(rows)
    state = candidates[0] if candidates else None
    return (
        _as_probes(log, rows, candidates, given)
        or _as_spans(log, rows, candidates)
        or (state and _by_words_alone(log, rows, state, given))
        or (None if given.names_edges else _as_running(log, candidates))
    )


def doubt_state_table(table: StateTable, log: LogColumns, rows: TimedRows) -> Doubt | None:
    """A table of states and lengths may have times too, which show how its rows follow."""
    time, state = option_value(*log.start), option_value(table.state)
    probes = Rival(
        {"time_column": time, "state_column": state, "duration_column": None},
        f"{_CHECK}, with its state in {table.state.label}",
    )
    unit, rhythm = _unit_that_tiles(log, rows)
    if _tiles(rhythm):
        options = {"time_column": time, "duration_column": option_value(table.lengths)}
        spans = Rival(
            {**options, "state_column": state, **unit},
            "they are one history, in which a failure is a change from up to down",
        )
        return Doubt(_tiling(rhythm), [spans], standing=Standing.REPLACED)
    if rhythm.step and _is_brief(log, rows):
        return Doubt(_pace(rows, log), [probes], standing=Standing.REPLACED)
    codes = rows.own(table.state).labels()[1]
    if len(codes) > 1 and np.mean(np.diff(codes) == 0) > _REPEATS:
        return Doubt(
            f"{table.lengths.label} was taken as how long each state lasted, but many rows repeat "
            "the state of the row before, as regular checks do",
            [probes],
        )
    return None


def doubt_spans(log: SpanColumns, rows: TimedRows, named: NamedStates) -> Doubt | None:
    """Rows that leave most of the time uncovered may be outages, each with its kind."""
    if _tiles(rows.rhythm) or rows.rhythm.cover > 0.5 or len(rows.starts) < 2:
        return None
    if not (is_up := ~rows_down(log.state.quiet(), named)).any() or is_up.all():
        return Doubt(_uncovered(rows), [], never_lapses=True)
    only_outages = without_rows(log.state, is_up, "the machine was up between the rows")
    names = _edge_options(log.times) | {"time_column": None, "down_value": None, "up_value": None}
    options = {**names, **OUTAGES.options, **only_outages.options}
    return Doubt(_uncovered(rows), [Rival(options, only_outages.condition)], never_lapses=True)


def doubt_rows_up(rows: TimedRows, given: HistoryOptions, found: Sequence[History]) -> Doubt | None:
    """A list of alarms has some that stop nothing, and with those it leaves little up time."""
    up, down = total_times(found)
    if given.state_column or up >= down:
        return None
    for state in state_candidates(rows):
        texts, codes = state.column.labels()
        is_up = np.array([means_down(text) is False for text in texts])[codes]
        if is_up.any() and not is_up.all():
            said = quoted_list(state.column.take(is_up).labels()[0])
            return Doubt(
                f"the outages fill {down / (up + down):.0%} of the time, and "
                f"{np.mean(is_up):.0%} of them have {said} in {state.column.label}",
                [without_rows(state.column, is_up, f"a row with {said} is no outage")],
                OUTAGES,
                bars_advice=True,
            )
    return None


def lack_of_states() -> str:
    """What to tell of checks or periods of which no column says which are down."""
    return (
        "No column seems to say which rows are down, and without one the file cannot show "
        f"availability. If there is one, name it with {option('state_column', 'COLUMN')}, and its "
        f"values that mean down with {option('down_value', 'VALUE')}."
    )


def probe_options(log: LogColumns) -> OptionValues:
    """The options that take a log's starts as the times of states, and leave its ends aside."""
    unused = dict.fromkeys(("start_column", "end_column", "duration_column"))
    return {"time_column": option_value(*log.start), **unused}


def _as_probes(
    log: LogColumns, rows: TimedRows, candidates: list[StateCandidate], given: HistoryOptions
) -> Doubt | None:
    state = candidates[0] if candidates else None
    is_brief, is_steady = _is_brief(log, rows), bool(rows.rhythm.step)
    says_up = bool(state and state.says_up)
    is_brief |= bool(state and rows.ends is None and holds_http_codes(state.column))
    if not is_brief or not (is_steady or says_up):
        return None
    likely = [one for one in candidates if one.stands_out or one.has_name][:2]
    likely = likely or candidates[: 2 if says_up else 1]
    rivals = [
        r for one in likely for r in with_states(probe_options(log), _CHECK, one.column, rows)
    ]
    evidence = _pace(rows, log)
    if log.duration and not says_up and np.mean(rows.ends == rows.starts) >= 0.5:
        return _as_totals(log.duration, rows)
    if state and says_up:
        evidence += f", and {_holding(state.column)}"
    standing = Standing.POSSIBLE
    if state and not _is_headed_as_outages(log):
        is_sure = is_steady or state.says_down or holds_http_codes(state.column)
        if says_up and is_sure:
            standing = Standing.REPLACED if state.is_known else Standing.REFUTED
        elif is_steady and (
            state.has_name or (rows.ends is not None and _is_brief(log, rows, INSTANT))
        ):
            standing = Standing.REFUTED
    elif is_steady and rows.ends is not None and _is_brief(log, rows, INSTANT):
        is_chosen = given.names_edges or given.duration_column or _is_headed_as_outages(log)
        standing = Standing.POSSIBLE if is_chosen else Standing.REFUTED
    if rows.ends is None and standing is Standing.POSSIBLE:
        return None
    return Doubt(
        evidence,
        rivals,
        OUTAGES,
        standing,
        never_lapses=is_steady,
        bars_advice=not _is_headed_as_outages(log),
        lack="" if rivals else lack_of_states(),
    )


def _as_totals(lengths: Column, rows: TimedRows) -> Doubt:
    is_zero = parse_durations(lengths.quiet()).values == 0
    rival = without_rows(lengths, is_zero, "a row of no length means that there was no outage")
    first, last = int(rows.all_starts.min()), int(rows.all_starts.max()) + rows.rhythm.step
    window = {"window_from": rows.clock.show(first), "window_to": rows.clock.show(last)}
    return Doubt(
        f"there is a row every {rows.clock.show_length(rows.rhythm.step)}, and {lengths.label} is "
        "mostly 0, as in a table of totals. Each row was counted as one failure",
        [Rival({**rival.options, **window}, rival.condition)],
        OUTAGES,
        bars_advice=True,
    )


def _as_spans(log: LogColumns, rows: TimedRows, candidates: list[StateCandidate]) -> Doubt | None:
    unit, rhythm = _unit_that_tiles(log, rows)
    if not _tiles(rhythm):
        return None
    state, evidence = candidates[0] if candidates else None, _tiling(rhythm)
    if state and state.says_up:
        standing = Standing.REPLACED if state.is_known else Standing.REFUTED
    elif rhythm.touching_share >= _SURELY_TILING and rhythm.touches > 2 and rhythm.cover > 0.5:
        standing = Standing.REFUTED if rhythm.cover > _ABSURD_COVER else Standing.POSSIBLE
    else:
        return None
    likely = [state] if state and (state.stands_out or state.has_name) else candidates[:2]
    options, kind = {**_edge_options(log), **unit}, "each row is a period"
    rivals = [rival for one in likely for rival in with_states(options, kind, one.column, rows)]
    # With no column of states, and much time between the runs, they may be the stages of outages.
    may_be_stages = standing is Standing.POSSIBLE and not candidates
    return Doubt(
        f"{evidence}, and {_holding(state.column)}" if state else evidence,
        rivals,
        OUTAGES,
        standing,
        never_lapses=may_be_stages,
        bars_advice=not may_be_stages,
        lack="" if rivals else lack_of_states(),
    )


def _by_words_alone(
    log: LogColumns, rows: TimedRows, state: StateCandidate, given: HistoryOptions
) -> Doubt | None:
    """A list of jobs has starts and ends too, and only its failures are down time."""
    column = state.column
    is_up_and_down = column == find_states(column.sheet)
    is_flag = not any(text.isalpha() and len(text) > 1 for text in column.sample())
    if not (state.says_up and state.says_down) or (is_named(column, "faulty") and is_flag):
        return None
    if given.names_edges and not is_up_and_down:
        return None
    rivals = with_states(probe_options(log), _CHECK, column, rows)
    spans = with_states(_edge_options(log), "each row is a period", column, rows)
    is_refuted = is_up_and_down and state.has_name
    return Doubt(
        f"{_holding(column)}, though a list of outages has no rows that are up",
        [*spans[:1], *rivals] if is_up_and_down else [*rivals, *spans[:1]],
        OUTAGES,
        Standing.REFUTED if is_refuted else Standing.POSSIBLE,
    )


def _as_running(log: LogColumns, candidates: list[StateCandidate]) -> Doubt | None:
    """A list of the times when a machine ran looks just like one of its outages."""
    running = usual_words("up") - {"on"} | {"boot", "operation"}
    signs = [column for column in log.start if running & set(heading_words(column))]
    signs += [
        one.column
        for one in candidates
        if is_named(one.column, "state") or one.has_name
        if one.column.sample() and set(map(fold, one.column.sample())) <= running
    ]
    if not signs:
        return None
    return Doubt(
        f"every row was taken as an outage, but {signs[0].label} suggests that the rows are "
        "periods when the machine was running. If so, up and down time are swapped in the "
        "results: list the stops in the file instead",
        [],
        OUTAGES,
        never_lapses=True,
    )


def _tiles(rhythm: Rhythm) -> bool:
    return rhythm.touching_share >= 0.5 and rhythm.touches > 1


def _unit_that_tiles(log: LogColumns, rows: TimedRows) -> tuple[OptionValues, Rhythm]:
    """Where lengths have no unit, the one in which they reach from each row to the next."""
    if rows.ends is not None or not log.duration or not rows.clock.is_calendar:
        return {}, rows.rhythm
    lengths = np.nan_to_num(parse_durations(rows.own(log.duration)).values)
    for unit in ("seconds", "minutes", "hours", "milliseconds", "days"):
        ticks = (np.minimum(lengths, _LONGEST) * SECONDS[unit] * SECOND).astype(np.int64)
        if _tiles(rhythm := rows.rhythm_of(rows.starts + ticks)):
            return {"unit": unit}, rhythm
    return {}, rows.rhythm


def _is_brief(log: LogColumns, rows: TimedRows, limit: int = _BRIEF) -> bool:
    """Lengths with no unit may be brief, if they stand beside a steady pace."""
    if rows.ends is None:
        return bool(log.duration and rows.rhythm.step) and not _is_headed_as_outages(log)
    is_short = np.median(rows.ends - rows.starts) < limit
    return bool(rows.clock.is_calendar and is_short and not _tiles(rows.rhythm))


def _is_headed_as_outages(log: LogColumns) -> bool:
    return bool(heading_hints("outage") & set(heading_words(*log.used)))


def _edge_options(log: LogColumns) -> dict[str, str | None]:
    last = "duration_column" if log.duration else "end_column"
    ends = [log.duration] if log.duration else log.end
    return {"start_column": option_value(*log.start), last: option_value(*ends)}


def _pace(rows: TimedRows, log: LogColumns) -> str:
    signs = []
    if rows.rhythm.step:
        signs.append(f"come at a steady pace (one in {rows.clock.show_length(rows.rhythm.step)})")
    if rows.ends is not None:
        usual = rows.clock.show_length(int(np.median(rows.ends - rows.starts)))
        signs.append(f"last only about {usual} (by {labels(log.used[-1:])})")
    if not signs:
        return "the rows look like checks"
    return f"the rows {' and '.join(signs)}, as checks do and outages do not"


def _tiling(rhythm: Rhythm) -> str:
    return (
        f"{rhythm.touching_share:.0%} of the rows begin just as the one before ends, as the states "
        "of a machine do"
    )


def _uncovered(rows: TimedRows) -> str:
    return (
        f"the rows cover only {rows.rhythm.cover:.0%} of the time from the first to the last, and "
        "the rest counts as neither up nor down"
    )


def _holding(column: Column) -> str:
    return f"{column.label} holds {quoted_list(column.labels()[0])}"
