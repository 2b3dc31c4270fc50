"""Point, average and steady-state availability (McCahon 1980, Chapter 2)."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.renewal.duration import CheckedDistribution
from availkit.pyport.renewal.inversion import Model, checked_times, span, unavailability
from availkit.pyport.renewal.lattice import Spectrum
from availkit.pyport.renewal.panels import SHORTEST, PanelCurve, curve_of_time

_NO_FAILURE_YET = 1e-13


def point_availability(up: Any, down: Any, t: ArrayLike) -> float | Floats:
    """A(t), the probability of being up at time t, for a system that is new at time 0.

    Parameters
    ----------
    up, down : distribution
        The distributions of the up times and of the down times. Any continuous ones of scipy.stats
        will do, frozen or of the newer kind, if they take no negative values.
    t : float or array_like
        Times, in an array of any shape. Infinity is the steady state.

    Returns
    -------
    float or ndarray
        A(t), in the shape of `t`. The error is under 1e-6, or an `AccuracyWarning` says how large
        it may be.

    Notes
    -----
    A solves the renewal equation A(t) = P(up > t) + integral of A(t - s) dF(s), where F is the
    distribution of a whole cycle, up + down.

    References
    ----------
    McCahon (1980), Chapter 2, eq. 5.

    Examples
    --------
    >>> import math
    >>> from scipy import stats
    >>> up, down = stats.gamma(2, scale=500), stats.lognorm(0.8, scale=50)
    >>> point_availability(up, down, [0, 500, math.inf]).round(4).tolist()
    [1.0, 0.946, 0.9356]
    """
    return _availability(
        CheckedDistribution("up", up), CheckedDistribution("down", down), t, averaged=False
    )


def average_availability(up: Any, down: Any, t: ArrayLike) -> float | Floats:
    """The expected share of the time from 0 to t in which the system is up.

    Parameters
    ----------
    up, down : distribution
        The distributions of the up times and of the down times. Any continuous ones of scipy.stats
        will do, frozen or of the newer kind, if they take no negative values.
    t : float or array_like
        The ends of the intervals, in an array of any shape. Infinity is the steady state.

    Returns
    -------
    float or ndarray
        The mean of `point_availability` over each interval, to the same accuracy.

    References
    ----------
    McCahon (1980), Chapter 2, eq. 1, where it is called the average uptime availability.

    Examples
    --------
    >>> from scipy import stats
    >>> round(average_availability(stats.expon(scale=9), stats.expon(scale=1), 2), 4)
    0.9401
    """
    return _availability(
        CheckedDistribution("up", up), CheckedDistribution("down", down), t, averaged=True
    )


def steady_state_availability(up: Any, down: Any) -> float:
    """The long-run availability, which is the limit of A(t).

    Parameters
    ----------
    up, down : distribution
        The distributions of the up times and of the down times. Any continuous ones of scipy.stats
        will do, frozen or of the newer kind, if they take no negative values.

    Returns
    -------
    float
        The mean up time divided by the sum of the two means. At least one mean must be finite.

    References
    ----------
    McCahon (1980), Chapter 2, eq. 2.

    Examples
    --------
    >>> from scipy import stats
    >>> steady_state_availability(stats.uniform(5, 8), stats.expon(scale=1))
    0.9
    """
    return _steady_state(CheckedDistribution("up", up), CheckedDistribution("down", down))


def _availability(
    up: CheckedDistribution, down: CheckedDistribution, t: ArrayLike, *, averaged: bool
) -> float | Floats:
    times = checked_times(t)
    result = np.ones(times.shape)
    if (endless := times == math.inf).any():
        result[endless] = _steady_state(up, down)
    quiet = max(float(up.quantile(np.array([_NO_FAILURE_YET]))[0]), 0.0)
    if (wanted := (times > quiet) & ~endless).any():
        later = times[wanted]
        model = _model(up, down, later)
        result[wanted] = (1 - unavailability(model, later, averaged=averaged)).clip(0.0, 1.0)
    return result if result.ndim else float(result)


def _steady_state(up: CheckedDistribution, down: CheckedDistribution) -> float:
    mean_up, mean_down = up.mean(), down.mean()
    if mean_up == mean_down == math.inf:
        raise InputError("up and down both have infinite means, so these give no steady state")
    return 1.0 if mean_up == math.inf else mean_up / (mean_up + mean_down)


def _model(up: CheckedDistribution, down: CheckedDistribution, times: Floats) -> Model:
    first, last = span(times)
    up_curve, down_curve = (
        curve_of_time(duration.survival, first, last, duration.median, duration.support)
        for duration in (up, down)
    )
    return Model(
        (up_curve, down_curve),
        _any_outage,
        cycle=max(up.median + down.median, SHORTEST),
        spread=math.hypot(up.spread, down.spread),
        first_outage=(_first_outage, partial(_in_first_outage, up, down)),
    )


def _first_outage(up: Spectrum, down: Spectrum, _: Spectrum) -> Spectrum:
    """f (1 - g), for densities with transforms f and g; the arguments are 1 - f and 1 - g."""
    return (1 - up) * down


def _any_outage(up: Spectrum, down: Spectrum, s: Spectrum) -> Spectrum:
    """f (1 - g) / (1 - f g), in a form that does not cancel when f and g are near 1."""
    first = _first_outage(up, down, s)
    return first / (up + first)


def _in_first_outage(
    up: CheckedDistribution, down: CheckedDistribution, t: float
) -> tuple[float, float]:
    """P(up <= t < up + down) and its error, by quadrature over the quantiles of `down`."""

    def unrepaired(probability: Floats) -> Floats:
        return up.survival(np.maximum(t - down.quantile(np.minimum(probability, 1)), 0))

    curve = PanelCurve(unrepaired, np.linspace(0, 1, 9), areas=np.ones(8))
    _, masses = curve.masses(step=1, cells=1)
    return float(masses.sum() - up.survival(np.array([t]))[0]), curve.error
