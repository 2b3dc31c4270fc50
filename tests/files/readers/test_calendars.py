import numpy as np
import pytest

from availkit.files.readers.calendars import CalendarSpan, divided
from availkit.files.readers.timelines import OPEN, periods

SPANS = [CalendarSpan(str(opens), opens, opens + 5) for opens in range(-5, 40, 5)]


def walked(timeline, opens, closes):
    """A span's up and down periods, found by walking through it a tick at a time."""
    first, last = timeline.window
    ends = np.where(timeline.down_censored, OPEN, timeline.starts + timeline.down)
    failures, repairs = set(timeline.starts.tolist()), set(ends.tolist())
    is_down = bool(((timeline.starts < opens) & (ends > opens)).any())
    found, since = {False: [], True: []}, opens
    for tick in range(opens, closes + 1):
        if tick in failures and (tick < closes or tick == last):
            if tick > first:
                found[False].append((tick - since, False))
            is_down, since = True, tick
        if tick in repairs and is_down:
            found[True].append((tick - since, False))
            is_down, since = False, tick
    if is_down or closes > since:
        found[is_down].append((closes - since, True))
    return found[False], found[True]


@pytest.mark.parametrize("to_last_row", [False, True])
def test_dividing_agrees_with_a_walk_through_each_span(to_last_row):
    rng = np.random.default_rng(0)
    timelines = []
    for _ in range(500):
        starts = rng.integers(0, 35, rng.integers(0, 7))
        ends = starts + rng.choice([0, 1, 2, 5, 12], len(starts))
        window = int(rng.integers(0, 11)), int(rng.integers(11, 36))
        timelines.append(periods(starts, ends, starts, *window, window[1], to_last_row=to_last_row))
    parts = divided(timelines, SPANS)
    for place, timeline in enumerate(timelines):
        (own,) = (parts.logs == place).nonzero()
        assert (parts.opens[own[0]], parts.closes[own[-1]]) == timeline.window
        for i in own:
            up, down = walked(timeline, parts.opens[i], parts.closes[i])
            u, d = (slice(*bounds[i : i + 2]) for bounds in (parts.up_bounds, parts.down_bounds))
            assert list(zip(parts.up[u], parts.up_censored[u], strict=True)) == up
            assert list(zip(parts.down[d], parts.down_censored[d], strict=True)) == down
            assert parts.ticks_down[i] == sum(length for length, _ in down)
