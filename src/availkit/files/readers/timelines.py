"""From the starts and ends of outages to the up and down periods in a window."""

from dataclasses import dataclass

import numpy as np

from availkit.checks import Integers
from availkit.files.sheets.cells import Flags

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
    inside = np.ones(len(starts), np.bool_)
    if opens is not None:
        inside &= (ends > opens) | (starts >= opens)
    if closes is not None:
        inside &= starts <= closes if to_last_row else starts < closes
    if None in (opens, closes) and not inside.any():
        return None
    (order,) = inside.nonzero()
    order = order[starts[order].argsort(kind="stable")]
    starts, reach, rows = starts[order], np.maximum.accumulate(ends[order]), rows[order]

    # Whether there is a gap before each outage, and after the last.
    is_apart = np.ones(len(starts) + 1, np.bool_)
    is_apart[1:-1] = starts[1:] > reach[:-1]
    is_first = is_apart[:-1]
    starts, ends, down_rows = starts[is_first], reach[is_apart[1:]], rows[is_first]
    if opens is None:
        opens = int(starts[0])
    if closes is None:
        closes = now if ends[-1] == OPEN else int(ends[-1])
        if closes < opens:
            return None
    clipped_at_start = bool(len(starts) and starts[0] < opens)
    down_censored = ends > closes
    starts, ends = np.maximum(starts, opens), np.minimum(ends, closes)

    up = np.concatenate([starts, [closes]]) - np.concatenate([[opens], ends])
    up_censored = np.arange(len(up)) == len(starts)
    up_rows = np.concatenate([down_rows, down_rows[-1:] if len(down_rows) else [0]])
    # Merging leaves no empty up period but at the window's edges, where it means none.
    kept = up > 0
    return Timeline(
        window=(opens, closes),
        starts=starts,
        up=up[kept],
        down=ends - starts,
        up_censored=up_censored[kept],
        down_censored=down_censored,
        up_rows=up_rows[kept],
        down_rows=down_rows,
        outside=len(inside) - len(order),
        merged_rows=np.sort(rows[~is_first]),
        clipped_at_start=clipped_at_start,
    )
