"""Lifetimes in order: the one sort that every estimator starts from."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.user_arrays import DurationsLike, Flags, as_durations, as_flags, has_unit


@dataclass(frozen=True, eq=False)
class CensoredSample:
    """Ascending times, in which a failure precedes any censoring that it ties with.

    So position i has n - i units at risk, and a product over tied units telescopes to the usual
    factor of their group: no estimator needs to count distinct times.
    """

    times: Floats
    failed: Flags
    #: Whether the times came as timedeltas.
    in_hours: bool

    @classmethod
    def of(
        cls, times: DurationsLike, observed: ArrayLike | None = None, inclusive: ArrayLike = False
    ) -> Self:
        """Check and sort a user's data. Without `observed`, every time is a failure."""
        times, observed, inclusive = aligned(times=times, observed=observed, inclusive=inclusive)
        values, failed = checked_lifetimes(times, observed)
        censored = ~failed
        early = as_flags("inclusive", inclusive)
        if np.ndim(inclusive):
            checks.same_length(times=values, inclusive=early)
        if early.any():
            # To last at least x is to outlast the float before x. At 0 it says nothing.
            np.nextafter(values, -np.inf, out=values, where=early & censored)
            values, censored = values[values >= 0], censored[values >= 0]

        # Floats that are not negative sort as their bits do. With the flag in place of the sign
        # bit, a plain sort does the work of an argsort, which takes several times as long.
        keys = values.view(np.uint64)
        keys <<= np.uint64(1)
        keys |= censored
        keys.sort()
        failed = (keys.astype(np.uint8) & 1) == 0
        keys >>= np.uint64(1)
        values.flags.writeable = failed.flags.writeable = False
        return cls(values, failed, has_unit(times))

    def __len__(self) -> int:
        return len(self.times)

    @property
    def failures(self) -> int:
        """How many of the times are failures."""
        return int(np.count_nonzero(self.failed))

    def at_risk(self) -> Floats:
        """The units at each position or after it."""
        return np.arange(len(self), 0, -1, dtype=np.float64)

    def passed(self, t: Floats) -> NDArray[np.intp]:
        """How many times are at most `t`."""
        return self.times.searchsorted(t, side="right")

    def beyond(self, t: Floats) -> Floats:
        """The share of the times that exceed `t`."""
        return (len(self) - self.passed(t)) / np.float64(len(self))


def checked_lifetimes(times: DurationsLike, observed: ArrayLike | None) -> tuple[Floats, Flags]:
    """New arrays of the times and of which are failures, in the order given."""
    times, observed = aligned(times=times, observed=observed)
    values = as_durations("times", times)
    failed = np.ones(len(values), np.bool_) if observed is None else as_flags("observed", observed)
    checks.same_length(times=values, observed=failed)
    return values, failed


#: The name under which it was released.
Sample = CensoredSample
