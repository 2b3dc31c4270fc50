"""Does an unused column name machines: do overlaps vanish within its groups, or does it recur?"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.column_contents import holds_flags, option_value
from availkit.files.readers.grouping import names_machines, pooled_machines, value_codes
from availkit.files.readers.history import History, total_times
from availkit.files.readers.history_columns import HistoryOptions
from availkit.files.readers.outages.columns import LogColumns
from availkit.files.readers.states.columns import StateColumns
from availkit.files.readers.states.logs import share_with_both, system_parts
from availkit.files.readers.states.spans import SpanColumns
from availkit.files.readers.states.words import holds_events, means_down, rows_down
from availkit.files.rivals.doubts import Doubt, Rival, Standing
from availkit.files.rivals.histories.overlaps import (
    BEYOND_CHANCE,
    LEFT,
    MOST,
    SOME,
    Overlaps,
    count_overlaps,
    thin_out,
    vanish,
)
from availkit.files.rivals.histories.timed_rows import EXAMINED_ROWS, TimedRows, neighbours
from availkit.files.rivals.histories.turns import Turns
from availkit.files.rivals.spare_columns import (
    describes_events,
    has_namesakes,
    holds_names,
    is_unlikely_machine,
    label_columns,
)
from availkit.files.sheets.sheet import Column, Sheet
from availkit.files.values.dates import DAY, SECOND
from availkit.option_names import option
from availkit.wording import counted, quoted_list

#: A column of names has at most this many different values for each row.
_RECURRING = 0.6
#: Outages that never meet are one machine's, unless they leave it as little up time as this.
_LOW_AVAILABILITY = 0.75
#: A value's absence counts if rows in random order would show so long a one this seldom.
_CHANCE = 1e-3
#: So many outages do not all begin in the first half of a window by chance.
_FEWEST_STARTS = 20

_TOGETHER = Rival({"by": "none"}, "the rows belong together")
_ONE_MACHINE = Rival({"by": "none"}, "the rows are all one machine's")
_NO_WINDOW = Rival({}, "")
_EACH_A_MACHINE = "each value is another machine"


def doubt_machines_in_log(
    log: LogColumns | SpanColumns, rows: TimedRows, given: HistoryOptions, found: Sequence[History]
) -> Doubt | None:
    """For rows that have starts and ends."""
    if rows.ends is None or rows.whole.denies_machines():
        return None
    lists_outages = isinstance(log, LogColumns)
    window = _whole_window(rows, given, found) if lists_outages else _NO_WINDOW
    named, count = pooled_machines(rows.whole), len(rows.starts)
    # Outages of one day, whose times of day are not known, do not overlap for starting together.
    has_days_alone = isinstance(log, LogColumns) and log.has_days_alone
    ends = rows.starts if has_days_alone else rows.ends
    # Yet one name that has several rows on each day may be several machines'.
    day_ends = rows.starts + 1 if has_days_alone else ends
    pooled = count_overlaps(rows.starts, ends, rows.codes())
    splits = _possible_machines(rows)
    within = {c: count_overlaps(rows.starts, ends, codes) for c, codes in splits.items()}
    fitting = [c for c, own in within.items() if vanish(c, own, pooled) or thin_out(c, own, pooled)]
    if not fitting and not named and pooled.rows >= MOST * count:
        # Real logs list some outages twice, so in a crowd it is enough to halve the overlaps.
        fitting = [
            column
            for column, own in within.items()
            if own.partners.sum() >= count and own.rows <= MOST * pooled.rows
            if not describes_events(column)
            or 2 * own.pairs < pooled.by_chance(own) >= 2 * BEYOND_CHANCE
        ]
    if fitting := [c for c in fitting if not _sorts_by_length(c, rows)]:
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
        second = _second_name(best, rows, ends, splits)
        return _doubt(best, found, evidence, window, is_sure=True, second=second)
    if named:
        best = min(named, key=lambda c: within[c].rows if c in within else 0)
        second = _second_name(best, rows, day_ends, splits)
        return _doubt(best, found, window=window, is_sure=True, second=second)
    keep_apart = not has_days_alone and _never_meet(rows, pooled)
    if not keep_apart and (column := _like_names(rows.whole, splits)):
        return _doubt(column, found, window=window)
    for column in _recurring(splits) if pooled.rows > 1 and not rows.whole.grouping() else ():
        # So few overlaps may vanish by chance, and causes may share a word, but seldom both.
        if not within[column].pairs and has_namesakes(column):
            return _doubt(column, found, window=window)
    for column, own in within.items() if not rows.whole.grouping() else ():
        crossing = (pooled.rows - own.rows) / count
        if crossing >= SOME and not is_unlikely_machine(column) and _come_and_go(splits[column]):
            evidence = (
                f"the values in {column.label} each have their own stretch of the log, as machines "
                f"that enter or leave service do, and {crossing:.0%} of the rows overlap only rows "
                "with another value"
            )
            # For that reason they are not given the whole log's window.
            return replace(_doubt(column, found, evidence), completes_advice=True)
    # One machine's alarms may well overlap.
    if not lists_outages or any(map(names_machines, rows.whole.grouping())):
        return None
    if pooled.rows > MOST * count > 1 and _availability(found) < MOST:
        return Doubt(
            f"{pooled.rows / count:.0%} of the outages overlap an earlier one, and were merged "
            "with it. They may be those of many machines, or not be outages at all",
            [],
            _TOGETHER,
            never_lapses=True,
            bars_advice=not rows.whole.grouping(),
        )
    return None


def doubt_machines_in_states(
    log: StateColumns, rows: TimedRows, given: HistoryOptions, found: Sequence[History]
) -> Doubt | None:
    """For rows that each have one time."""
    window = _whole_window(rows, given, found) if holds_events(log.state) else _NO_WINDOW
    named = [column for column in pooled_machines(rows.whole) if column not in rows.used]
    is_denied = rows.whole.denies_machines()
    if named and not found and not is_denied:
        return _doubt(named[0], found, window=window, is_sure=True)
    if not found or not (named or (rows.splits and not is_denied)):
        return None
    every_down = rows_down(log.state.quiet(), given.states)
    turns = Turns(rows, rows.among(every_down))
    shown = [column for column in named if turns.shows_machines(column)]
    if is_denied:
        return _doubt_denial(shown[0], window) if shown else None
    if parts := system_parts(log, every_down):
        pooling = "They were analysed as one system, which is down when any of them is"
        doubt = _doubt(parts[0], found, window=window, is_sure=True, pooling=pooling)
        return replace(doubt, own=None if shown else _ONE_MACHINE)
    if named:
        return _doubt(named[0], found, window=window, is_sure=True)
    # An id that a fault's beginning shares with its end alone names no machine.
    most, fitting = len(rows.starts) / (3 if holds_events(log.state) else 2), []
    for column, codes in _possible_machines(rows).items():
        # A column that is filled in on failure alone names the cause, not the machine.
        names_every_row = holds_names(column) and not rows.own(column).blank().any()
        has_both = names_every_row or share_with_both(codes, turns.is_down) > 0.5
        if codes.max() + 1 > most or not has_both:
            continue
        if names_every_row and turns.ends_conflicts(codes):
            evidence = (
                "many rows have the same time and opposite states, but none that have the same "
                f"value in {column.label}"
            )
            return _doubt(column, found, evidence, window, is_sure=True)
        if turns.spoils_order(codes):
            continue
        is_orderly = turns.is_orderly(codes) and not is_unlikely_machine(column)
        takes_turns = turns.takes_turns(column, codes)
        if takes_turns or is_orderly or holds_names(column):
            fitting.append((not holds_names(column), not takes_turns, column.index, column))
    return _doubt(min(fitting)[-1], found, window=window) if fitting else None


def doubt_machines_in_table(sheet: Sheet, used: Collection[Column]) -> Doubt | None:
    """For durations, which have no times that could overlap."""
    if sheet.denies_machines() or not len(sheet.rows):
        return None
    if named := [column for column in pooled_machines(sheet) if column not in used]:
        return _doubt(named[0], [], is_sure=True)
    head = sheet.take(slice(EXAMINED_ROWS))
    names = filter(holds_names, label_columns(sheet, used))
    column = _like_names(sheet, {c: value_codes([Column(head, c.index)]) for c in names})
    return _doubt(column, []) if column else None


def _doubt_denial(column: Column, window: Rival) -> Doubt:
    return Doubt(
        f"the rows follow one another as those of several machines in {column.label} do, but "
        f"{option('by', 'none')} lets one's up end another's outage. Without it they are one "
        "system, which is down when any of them is",
        [_grouped([column], _EACH_A_MACHINE, window)],
        never_lapses=True,
    )


def _possible_machines(rows: TimedRows) -> dict[Column, Integers]:
    """An alarm code never overlaps itself either, so it gives way to any column of names."""
    others = [*rows.whole.grouping(), *_recurring(rows.splits)]
    if any(names_machines(column) or holds_names(column) for column in others):
        return {c: codes for c, codes in rows.splits.items() if not _is_trait(c)}
    return rows.splits


def _second_name(
    first: Column, rows: TimedRows, ends: Integers, splits: dict[Column, Integers]
) -> Column | None:
    """A column that ends the overlaps which the first leaves, as where each site has a unit 1."""
    is_named = ~rows.own(first).blank()

    def overlaps(*columns: Column) -> Overlaps:
        return count_overlaps(rows.starts[is_named], ends[is_named], rows.codes(*columns)[is_named])

    if not is_named.any() or (alone := overlaps(first)).rows < SOME * is_named.sum():
        return None
    left = {c: overlaps(first, c) for c in splits if c != first and not is_unlikely_machine(c)}
    fitting = [c for c, own in left.items() if vanish(c, own, alone)]
    return min(fitting, key=lambda c: (not names_machines(c), left[c].rows), default=None)


def _sorts_by_length(column: Column, rows: TimedRows) -> bool:
    """Whether rows with one number are about equally long, as if it were their rounded length."""
    if rows.ends is None or names_machines(column) or not is_unlikely_machine(column):
        return False
    lengths, (before, after) = rows.ends - rows.starts, neighbours(rows.splits[column])
    ranks = np.sort(lengths).searchsorted(lengths)
    return bool(np.abs(ranks[after] - ranks[before]).mean() < LEFT * np.abs(np.diff(ranks)).mean())


def _is_trait(column: Column) -> bool:
    """Whether its heading or its words, such as "yes" and "ok", say something of each event."""
    if names_machines(column):
        return False
    says_up = any(means_down(text) is False for text in column.sample())
    return says_up or describes_events(column) or holds_flags(column)


def _doubt(
    column: Column,
    found: Sequence[History],
    evidence: str | None = None,
    window: Rival = _NO_WINDOW,
    *,
    is_sure: bool = False,
    second: Column | None = None,
    pooling: str = "All the rows were analysed together, as if from one machine",
) -> Doubt:
    """Together, the machines may be a system that is down when any is, if that is ever up."""
    rivals = [_grouped([column], _EACH_A_MACHINE, window)]
    if second:
        pair = f"it takes both {second.label} and {column.label} to name a machine"
        alone = f"each value is one machine, whatever {second.label} holds"
        rivals = [_grouped([second, column], pair, window), _grouped([column], alone, window)]
    if column.sheet.grouping():
        pooling = pooling.replace("All the rows", "The rows of each group")
    names = [text for text in column.labels()[0] if text]
    evidence = evidence or (
        f"{column.label} has {counted(len(names), 'value')} that may name machines "
        f"({quoted_list(names[:3])}{', ...' if names[3:] else ''})"
    )
    if _heads_blocks(column):
        rivals, is_sure = [], True
        pooling += (
            ". Each name stands only in the first row of its block, as when cells were merged: "
            f"copy it into the rows below, and then give {option('by', option_value(column))}"
        )
    is_never_up = is_sure and _availability(found) == 0
    if is_never_up:
        pooling = "Taken together, as if from one machine, the rows leave no up time"
    return Doubt(
        f"{evidence}. {pooling}",
        rivals,
        _TOGETHER,
        Standing.REFUTED if is_never_up else Standing.POSSIBLE,
        never_lapses=is_sure,
        completes_advice=is_sure or holds_names(column),
    )


def _heads_blocks(column: Column) -> bool:
    """Whether no name recurs, the first row has one, and most rows have none."""
    is_blank = column.blank()
    is_once = len(column.labels()[0]) - 1 == np.count_nonzero(~is_blank)
    return bool(is_once and not is_blank[0] and is_blank.mean() >= MOST)


def _grouped(columns: list[Column], condition: str, window: Rival) -> Rival:
    names = tuple(map(option_value, columns))
    options = {"by": names, **window.options}
    conditions = [condition, window.condition]
    blank = (f"{name}=" for name, c in zip(names, columns, strict=True) if "" in c.labels()[0])
    if left_out := tuple(blank):
        options["exclude"] = left_out
        conditions.append("the rows that name none can be left out")
    return Rival(options, ", and ".join(filter(None, conditions)))


def _like_names(sheet: Sheet, splits: dict[Column, Integers]) -> Column | None:
    """Once rows are grouped, the look of another column's values is no reason to divide them."""
    return None if sheet.grouping() else next(filter(holds_names, _recurring(splits)), None)


