"""From the starts and ends of outages to the up and down periods in a window."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Integers
from availkit.files.sheets.cells import Flags, stretches_between

#: The end of an outage that is still open.
OPEN = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Gaps:
    """The stretches of a window that were not observed, in order of time."""

    starts: Integers
    lengths: Integers

    @classmethod
    def between(cls, starts: Integers, ends: Integers) -> "Gaps":
        """Those of the stretches that take any time."""
        return cls(starts[ends > starts], (ends - starts)[ends > starts])

    def __len__(self) -> int:
        return len(self.starts)

    def without(self, moments: Integers | int) -> Integers:
        """Moments as a clock shows them that stands still in the gaps."""
        if not len(self):
            return np.asarray(moments)
        latest = np.maximum(self.starts.searchsorted(moments, side="right") - 1, 0)
        within = np.clip(moments - self.starts[latest], 0, self.lengths[latest])
        return np.asarray(moments - (self.lengths.cumsum() - self.lengths)[latest] - within)


@dataclass(frozen=True)
class Timeline:
    """The alternating periods that fill a window exactly, but for any gaps."""

    window: tuple[int, int]
    #: When each down period begins, on a clock that stands still in the gaps.
    starts: Integers
    up: Integers
    down: Integers
    up_censored: Flags
    down_censored: Flags
    up_rows: Integers
    down_rows: Integers
    #: How many outages lay wholly outside the window.
    outside: int
    #: The rows of the outages that overlapped or touched an earlier one.
    merged_rows: Integers
    #: Whether an outage was under way before the window began.
    clipped_at_start: bool
    gaps: Gaps | None = None

    @property
    def ends_down(self) -> bool:
        """Whether an outage is still open at the window's end."""
        return len(self.down) > 0 and bool(self.down_censored[-1])

    @property
    def ends_up(self) -> bool:
        """Whether an up period is still running then."""
        return len(self.up) > 0 and bool(self.up_censored[-1])

    @property
    def opens_with_failure(self) -> bool:
        """Whether an outage begins just as the window does."""
        return self.window[0] in self.starts[:1] and not self.clipped_at_start

    @property
    def closes_with_repair(self) -> bool:
        """Whether an outage ends just as the window does."""
        closes = self.gaps.without(self.window[1]) if self.gaps else self.window[1]
        return closes in self.starts[-1:] + self.down[-1:] and not self.down_censored[-1]


def periods(
    starts: Integers,
    ends: Integers,
    rows: Integers,
    opens: int | None,
    closes: int | None,
    now: int,
    *,
    to_last_row: bool = False,
) -> Timeline | None:
    """Merge outages and clip them to the window [opens, closes).

    Without `opens` the window begins at the first start. Without `closes` it runs to the last end,
    or to `now` if an outage is still open. Only a period that the window's end cuts short is
    censored: one that its beginning cuts short still ends in an observed failure or repair.
    With `to_last_row` the window includes `closes`, so that a failure in a last row counts.
    None if an edge is not given and no outage fixes it.
    """
    edges = np.array([0, len(starts)])
    return periods_of_groups(starts, ends, rows, edges, opens, closes, now, to_last_row)[0]


