"""Steady-state availability by the three procedures of Aba (1981).

Each estimates the log odds ln E[up] - ln E[down], and takes its limits there. Durations run along
the last axis, so one call serves any number of samples, in time proportional to their size.
"""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.alignment import aligned_cycles
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.robust.averages import (
    Average,
    Averaging,
    mean,
    mean_of_deviations,
    sum_of_squares,
)

#: Which limits are wanted: both, or a one-sided lower or upper limit on availability.
Side = Literal["both", "lower", "upper"]

_Value = TypeVar("_Value")

# Where leaving a value out takes the mean below this share, subtraction would lose the rest.
_CANCELLATION = 1e-3


@dataclass(frozen=True)
class LogOdds(Average):
    """An estimate of ln(A / (1 - A)), from which A and 1 - A both follow to full precision."""

    @property
    def estimate(self) -> Floats:
        """The availability."""
        return _logistic(self.centre)

    @property
    def unavailability(self) -> Floats:
        """1 - availability."""
        return _logistic(-self.centre)

    def limits(self, level: float = 0.95, side: Side = "both") -> tuple[Floats, Floats]:
        """The confidence limits on availability, at the confidence `level`.

        `side` is "both", "lower" or "upper". The other end of a one-sided interval is 0 or 1.
        """
        lower, upper = self.log_odds_limits(level, side)
        return _logistic(lower), _logistic(upper)

    def unavailability_limits(
        self, level: float = 0.95, side: Side = "both"
    ) -> tuple[Floats, Floats]:
        """The same interval as `limits`, for 1 - availability, smaller end first."""
        lower, upper = self.log_odds_limits(level, side)
        return _logistic(-upper), _logistic(-lower)

    def log_odds_limits(self, level: float = 0.95, side: Side = "both") -> tuple[Floats, Floats]:
        """The same interval as `limits`, for the log odds."""
        if side not in ("both", "lower", "upper"):
            raise InputError(f"side must be 'both', 'lower' or 'upper', not {side!r}")
        if checks.real("level", level, above=0) >= 1:
            raise InputError(f"level must be less than 1, not {level:g}")
        tail = (1 - level) / 2 if side == "both" else 1 - level
        margin = -special.stdtrit(self.degrees_of_freedom, tail) * self.standard_error
        return (
            self.centre - (math.inf if side == "upper" else margin),
            self.centre + (math.inf if side == "lower" else margin),
        )


class Pseudovalues(NamedTuple):
    """n T(all) - (n - 1) T(all but one), for a statistic T and each value left out in turn."""

    mean: Floats
    deviations: Floats


class _unlocked_cached_property(cached_property[_Value]):
    """Python 3.11's has one lock for all instances, for which threads would queue."""

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        super().__init__(function)
        self.lock = nullcontext()


