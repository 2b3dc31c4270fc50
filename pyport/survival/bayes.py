"""Bayes estimates of a survival function: its posterior mean under a nonparametric prior."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.survival.curve import CurveWithLimits
from availkit.pyport.survival.guess import Distribution, Guess, checked_weight
from availkit.pyport.survival.processes import PROCESSES
from availkit.pyport.survival.sample import CensoredSample
from availkit.user_arrays import DurationLike, DurationsLike

# Observations per block: few enough that a block's arrays stay in the processor's cache.
_BLOCK = 2**14


def ferguson(
    times: DurationsLike,
    *,
    prior: DurationLike | Distribution | None = None,
    prior_weight: float = 1.0,
) -> CurveWithLimits:
    """The Bayes estimate of S(t) under a Dirichlet process prior, for data without censoring.

    It is a weighted mean of a prior guess S0 and the share of the n lifetimes that exceed t: S(t) =
    (w S0(t) + number beyond t) / (w + n). Its limits are exact beta quantiles.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Lifetimes, none of them censored. Timedeltas become hours.
    prior : float, timedelta or distribution, optional
        The prior guess at the curve, S0: the mean of an exponential distribution, or a frozen
        continuous distribution of scipy.stats. By default it is exponential, and its mean is the
        total time divided by the number of failures.
    prior_weight : float, default 1
        The weight w of the guess: it counts as much as this many observed units.

    Returns
    -------
    CurveWithLimits
        Call it with times to get S(t). Its `limits` method gives the interval.

    References
    ----------
    Ferguson (1973), Ann. Statist. 1, 209.
    Kuo (1981), the routine METH1.

    Examples
    --------
    >>> round(float(ferguson([2, 3, 5], prior=10)(4)), 4)
    0.4176
    """
    return _Posterior("Ferguson", CensoredSample.of(times), "dirichlet", prior, prior_weight)


def susarla_van_ryzin(
    times: DurationsLike,
    observed: ArrayLike | None = None,
    *,
    prior: DurationLike | Distribution | None = None,
    prior_weight: float = 1.0,
    inclusive: ArrayLike = False,
) -> CurveWithLimits:
    """The Bayes estimate of S(t) under a Dirichlet process prior, for censored data.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.
    prior : float, timedelta or distribution, optional
        The prior guess at the curve, S0: the mean of an exponential distribution, or a frozen
        continuous distribution of scipy.stats. By default it is exponential, and its mean is the
        total time divided by the number of failures.
    prior_weight : float, default 1
        The weight w of the guess: it counts as much as this many observed units.
    inclusive : bool or array_like of bool, default False
        Whether a censored unit is known only to have reached its time, rather than to have
        outlasted it. This matters only where another unit failed at that same time.

    Returns
    -------
    CurveWithLimits
        Call it with times to get S(t). Its `limits` method gives the interval.

    Notes
    -----
    This extends `ferguson`. With a(t) = w S0(t), and N(t) of the n times beyond t,

        S(t) = (a(t) + N(t)) / (w + n) * product of (a(c) + N(c) + k) / (a(c) + N(c))

    over the times c up to t, at each of which k units were censored. It tends to Kaplan-Meier as w
    tends to 0. The limits are found as in `ferguson_phadia`.

    References
    ----------
    Susarla and Van Ryzin (1976), J. Amer. Statist. Assoc. 71, 897.
    Kuo (1981), the routine METH4.

    Examples
    --------
    >>> susarla_van_ryzin([2, 3, 5, 8], [1, 0, 1, 0], prior=10)([4, 20]).round(4).tolist()
    [0.7289, 0.1192]
    """
    sample = CensoredSample.of(times, observed, inclusive)
    return _Posterior("Susarla-Van Ryzin", sample, "dirichlet", prior, prior_weight)


def ferguson_phadia(
    times: DurationsLike,
    observed: ArrayLike | None = None,
    *,
    process: str = "gamma",
    prior: DurationLike | Distribution | None = None,
    prior_weight: float = 1.0,
    inclusive: ArrayLike = False,
) -> CurveWithLimits:
    """The Bayes estimate of S(t) for censored data, under a choice of priors.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.
    process : {"gamma", "homogeneous", "dirichlet"}, default "gamma"
        The random process that serves as the prior.
    prior : float, timedelta or distribution, optional
        The prior guess at the curve, S0: the mean of an exponential distribution, or a frozen
        continuous distribution of scipy.stats. By default it is exponential, and its mean is the
        total time divided by the number of failures.
    prior_weight : float, default 1
        The weight of the guess. For "gamma" and "homogeneous" it is the paper's tau: the guess
        counts as that many units that are always at risk. For "dirichlet" it is as in `ferguson`.
    inclusive : bool or array_like of bool, default False
        Whether a censored unit is known only to have reached its time, rather than to have
        outlasted it. This matters only where another unit failed at that same time.

    Returns
    -------
    CurveWithLimits
        Call it with times to get S(t). Its `limits` method gives the interval.

    Notes
    -----
    The estimate is E[exp(-Y(t)) | data], where the process Y has independent increments, and
    exp(-Y) has the prior mean S0. The limits are quantiles of the beta distribution that has the
    posterior's exact mean and variance. Where that is so skewed that they would leave out the mean,
    they are widened to include it.

    References
    ----------
    Ferguson and Phadia (1979), Ann. Statist. 7, 163.
    Kuo (1981), the routine METH6.

    Examples
    --------
    >>> curve = ferguson_phadia([2, 3, 5, 8], [1, 0, 1, 0], prior=10)
    >>> [round(float(value), 4) for value in (curve(4), *curve.limits(4))]
    [0.7201, 0.3243, 0.9721]
    """
    if process not in PROCESSES:
        raise InputError(f"process must be one of {', '.join(PROCESSES)}, not {process!r}")
    sample = CensoredSample.of(times, observed, inclusive)
    return _Posterior(f"Ferguson-Phadia, {process} process", sample, process, prior, prior_weight)


def exponential_mean(times: Floats, failures: int) -> float:
    """The default guess at the mean lifetime.

    Parameters
    ----------
    times : ndarray
        All lifetimes, censored or not.
    failures : int
        How many of them ended in a failure.

    Returns
    -------
    float
        The total time divided by the failures.
    """
    with np.errstate(over="ignore"):
        mean = float(times.sum()) / failures if failures else 0.0
    if not 0 < mean < np.inf:
        cause = f"the total time is {mean:g}" if failures else "nothing failed"
        raise InputError(f"{cause}, so the data suggest no prior mean; give one")
    return mean


class _Posterior(CurveWithLimits):
    def __init__(
        self,
        name: str,
        sample: CensoredSample,
        process: str,
        prior: DurationLike | Distribution | None,
        weight: float,
    ) -> None:
        if prior is None:
            prior = exponential_mean(sample.times, sample.failures)
        self._guess = Guess.of("prior", prior, sample)
        self._process = PROCESSES[process](checked_weight("prior_weight", weight))
        super().__init__(f"{name} (prior {self._guess}, weight {weight:g})", sample)
        self._steps = self._accumulate(survivors=0)

    def _accumulate(self, survivors: int) -> Floats:
        """The mean of S after each position, were there `survivors` more units that never end."""
        times, failed, count = self.sample.times, self.sample.failed, len(self.sample)
        steps = np.empty(count + 1)
        steps[0] = 1
        start, hazard = 0, np.zeros(1)
        while start < count:
            stop = int(times.searchsorted(times[min(start + _BLOCK, count) - 1], side="right"))
            block = slice(start, stop)
            at_risk = np.arange(count + survivors - start, count + survivors - stop, -1.0)
            hazard = np.concatenate([hazard[-1:], self._guess.hazard(times[block])])
            gaps = self._process.gap(at_risk, hazard[:-1], hazard[1:])
            jumps = self._process.jump(at_risk, hazard[1:], failed[block], times[block])
            np.multiply(gaps, jumps, out=steps[1:][block])
            start = stop
        # No factor exceeds 1, so not even rounding makes the curve rise.
        return np.cumprod(steps, out=steps)

    def _mean(self, t: Floats, steps: Floats, survivors: int) -> Floats:
        passed = self.sample.passed(t)
        start, end = np.zeros_like(t), np.zeros_like(t)
        start[passed > 0] = self._guess.hazard(self.sample.times[passed[passed > 0] - 1])
        end[t >= 0] = self._guess.hazard(t[t >= 0])
        at_risk = float(len(self.sample) + survivors) - passed
        return steps[passed] * self._process.gap(np.asarray(at_risk), start, end)

    def _survival(self, t: Floats) -> Floats:
        return self._mean(t, self._steps, survivors=0)

    @cached_property
    def _steps_given_survivor(self) -> Floats:
        return self._accumulate(survivors=1)

    def _given_survivor(self, t: Floats) -> Floats:
        """E[S^2] / E[S]: the chance that a second new unit outlasts t, given that a first did."""
        return self._mean(t, self._steps_given_survivor, survivors=1)

    def _variance(self, t: Floats) -> Floats:
        mean = self._survival(t)
        return mean * np.maximum(self._given_survivor(t) - mean, 0)

    def _limits(self, t: Floats, tail: float) -> tuple[Floats, Floats]:
        from scipy.special import betainccinv, betaincinv

        mean, second = self._survival(t), self._given_survivor(t)
        lower, upper = mean.copy(), mean.copy()
        # Elsewhere the posterior is a point, to within rounding.
        spread = (mean > 1e-150) & (second > mean * (1 + 1e-13)) & (second < 1)
        mean, second = mean[spread], second[spread]
        size = (1 - second) / (second - mean)
        shapes = size * mean, size * (1 - mean)
        lower[spread] = np.minimum(betaincinv(*shapes, tail), mean)
        upper[spread] = np.maximum(betainccinv(*shapes, tail), mean)
        # For a quantile that underflows, SciPy gives the least normal number.
        lower[spread] *= lower[spread] > np.finfo(float).tiny
        return lower, upper
