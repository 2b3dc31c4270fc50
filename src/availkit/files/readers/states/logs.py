"""Logs of states, probes or events: a row has a time, and says up or down."""

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.column_contents import labels
from availkit.files.readers.grouping import groups, pooled_machines, value_codes
from availkit.files.readers.history import History
from availkit.files.readers.selection import check_has_rows, note_unused
from availkit.files.readers.states.changes import StateRows
from availkit.files.readers.states.columns import StateColumns
from availkit.files.readers.states.overlapping_faults import without_overlaps
from availkit.files.readers.states.words import NamedStates, holds_events, rows_down
from availkit.files.readers.timelines import periods
from availkit.files.readers.windows import Observed, Window, histories, read_window
from availkit.files.sheets.cells import Flags, split_by_code
from availkit.files.sheets.sheet import Column
from availkit.files.values.clocks import Clock, read_moments
from availkit.files.values.dates import ABSENT
from availkit.option_names import option
from availkit.wording import counted, quoted_list, row_list

#: Machines that are pooled may each have the same warnings.
_MOST_OVERLAP_WARNINGS = 6


def read_state_log(
    log: StateColumns,
    named: NamedStates,
    opens: str | None,
    closes: str | None,
    shared_window: bool,
    unknown_end: str | None,
) -> list[History]:
    """A history for each group."""
    sheet = log.state.sheet
    if log.state in log.time:
        raise InputError(f"{sheet.name}: {log.state.label} cannot hold both times and states")
    check_has_rows(sheet)
    sheet.notes.insert(
        0,
        f"Read {counted(len(sheet.rows), 'state')} from {log.state.label}, at the times in "
        f"{labels(log.time)}. Each state lasts until the next row.",
    )
    if sheet.settings.exclude:
        sheet.note("An excluded row is ignored, so the state before it continues.")
    (times,), clock = read_moments([log.time])
    if (missing := times == ABSENT).any():
        raise log.time[-1].refusal(missing, "gives the state no time; fill it in or remove the row")
    is_down = rows_down(log.state, named)
    window = read_window(sheet, clock, opens, closes, shared_window)
    members, parts = groups(sheet), system_parts(log, is_down)
    machines = value_codes(parts) if parts else np.zeros(len(times), np.int64)
    if parts:
        sheet.note(
            f"The values in {labels(parts)} were taken as the machines of one system, which is "
            "down when any of them is. So a state lasts until the same machine's next row."
        )
    note_unused(sheet, [*log.used, *parts])

    are_events, places = holds_events(log.state), np.arange(len(times))
    earliest, latest = int(times.min()), int(times.max())
    others = [column for column in sheet.columns() if column not in log.used]
    found = {}
    for group, which in members.items():
        _, codes = np.unique(machines[which], return_inverse=True)
        readings = [
            StateRows.in_order(times[own], is_down[own], sheet.rows[own], are_events=are_events)
            for some in split_by_code(codes, int(codes.max()) + 1)
            for own in [places[which][some]]
        ]
        paired = [without_overlaps(one, log.state, others, unknown_end) for one in readings]
        overlaps = [warning for _, warnings in paired for warning in warnings]
        readings = [one for one, _ in paired]
        if observed := _observe(readings, clock, window, earliest, latest, overlaps):
            found[group] = observed
    if found and (unseen := [str(group) for group in members if group not in found]):
        count = f" ({len(unseen):,} groups)" if unseen[1:] else ""
        sheet.warn(f"The rows of {quoted_list(unseen)}{count} cover no time in the window.")
    if not found:
        raise InputError(
            f"{sheet.name}: its rows, from {clock.show(earliest)} to {clock.show(latest)}, "
            f"cover no time{'' if opens is closes is None else ' in the window'}"
        )
    return histories(sheet, clock, window, found)


def share_with_both(codes: Integers, is_down: Flags) -> float:
    """The share of the rows that say down whose code also has a row that says up."""
    return float(np.isin(codes[is_down], codes[~is_down]).mean()) if is_down.any() else 1.0


def system_parts(log: StateColumns, is_down: Flags) -> list[Column]:
    """The columns that name each row's machine: one's "up" must not end another's outage."""
    if log.state.sheet.denies_machines():
        return []
    pooled = [column for column in pooled_machines(log.state.sheet) if column != log.state]
    # A column that is filled in on failure alone names the cause, not the machine.
    return [column for column in pooled if share_with_both(value_codes([column]), is_down) > 0]


def _observe(
    readings: list[StateRows],
    clock: Clock,
    window: Window,
    earliest: int,
    latest: int,
    overlaps: list[str],
) -> Observed | None:
    """The periods of a group, which is down whenever one of its machines is."""
    first = min(int(one.times[0]) for one in readings)
    last, last_edge = max(int(one.times[-1]) for one in readings), "the last row"
    # Probes end when the monitoring does. A change to down holds for as long as the log goes on.
    holds = any((one.is_down[-1] or window.is_shared) and not one.are_probes for one in readings)
    if last < latest and holds:
        last, last_edge = latest, "the latest time in the log"
    warnings = overlaps[:_MOST_OVERLAP_WARNINGS]
    # Only a change to down shows what the state was before the first row.
    was_up = all(one.is_down[0] and not one.are_probes for one in readings)
    opens = earliest if window.is_shared and was_up else first
    opens = opens if window.opens is None else window.opens
    if opens < first and not was_up:
        warnings.append(
            f"The state before the first row is not known, so the window begins there, "
            f"{clock.show_length(first - opens)} after {option('window_from')}."
        )
        opens = first
    closes = last if window.closes is None else window.closes
    if closes <= opens:
        return None
    starts, ends, rows = map(np.concatenate, zip(*(r.outages() for r in readings), strict=True))
    timeline = periods(starts, ends, rows, opens, closes, closes, to_last_row=window.closes is None)
    assert timeline is not None
    return Observed(
        timeline, ("the first row", last_edge), warnings + _warnings(readings, clock, opens, closes)
    )


def _warnings(readings: list[StateRows], clock: Clock, opens: int, closes: int) -> list[str]:
    warnings = []
    gaps = [(one, *one.long_gaps(opens, closes)) for one in readings]
    if gaps := [gap for gap in gaps if len(gap[1])]:
        worst, lengths, rows = max(gaps, key=lambda gap: int(gap[1].max()))
        warnings.append(
            f"The rows look like regular checks. They are usually "
            f"{clock.show_length(worst.usual_gap)} apart, but have "
            f"{counted(len(lengths), 'long gap')}, {lengths.sum() / (closes - opens):.1%} of the "
            f"window; the longest is {clock.show_length(int(lengths.max()))}, after row "
            f"{rows[np.argmax(lengths)]}. The state before a gap was taken to hold through it."
        )
    if surplus := sum(one.surplus_ends() for one in readings):
        warnings.append(
            f"The log has {counted(surplus, 'more end')} than beginnings of faults. An outage "
            "whose beginning is missing counts as up time."
        )
    if len(rows := np.concatenate([one.conflicting_rows() for one in readings])):
        how = "in the file's order" if readings[0].has_order else "as a change and a change back"
        warnings.append(
            f"Some rows have the same time but opposite states ({row_list(rows)}). "
            f"They were read {how}."
        )
    return warnings