def periods_of_groups(
    starts: Integers,
    ends: Integers,
    rows: Integers,
    edges: Integers,
    opens: int | None,
    closes: int | None,
    now: int,
    to_last_row: bool,
) -> list[Timeline | None]:
    """As `periods`, for each group of outages between two of the `edges`, all at once."""
    count = len(edges) - 1
    inside = np.ones(len(starts), np.bool_)
    if opens is not None:
        inside &= (ends > opens) | (starts >= opens)
    if closes is not None:
        inside &= starts <= closes if to_last_row else starts < closes
    (order,) = inside.nonzero()
    inner = order.searchsorted(edges)
    order = order[_by_time(starts[order])]
    if count > 1:
        order = order[(edges.searchsorted(order, side="right")).argsort(kind="stable")]
    starts, reach, rows = starts[order], _furthest_so_far(ends[order], inner), rows[order]

    # Whether there is a gap before each outage, and after the last.
    is_apart = np.ones(len(starts) + 1, np.bool_)
    is_apart[1:-1] = starts[1:] > reach[:-1]
    is_apart[inner] = True
    is_first = is_apart[:-1]
    bounds = is_first.nonzero()[0].searchsorted(inner)
    starts, ends, down_rows = starts[is_first], reach[is_apart[1:]], rows[is_first]
    sizes, merged = bounds[1:] - bounds[:-1], rows[~is_first]
    has_any = sizes > 0

    first_starts, last_ends, last_rows = np.zeros((3, count), np.int64)
    first_starts[has_any] = starts[bounds[:-1][has_any]]
    last_ends[has_any], last_rows[has_any] = (a[bounds[1:][has_any] - 1] for a in (ends, down_rows))
    firsts = first_starts if opens is None else np.full(count, opens)
    lasts = (
        np.where(last_ends == OPEN, now, last_ends) if closes is None else np.full(count, closes)
    )
    is_fixed = (has_any | (None not in (opens, closes))) & (lasts >= firsts)
    down_censored = ends > lasts.repeat(sizes)
    np.maximum(starts, firsts.repeat(sizes), out=starts)
    np.minimum(ends, lasts.repeat(sizes), out=ends)

    # Before each outage is an up period, and a censored one closes each window.
    up_bounds = bounds + np.arange(count + 1)
    up_censored = np.zeros(up_bounds[-1], np.bool_)
    up_censored[up_bounds[1:] - 1] = True
    up, up_rows = np.empty((2, len(up_censored)), np.int64)
    up[~up_censored], up[up_censored] = starts, lasts
    up[1:][~up_censored[:-1]] -= ends
    up[up_bounds[:-1]] -= firsts
    up_rows[~up_censored], up_rows[up_censored] = down_rows, last_rows
    # Merging leaves no empty up period but at the window's edges, where it means none.
    (kept,) = (up > 0).nonzero()
    up, up_censored, up_rows, down = up[kept], up_censored[kept], up_rows[kept], ends - starts

    outside = (edges[1:] - edges[:-1]) - (inner[1:] - inner[:-1])
    facts = (
        a.tolist() for a in (is_fixed, firsts, lasts, outside, has_any & (first_starts < firsts))
    )
    stretches = (
        stretches_between(a) for a in (kept.searchsorted(up_bounds), bounds, inner - bounds)
    )
    return [
        Timeline(
            window=(first, last),
            starts=starts[d],
            up=up[u],
            down=down[d],
            up_censored=up_censored[u],
            down_censored=down_censored[d],
            up_rows=up_rows[u],
            down_rows=down_rows[d],
            outside=left_out,
            merged_rows=np.sort(merged[m]) if m.stop > m.start else merged[m],
            clipped_at_start=is_clipped,
        )
        if has_window
        else None
        for has_window, first, last, left_out, is_clipped, u, d, m in zip(
            *facts, *stretches, strict=True
        )
    ]


def _by_time(starts: Integers) -> Integers:
    """The stable order. NumPy's other sort is quicker, and gives the same where no times tie."""
    order = starts.argsort()
    return order if np.diff(starts[order]).all() else starts.argsort(kind="stable")


def _furthest_so_far(ends: Integers, edges: Integers) -> Integers:
    """The latest end up to each place, in its own group."""
    if len(edges) == 2:
        return np.maximum.accumulate(ends)
    # Ranks are small, so each group's can be lifted above all those before.
    values, ranks = np.unique(ends, return_inverse=True)
    lifts = len(values) * np.arange(len(edges) - 1).repeat(np.diff(edges))
    reach: Integers = values[np.maximum.accumulate(ranks + lifts) - lifts]
    return reach
