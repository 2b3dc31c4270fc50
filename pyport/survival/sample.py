"""Lifetimes in order: the one sort that every estimator starts from."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.common.ties import near_ties, with_ties_restored
from availkit.user_arrays import DurationsLike, Flags, as_durations, as_flags, has_unit


@dataclass(frozen=True, eq=False)
class CensoredSample:
    """Ascending times, in which a failure precedes any censoring that it ties with.

    So position i has n - i units at risk, and a product over tied units telescopes to the usual
    factor of their group: no estimator needs to count distinct times. Times that differ by rounding
    alone are made equal.
    """

    times: Floats
    failed: Flags
    #: Whether the times came as timedeltas.
    in_hours: bool
    #: Ascending, the ages above 0 at which units came under observation; None without any.
    entries: Floats | None = None

    @classmethod
    def of(
        cls,
        times: DurationsLike,
        observed: ArrayLike | None = None,
        inclusive: ArrayLike = False,
        entry: DurationsLike | None = None,
    ) -> Self:
        """Check and sort a user's data. Without `observed`, every time is a failure."""
        times, observed, inclusive, entry = aligned(
            times=times, observed=observed, inclusive=inclusive, entry=entry
        )
        values, failed = checked_lifetimes(times, observed)
        censored = ~failed
        early = as_flags("inclusive", inclusive)
        if np.ndim(inclusive):
            checks.same_length(times=values, inclusive=early)
        entries = None
        if entry is not None:
            values, entries = _with_entries(values, failed, entry, has_unit(times))
        if is_inclusive := bool(early.any()):
            values = with_ties_restored(values)
            # To last at least x is to outlast the float before x. At 0 it says nothing.
            np.nextafter(values, -np.inf, out=values, where=early & censored)
            entries = None if entries is None else np.minimum(entries, values)
            values, censored = values[values >= 0], censored[values >= 0]

        values, failed = _sorted(values, censored)
        if not is_inclusive and entries is None:
            positions, tied = near_ties(values)
            if len(positions):
                values[positions], failed[positions] = _sorted(tied, ~failed[positions])
        values.flags.writeable = failed.flags.writeable = False
        late = np.sort(entries[entries > 0]) if entries is not None and entries.any() else None
        return cls(values, failed, has_unit(times), late)

    def __len__(self) -> int:
        return len(self.times)

    @property
    def failures(self) -> int:
        """How many of the times are failures."""
        return int(np.count_nonzero(self.failed))

    def at_risk(self) -> Floats:
        """The units at each position or after it, less those that have yet to enter."""
        remaining = np.arange(len(self), 0, -1, dtype=np.float64)
        return remaining if self.entries is None else remaining - self._waiting(self.times)

    def at_risk_at(self, t: Floats) -> NDArray[np.intp]:
        """How many units entered before `t`, and lasted until `t` or longer."""
        return len(self) - self.times.searchsorted(t) - self._waiting(t)

    def passed(self, t: Floats) -> NDArray[np.intp]:
        """How many times are at most `t`."""
        return self.times.searchsorted(t, side="right")

    def beyond(self, t: Floats) -> Floats:
        """The share of the times that exceed `t`."""
        return (len(self) - self.passed(t)) / np.float64(len(self))

    def _waiting(self, t: Floats) -> NDArray[np.intp] | int:
        return 0 if self.entries is None else len(self.entries) - self.entries.searchsorted(t)


def checked_lifetimes(times: DurationsLike, observed: ArrayLike | None) -> tuple[Floats, Flags]:
    """Check lifetimes and their flags.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.

    Returns
    -------
    times, failed : ndarray
        New arrays of the times and of which are failures, in the order given.
    """
    times, observed = aligned(times=times, observed=observed)
    values = as_durations("times", times)
    failed = np.ones(len(values), np.bool_) if observed is None else as_flags("observed", observed)
    checks.same_length(times=values, observed=failed)
    return values, failed


def impossible_entries(times: Floats, failed: Flags, entries: Floats) -> Flags:
    """Find the units that left before they entered, or failed without ever being at risk.

    Parameters
    ----------
    times : ndarray
        Each unit's age when it failed or was last seen.
    failed : ndarray of bool
        Whether it failed.
    entries : ndarray
        Its age when it came under observation.

    Returns
    -------
    ndarray of bool
        True for each such unit.
    """
    return np.where(failed & (entries > 0), entries >= times, entries > times)


def _with_entries(
    times: Floats, failed: Flags, entry: DurationsLike, in_hours: bool
) -> tuple[Floats, Floats]:
    """The times and the checked entries, with any ties between them restored."""
    entries = as_durations("entry", entry)
    checks.same_length(times=times, entry=entries)
    if has_unit(entry) != in_hours and entries.any():
        raise InputError("give times and entry both as numbers or both as timedeltas")
    times, entries = np.split(with_ties_restored(np.concatenate([times, entries])), 2)
    if (wrong := impossible_entries(times, failed, entries)).any():
        i = int(wrong.argmax())
        raise InputError(
            f"entry[{i}] is {entries[i]:g}, which is not before times[{i}], {times[i]:g}; "
            "both are ages, counted from when the unit was new"
        )
    return times, entries


def _sorted(times: Floats, censored: Flags) -> tuple[Floats, Flags]:
    """The times, sorted in place, and which of them are failures."""
    # Floats that are not negative sort as their bits do. With the flag in place of the sign
    # bit, a plain sort does the work of an argsort, which takes several times as long.
    keys = times.view(np.uint64)
    keys <<= np.uint64(1)
    keys |= censored
    keys.sort()
    failed = (keys.astype(np.uint8) & 1) == 0
    keys >>= np.uint64(1)
    return times, failed


#: The name under which it was released.
Sample = CensoredSample
