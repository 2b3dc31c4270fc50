"""Does an unused column name machines: do overlaps vanish within its groups, or does it recur?"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.column_contents import option_value
from availkit.files.readers.grouping import pooled_machines, value_codes
from availkit.files.readers.history import History
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.states.columns import StateColumns
from availkit.files.readers.states.logs import share_with_both
from availkit.files.readers.states.spans import SpanColumns
from availkit.files.readers.states.words import holds_events, is_switch, rows_down
from availkit.files.rivals.doubts import Doubt, OptionValues, Rival, Standing
from availkit.files.rivals.histories.timed_rows import EXAMINED_ROWS, TimedRows, neighbours, pace
from availkit.files.rivals.spare_columns import (
    describes_events,
    holds_names,
    is_headed_as_id,
    label_columns,
)
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.headings import is_value
from availkit.files.sheets.sheet import Column, Sheet
from availkit.wording import counted, quoted_list

#: A column of names has at most this many different values for each row.
_RECURRING = 0.6
#: Overlaps vanish if this share is left of those that any column with such groups would leave.
_LEFT = 0.25
#: Where chance would leave this many, to find none has a probability below 1%.
_BEYOND_CHANCE = 5
#: Shares of the rows that overlap an earlier one: enough to matter, many, and most.
_SOME, _MANY, _MOST = 0.05, 0.25, 0.5
#: Of one machine's states, at least this share alternate or keep a pace. A few do by chance.
_ORDERLY, _FEWEST_ORDERLY = 0.8, 8
#: Outages that never meet are one machine's, unless they leave it as little up time as this.
_LOW_AVAILABILITY = 0.75

_TOGETHER = Rival({"by": "none"}, "the rows belong together")


class _Overlaps(NamedTuple):
    #: How many pairs of rows of one group overlap, and how many rows overlap an earlier one.
    pairs: int
    rows: int
    #: How many pairs of rows are of one group.
    possible: int


def doubt_machines_in_log(
    log: LogColumns | SpanColumns, rows: TimedRows, given: HistoryOptions, found: Sequence[History]
) -> Doubt | None:
    """For rows that have starts and ends."""
    if rows.ends is None or _is_settled(rows.whole):
        return None
    lists_outages = isinstance(log, LogColumns)
    window = _whole_window(rows, given, found) if lists_outages else {}
    named, count = pooled_machines(rows.whole), len(rows.starts)
    # Outages of one day, whose times of day are not known, do not overlap for starting together.
    ends = rows.starts if isinstance(log, LogColumns) and log.has_days_alone else rows.ends
    pooled = _overlaps(rows.starts, ends, rows.codes())
    within = {c: _overlaps(rows.starts, ends, codes) for c, codes in rows.splits.items()}
    fitting = [c for c, own in within.items() if _vanish(c, own, pooled, count)]
    if not fitting and not named and pooled.rows >= _MOST * count:
        # Real logs list some outages twice, so in a crowd it is enough to halve the overlaps.
        recurring = (
            c for c in within if within[c].possible >= count / 2 and not describes_events(c)
        )
        fitting = [c for c in recurring if within[c].rows <= _MOST * pooled.rows]
    if fitting:
        best = min(
            fitting,
            key=lambda c: (c not in named, not holds_names(c), describes_events(c), within[c].rows),
        )
        left = within[best].rows / count
        evidence = (
            f"{pooled.rows / count:.0%} of the rows overlap an earlier one, but "
            f"{f'only {left:.1%}' if left else 'none'} overlap one with the same value in "
            f"{best.label}"
        )
        return _doubt(best, found, evidence, window, is_sure=True)
    if named:
        best = min(named, key=lambda c: within[c].rows if c in within else 0)
        return _doubt(best, found, window=window, is_sure=True)
    if not _never_meet(rows, pooled) and (column := _like_names(rows.whole, rows.splits)):
        return _doubt(column, found, window=window)
    if lists_outages and pooled.rows > _MOST * count > 1 and _availability(found) < _MOST:
        return Doubt(
            f"{pooled.rows / count:.0%} of the outages overlap an earlier one, and were merged "
            "with it. They may be those of many machines, or not be outages at all",
            [],
            _TOGETHER,
            never_lapses=True,
        )
    return None


def doubt_machines_in_states(
    log: StateColumns, rows: TimedRows, given: HistoryOptions, found: Sequence[History]
) -> Doubt | None:
    """For rows that each have one time."""
    if _is_settled(rows.whole):
        return None
    window = _whole_window(rows, given, found) if holds_events(log.state) else {}
    if named := [column for column in pooled_machines(rows.whole) if column not in rows.used]:
        return _doubt(named[0], found, window=window, is_sure=True)
    if not found or not rows.splits:
        return None
    is_down = rows.among(rows_down(log.state.quiet(), given.states))
    # Rows of one machine that are nearer than the log's usual step are as odd as overlaps.
    ends = rows.starts + int(np.median(np.diff(rows.starts))) + 1
    pooled, count = _overlaps(rows.starts, ends, rows.codes()), len(rows.starts)
    is_crowded = pooled.rows >= _MOST * count
    pooled_order, fitting = _orderliness(rows.starts, is_down, rows.codes()), []
    # An id that a fault's beginning shares with its end alone names no machine.
    most = count / (3 if holds_events(log.state) else 2)
    for column, codes in rows.splits.items():
        # A column that is filled in on failure alone names the cause, not the machine.
        names_every_row = holds_names(column) and not rows.own(column).blank().any()
        if codes.max() + 1 > most or not (names_every_row or share_with_both(codes, is_down) > 0.5):
            continue
        within = _overlaps(rows.starts, ends, codes)
        takes_turns = _vanish(column, within, pooled, count) or (
            is_crowded and within.rows <= _LEFT * pooled.rows and not _is_unlikely(column)
        )
        orderliness = _orderliness(rows.starts, is_down, codes)
        # Dividing one machine's rows at random spoils their order, and parting machines does not.
        if orderliness < pooled_order - _SOME:
            continue
        is_orderly = (
            orderliness >= _ORDERLY and count >= _FEWEST_ORDERLY and not _is_unlikely(column)
        )
        if takes_turns or is_orderly or holds_names(column):
            fitting.append((not holds_names(column), not takes_turns, column.index, column))
    return _doubt(min(fitting)[-1], found, window=window) if fitting else None


def doubt_machines_in_table(sheet: Sheet, used: Collection[Column]) -> Doubt | None:
    """For durations, which have no times that could overlap."""
    if _is_settled(sheet) or not len(sheet.rows):
        return None
    if named := [column for column in pooled_machines(sheet) if column not in used]:
        return _doubt(named[0], [], is_sure=True)
    head = sheet.take(slice(EXAMINED_ROWS))
    names = filter(holds_names, label_columns(sheet, used))
    column = _like_names(sheet, {c: value_codes([Column(head, c.index)]) for c in names})
    return _doubt(column, []) if column else None


def _is_settled(sheet: Sheet) -> bool:
    return any(map(sheet.names_no_column, sheet.settings.by))


def _is_unlikely(column: Column) -> bool:
    """Whether it is headed as a trait of events, or holds numbers or flags and no ids."""
    are_numbers = all(is_value(text) or is_switch(text) for text in column.sample())
    return describes_events(column) or (are_numbers and not is_headed_as_id(column))


def _doubt(
    column: Column,
    found: Sequence[History],
    evidence: str | None = None,
    window: OptionValues | None = None,
    *,
    is_sure: bool = False,
) -> Doubt:
    """Together, the machines may be a system that is down when any is, if that is ever up."""
    options: OptionValues = {"by": option_value(column), **(window or {})}
    condition, texts = "each value is another machine", column.labels()[0]
    if "" in texts:
        options = {**options, "exclude": f"{option_value(column)}="}
        condition += ", and the rows that name none can be left out"
    names = [text for text in texts if text]
    evidence = evidence or (
        f"{column.label} has {counted(len(names), 'value')} that may name machines "
        f"({quoted_list(names[:3])}{', ...' if names[3:] else ''})"
    )
    is_never_up = is_sure and _availability(found) == 0
    pooling = (
        "Taken together, as if from one machine, the rows leave no up time"
        if is_never_up
        else "All the rows were analysed together, as if from one machine"
    )
    return Doubt(
        f"{evidence}. {pooling}",
        [Rival(options, condition)],
        _TOGETHER,
        Standing.REFUTED if is_never_up else Standing.POSSIBLE,
        never_lapses=is_sure,
        completes_advice=is_sure or holds_names(column),
    )


def _like_names(sheet: Sheet, splits: dict[Column, Integers]) -> Column | None:
    """Once rows are grouped, the look of another column's values is no reason to divide them."""
    recurring = (c for c, codes in splits.items() if 1 < codes.max() + 1 <= _RECURRING * len(codes))
    return None if sheet.grouping() else next(filter(holds_names, recurring), None)


