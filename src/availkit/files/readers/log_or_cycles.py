"""A machine's history from a sheet: telling durations, outage logs and state logs apart."""

from dataclasses import dataclass

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.column_advice import refuse_with_options
from availkit.files.readers.column_contents import (
    holds_amounts,
    holds_bare_dates,
    holds_dates,
    holds_times_of_day,
    holds_unix_times,
    is_named,
    only_one,
    option_value,
)
from availkit.files.readers.cycles import find_states, read_pairs, read_states
from availkit.files.readers.history import History
from availkit.files.readers.outages.columns import (
    LogColumns,
    edge_options,
    find_log,
    infer_log,
    warn_of_other_edges,
    warn_of_running_periods,
    with_times_of_day,
)
from availkit.files.readers.outages.logs import read_log
from availkit.files.readers.selection import check_has_rows, select
from availkit.files.readers.states.columns import (
    StateColumns,
    find_state_log,
    says_both_states,
)
from availkit.files.readers.states.logs import read_state_log
from availkit.files.readers.states.words import holds_events, is_switch, means_down
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, flag_columns
from availkit.option_names import option

__all__ = ["ROLES", "History", "HistoryOptions", "read_histories"]

ROLES = ("up", "down", "start", "end", "duration", "state", "censored", "moment")


@dataclass(frozen=True)
class HistoryOptions:
    """The options that name a history's columns and its window."""

    up_column: str | None = None
    down_column: str | None = None
    up_censored_column: str | None = None
    down_censored_column: str | None = None
    censored_column: str | None = None
    event_column: str | None = None
    start_column: str | None = None
    end_column: str | None = None
    duration_column: str | None = None
    time_column: str | None = None
    state_column: str | None = None
    #: The states that mean down; every other then means up.
    down_value: tuple[str, ...] = ()
    #: "skip" or "open": what to do with an outage whose end was lost.
    unknown_end: str | None = None
    window_from: str | None = None
    window_to: str | None = None

    @property
    def window(self) -> tuple[str | None, str | None]:
        """Its two edges."""
        return self.window_from, self.window_to


def read_histories(
    sheet: Sheet, given: HistoryOptions, *, shared_window: bool = False
) -> list[History]:
    """A history for each group of the sheet, or one for all of it.

    With `shared_window`, a group's window is by default that of the whole log, and not its own.
    """
    everything, sheet = select(sheet)
    names_durations = bool(given.up_column or given.down_column)
    names_log = bool(given.start_column or given.end_column)
    names_states = bool(given.time_column or given.state_column or given.down_value)
    if names_durations + names_log + names_states > 1:
        raise InputError(
            "these options describe different kinds of file, so give only one kind: "
            f"{option('up_column')} and {option('down_column')} for durations; "
            f"{option('start_column')} and {option('end_column')} for a list of outages; or "
            f"{option('time_column')}, {option('state_column')} and {option('down_value')} for "
            "timestamps with a state such as up or down"
        )
    if names_states:
        return _read_named_states(sheet, given, shared_window)
    if names_durations:
        return _read_durations(sheet, given, None, []) or refuse_with_options(sheet)

    edges = given.start_column, given.end_column, given.duration_column
    log, states = find_log(sheet, *edges), find_states(sheet)
    is_open_to_states = not (names_log or given.duration_column or (log and log.end))
    state_log = find_state_log(sheet) if is_open_to_states else None
    if state_log and not _has_durations(state_log, log, states):
        return _read_state_log(state_log, given, shared_window)
    # A sheet with both times and durations is a log only if the options treat it as one.
    has_log_options = given.window != (None, None) or given.unknown_end
    is_log = names_log or bool(log and log.end and has_log_options)
    taken = log.start + log.end if log else []
    if not is_log and (histories := _read_durations(sheet, given, states, taken)):
        return histories
    log = log or infer_log(sheet, *edges) or refuse_with_options(sheet)
    if states:
        condition = f"{option_value(states)}={next(filter(means_down, states.sample()))}"
        raise InputError(
            f"{sheet.name}: {states.label} shows both up and down periods, but a file of starts "
            "and ends must list only the outages; keep just those rows with "
            f"{option('only', condition)}"
        )
    if not names_log:
        warn_of_other_edges(log)
        _warn_of_successes(log)
        warn_of_running_periods(log)
    return read_log(
        everything, sheet, with_times_of_day(log), *given.window, shared_window, given.unknown_end
    )


def _read_named_states(sheet: Sheet, given: HistoryOptions, shared_window: bool) -> list[History]:
    if given.time_column and given.duration_column:
        raise InputError(f"give {option('time_column')} or {option('duration_column')}, not both")
    names = given.time_column, given.state_column, given.down_value
    if not given.duration_column and (state_log := find_state_log(sheet, *names)):
        return _read_state_log(state_log, given, shared_window)
    states = sheet.find("state", given.state_column, option("state_column"))
    histories = _read_state_table(states, given) if states and not given.time_column else None
    return histories or refuse_with_options(sheet)


def _read_state_log(log: StateColumns, given: HistoryOptions, shared_window: bool) -> list[History]:
    if not holds_events(log.state):
        _check_no_unknown_end(log.state.sheet, given, "timestamps with a state")
    return read_state_log(log, given.down_value, *given.window, shared_window, given.unknown_end)


