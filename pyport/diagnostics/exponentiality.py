"""A test of whether durations are exponential."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats

_NULL_SAMPLES = 9_999
# Longer samples are referred to this length, through the limiting law of the distance.
_LONGEST_NULL_SAMPLE = 100


class Exponentiality(NamedTuple):
    """The result of the Kolmogorov-Smirnov test."""

    #: The greatest gap between the sample's distribution function and the fitted one.
    statistic: float
    #: The chance of a gap as large, if the times were exponential.
    p_value: float


def exponentiality(times: ArrayLike) -> Exponentiality:
    """Test whether durations are exponential, by the Kolmogorov-Smirnov distance.

    Parameters
    ----------
    times : array_like
        At least two complete durations.

    Returns
    -------
    Exponentiality
        The `statistic` and its `p_value`. A small p-value is evidence against the exponential.

    Notes
    -----
    The sample is compared with the exponential distribution that has its own mean. Fitting the mean
    shrinks the distance, so the usual tables would reject too seldom. The distance's distribution
    depends only on the sample size, and is simulated from a fixed seed. So the p-value is the same
    on every call, has a standard error of at most 0.005, and is never below 0.0001.

    References
    ----------
    Vásquez, Salinas-Torres and Romeo (2019), Section 4.

    Examples
    --------
    >>> exponentiality([725.67, 280.04, 850.58, 845.76, 195.1]).p_value > 0.05
    True
    >>> exponentiality([18.34, 16.84, 13.69, 17.83, 16.76]).p_value < 0.01
    True
    """
    durations = checks.vector("times", times, shortest=2, low=0)
    longest = checks.real("the longest time", durations.max(), above=0)
    distance, p_value = exponentiality_of_rows(np.sort(durations) / longest)
    return Exponentiality(float(distance), float(p_value))


def exponentiality_of_rows(ordered: Floats) -> tuple[Floats, Floats]:
    """`exponentiality` for many samples at once, without checking them.

    Parameters
    ----------
    ordered : ndarray
        A sample in each row, in ascending order and not all 0.

    Returns
    -------
    distance, p_value : ndarray
        One of each for every row.
    """
    count = ordered.shape[-1]
    distance, null = _distance(ordered), _null_distribution(min(count, _LONGEST_NULL_SAMPLE))
    smaller = np.searchsorted(null, _standardised(distance, count))
    return distance, (len(null) - smaller + 1) / (len(null) + 1)


def _distance(ordered: Floats) -> Floats:
    count = ordered.shape[-1]
    # The fitted probabilities less the middles of the steps, negated, in one array.
    gaps = ordered / -ordered.mean(axis=-1, keepdims=True)
    np.expm1(gaps, out=gaps)
    gaps += (np.arange(count) + 0.5) / count
    distance: Floats = np.abs(gaps, out=gaps).max(axis=-1) + 0.5 / count
    return distance


def _standardised(distance: Floats, count: int) -> Floats:
    """The second term removes the error of order 1 / sqrt(n) in the limiting law."""
    return math.sqrt(count) * distance + 1 / (6 * math.sqrt(count))


@lru_cache(maxsize=_LONGEST_NULL_SAMPLE)
def _null_distribution(count: int) -> Floats:
    samples = _draws(2 ** (count - 1).bit_length())[: _NULL_SAMPLES * count].reshape(-1, count)
    return np.sort(_standardised(_distance(np.sort(samples)), count))


@lru_cache(maxsize=2)
def _draws(count: int) -> Floats:
    """One stream serves samples of every size up to `count`."""
    return np.random.default_rng(0).exponential(size=_NULL_SAMPLES * count)
