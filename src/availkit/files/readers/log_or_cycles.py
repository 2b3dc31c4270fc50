"""A machine's history from a sheet: telling a table of durations from an outage log."""

from dataclasses import dataclass

from availkit.errors import InputError
from availkit.files.readers.cycles import find_states, read_pairs, read_states
from availkit.files.readers.history import History
from availkit.files.readers.log_columns import LogColumns, find_log
from availkit.files.readers.logs import read_log
from availkit.files.readers.selection import select
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.censoring import FlagColumn, flag_columns
from availkit.option_names import option

__all__ = ["ROLES", "History", "HistoryOptions", "read_histories"]

ROLES = ("up", "down", "start", "end", "duration", "state", "censored")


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
    window_from: str | None = None
    window_to: str | None = None


def read_histories(sheet: Sheet, options: HistoryOptions) -> list[History]:
    """A history for each group of the sheet, or one for all of it."""
    everything, sheet = select(sheet)
    window = options.window_from, options.window_to
    names_durations = bool(options.up_column or options.down_column)
    names_log = bool(options.start_column or options.end_column)
    if names_durations and names_log:
        raise InputError("name the columns of either up and down times or starts and ends")
    log = None
    if not names_durations:
        log = find_log(sheet, options.start_column, options.end_column, options.duration_column)
    # A sheet with both times and durations is a log only if the options treat it as one.
    is_log = names_log or bool(log and log.end and window != (None, None))
    states = None if names_durations else find_states(sheet)
    if not is_log and (histories := _read_durations(sheet, options, states, log)):
        if window != (None, None):
            raise InputError(
                f"{option('window_from')} and {option('window_to')} clip an outage log, "
                f"and {sheet.name} has durations"
            )
        return histories
    if log and states:
        raise InputError(
            f"{sheet.name}: {states.label} shows both up and down periods; "
            f"keep the outages alone with {option('only')} COLUMN=VALUE"
        )
    if log:
        return read_log(everything, sheet, log, *window)
    raise InputError(
        f"{sheet.name}: found neither up and down durations nor the starts and ends of outages; "
        f"{sheet.contents()}. Name them with {option('up_column')} and {option('down_column')}, "
        f"or {option('start_column')} and {option('end_column')}"
    )


def _read_durations(
    sheet: Sheet, options: HistoryOptions, states: Column | None, log: LogColumns | None
) -> list[History] | None:
    up = sheet.find("up", options.up_column, option("up_column"))
    down = sheet.find("down", options.down_column, option("down_column"))
    if not sheet.has_header and len(sheet.columns()) == 2 and not (up or down or log or states):
        up, down = sheet.columns()
        sheet.warn("With no header, the first column was taken as up and the second as down.")
    if (
        up
        and down
        and not (log and {up.index, down.index} & {c.index for c in log.start + log.end})
    ):
        if not len(sheet.rows):
            raise InputError(f"{sheet.name} has no rows of data")
        up_flags = flag_columns(sheet, options.up_censored_column, None, "up_")
        down_flags = flag_columns(sheet, options.down_censored_column, None, "down_")
        is_named = options.censored_column or options.event_column
        shared = _shared_flags(sheet, options) if is_named or not up_flags else []
        taken = [flag.column for flag in up_flags + down_flags]
        return read_pairs(
            up, down, up_flags, down_flags, [f for f in shared if f.column not in taken]
        )
    if states:
        setting = option("duration_column")
        column = sheet.find("duration", options.duration_column, setting)
        if column := column or sheet.find("time", None, setting):
            flags = [flag for flag in _shared_flags(sheet, options) if flag.column != states]
            return read_states(states, column, flags, may_be_clock=not options.duration_column)
    return None


def _shared_flags(sheet: Sheet, options: HistoryOptions) -> list[FlagColumn]:
    """Beside up and down times, an "event" or a "status" is as often a description as a flag."""
    flags = flag_columns(sheet, options.censored_column, options.event_column)
    if options.censored_column or options.event_column or sheet.settings.censored_value:
        return flags
    return [flag for flag in flags if flag.true_is_censored or not flag.is_description()]
