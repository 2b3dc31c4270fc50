"""From one machine's rows of times and states to its outages. A state holds until the next row."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availkit.checks import Integers
from availkit.files.readers.timelines import OPEN
from availkit.files.sheets.cells import Flags

#: A gap is long at this many times the median one: between regular probes, and between others.
_LONG_REGULAR_GAP, _LONG_IRREGULAR_GAP = 5, 20
#: Probes are regular if most gaps are within this share of the median.
_JITTER = 0.25


@dataclass(frozen=True)
class StateRows:
    """One machine's rows, in order of time."""

    times: Integers
    is_down: Flags
    rows: Integers
    #: Whether each row begins or ends a fault, by its own words.
    are_events: bool
    #: Whether the file shows the order of rows that have the same time.
    has_order: bool

    @classmethod
    def in_order(
        cls, times: Integers, is_down: Flags, rows: Integers, *, are_events: bool
    ) -> "StateRows":
        """The readings of rows in any order."""
        steps = np.diff(times)
        rises, falls = bool((steps >= 0).all()), bool((steps <= 0).all())
        order: slice | Integers = slice(None, None, 1 if rises else -1)
        if not (rises or falls):
            order = np.argsort(times, kind="stable")
        # Exports sort events of one time by name, which would put "end" before "start".
        has_order = (rises or falls) and not are_events
        return cls(times[order], is_down[order], rows[order], are_events, has_order)

    def outages(self) -> tuple[Integers, Integers, Integers]:
        """The start, the end and the first row of each outage."""
        firsts, has_down, has_up = self._moments
        if self.has_order:
            stays_down = self.is_down[np.append(firsts[1:], len(self.times)) - 1]
        else:
            # Both states at one time are a change and a change back.
            settled = np.where(has_down & has_up, -1, np.arange(len(firsts)))
            latest = np.maximum.accumulate(settled)
            stays_down = has_down[latest] & (latest >= 0)
        was_down = np.append(False, stays_down[:-1])
        begins, ends = firsts[has_down & ~was_down], firsts[~stays_down & (was_down | has_down)]
        end_times = np.append(self.times[ends], [OPEN] * (len(begins) - len(ends)))
        downs = np.flatnonzero(self.is_down)
        rows = self.rows[downs[np.searchsorted(downs, begins)]]
        return self.times[begins], end_times.astype(np.int64), rows

    def conflicting_rows(self) -> Integers:
        """The rows of the times that have both states."""
        firsts, has_down, has_up = self._moments
        counts = np.diff(firsts, append=len(self.times))
        return np.sort(self.rows[np.repeat(has_down & has_up, counts)])

    def overlapping_rows(self) -> Integers:
        """The rows where a fault begins before the one before it has ended.

        Probes repeat their state, so for them only as many ends as beginnings count as a sign.
        """
        is_repeat = np.append(False, self.is_down[1:] & self.is_down[:-1])
        is_repeat[1:] &= self.are_events | (np.diff(self.times) > 0)
        depth = np.cumsum(np.where(self.is_down, 1, -1)[int(not self.is_down[0]) :])
        is_nested = len(depth) > 0 and depth.min() == depth[-1] == 0
        if self.are_events or (is_nested and not self._is_regular):
            return np.sort(self.rows[is_repeat])
        return self.rows[:0]

    def surplus_ends(self) -> int:
        """How many ends of faults have no beginning, but for one of a fault under way at first."""
        later = self.is_down[int(not self.is_down[0]) :]
        return max(len(later) - 2 * int(later.sum()), 0) if self.are_events else 0

    @cached_property
    def are_probes(self) -> bool:
        """Whether the rows are repeated readings, and not one for each change."""
        if self.are_events or not len(self._gaps):
            return False
        repeats = float(np.mean(self.is_down[1:] == self.is_down[:-1]))
        return repeats > 0.5 or (repeats >= 0.25 and self._is_regular)

    @cached_property
    def usual_gap(self) -> int:
        """The median time between probes."""
        return int(np.quantile(self._gaps, 0.5, method="lower"))

    def long_gaps(self, opens: int, closes: int) -> tuple[Integers, Integers]:
        """The length within a window of each long gap after a probe, and that probe's row."""
        if not self.are_probes:
            return self.times[:0], self.rows[:0]
        within: Integers = np.clip(self.times, opens, closes)
        lengths = np.append(within[1:], closes) - within
        ratio = _LONG_REGULAR_GAP if self._is_regular else _LONG_IRREGULAR_GAP
        is_long = lengths / ratio > self.usual_gap
        return lengths[is_long], self.rows[is_long]

    @cached_property
    def _gaps(self) -> Integers:
        steps = np.diff(self.times)
        return steps[steps > 0]

    @cached_property
    def _is_regular(self) -> bool:
        if not len(self._gaps):
            return False
        return bool(np.mean(np.abs(self._gaps - self.usual_gap) <= _JITTER * self.usual_gap) > 0.5)

    @cached_property
    def _moments(self) -> tuple[Integers, Flags, Flags]:
        """For each distinct time: its first place, and whether a row there says down, and up."""
        firsts = np.flatnonzero(np.append(True, np.diff(self.times) > 0))
        has_down, has_up = (
            np.logical_or.reduceat(s, firsts) for s in (self.is_down, ~self.is_down)
        )
        return firsts, has_down, has_up
