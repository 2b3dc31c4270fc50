"""Machines with equally many periods, whose results are computed together as arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from availkit.analysis.availability.periods import LONGEST, SHORTEST, JoinedPeriods, Periods
from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.sheets.cells import split_by_code
from availkit.user_arrays import Flags
from availkit.wording import counted

#: A warning for every machine of a batch, or one for each of some, by their places in it.
Remark = str | dict[int, str]


@dataclass(frozen=True)
class Batch:
    """The up periods, or the down periods, of machines that have as many ended and censored.

    Each array has a row for each machine.
    """

    members: JoinedPeriods
    complete: Floats
    censored: Floats
    #: The exposure: all the time in this state, censored or not.
    total: Floats

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, places: slice) -> "Batch":
        return self.take(places)

    def take(self, places: list[int] | slice) -> "Batch":
        """Some of the machines."""
        members = self.members.take(places)
        return Batch(members, self.complete[places], self.censored[places], self.total[places])

    @property
    def first(self) -> Periods:
        """The machine that a refusal speaks of."""
        return self.members[0]

    @property
    def state(self) -> str:
        """Which periods these are: "up" or "down"."""
        return self.members.state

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
    ups: JoinedPeriods, downs: JoinedPeriods, most: int
) -> Iterator[tuple[list[int], Batch, Batch]]:
    """The machines in batches of at most `most`, each with their places. Bad times raise here."""
    kinds = np.zeros(len(ups), np.int64)
    for trait in (*_traits(ups), *_traits(downs)):
        kinds = np.unique(kinds * (trait.max() + 1) + trait, return_inverse=True)[1]
    alike = split_by_code(kinds, int(kinds.max()) + 1)
    parts = [own[i : i + most] for own in alike for i in range(0, len(own), most)]
    return ((places.tolist(), _batch(ups, places), _batch(downs, places)) for places in parts)


def _traits(side: JoinedPeriods) -> list[Integers]:
    """What the machines of a batch share. With the zeros, a method mostly takes all or none."""
    times = side.times
    if (wild := (times > LONGEST) | ((times < SHORTEST) & (times > 0))).any():
        index = int(wild.argmax())
        machine = int(((side.firsts <= index) & (index < side.ends)).argmax())
        raise InputError(
            f"{side[machine].place(index - side.firsts[machine])} is {times[index]:g}; a duration "
            f"must be 0, or from {SHORTEST:g} to {LONGEST:g}"
        )
    lengths, censored = side.ends - side.firsts, side.counts(side.is_censored)
    zeros = side.counts((times == 0) & ~side.is_censored)
    ends_censored = np.append(False, side.is_censored)[side.ends] & (lengths > 0)
    few_positive = np.minimum(lengths - censored - zeros, 2)
    return [lengths, censored, ends_censored.astype(np.int64), np.sign(zeros), few_positive]


def _batch(side: JoinedPeriods, places: Integers) -> Batch:
    """The periods of machines that have the same traits."""
    members = side.take(places)
    chosen = members.firsts[:, None] + np.arange(members.ends[0] - members.firsts[0])
    times, flags = side.times[chosen], side.is_censored[chosen]
    complete, censored = (times[kept].reshape(len(places), -1) for kept in (~flags, flags))
    return Batch(members, complete, censored, times.sum(axis=1))
