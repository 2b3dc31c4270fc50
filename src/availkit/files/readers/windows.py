"""The window of a log, and the histories of the groups that were observed in it."""

from dataclasses import dataclass, field

import numpy as np

from availkit.errors import InputError
from availkit.files.readers.history import History
from availkit.files.readers.timelines import Timeline
from availkit.files.sheets.sheet import Sheet
from availkit.files.values.clocks import Clock
from availkit.option_names import option, options
from availkit.wording import counted, quoted, row_list

#: A group that was observed for less than this share of the log's span is hard to compare.
_COMPARABLE_SHARE = 0.5


@dataclass(frozen=True)
class Window:
    """The edges that the options give, in ticks; None where the log is to fix one."""

    opens: int | None
    closes: int | None
    #: Whether all groups count as observed throughout the log, and not only between their own rows.
    is_shared: bool = False


@dataclass(frozen=True)
class Observed:
    """One group's periods, and what is to be said of that group alone."""

    timeline: Timeline
    #: What fixed each edge of the window, if no option did: "the first start", say.
    edges: tuple[str, str]
    warnings: list[str] = field(default_factory=list)


def read_window(
    sheet: Sheet, clock: Clock, opens: str | None, closes: str | None, is_shared: bool
) -> Window:
    """The options `window_from` and `window_to`, on the log's clock."""
    first = None if opens is None else clock.parse(opens, option("window_from"), sheet)
    last = None if closes is None else clock.parse(closes, option("window_to"), sheet)
    if first is not None and last is not None and last <= first:
        raise InputError(
            f"{option('window_to')} ({clock.show(last)}) must be later than "
            f"{option('window_from')} ({clock.show(first)})"
        )
    return Window(first, last, is_shared)


def histories(
    sheet: Sheet,
    clock: Clock,
    window: Window,
    found: dict[str | None, Observed],
    *,
    is_spread: bool = False,
) -> list[History]:
    """A history for each group, in the clock's unit."""
    windows = {group: one.timeline.window for group, one in found.items()}
    _warn_of_unequal_windows(sheet, clock, window, windows)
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
            notes=(*sheet.notes, _window_note(one, clock, window), *_period_notes(timeline, clock)),
            warnings=(*sheet.warnings, *one.warnings),
            timeline=timeline,
            clock=clock,
            is_spread=is_spread,
        )
        for group, one in found.items()
        for timeline in [one.timeline]
    ]


def _warn_of_unequal_windows(
    sheet: Sheet, clock: Clock, window: Window, windows: dict[str | None, tuple[int, int]]
) -> None:
    first, last = min(w[0] for w in windows.values()), max(w[1] for w in windows.values())
    lengths = {str(group): closes - opens for group, (opens, closes) in windows.items()}
    short = [group for group in lengths if lengths[group] < _COMPARABLE_SHARE * (last - first)]
    if not short:
        return
    shortest = min(short, key=lengths.__getitem__)
    others = f" ({counted(len(short) - 1, 'other group')} also less than half)" if short[1:] else ""
    edges = options(window_from=clock.show(first), window_to=clock.show(last))
    can_widen = not window.is_shared and None in (window.opens, window.closes)
    sheet.warn(
        "The groups have very different windows, so their results cannot be compared: that of "
        f"{quoted(shortest)} is {clock.show_length(lengths[shortest])} of the log's "
        f"{clock.show_length(last - first)}{others}."
        + (f" If all were observed throughout, give {edges}." if can_widen else "")
    )


def _window_note(one: Observed, clock: Clock, window: Window) -> str:
    opens, closes = one.timeline.window
    first = option("window_from") if opens == window.opens else one.edges[0]
    last = option("window_to") if closes == window.closes else one.edges[1]
    return f"The window runs from {clock.show(opens)} ({first}) to {clock.show(closes)} ({last})."


def _period_notes(timeline: Timeline, clock: Clock) -> list[str]:
    notes = []
    if gaps := timeline.gaps:
        notes.append(
            f"No row covers {clock.show_length(int(gaps.lengths.sum()))} of the window, in "
            f"{counted(len(gaps), 'gap')}. That time counts as neither up nor down."
        )
    if timeline.outside:
        notes.append(f"Left out {counted(timeline.outside, 'outage')} outside the window.")
    if len(merged := timeline.merged_rows):
        notes.append(
            f"Merged {counted(len(merged), 'outage')} that overlapped or touched an earlier one "
            f"({row_list(merged)}), which leaves {len(timeline.down):,}."
        )
    has_zero = np.count_nonzero(timeline.down) < len(timeline.down)
    if has_zero and len(
        instant := timeline.down_rows[(timeline.down == 0) & ~timeline.down_censored]
    ):
        notes.append(
            f"Counted {counted(len(instant), 'outage')} of zero length, "
            f"as a failure repaired at once ({row_list(np.sort(instant))})."
        )
    if timeline.clipped_at_start:
        notes.append(
            f"The outage in row {timeline.down_rows[0]} began before the window: "
            "its time inside counts, and its failure does not."
        )
    elif len(timeline.down) and len(timeline.up) - timeline.ends_up < len(timeline.down):
        notes.append("The first failure is not counted, because no up time before it is known.")
    elif len(timeline.down):
        notes.append("The first up time is counted from the window's start, as if it began there.")
    if timeline.ends_down:
        notes.append(
            f"The outage in row {timeline.down_rows[-1]} is still open at the window's end, so "
            "only its length so far is known (it is censored)."
        )
    if timeline.ends_up:
        notes.append(
            "The last up time is censored: it is still running at the window's end, so only its "
            "length so far is known."
        )
    return notes
