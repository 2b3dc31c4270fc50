"""McCahon's intervals for A(t), which substitute limits on each rate, beside exact ones.

The thesis's limits are returned as they come, even above 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.checks import Floats
from availkit.pyport.bayes.conjugate import Posterior, Prior, update
from availkit.pyport.bayes.transient_posterior import unavailability_quantile
from availkit.pyport.common.limits import Limits
from availkit.pyport.renewal.cycle_model import (
    Erlang,
    UncertainErlang,
    checked_uncertain,
    erlang_survival,
    plug_in,
)
from availkit.pyport.renewal.inversion import checked_times


class Intervals(NamedTuple):
    """Two intervals for the same availability."""

    #: The limits by the formula of McCahon's thesis.
    thesis: Limits
    #: Equal-tailed limits, at the level that was asked for.
    exact: Limits


def confidence_intervals(
    up: ArrayLike, down: ArrayLike, t: ArrayLike = math.inf, level: float = 0.95
) -> Intervals:
    """Confidence limits on A(t) for exponential times: those of McCahon's thesis, and exact ones.

    Parameters
    ----------
    up, down : array_like
        Complete up times and down times.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.
    level : float, default 0.95
        Confidence level of the interval.

    Returns
    -------
    Intervals
        The two intervals, `thesis` and `exact`. The thesis's limits can exceed 1.

    Notes
    -----
    The thesis treats each mean as a single observation, so its interval does not narrow with more
    data. The exact one rests on the fact that 2 * rate * total time is chi-square with 2 n degrees
    of freedom. In the steady state it is the F interval, whose coverage is exactly `level`. At a
    finite time it is a generalized interval, whose coverage is close to `level`.

    References
    ----------
    McCahon (1980), Chapter 3, eq. 40, without its stray factor of 2.

    Examples
    --------
    >>> thesis, exact = confidence_intervals([556, 1668, 68], [187.1, 204.3, 23.9])
    >>> np.round(thesis, 3).tolist(), np.round(exact, 3).tolist()
    ([0.006, 123.352], [0.487, 0.97])
    """
    ups, downs = checks.vector("up", up, low=0), checks.vector("down", down, low=0)
    pivots = update(len(ups), ups.sum(), len(downs), downs.sum())
    single = update(1, ups.mean(), 1, downs.mean())
    return Intervals(_substituted(single, t, level), _equal_tailed(pivots, t, level))


def probability_intervals(
    up: ArrayLike,
    down: ArrayLike,
    prior_up: float,
    prior_down: float,
    t: ArrayLike = math.inf,
    level: float = 0.95,
) -> Intervals:
    """Credible limits on A(t) for exponential times: those of McCahon's thesis, and exact ones.

    Parameters
    ----------
    up, down : array_like
        Complete up times and down times. Either may be empty.
    prior_up, prior_down : float
        The prior mean up time and down time. Each counts as one observation of that length.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.
    level : float, default 0.95
        Share of the posterior that the interval should hold.

    Returns
    -------
    Intervals
        The two intervals, `thesis` and `exact`. Only the exact one holds `level` of the posterior.
        The thesis's limits can exceed 1.

    References
    ----------
    McCahon (1980), Chapter 3, eq. 92, where the priors are ν and γ.

    Examples
    --------
    >>> thesis, exact = probability_intervals([556, 1668, 68], [187.1, 204.3, 23.9], 1042, 104.2)
    >>> np.round(thesis, 3).tolist(), np.round(exact, 3).tolist()
    ([0.108, 6.96], [0.591, 0.966])
    """
    ups, downs = (
        checks.vector(name, times, shortest=0, low=0)
        for name, times in (("up", up), ("down", down))
    )
    prior = Prior(
        up_shape=1,
        up_rate=checks.real("prior_up", prior_up, above=0),
        down_shape=1,
        down_rate=checks.real("prior_down", prior_down, above=0),
    )
    posterior = update(len(ups), ups.sum(), len(downs), downs.sum(), prior)
    return Intervals(_substituted(posterior, t, level), _equal_tailed(posterior, t, level))


def cycle_confidence_interval(
    cycles: ArrayLike,
    up: ArrayLike,
    t: ArrayLike = math.inf,
    level: float = 0.95,
    *,
    cycle_shape: int = 1,
    up_shape: int = 1,
) -> Limits:
    """McCahon's confidence limits on `cycle_availability`.

    Parameters
    ----------
    cycles, up : array_like
        The lengths of whole cycles (an up time plus a down time), and of up times.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.
    level : float, default 0.95
        Confidence level of the interval.
    cycle_shape, up_shape : int, default 1
        The known gamma shapes of the cycle times and of the up times. As in `availkit.estimate`,
        `up_shape` is a shape of the times, and not of a prior.

    Returns
    -------
    Limits
        `lower` and `upper`, as the thesis's formula gives them, even above 1.

    References
    ----------
    McCahon (1980), Chapter 3, eqs. 38 and 39.

    Examples
    --------
    >>> np.round(cycle_confidence_interval([12, 30, 75], [10, 26, 69]), 3).tolist()
    [0.006, 130.759]
    """
    # Each mean counts as one observation, so the limits are a Gamma(shape, mean)'s quantiles.
    cycle, on = (
        UncertainErlang(shape, shape, float(checks.vector(name, times, above=0).mean()))
        for name, times, shape in (("cycles", cycles, cycle_shape), ("up", up, up_shape))
    )
    return cycle_probability_interval(cycle, on, t, level)


def cycle_probability_interval(
    cycle: UncertainErlang, up: UncertainErlang, t: ArrayLike = math.inf, level: float = 0.95
) -> Limits:
    """McCahon's credible limits on `cycle_availability`.

    Parameters
    ----------
    cycle, up : UncertainErlang
        What is known about the cycle times and the up times, from `erlang_posterior`.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.
    level : float, default 0.95
        Share of the posterior that the interval should hold.

    Returns
    -------
    Limits
        `lower` and `upper`, as the thesis's formula gives them, even above 1.

    References
    ----------
    McCahon (1980), Chapter 3, eq. 91.

    Examples
    --------
    >>> from availkit.pyport.renewal import erlang_posterior
    >>> cycle, up = erlang_posterior(1, 40, [12, 30, 75]), erlang_posterior(1, 35, [10, 26, 69])
    >>> np.round(cycle_probability_interval(cycle, up), 3).tolist()
    [0.111, 7.173]
    """
    cycle, up = checked_uncertain("cycle", cycle), checked_uncertain("up", up)
    times = checked_times(t)
    slow_cycles, fast_cycles = _rate_limits(cycle.rate_shape, cycle.rate_rate, level)
    slow_failures, fast_failures = _rate_limits(up.rate_shape, up.rate_rate, level)

    def limit(failures: float, outside: float, inside: float) -> Floats:
        """As printed, with one limit on the cycle rate before the integral and the other in it."""
        on = Erlang(up.shape, failures)
        unfailed = erlang_survival(on, times)
        renewed = plug_in(Erlang(cycle.shape, inside), on, times) - unfailed
        return unfailed + outside / inside * renewed

    return Limits(
        limit(fast_failures, slow_cycles, fast_cycles),
        limit(slow_failures, fast_cycles, slow_cycles),
    )


def _tail(level: float) -> float:
    return (1 - checks.real("level", level, above=0, high=1 - 1e-9)) / 2


def _rate_limits(shape: float | Floats, rate: float | Floats, level: float) -> tuple[float, float]:
    """Eqs. 36-37 and 76-90: a chi-square quantile of 2 shape degrees of freedom, over 2 rate."""
    tail = _tail(level)
    low, high = special.gammaincinv(shape, [tail, 1 - tail]) / rate
    return float(low), float(high)


def _substituted(rates: Posterior, t: ArrayLike, level: float) -> Limits:
    times = checks.reals("t", t, low=0, infinite=True)
    slow_failures, fast_failures = _rate_limits(rates.up_shape, rates.up_rate, level)
    slow_repairs, fast_repairs = _rate_limits(rates.down_shape, rates.down_rate, level)

    def limit(repairs: float, total: float) -> Floats:
        return 1 + (1 - repairs / total) * np.expm1(-total * times)

    return Limits(
        limit(slow_repairs, fast_repairs + fast_failures),
        limit(fast_repairs, slow_repairs + slow_failures),
    )


def _equal_tailed(rates: Posterior, t: ArrayLike, level: float) -> Limits:
    tail = _tail(level)
    return Limits(*(1 - unavailability_quantile(rates, p, t) for p in (1 - tail, tail)))
