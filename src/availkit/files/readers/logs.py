"""Outage logs: a row for each outage, with its start and its end or duration."""

import numpy as np

from availkit.checks import Integers
from availkit.errors import InputError
from availkit.files.readers.grouping import groups, warn_of_pooling
from availkit.files.readers.history import History
from availkit.files.readers.log_columns import LogColumns
from availkit.files.readers.outages import OPEN, Timeline, periods
from availkit.files.readers.selection import note_unused
from availkit.files.sheets.headings import usual_words
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.clocks import Clock, read_moments
from availkit.files.values.dates import ABSENT
from availkit.files.values.duration_cells import converted, parse_durations
from availkit.option_names import option
from availkit.wording import counted, quoted, row_list

#: Databases end what is still open in the year 9999.
_NEVER = int(np.datetime64("9999", "us").astype(np.int64))


def read_log(
    everything: Sheet, sheet: Sheet, log: LogColumns, opens: str | None, closes: str | None
) -> list[History]:
    """A history for each group. `sheet` is `everything` less the rows that `exclude` left out."""
    used = [*log.start, *log.end, *([log.duration] if log.duration else [])]
    labels = " and ".join(dict.fromkeys(column.label for column in used))
    sheet.notes.insert(0, f"Read {counted(len(sheet.rows), 'outage')} from {labels}.")
    if len(sheet.rows) < len(everything.rows):
        sheet.note("The time of an excluded outage counts as up time.")
    starts, ends, clock = _outages(log)
    first = None if opens is None else clock.parse(opens, option("window_from"), sheet)
    last = None if closes is None else clock.parse(closes, option("window_to"), sheet)
    if first is not None and last is not None and last <= first:
        raise InputError(
            f"{option('window_to')} ({clock.show(last)}) must be later than "
            f"{option('window_from')} ({clock.show(first)})"
        )
    warn_of_pooling(sheet, "outages")
    note_unused(sheet, used)

    # A machine whose every outage is excluded was up throughout.
    members = groups(everything)
    if sheet is not everything:
        places = np.full(len(everything.rows), -1)
        places[np.isin(everything.rows, sheet.rows)] = np.arange(len(sheet.rows))
        members = {group: places[which][places[which] >= 0] for group, which in members.items()}
    now = int(max(starts.max(initial=ABSENT), ends.max(where=ends != OPEN, initial=ABSENT)))
    found = {}
    for group, which in members.items():
        own = starts[which], ends[which], sheet.rows[which]
        if timeline := periods(*own, first, last, now):
            found[group] = timeline, _open_warnings(*own, timeline)
        elif group is not None:
            sheet.warn(
                f"{quoted(group)} has no outage in the window; "
                f"give both {option('window_from')} and {option('window_to')}."
            )
    if not found:
        raise InputError(
            f"{sheet.name} has no outage{' in the window' if len(starts) else ''}; "
            f"to count a time without any, give both {option('window_from')} and "
            f"{option('window_to')}"
        )
    return [
        History(
            source=sheet.name,
            group=group,
            up=timeline.up / clock.ticks_per_unit,
            down=timeline.down / clock.ticks_per_unit,
            up_censored=timeline.up_censored,
            down_censored=timeline.down_censored,
            unit=clock.unit,
            up_rows=timeline.up_rows,
            down_rows=timeline.down_rows,
            paired=True,
            notes=(*sheet.notes, *_notes(timeline, clock, first is not None, last is not None)),
            warnings=(*sheet.warnings, *warnings),
        )
        for group, (timeline, warnings) in found.items()
    ]


def _outages(log: LogColumns) -> tuple[Integers, Integers, Clock]:
    (starts, *rest), clock = read_moments([log.start, log.end] if log.end else [log.start])
    if (missing := starts == ABSENT).any():
        raise log.start[-1].refusal(missing, "gives the outage no start")
    if log.duration:
        return starts, _ends_after(starts, log.duration, clock), clock
    is_open = (rest[0] == ABSENT) | (clock.is_calendar & (rest[0] >= _NEVER))
    ends = np.where(is_open, OPEN, rest[0])
    has_end_date = len(log.end) == 2 and log.end[0] != log.start[0]
    if has_end_date and (timeless := (rest[0] == ABSENT) & ~log.end[0].blank()).any():
        raise log.end[1].refusal(timeless, f"gives no time for the date in {log.end[0].label}")
    if (backwards := ends < starts).any():
        start = " ".join(column.text(int(np.argmax(backwards))) for column in log.start)
        raise log.end[-1].refusal(backwards, f"is before the outage's start, {quoted(start)}")
    return starts, ends, clock


def _ends_after(starts: Integers, column: Column, clock: Clock) -> Integers:
    durations = parse_durations(column, empty=usual_words("open"))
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


def _open_warnings(
    starts: Integers, ends: Integers, rows: Integers, timeline: Timeline
) -> list[str]:
    """An end that was only forgotten would turn the rest of the log into down time."""
    if not (is_open := ends == OPEN).any():
        return []
    index = np.flatnonzero(is_open)[np.argmin(starts[is_open])]
    later = int(((starts > starts[index]) & (starts < timeline.window[1])).sum())
    message = (
        f"Row {rows[index]} has no end, so it is down to the end of the window, and takes in "
        f"{counted(later, 'later outage')}. If it is over, give it its end."
    )
    return [message] if later else []


def _notes(timeline: Timeline, clock: Clock, has_from: bool, has_to: bool) -> list[str]:
    opens, closes = map(clock.show, timeline.window)
    is_open = bool(timeline.down_censored.any())
    last = (
        option("window_to")
        if has_to
        else "the latest time in the log"
        if is_open
        else "the last end"
    )
    notes = [
        f"The window runs from {opens} "
        f"({option('window_from') if has_from else 'the first start'}) "
        f"to {closes} ({last})."
    ]
    if timeline.outside:
        notes.append(f"Left out {counted(timeline.outside, 'outage')} outside the window.")
    if len(merged := timeline.merged_rows):
        notes.append(
            f"Merged {counted(len(merged), 'outage')} that overlapped or touched an earlier one "
            f"({row_list(merged)}), which leaves {len(timeline.down):,}."
        )
    if len(instant := np.sort(timeline.down_rows[(timeline.down == 0) & ~timeline.down_censored])):
        notes.append(
            f"Counted {counted(len(instant), 'outage')} of zero length, "
            f"as a failure repaired at once ({row_list(instant)})."
        )
    if timeline.clipped_at_start:
        notes.append(
            f"The outage in row {timeline.down_rows[0]} began before the window: "
            "its time inside counts, and its failure does not."
        )
    elif len(timeline.down) and len(timeline.up) - timeline.up_censored.sum() < len(timeline.down):
        notes.append("The first failure is not counted, because no up time before it is known.")
    elif len(timeline.down):
        notes.append(
            "The first up period is counted from the window's start, as if it began there."
        )
    if is_open:
        notes.append(
            f"The outage in row {timeline.down_rows[-1]} is still open at the window's end: "
            "its down time is censored."
        )
    if timeline.up_censored.any():
        notes.append("The last up period is still running at the window's end: it is censored.")
    return notes
