"""Do the rows of a log of states follow one another as one machine's do, or as several's?"""

import numpy as np

from availkit.checks import Integers
from availkit.files.rivals.histories.overlaps import (
    BEYOND_CHANCE,
    LEFT,
    MOST,
    SOME,
    count_overlaps,
    vanish,
)
from availkit.files.rivals.histories.timed_rows import TimedRows, neighbours, pace
from availkit.files.rivals.spare_columns import is_unlikely_machine
from availkit.files.sheets.cells import Flags
from availkit.files.sheets.sheet import Column

#: Of one machine's states, at least this share alternate or keep a pace. A few do by chance.
_ORDERLY, _FEWEST_ORDERLY = 0.8, 8
#: Up to so many rows, their order is held against so many shuffles.
_MOST_SHUFFLED, _SHUFFLES = 60, 200
#: Outages of no length put fewer of one machine's rows than this in conflict with the row before.
_CONFLICTING = 0.25


class Turns:
    """How the rows of a log of states follow one another, together and within a column's groups."""

    def __init__(self, rows: TimedRows, is_down: Flags) -> None:
        self.rows, self.is_down = rows, is_down
        # Rows of one machine that are nearer than the log's usual step are as odd as overlaps.
        step = int(np.median(np.diff(rows.starts))) if rows.starts[1:].size else 0
        self._ends = rows.starts + step + 1
        self._pooled = count_overlaps(rows.starts, self._ends, rows.codes())
        self._pooled_order = self._orderliness(rows.codes())

    def _orderliness(self, codes: Integers) -> float:
        """One machine's rows alternate between up and down, or keep a pace. The share that do."""
        before, after = neighbours(codes)
        if not len(before):
            return 0.0
        alternating = float(np.mean(self.is_down[before] != self.is_down[after]))
        return max(alternating, pace(self.rows.starts[after] - self.rows.starts[before])[1])

    def is_orderly(self, codes: Integers) -> bool:
        """Whether each group's rows are in such order as one machine's are."""
        own = self._orderliness(codes)
        if len(codes) < _FEWEST_ORDERLY or own < _ORDERLY:
            return False
        if self._pooled_order < _ORDERLY or len(codes) > _MOST_SHUFFLED:
            return True
        # A log that is in order anyway may stay so in parts, by chance.
        rng = np.random.default_rng(0)
        return all(self._orderliness(rng.permutation(codes)) < own for _ in range(_SHUFFLES))

    def spoils_order(self, codes: Integers) -> bool:
        """Dividing one machine's rows at random does, and parting machines does not."""
        return self._orderliness(codes) < self._pooled_order - SOME

    def ends_conflicts(self, codes: Integers) -> bool:
        """Whether many rows are up and down at one time, and none within a group."""
        pooled = self._conflicts(self.rows.codes())
        return pooled >= max(BEYOND_CHANCE, _CONFLICTING * len(codes)) and not self._conflicts(
            codes
        )

    def _conflicts(self, codes: Integers) -> int:
        before, after = neighbours(codes)
        at_once = self.rows.starts[before] == self.rows.starts[after]
        return int(np.count_nonzero(at_once & (self.is_down[before] != self.is_down[after])))

    def takes_turns(self, column: Column, codes: Integers) -> bool:
        """Whether rows that are near each other have different values."""
        pooled, within = self._pooled, count_overlaps(self.rows.starts, self._ends, codes)
        is_crowded = pooled.rows >= MOST * len(codes)
        return vanish(column, within, pooled) or (
            is_crowded and within.rows <= LEFT * pooled.rows and not is_unlikely_machine(column)
        )

    def shows_machines(self, column: Column) -> bool:
        """Whether the rows are plainly of several machines, and one is up while another is down."""
        codes = self.rows.codes(column)
        is_tidier = self._orderliness(codes) >= max(_ORDERLY, self._pooled_order + SOME)
        if self.spoils_order(codes) or not (is_tidier or self.takes_turns(column, codes)):
            return False
        before, after = neighbours(codes)
        changes = self.is_down.astype(np.int64)
        changes[after] -= self.is_down[before]
        order = np.argsort(groups := self.rows.codes(), kind="stable")
        return any(
            ((changes[own].cumsum() > 0) & ~self.is_down[own]).any()
            for own in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
        )
