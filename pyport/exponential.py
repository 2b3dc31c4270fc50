"""Availability when up and down times are exponential."""

import math

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats


def exponential_availability(
    failure_rate: ArrayLike, repair_rate: ArrayLike, t: ArrayLike = math.inf
) -> Floats:
    """A(t) = r/(f + r) + f/(f + r) exp(-(f + r) t), for a system that is up at time 0.

    >>> round(float(exponential_availability(1 / 1042, 1 / 104.2, 200)), 4)
    0.9201
    """
    failure_rate, repair_rate, t = aligned(failure_rate=failure_rate, repair_rate=repair_rate, t=t)
    failure = checks.reals("failure_rate", failure_rate, low=0)
    repair = checks.reals("repair_rate", repair_rate, above=0)
    total = failure + repair
    decayed = np.exp(-total * checks.reals("t", t, low=0, infinite=True))
    availability: Floats = (repair + failure * decayed) / total
    return availability


def maximum_likelihood(up: ArrayLike, down: ArrayLike, t: ArrayLike = math.inf) -> Floats:
    """The MLE of A(t) from complete up and down times, which run along the last axis.

    >>> round(float(maximum_likelihood([556, 1668, 68], [187.1, 204.3, 23.9], t=100)), 4)
    0.912
    """
    up, down, t = aligned(("up", "down"), up=up, down=down, t=t)
    return exponential_availability(_rate("up", up), _rate("down", down), t)


def _rate(name: str, times: ArrayLike) -> Floats:
    durations = np.atleast_1d(checks.reals(name, times, low=0))
    total = checks.reals(f"the total of {name}", durations.sum(axis=-1), above=0)
    return np.divide(durations.shape[-1], total)
