"""Reading a machine's history from its columns, whichever kind of table they make."""

from availkit.errors import InputError
from availkit.files.readers.cycles import CycleColumns, StateTable, read_pairs, read_states
from availkit.files.readers.history import History
from availkit.files.readers.history_columns import HistoryColumns, HistoryOptions
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.outages.logs import read_log
from availkit.files.readers.selection import check_has_rows
from availkit.files.readers.states.columns import StateColumns
from availkit.files.readers.states.logs import read_state_log
from availkit.files.readers.states.spans import SpanColumns, read_spans
from availkit.files.readers.states.words import holds_events
from availkit.files.sheets.sheet import Sheet
from availkit.option_names import option


def read_columns(
    everything: Sheet, columns: HistoryColumns, given: HistoryOptions, shared_window: bool
) -> list[History]:
    """A history for each group. `everything` still has the rows that `exclude` left out."""
    sheet = columns.used[0].sheet
    match columns:
        case LogColumns():
            window = *given.window, shared_window
            return read_log(everything, sheet, columns, *window, given.unknown_end)
        case StateColumns():
            if not holds_events(columns.state):
                _check_no_unknown_end(sheet, given, "timestamps with a state")
            window = *given.window, shared_window
            return read_state_log(columns, given.states, *window, given.unknown_end)
        case SpanColumns():
            _check_no_unknown_end(sheet, given, "periods with a state")
            return read_spans(columns, given.states, *given.window)
        case CycleColumns():
            _check_no_log_options(sheet, given)
            check_has_rows(sheet)
            return read_pairs(columns)
        case StateTable():
            _check_no_log_options(sheet, given)
            check_has_rows(sheet)
            return read_states(columns, given.states)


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