def _recurring(splits: dict[Column, Integers]) -> list[Column]:
    return [c for c, codes in splits.items() if 1 < codes.max() + 1 <= _RECURRING * len(codes)]


def _come_and_go(codes: Integers) -> bool:
    """Whether half the values are absent from an end of the log for longer than by chance."""
    _, firsts, sizes = np.unique(codes, return_index=True, return_counts=True)
    absent = np.maximum(firsts, np.unique(codes[::-1], return_index=True)[1])
    return bool(np.mean((1 - sizes / len(codes)) ** absent < _CHANCE) >= MOST)


def _never_meet(rows: TimedRows, pooled: Overlaps) -> bool:
    """Whether the outages keep apart, where those of several machines would have met by chance."""
    assert rows.ends is not None
    span = float(rows.ends.max() - rows.starts[0])
    down_share = (rows.ends - rows.starts).sum(dtype=float) / span if span else 1.0
    # Of two machines, half the pairs of outages could meet.
    by_chance = len(rows.starts) * down_share / 2
    return not pooled.pairs and by_chance >= BEYOND_CHANCE and 1 - down_share > _LOW_AVAILABILITY


def _whole_window(rows: TimedRows, given: HistoryOptions, found: Sequence[History]) -> Rival:
    """Where a machine has rows only when it fails, its own rows are no measure of its window."""
    windows = [one.timeline.window for one in found if one.timeline]
    if not windows:
        return _NO_WINDOW
    opens, closes = min(w[0] for w in windows), max(w[1] for w in windows)
    condition, last = "", int(rows.all_starts.max())
    # A few repairs may run on for long after the log was closed to new outages.
    is_long_after = closes - last > last - opens > 0
    if is_long_after and len(np.unique(rows.starts)) >= _FEWEST_STARTS and given.window_to is None:
        closes = last + (SECOND if rows.clock.is_calendar else int(rows.clock.ticks_per_unit))
        condition = "the log stops with its last start, though some outages end far later"
    elif not np.any(rows.starts % DAY) and rows.clock.is_calendar:
        # With dates alone, the last day's outages may lie anywhere within it.
        closes = max(closes, last + DAY)
    edges = {"window_from": rows.clock.show(opens), "window_to": rows.clock.show(closes)}
    return Rival({k: text for k, text in edges.items() if getattr(given, k) is None}, condition)


def _availability(found: Sequence[History]) -> float:
    up, down = total_times(found)
    return up / (up + down) if up + down else 1.0
