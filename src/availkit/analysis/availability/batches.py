"""Machines with equally many periods, whose results are computed together as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availkit.analysis.availability.periods import LONGEST, SHORTEST, Periods
from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.user_arrays import Flags
from availkit.wording import counted

#: A warning for every machine of a batch, or one for each of some, by their places in it.
Remark = str | dict[int, str]


@dataclass(frozen=True)
class Batch:
    """The up periods, or the down periods, of machines that have as many ended and censored.

    Each array has a row for each machine.
    """

    members: Sequence[Periods]
    complete: Floats
    censored: Floats
    #: The exposure: all the time in this state, censored or not.
    total: Floats

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, places: slice) -> "Batch":
        return Batch(
            self.members[places], self.complete[places], self.censored[places], self.total[places]
        )

    def take(self, places: list[int]) -> "Batch":
        """Some of the machines."""
        members = [self.members[place] for place in places]
        return Batch(members, self.complete[places], self.censored[places], self.total[places])

    @property
    def first(self) -> Periods:
        """The machine that a refusal speaks of."""
        return self.members[0]

    @property
    def state(self) -> str:
        """Which periods these are: "up" or "down"."""
        return self.first.state

    @property
    def count(self) -> int:
        """How many periods of each machine ended."""
        return int(self.complete.shape[1])

    @property
    def ends_censored(self) -> bool:
        """Whether the last period of each machine is censored."""
        return bool(self.censored.size and self.first.is_censored[-1])

    @cached_property
    def censored_share(self) -> Floats:
        """The share of each machine's time that is in censored periods."""
        share: Floats = self.censored.sum(axis=1) / np.maximum(self.total, SHORTEST)
        return share

    @cached_property
    def left_out(self) -> Remark:
        """The warning, where it is due, of a method that takes complete periods alone."""
        periods, mean = counted(self.censored.shape[1], "period"), self.first.mean_name.upper()
        return {
            place: f"Censored periods cannot be used, so {periods} with {100 * share:.3g}% of the "
            f"{self.state} time had to be left out. That tends to understate the {mean}."
            for place, share in enumerate(self.censored_share.tolist())
            if share
        }


def where(is_due: Flags, warning: str) -> Remark:
    """One warning for some machines."""
    return dict.fromkeys(np.flatnonzero(is_due).tolist(), warning)


def by_machine(remarks: Sequence[Remark], machines: int) -> list[list[str]]:
    """Each machine's warnings."""
    warnings: list[list[str]] = [[] for _ in range(machines)]
    for remark in remarks:
        due = dict.fromkeys(range(machines), remark) if isinstance(remark, str) else remark
        for place, warning in due.items():
            warnings[place].append(warning)
    return warnings


def batches(
    ups: Sequence[Periods], downs: Sequence[Periods], most: int
) -> Iterator[tuple[list[int], Batch, Batch]]:
    """The machines in batches of at most `most`, each with their places. Bad times raise here."""
    sides = _Joined(ups), _Joined(downs)
    alike: dict[tuple[int, ...], list[int]] = {}
    for place, kind in enumerate(zip(*sides[0].traits(), *sides[1].traits(), strict=True)):
        alike.setdefault(kind, []).append(place)
    parts = [own[i : i + most] for own in alike.values() for i in range(0, len(own), most)]
    return ((places, sides[0].batch(places), sides[1].batch(places)) for places in parts)


class _Joined:
    """One side's periods of all machines, end to end."""

    def __init__(self, members: Sequence[Periods]) -> None:
        self._members = members
        self._times = np.concatenate([one.times for one in members])
        self._is_censored = np.concatenate([one.is_censored for one in members])
        self._edges = np.cumsum([0, *(len(one.times) for one in members)])
        if (wild := (self._times > LONGEST) | ((self._times < SHORTEST) & (self._times > 0))).any():
            index = int(wild.argmax())
            machine = int(self._edges.searchsorted(index, side="right")) - 1
            raise InputError(
                f"{members[machine].place(index - self._edges[machine])} is "
                f"{self._times[index]:g}; a duration must be 0, or from {SHORTEST:g} to {LONGEST:g}"
            )

    def traits(self) -> list[list[int]]:
        """What the machines of a batch share. With the zeros, a method mostly takes all or none."""
        lengths, censored = np.diff(self._edges), self._counts(self._is_censored)
        zeros = self._counts((self._times == 0) & ~self._is_censored)
        ends_censored = np.append(False, self._is_censored)[self._edges[1:]] & (lengths > 0)
        few_positive = np.minimum(lengths - censored - zeros, 2)
        return [t.tolist() for t in (lengths, censored, ends_censored, zeros > 0, few_positive)]

    def batch(self, places: list[int]) -> Batch:
        """The periods of machines that have the same traits."""
        members = [self._members[place] for place in places]
        chosen = self._edges[places, None] + np.arange(len(members[0].times))
        times, flags = self._times[chosen], self._is_censored[chosen]
        complete, censored = (times[kept].reshape(len(places), -1) for kept in (~flags, flags))
        return Batch(members, complete, censored, times.sum(axis=1))

    def _counts(self, flags: Flags) -> Integers:
        return np.diff(np.flatnonzero(flags).searchsorted(self._edges))