def _has_durations(state_log: StateColumns, log: LogColumns | None, states: Column | None) -> bool:
    """Whether a sheet with times and states also has the lengths of its periods, which then win."""
    sheet = state_log.state.sheet
    own = [*state_log.time, state_log.state]
    up, down = (_amounts(sheet, role, None) for role in ("up", "down"))
    if up and down and up not in own and down not in own:
        return True
    lengths = _state_lengths(sheet, None) if states else log.duration if log else None
    if lengths == state_log.state:
        return sheet.settings.unit is not None
    # Beside the time of each state, an uptime is the machine's own counter.
    if lengths is None or lengths in own or is_named(lengths, "up"):
        return False
    if _are_response_times(lengths, state_log, states):
        return False
    codes = state_log.state.cells().labels()[1]
    if states and np.count_nonzero(np.diff(codes)) < 0.75 * (len(codes) - 1):
        sheet.warn(
            f"{lengths.opening_label} was taken as how long each state lasted. But "
            "many rows repeat the state of the row before, as regular status checks do. If the "
            f"rows are such checks, give {state_log.options}."
        )
    return True


def _are_response_times(lengths: Column, state_log: StateColumns, states: Column | None) -> bool:
    """Whether durations beside a timestamp and a result are how long each probe took."""
    state = state_log.state
    if not is_named(state_log.time[-1], "moment") or holds_events(state):
        return False
    is_result = says_both_states(state) or is_named(state, "up", "working")
    return lengths.heading.unit == "milliseconds" or (is_result and not states)


def _warn_of_successes(log: LogColumns) -> None:
    """A list of jobs or checks has starts and ends too, and only its failures are outages."""
    sheet = log.start[0].sheet
    for column in sheet.columns():
        if column not in log.used and not holds_events(column) and says_both_states(column):
            sheet.warn(
                f"Every row was taken as an outage, whatever {column.label} says. If that is the "
                f"machine's state, give {StateColumns(log.start, column).options}."
            )


def _amounts(sheet: Sheet, role: str, name: str | None) -> Column | None:
    """The column of durations that an option names, or that has a usual name and no dates.

    One that holds numbers goes before one that is empty or holds words.
    """
    if name is not None:
        return sheet.column(name)
    ranks = [[c for c in rank if not holds_dates(c)] for rank in sheet.usual(role)]
    filled = [[column for column in rank if holds_amounts(column)] for rank in ranks]
    setting = f"{role}_column" if role in ("up", "down") else "duration_column"
    return next((only_one(rank, setting) for rank in filled + ranks if rank), None)


def _state_lengths(sheet: Sheet, name: str | None) -> Column | None:
    return _amounts(sheet, "duration", name) or _amounts(sheet, "time", None)


def _read_durations(
    sheet: Sheet, given: HistoryOptions, states: Column | None, edges: list[Column]
) -> list[History] | None:
    up, down = _amounts(sheet, "up", given.up_column), _amounts(sheet, "down", given.down_column)
    columns = sheet.columns()
    if not sheet.has_header and len(columns) == 2 and not (up or down or states):
        if any(map(holds_dates, columns)) or all(map(holds_unix_times, columns)):
            return None
        up, down = columns
        sheet.warn(
            "The file has no header, so the first column was taken as up times and the second as "
            "down times. If that is wrong, add a row of headings."
        )
        if all(map(is_switch, down.sample())):
            sheet.warn(
                "If the first column holds timestamps and the second says whether the machine was "
                f"up, give {StateColumns([up], down).options}."
            )
    if not (up and down) or up in edges or down in edges:
        return _read_state_table(states, given) if states else None
    _check_no_log_options(sheet, given)
    check_has_rows(sheet)
    if not (given.up_column or given.down_column):
        _warn_of_times_of_day(up, down)
    up_flags = flag_columns(sheet, given.up_censored_column, None, "up_")
    down_flags = flag_columns(sheet, given.down_censored_column, None, "down_")
    names_flags = given.censored_column or given.event_column
    shared = _shared_flags(sheet, given) if names_flags or not up_flags else []
    taken = [flag.column for flag in up_flags + down_flags]
    return read_pairs(up, down, up_flags, down_flags, [f for f in shared if f.column not in taken])


def _read_state_table(states: Column, given: HistoryOptions) -> list[History] | None:
    sheet = states.sheet
    if not (column := _state_lengths(sheet, given.duration_column)):
        return None
    flags = [flag for flag in _shared_flags(sheet, given) if flag.column != states]
    may_be_clock = not given.duration_column
    histories = read_states(states, given.down_value, column, flags, may_be_clock=may_be_clock)
    _check_no_log_options(sheet, given)
    return histories


def _check_no_unknown_end(sheet: Sheet, given: HistoryOptions, contents: str) -> None:
    if given.unknown_end:
        raise InputError(
            f"{option('unknown_end')} is for a file that lists the starts and ends of outages, "
            f"but {sheet.name} has {contents}; leave that option out"
        )


def _check_no_log_options(sheet: Sheet, given: HistoryOptions) -> None:
    _check_no_unknown_end(sheet, given, "durations")
    if given.window != (None, None):
        raise InputError(
            f"{option('window_from')} and {option('window_to')} need a file that says when each "
            f"outage happened, but {sheet.name} has only durations; leave those options out"
        )


def _warn_of_times_of_day(up: Column, down: Column) -> None:
    """Beside a date, 08:00 under "Time off" is a reading of the clock more often than a length."""
    if not all(
        is_named(column, "switched") and holds_times_of_day(column) for column in (up, down)
    ):
        return
    if date := next(filter(holds_bare_dates, up.sheet.columns()), None):
        up.sheet.warn(
            f"The values in {up.label} and {down.label} were taken as durations. If they are "
            f"times of day, give {edge_options([date, down], [date, up])}."
        )


def _shared_flags(sheet: Sheet, given: HistoryOptions) -> list[FlagColumn]:
    """Beside up and down times, an "event" or a "status" is as often a description as a flag."""
    flags = flag_columns(sheet, given.censored_column, given.event_column)
    if given.censored_column or given.event_column or sheet.settings.censored_value:
        return flags
    return [flag for flag in flags if flag.true_is_censored or not flag.is_description()]
