"""The columns of a history, as the options and headings give them: of which kind is the table?"""

from dataclasses import dataclass, replace

from availkit.errors import InputError
from availkit.files.readers.column_contents import (
    holds_amounts,
    holds_dates,
    holds_unix_times,
    is_named,
    only_one,
)
from availkit.files.readers.cycles import CycleColumns, StateTable, find_states
from availkit.files.readers.outages.columns import (
    LogColumns,
    find_log,
    infer_log,
    with_times_of_day,
)
from availkit.files.readers.states.columns import (
    StateColumns,
    find_state_column,
    find_state_log,
    says_both_states,
)
from availkit.files.readers.states.spans import SpanColumns
from availkit.files.readers.states.words import NamedStates, holds_events
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, flag_columns
from availkit.option_names import option

ROLES = ("up", "down", "start", "end", "duration", "state", "censored", "moment")

HistoryColumns = CycleColumns | StateTable | LogColumns | StateColumns | SpanColumns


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
    #: "none" says that no column holds states.
    state_column: str | None = None
    #: The states that mean down, or those that mean up; every other then means the opposite.
    down_value: tuple[str, ...] = ()
    up_value: tuple[str, ...] = ()
    #: "skip" or "open": what to do with an outage whose end was lost.
    unknown_end: str | None = None
    window_from: str | None = None
    window_to: str | None = None

    @property
    def window(self) -> tuple[str | None, str | None]:
        """Its two edges."""
        return self.window_from, self.window_to

    @property
    def states(self) -> NamedStates:
        """What they say of the states."""
        return NamedStates.of(self.down_value, self.up_value)

    @property
    def names_durations(self) -> bool:
        """Whether they name a column of up times or of down times."""
        return bool(self.up_column or self.down_column)

    @property
    def names_edges(self) -> bool:
        """Whether they name a column of starts or of ends."""
        return bool(self.start_column or self.end_column)


def find_columns(sheet: Sheet, given: HistoryOptions) -> HistoryColumns | None:
    """None if neither options nor headings settle them."""
    has_states = not sheet.names_no_column(given.state_column)
    if not has_states:
        given = replace(given, state_column=None)
    names_states = bool(given.time_column or given.state_column or given.states)
    if (given.names_durations and (given.names_edges or names_states)) or (
        given.names_edges and given.time_column
    ):
        raise InputError(
            "these options describe different kinds of file, so give only one kind: "
            f"{option('up_column')} and {option('down_column')} for durations; "
            f"{option('start_column')} and {option('end_column')} for rows that each have a start "
            f"and an end; or {option('time_column')} for timestamps with a state such as up or down"
        )
    if names_states:
        return _named_states(sheet, given)
    if given.names_durations:
        return _durations(sheet, given, None, [])

    edges = given.start_column, given.end_column, given.duration_column
    log, states = find_log(sheet, *edges), find_states(sheet) if has_states else None
    is_open_to_states = not (given.names_edges or given.duration_column or (log and log.end))
    state_log = find_state_log(sheet) if has_states and is_open_to_states else None
    if state_log and not _has_durations(state_log, log, states):
        return state_log
    # A sheet with both times and durations is a log only if the options treat it as one.
    has_log_options = given.window != (None, None) or given.unknown_end
    is_log = given.names_edges or bool(log and log.end and has_log_options)
    taken = log.start + log.end if log else []
    if not is_log and (durations := _durations(sheet, given, states, taken)):
        return durations
    log = log or infer_log(sheet, *edges)
    return log and with_times_of_day(log)


def _named_states(sheet: Sheet, given: HistoryOptions) -> HistoryColumns | None:
    if given.names_edges or (given.time_column and given.duration_column):
        return _spans(sheet, given)
    names = given.time_column, given.state_column, given.states
    if not given.duration_column and (state_log := find_state_log(sheet, *names)):
        return state_log
    if given.time_column:
        return None
    states = sheet.find("state", given.state_column, option("state_column"))
    return (_state_table(states, given) if states else None) or _spans(sheet, given)


def _spans(sheet: Sheet, given: HistoryOptions) -> SpanColumns | None:
    edges = given.start_column or given.time_column, given.end_column, given.duration_column
    if not (log := find_log(sheet, *edges) or infer_log(sheet, *edges)):
        return None
    log = with_times_of_day(log)
    state = find_state_column(sheet, log.used, given.state_column, given.states)
    return SpanColumns(log, state, keeps_unit=given.time_column is not None) if state else None


def _has_durations(state_log: StateColumns, log: LogColumns | None, states: Column | None) -> bool:
    """Whether a sheet with times and states also has the lengths of its periods, which then win."""
    sheet, state = state_log.state.sheet, state_log.state
    up, down = (_amounts(sheet, role, None) for role in ("up", "down"))
    if up and down and up not in state_log.used and down not in state_log.used:
        return True
    lengths = _state_lengths(sheet, None) if states else log.duration if log else None
    if lengths == state:
        return sheet.settings.unit is not None
    # Beside the time of each state, an uptime is the machine's own counter.
    if lengths is None or lengths in state_log.used or is_named(lengths, "up"):
        return False
    if not is_named(state_log.time[-1], "moment") or holds_events(state):
        return True
    # Beside a timestamp and a result, a duration is how long each probe took.
    is_result = says_both_states(state) or is_named(state, "up", "working")
    return lengths.heading.unit != "milliseconds" and bool(states or not is_result)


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


def _durations(
    sheet: Sheet, given: HistoryOptions, states: Column | None, edges: list[Column]
) -> CycleColumns | StateTable | None:
    # Without one kind, which column has the other is no question.
    has_both = given.names_durations or (sheet.usual("up") and sheet.usual("down"))
    names = {"up": given.up_column, "down": given.down_column}
    up, down = (_amounts(sheet, *pair) if has_both else None for pair in names.items())
    columns = sheet.columns()
    if not sheet.has_header and len(columns) == 2 and not (up or down or states):
        if any(map(holds_dates, columns)) or all(map(holds_unix_times, columns)):
            return None
        up, down = columns
    if not (up and down) or up in edges or down in edges:
        return _state_table(states, given) if states else None
    up_flags = flag_columns(sheet, given.up_censored_column, None, "up_")
    down_flags = flag_columns(sheet, given.down_censored_column, None, "down_")
    names_flags = given.censored_column or given.event_column
    shared = _shared_flags(sheet, given) if names_flags or not up_flags else []
    taken = [flag.column for flag in up_flags + down_flags]
    shared = [flag for flag in shared if flag.column not in taken]
    return CycleColumns(up, down, up_flags, down_flags, shared)


def _state_table(states: Column, given: HistoryOptions) -> StateTable | None:
    if not (lengths := _state_lengths(states.sheet, given.duration_column)):
        return None
    flags = [flag for flag in _shared_flags(states.sheet, given) if flag.column != states]
    return StateTable(states, lengths, flags)


def _shared_flags(sheet: Sheet, given: HistoryOptions) -> list[FlagColumn]:
    """Beside up and down times, an "event" or a "status" is as often a description as a flag."""
    flags = flag_columns(sheet, given.censored_column, given.event_column)
    if given.censored_column or given.event_column or sheet.settings.censored_value:
        return flags
    return [flag for flag in flags if flag.true_is_censored or not flag.is_description()]
