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
    """A(t) for exponential up and down times with known rates.

    A(t) = r/(f + r) + f/(f + r) exp(-(f + r) t), for a system that is up at time 0.

    Parameters
    ----------
    failure_rate, repair_rate : float or array_like
        The rates f = 1 / MTBF and r = 1 / MTTR.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    ndarray
        The probability of being up at time t. The arguments broadcast.

    References
    ----------
    McCahon (1980) and Kuo (1981).

    Examples
    --------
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
    """The maximum likelihood estimate of A(t), for exponential up and down times.

    Parameters
    ----------
    up, down : array_like
        Complete (uncensored) up times and down times. They run along the last axis, so that one
        call can take many samples. Their numbers may differ.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    ndarray
        `exponential_availability`, with each rate estimated as 1 / (the sample's mean).

    References
    ----------
    McCahon (1980), Appendix F.
    Kuo (1981), Appendix 1.

    Examples
    --------
    >>> round(float(maximum_likelihood([556, 1668, 68], [187.1, 204.3, 23.9], t=100)), 4)
    0.912
    """
    up, down, t = aligned(("up", "down"), up=up, down=down, t=t)
    return exponential_availability(_rate("up", up), _rate("down", down), t)


def _rate(name: str, times: ArrayLike) -> Floats:
    durations = np.atleast_1d(checks.reals(name, times, low=0))
    total = checks.reals(f"the total of {name}", durations.sum(axis=-1), above=0)
    return np.divide(durations.shape[-1], total)