def _overlaps(starts: Integers, ends: Integers, codes: Integers) -> _Overlaps:
    """The times are replaced by their ranks, and each group's are moved clear of the others'."""
    _, ranks = np.unique(np.concatenate([starts, ends]), return_inverse=True)
    order = np.argsort(codes, kind="stable")
    first, last = (own[order] + codes[order] * len(ranks) for own in np.split(ranks, 2))
    later = first.searchsorted(last) - np.arange(1, len(first) + 1)
    sizes = np.bincount(codes)
    return _Overlaps(
        int(np.maximum(later, 0).sum()),
        int(np.count_nonzero(first[1:] < np.maximum.accumulate(last)[:-1])),
        int((sizes * (sizes - 1) // 2).sum()),
    )


def _vanish(column: Column, within: _Overlaps, pooled: _Overlaps, count: int) -> bool:
    """Any column leaves fewer overlaps within its groups, so it is held against chance."""
    if not pooled.pairs or pooled.rows < _SOME * count:
        return False
    by_chance = pooled.pairs * within.possible / pooled.possible
    is_beyond_chance = by_chance >= _BEYOND_CHANCE and within.pairs <= _LEFT * by_chance
    if _is_unlikely(column):
        return is_beyond_chance and pooled.rows >= _MANY * count
    is_plain = pooled.rows >= max(_MANY * count, 2) and not within.pairs and by_chance >= 1
    return is_beyond_chance or is_plain


def _orderliness(times: Integers, is_down: Flags, codes: Integers) -> float:
    """One machine's rows alternate between up and down, or keep a pace. The share that do."""
    before, after = neighbours(codes)
    if not len(before):
        return 0.0
    return max(
        float(np.mean(is_down[before] != is_down[after])), pace(times[after] - times[before])[1]
    )


def _never_meet(rows: TimedRows, pooled: _Overlaps) -> bool:
    """Whether the outages keep apart, where those of several machines would have met by chance."""
    assert rows.ends is not None
    span = float(rows.ends.max() - rows.starts[0])
    down_share = (rows.ends - rows.starts).sum(dtype=float) / span if span else 1.0
    # Of two machines, half the pairs of outages could meet.
    by_chance = len(rows.starts) * down_share / 2
    return not pooled.pairs and by_chance >= _BEYOND_CHANCE and 1 - down_share > _LOW_AVAILABILITY


def _whole_window(rows: TimedRows, given: HistoryOptions, found: Sequence[History]) -> OptionValues:
    """Where a machine has rows only when it fails, its own rows are no measure of its window."""
    windows = [one.timeline.window for one in found if one.timeline]
    if not windows:
        return {}
    opens, closes = min(w[0] for w in windows), max(w[1] for w in windows)
    edges = {"window_from": rows.clock.show(opens), "window_to": rows.clock.show(closes)}
    return {key: text for key, text in edges.items() if getattr(given, key) is None}


def _availability(found: Sequence[History]) -> float:
    up, down = (sum(float(getattr(one, side).sum()) for one in found) for side in ("up", "down"))
    return up / (up + down) if up + down else 1.0
