"""The periods that the methods work on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from availkit.checks import Floats, Integers
from availkit.user_arrays import Flags

# Far beyond any real duration, and near enough to 1 that no square or ratio overflows.
SHORTEST, LONGEST = 1e-50, 1e50


@dataclass(frozen=True)
class Periods:
    """The up periods, or the down periods."""

    #: "up" or "down".
    state: str
    times: Floats
    is_censored: Flags
    #: Each period's row, if they come from a file.
    rows: Integers | None = None

    @cached_property
    def complete(self) -> Floats:
        """The periods that ended."""
        return self.times[~self.is_censored] if len(self.censored) else self.times

    @cached_property
    def censored(self) -> Floats:
        """The periods that were still running when observation stopped."""
        return self.times[self.is_censored]

    @cached_property
    def total(self) -> float:
        """The exposure: all the time in this state, censored or not."""
        return float(self.times.sum())

    @property
    def count(self) -> int:
        """How many periods ended."""
        return len(self.complete)

    @property
    def event(self) -> str:
        """What ends a period."""
        return "failure" if self.state == "up" else "repair"

    @property
    def mean_name(self) -> str:
        """The usual name of the mean."""
        return "mtbf" if self.state == "up" else "mttr"

    def place(self, index: int) -> str:
        """Where the user finds one period."""
        if self.rows is None:
            return f"{self.state}[{index}]"
        return f"the {self.state} time in row {self.rows[index]}"


@dataclass(frozen=True)
class JoinedPeriods:
    """The up periods, or the down periods, of many machines, as stretches of shared arrays."""

    state: str
    times: Floats
    is_censored: Flags
    rows: Integers | None
    #: Where each machine's stretch begins, and where it ends.
    firsts: Integers
    ends: Integers

    @classmethod
    def of(cls, members: Sequence[Periods]) -> "JoinedPeriods":
        """The machines' periods, end to end."""
        edges = np.cumsum([0, *(len(one.times) for one in members)])
        rows = [one.rows for one in members if one.rows is not None]
        return cls(
            members[0].state,
            _joined([one.times for one in members]),
            _joined([one.is_censored for one in members]),
            _joined(rows) if rows else None,
            edges[:-1],
            edges[1:],
        )

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, machine: int) -> Periods:
        own = slice(self.firsts[machine], self.ends[machine])
        rows = None if self.rows is None else self.rows[own]
        return Periods(self.state, self.times[own], self.is_censored[own], rows)

    def __iter__(self) -> Iterator[Periods]:
        return map(self.__getitem__, range(len(self)))

    def take(self, places: Integers | list[int] | slice) -> "JoinedPeriods":
        """Some of the machines."""
        shared = self.state, self.times, self.is_censored, self.rows
        return JoinedPeriods(*shared, self.firsts[places], self.ends[places])

    def counts(self, flags: Flags) -> Integers:
        """How many of each machine's periods have a flag."""
        places = np.flatnonzero(flags)
        return places.searchsorted(self.ends) - places.searchsorted(self.firsts)


@dataclass(frozen=True)
class Summary:
    """The counts and totals of the data."""

    #: The number of up periods that ended, and of down periods that ended.
    failures: int
    repairs: int
    #: The total time up and the total time down, censored periods included.
    total_up: float
    total_down: float
    #: The unit of every duration in the result, or None if it is not known.
    unit: str | None
    #: The number of up periods and of down periods that had not ended.
    censored_up: int
    censored_down: int
    #: False if the history shows a change over time; None if it is too short to tell.
    stable: bool | None = None

    @property
    def observed(self) -> float | None:
        """The share of the time that was up; None if there is no time."""
        total = self.total_up + self.total_down
        return self.total_up / total if total else None


def _joined(arrays: list[NDArray[Any]]) -> NDArray[Any]:
    """One machine's million periods need no copy."""
    return np.concatenate(arrays) if arrays[1:] else arrays[0]
