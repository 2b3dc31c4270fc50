"""Faults that overlap in a log of events: finding which end belongs to which beginning."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.states.changes import StateRows
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.sheet import Column
from availkit.option_names import option
from availkit.wording import counted, row_list


def without_overlaps(
    readings: StateRows, state: Column, others: Sequence[Column], unknown_end: str | None
) -> tuple[StateRows, list[str]]:
    """One machine's readings, down for as long as any fault is open, and the warnings that are due.

    `others` are the columns that could hold a fault's id. `unknown_end` is "skip", "open" or None.
    """
    if not len(overlaps := readings.overlapping_rows()):
        return readings, []
    doubt = (
        f"Faults overlap, or an end is missing: in {row_list(overlaps)} a fault begins before the "
        "previous one has ended. "
    )
    # At one time, beginnings go first: a fault may end at once, and outages that touch are merged.
    events = _take(readings, np.lexsort((~readings.is_down, readings.times)))
    places = np.searchsorted(state.sheet.rows, events.rows)
    for steps, is_unended, how in _pairings(events, [column.take(places) for column in others]):
        is_lost = is_unended & (events.times < events.times[events.is_down].max())
        warnings = [
            f"{doubt}Ends were matched to beginnings {how}, and the machine counts as down until "
            "all its faults have ended."
        ]
        if is_lost.any() and unknown_end is None:
            raise state.refusal(
                int(places[is_lost][0]),
                f"begins a fault that never ends (ends were matched to beginnings {how}), though "
                "later faults follow. Add a row for its end, or give "
                f"{option('unknown_end', 'skip')} to leave such faults out, or "
                f"{option('unknown_end', 'open')} to count them as down until observation ended",
            )
        if is_lost.any() and unknown_end == "skip":
            steps = np.where(is_lost, 0, steps)
            warnings.append(_left_out(events.rows[is_lost]))
        changes = np.diff(np.cumsum(steps) > 0, prepend=False)
        changes[0] |= not events.is_down[0]
        return _take(events, changes), warnings
    if unknown_end == "skip" and readings.are_events:
        is_lost = np.append(readings.is_down[:-1] & readings.is_down[1:], False)
        return _take(readings, ~is_lost), [_left_out(readings.rows[is_lost])]
    doubt += (
        "Nothing shows which end belongs to which fault, so each outage was taken to run from the "
        "first beginning to the next end. "
    )
    if readings.are_events:
        doubt += f"To count from the last beginning instead, give {option('unknown_end', 'skip')}. "
    return readings, [f"{doubt}If a column tells the faults apart, name it with {option('by')}."]


def _pairings(events: StateRows, columns: list[Column]) -> Iterator[tuple[Integers, Flags, str]]:
    """The ways to give every end a beginning, the surest first.

    Each has the change that every row makes to the number of open faults, which rows begin a fault
    that never ends, and the words for it.
    """
    # Ends before the first beginning are those of faults under way when the log began.
    is_end = ~events.is_down & np.logical_or.accumulate(events.is_down)
    by_id = []
    for column in columns:
        texts, ids = column.labels()
        if len(texts) < 2 or "" in texts:
            continue
        order = np.argsort(ids, kind="stable")
        is_down, is_same = events.is_down[order], np.diff(ids[order]) == 0
        was_down = np.append(False, is_down[:-1] & is_same)
        steps, is_unended = np.zeros(len(ids), np.int64), np.zeros(len(ids), np.bool_)
        steps[order] = is_down.astype(np.int64) - was_down
        stays_down = np.isin(ids, ids[order][is_down & np.append(~is_same, True)])
        last_beginnings = np.zeros(len(texts), np.int64)
        np.maximum.at(last_beginnings, ids[steps > 0], np.flatnonzero(steps > 0))
        is_unended[last_beginnings[ids[stays_down]]] = True
        if is_end.any() and (steps[is_end] < 0).all():
            by_id.append((steps, is_unended, f"by {column.label}"))
    # A column of kinds of fault may fit too, but tells fewer of them apart than their ids do.
    yield from sorted(by_id, key=lambda pairing: -np.count_nonzero(pairing[0]))

    steps = events.is_down.astype(np.int64) - is_end
    depths = np.cumsum(steps)
    # Repeated readings of a state may balance by chance, and events do not.
    if events.are_events and is_end.any() and depths.min() >= 0 and depths[is_end][-1] == 0:
        yield steps, np.zeros_like(is_end), "by counting beginnings and ends"


def _take(readings: StateRows, which: Flags | Integers) -> StateRows:
    times, is_down, rows = readings.times[which], readings.is_down[which], readings.rows[which]
    return replace(readings, times=times, is_down=is_down, rows=rows)


def _left_out(rows: Integers) -> str:
    return (
        f"Left out {counted(len(rows), 'fault')} with no known end ({row_list(np.sort(rows))}), "
        "so the availability is overstated."
    )