class Sample:
    """Up or down times. Passing one to several procedures saves repeating their common work."""

    def __init__(self, name: str, times: ArrayLike) -> None:
        self.name = name
        self._given = times
        self.times = np.atleast_1d(checks.reals(name, times, low=0))
        self.count = self.times.shape[-1]

    @_unlocked_cached_property
    def pseudovalues(self) -> Pseudovalues:
        """The pseudovalues of the log of the mean."""
        self._require(2)
        n = self.count
        average = self.times.sum(axis=-1, keepdims=True) / n
        checks.reals(f"the mean of {self.name}", average.squeeze(axis=-1), above=0)
        # Leaving out a time multiplies the mean by 1 + change.
        change = average - self.times
        change /= (n - 1) * average
        dominant = change < _CANCELLATION - 1
        with np.errstate(divide="ignore", invalid="ignore"):
            shifts = np.log1p(change, out=change)
        if dominant.any():
            rest = np.where(dominant, 0, self.times).sum(axis=-1, keepdims=True)
            if not rest.all():
                raise InputError(f"the jackknife needs 2 {self.name} times that are not zero")
            np.copyto(shifts, np.log(rest / (n - 1)) - np.log(average), where=dominant)
        shifts *= 1 - n
        correction = shifts.sum(axis=-1, keepdims=True) / n
        shifts -= correction
        return Pseudovalues((np.log(average) + correction).squeeze(axis=-1), shifts)

    @_unlocked_cached_property
    def lognormal_pseudovalues(self) -> Pseudovalues:
        """The pseudovalues of m + s²/2, where m and s² are the mean and variance of the logs.

        Their mean is m + s²/2. A log m + d gives the deviation d + (n d² - (n - 1) s²) / (2n - 4).
        """
        self._require(3)
        n = self.count
        centre, deviations, squares, variance = self._logs
        result = squares * (n / (2 * n - 4))
        result += deviations
        result -= (variance * ((n - 1) / (2 * n - 4)))[..., None]
        return Pseudovalues(centre + variance / 2, result)

    @_unlocked_cached_property
    def lognormal_moments(self) -> tuple[Floats, Floats]:
        """m + s²/2, and its variance."""
        self._require(4)
        centre, _, squares, variance = self._logs
        n = self.count
        excess = fourth_moment(n, sum_of_squares(squares), variance) - variance**2
        # An unbiased estimate of the variance of s² can be negative; the variance cannot.
        return centre + variance / 2, (variance + np.maximum(excess, 0) / 4) / n

    @_unlocked_cached_property
    def _logs(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The mean of the logs, their deviations, the squares of those, and their variance."""
        with np.errstate(divide="ignore"):
            logs = np.log(self.times)
        centre = logs.sum(axis=-1) / self.count
        if not np.isfinite(centre).all():
            checks.reals(self.name, self.times, above=0)
        logs -= centre[..., None]
        squares = logs * logs
        return centre, logs, squares, squares.sum(axis=-1) / (self.count - 1)

    def _require(self, count: int) -> None:
        if self.count < count:
            raise InputError(
                f"this procedure needs at least {count} {self.name} times, not {self.count}"
            )


def jackknife(
    up: ArrayLike | Sample, down: ArrayLike | Sample, average: Averaging = mean
) -> LogOdds:
    """Estimate steady-state availability by the jackknife, which assumes no distribution.

    The jackknife recomputes ln mean(up) - ln mean(down) with each observation left out in turn, and
    takes the standard error from the spread of the results. Samples of equal length are taken as
    cycles, and are left out a pair at a time. Otherwise each sample is jackknifed by itself, with
    Welch's degrees of freedom.

    Parameters
    ----------
    up, down : array_like or Sample
        Complete up times and down times. They run along the last axis, so that one call can take
        many samples.
    average : callable, optional
        How to summarise the pseudovalues (the leave-one-out estimates). The default is their mean.
        `availkit.pyport.robust.averages` has two alternatives that resist outliers.

    Returns
    -------
    LogOdds
        Its `estimate` is the availability, and `limits(level)` gives the confidence interval.

    References
    ----------
    Aba (1981), the procedure JK, which is due to Gaver and Chu.

    Examples
    --------
    >>> result = jackknife([70, 95, 12, 140, 61], [2.5, 6.1, 1.2, 4.4, 3.0])
    >>> [round(float(value), 4) for value in (result.estimate, *result.limits(0.95))]
    [0.9568, 0.9256, 0.9753]
    """
    ups, downs = _samples(up, down)
    return _difference(ups.pseudovalues, downs.pseudovalues, average)


def lognormal_jackknife(
    up: ArrayLike | Sample, down: ArrayLike | Sample, average: Averaging = mean
) -> LogOdds:
    """Estimate steady-state availability by a jackknife that assumes log-normal down times.

    This is `jackknife` applied to ln mean(up) - (m + s²/2), where m and s² are the mean and
    variance of the logarithms of the down times. It is efficient when down times are log-normal,
    and biased low when many are near zero. It needs 2 up times and 3 positive down times.

    Parameters
    ----------
    up, down : array_like or Sample
        Complete up times and down times. They run along the last axis, so that one call can take
        many samples.
    average : callable, optional
        How to summarise the pseudovalues (the leave-one-out estimates). The default is their mean.
        `availkit.pyport.robust.averages` has two alternatives that resist outliers.

    Returns
    -------
    LogOdds
        Its `estimate` is the availability, and `limits(level)` gives the confidence interval.

    References
    ----------
    Aba (1981), the procedure LNLJ, eqs. (1.2.8) to (1.2.23).

    Examples
    --------
    >>> round(float(lognormal_jackknife([70, 95, 12, 140], [2.5, 6.1, 1.2, 4.4]).estimate), 4)
    0.956
    """
    ups, downs = _samples(up, down)
    return _difference(ups.pseudovalues, downs.lognormal_pseudovalues, average)


def moment_procedure(up: ArrayLike | Sample, down: ArrayLike | Sample) -> LogOdds:
    """Estimate steady-state availability, assuming log-normal up and down times.

    The logarithm of each mean is estimated by m + s²/2, where m and s² are the mean and variance of
    the logarithms of the times. Each sample adds (s² + (M4 - s⁴) / 4) / n to the variance, where M4
    is the fourth central moment. The limits are normal. It needs 4 positive times of each kind.

    Parameters
    ----------
    up, down : array_like or Sample
        Complete up times and down times. They run along the last axis, so that one call can take
        many samples.

    Returns
    -------
    LogOdds
        Its `estimate` is the availability, and `limits(level)` gives the confidence interval.

    References
    ----------
    Aba (1981), the procedure MP, eqs. (1.3.14) and (1.3.16).

    Examples
    --------
    >>> round(float(moment_procedure([70, 95, 12, 140], [2.5, 6.1, 1.2, 4.4]).estimate), 4)
    0.9643
    """
    ups, downs = _samples(up, down)
    up_centre, up_variance = ups.lognormal_moments
    down_centre, down_variance = downs.lognormal_moments
    return LogOdds(up_centre - down_centre, np.sqrt(up_variance + down_variance), math.inf)


def fourth_moment(count: int, fourth_powers: Floats, variance: Floats) -> Floats:
    """The unbiased estimate of the fourth central moment.

    Parameters
    ----------
    count : int
        The size of the sample, at least 4.
    fourth_powers : ndarray
        The sum of the fourth powers of the deviations from the mean.
    variance : ndarray
        The unbiased variance.

    Returns
    -------
    ndarray
        The estimate for each sample.
    """
    n = float(count)
    scaled = fourth_powers * ((n * n - 2 * n + 3) / (n - 1))
    return (scaled - variance**2 * (3 * (n - 1) * (2 * n - 3) / n)) / ((n - 2) * (n - 3))


def grouped(times: ArrayLike, size: int = 2) -> Floats:
    """Replace each run of successive times by its mean.

    Giving the result to a jackknife makes Aba's grouped variant of it.

    Parameters
    ----------
    times : array_like
        Durations, along the last axis. Their number must be a multiple of `size`.
    size : int, default 2
        How many times make a group.

    Returns
    -------
    ndarray
        The mean of each group.

    References
    ----------
    Aba (1981).

    Examples
    --------
    >>> grouped([1, 3, 5, 9]).tolist()
    [2.0, 7.0]
    """
    array = np.atleast_1d(checks.reals("times", times, low=0))
    if array.shape[-1] % checks.integer("size", size, low=1):
        raise InputError(f"{array.shape[-1]} times do not divide into groups of {size}")
    means: Floats = array.reshape(*array.shape[:-1], array.shape[-1] // size, size).mean(axis=-1)
    return means


def full_groups(times: Floats, size: int) -> Floats:
    """As `grouped`, but the last times are left out if they do not fill a group.

    Parameters
    ----------
    times : ndarray
        Durations, along the last axis.
    size : int
        How many times make a group.

    Returns
    -------
    ndarray
        The mean of each full group.
    """
    return grouped(times[..., : times.shape[-1] // size * size], size)


def _samples(up: ArrayLike | Sample, down: ArrayLike | Sample) -> tuple[Sample, Sample]:
    ups = up if isinstance(up, Sample) else Sample("up", up)
    downs = down if isinstance(down, Sample) else Sample("down", down)
    _, paired = aligned_cycles(ups._given, downs._given)
    if paired is not downs._given:
        downs = Sample(downs.name, paired)
    if ups.times.shape[:-1] != downs.times.shape[:-1]:
        shapes = f"{ups.times.shape} and {downs.times.shape}"
        raise InputError(f"up and down must hold the same number of samples, not shapes {shapes}")
    return ups, downs


def _difference(up: Pseudovalues, down: Pseudovalues, average: Averaging) -> LogOdds:
    summarise = mean_of_deviations if average is mean else average
    centre = up.mean - down.mean
    if up.deviations.shape == down.deviations.shape:
        paired = summarise(up.deviations - down.deviations)
        return LogOdds(centre + paired.centre, paired.standard_error, paired.degrees_of_freedom)
    first, second = summarise(up.deviations), summarise(down.deviations)
    error = np.hypot(first.standard_error, second.standard_error)
    share = (first.standard_error / np.where(error > 0, error, 1)) ** 2
    freedom = 1 / (
        share**2 / first.degrees_of_freedom + (1 - share) ** 2 / second.degrees_of_freedom
    )
    return LogOdds(centre + first.centre - second.centre, error, freedom)


def _logistic(log_odds: Floats) -> Floats:
    # As accurate as special.expit, and several times quicker.
    with np.errstate(over="ignore"):
        probability: Floats = 1 / (1 + np.exp(-log_odds))
    return probability
