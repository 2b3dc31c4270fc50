"""The model of McCahon (1980) and Kuo (1981) in which up time and cycle time are both gamma.

The two distributions are set apart from each other, so nothing makes a cycle outlast its own up
time. Where they cannot belong to one system, the formula is no probability and may exceed 1.
"""

import math
import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.renewal.inversion import (
    PROMISED_ERROR,
    Model,
    checked_times,
    span,
    unavailability,
)
from availkit.pyport.renewal.lattice import Spectrum
from availkit.pyport.renewal.panels import curve_of_time

# SciPy's incomplete gamma function loses digits at ten times this shape.
_LARGEST_SHAPE = 100_000
_LARGEST_BAYES_SHAPE = 1_000
_SMALLEST_RATE, _LARGEST_RATE = 1e-100, 1e100


class ModelWarning(UserWarning):
    """A formula gave an availability above 1."""


class Erlang(NamedTuple):
    """A gamma distribution whose shape is a whole number. Its mean is shape / rate."""

    #: The shape and the rate of the times.
    shape: int
    rate: float


class UncertainErlang(NamedTuple):
    """An Erlang distribution of known shape, whose rate is Gamma(rate_shape, rate_rate)."""

    #: The shape of the times.
    shape: int
    #: The shape and the rate of the gamma distribution of their rate.
    rate_shape: float
    rate_rate: float


def cycle_availability(
    cycle: tuple[int, float], up: tuple[int, float], t: ArrayLike = math.inf
) -> float | Floats:
    """The availability at time t, when up times and whole cycles are both gamma-distributed.

    The formula is g(t) = P(up > t) + integral of P(up > t - s) m(s) ds, where m(s) is the rate at
    which cycles end (the renewal density).

    Parameters
    ----------
    cycle, up : (int, float)
        The shape and the rate of the cycle times, and of the up times. A shape is a whole number.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    float or ndarray
        g(t). Nothing keeps an up time within its cycle, so g can exceed 1. It is then returned as
        it is, with a `ModelWarning`.

    References
    ----------
    McCahon (1980), Chapter 2, eq. 45.
    Kuo (1981), eq. 3.

    Examples
    --------
    >>> round(cycle_availability(cycle=(2, 1.0), up=(1, 1.0), t=1), 4)
    0.5677
    """
    return _checked(plug_in(_erlang("cycle", cycle), _erlang("up", up), checked_times(t)))


def fit_erlang(times: ArrayLike, name: str = "times") -> Erlang:
    """Fit a gamma distribution with a whole-number shape, by maximum likelihood.

    Parameters
    ----------
    times : array_like
        At least two positive durations.
    name : str, default "times"
        What to call them in an error message.

    Returns
    -------
    Erlang
        The `shape` and the `rate`.

    References
    ----------
    McCahon (1980), Section 3.1.1. Its eqs. 17 and 20 have many solutions, and this is the most
    likely.

    Examples
    --------
    >>> fit_erlang([1, 2])
    Erlang(shape=9, rate=6.0)
    """
    sample = checks.vector(name, times, shortest=2, above=0, low=_SMALLEST_RATE, high=_LARGEST_RATE)
    mean = float(sample.mean())
    gap = -float(np.log(sample / mean).mean())
    if gap * _LARGEST_SHAPE < 0.5:
        raise InputError(f"{name} vary too little: the shape would exceed {_LARGEST_SHAPE}")
    # The best real shape solves log(k) - digamma(k) = gap, so it is 0 to 1/2 above 1 / (2 gap).
    # With the rate at k / mean, going from k to k + 1 gains (k + 1) log(1 + 1/k) - 1 - gap.
    shape = max(1, int(0.5 / gap))
    while (shape + 1) * math.log1p(1 / shape) - 1 > gap:
        shape += 1
    return Erlang(shape, shape / mean)


def cycle_maximum_likelihood(
    cycles: ArrayLike, up: ArrayLike, t: ArrayLike = math.inf
) -> float | Floats:
    """`cycle_availability`, with the shapes and rates fitted to data by `fit_erlang`.

    Parameters
    ----------
    cycles, up : array_like
        The lengths of whole cycles (an up time plus a down time), and of up times.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    float or ndarray
        The estimate. A value above 1 comes with a `ModelWarning`.

    References
    ----------
    McCahon (1980), Chapter 3, eq. 9.

    Examples
    --------
    >>> round(cycle_maximum_likelihood([12, 30, 75], [10, 26, 69]), 4)
    0.8974
    """
    return _checked(plug_in(fit_erlang(cycles, "cycles"), fit_erlang(up, "up"), checked_times(t)))


def erlang_posterior(shape: int, prior_time: float, times: ArrayLike = ()) -> UncertainErlang:
    """The posterior of the rate of gamma-distributed times, whose shape is a known whole number.

    Parameters
    ----------
    shape : int
        The shape of the times.
    prior_time : float
        The prior density of the rate is prior_time * exp(-prior_time * rate).
    times : array_like, optional
        The observed times. With none, the result is the prior.

    Returns
    -------
    UncertainErlang
        The shape of the times, and the gamma distribution of their rate.

    References
    ----------
    McCahon (1980), Chapter 3, eqs. 42-46, where `prior_time` is μ or ν.

    Examples
    --------
    >>> erlang_posterior(2, 10, [12, 30, 75])
    UncertainErlang(shape=2, rate_shape=7, rate_rate=127.0)
    """
    shape = checks.integer("shape", shape, 1, _LARGEST_BAYES_SHAPE)
    sample = checks.vector("times", times, shortest=0, low=0)
    total = checks.real("prior_time", prior_time, above=0) + float(sample.sum())
    return UncertainErlang(shape, shape * len(sample) + 1, total)


def cycle_posterior_mean(
    cycle: UncertainErlang, up: UncertainErlang, t: ArrayLike = math.inf
) -> float | Floats:
    """The Bayes estimate of `cycle_availability`: its mean over the two uncertain rates.

    Parameters
    ----------
    cycle, up : UncertainErlang
        What is known about the cycle times and the up times, from `erlang_posterior`.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    float or ndarray
        The estimate. A value above 1 comes with a `ModelWarning`. Without data the estimate grows
        without bound, and is infinite in the steady state.

    References
    ----------
    McCahon (1980), Chapter 3, eq. 49 without data and eq. 50 with.

    Examples
    --------
    >>> cycle, up = erlang_posterior(1, 40, [12, 30, 75]), erlang_posterior(1, 35, [10, 26, 69])
    >>> round(cycle_posterior_mean(cycle, up, t=20), 4)
    0.9786
    """
    cycle, up = checked_uncertain("cycle", cycle), checked_uncertain("up", up)
    mean_rate = cycle.rate_shape / cycle.rate_rate
    mean_up = up.shape * up.rate_rate / (up.rate_shape - 1) if up.rate_shape > 1 else math.inf

    def survival(x: Floats) -> Floats:
        return special.betainc(up.rate_shape, up.shape, up.rate_rate / (up.rate_rate + x))

    def raised_renewals(x: Floats) -> Floats:
        # Until the first cycle ends the density is rounding noise, which no panel could follow.
        return 1 + _renewals(cycle, x)

    def formula(survival: Spectrum, raised: Spectrum, s: Spectrum) -> Spectrum:
        return 1 - survival * (1 + (raised - 1) / s * (mean_rate / cycle.shape))

    def model(first: float, last: float) -> Model:
        return Model(
            (
                curve_of_time(survival, first, last, up.rate_rate / up.rate_shape),
                curve_of_time(raised_renewals, first, last, 1 / mean_rate),
            ),
            formula,
            *_cycle_and_spread(Erlang(cycle.shape, mean_rate)),
        )

    return _checked(_evaluate(model, checked_times(t), mean_up * mean_rate / cycle.shape))


def plug_in(cycle: Erlang, up: Erlang, times: Floats) -> Floats:
    """`cycle_availability`, without its checks and its warning.

    Parameters
    ----------
    cycle, up : Erlang
        The distributions of the cycle times and of the up times.
    times : ndarray
        The times t.

    Returns
    -------
    ndarray
        The formula's value at each time.
    """

    def model(first: float, last: float) -> Model:
        up_curve, cycle_curve = (
            curve_of_time(partial(erlang_survival, erlang), first, last, 1 / erlang.rate)
            for erlang in (up, cycle)
        )
        return Model((up_curve, cycle_curve), _unavailability, *_cycle_and_spread(cycle))

    return _evaluate(model, times, (up.shape / up.rate) / (cycle.shape / cycle.rate))


def erlang_survival(erlang: Erlang, x: Floats) -> Floats:
    """The probability that a duration exceeds x.

    Parameters
    ----------
    erlang : Erlang
        The duration's distribution.
    x : ndarray
        Times.

    Returns
    -------
    ndarray
        The probability at each time.
    """
    with np.errstate(over="ignore"):
        return special.gammaincc(erlang.shape, erlang.rate * x)


def checked_uncertain(name: str, erlang: UncertainErlang) -> UncertainErlang:
    """Check that an argument is a usable result of `erlang_posterior`.

    Parameters
    ----------
    name : str
        What to call it in an error message.
    erlang : UncertainErlang
        The argument.

    Returns
    -------
    UncertainErlang
        The same values.
    """
    if not isinstance(erlang, UncertainErlang):
        raise InputError(f"{name} must be a result of erlang_posterior")
    return UncertainErlang(
        checks.integer(f"the shape of {name}", erlang.shape, 1, _LARGEST_BAYES_SHAPE),
        checks.real(f"the rate_shape of {name}", erlang.rate_shape, low=1),
        _rate(f"the rate_rate of {name}", erlang.rate_rate),
    )


def _erlang(name: str, parameters: tuple[int, float]) -> Erlang:
    try:
        shape, rate = parameters
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair: a shape and a rate") from None
    return Erlang(
        checks.integer(f"the shape of {name}", shape, 1, _LARGEST_SHAPE),
        _rate(f"the rate of {name}", rate),
    )


def _rate(name: str, value: float) -> float:
    return checks.real(name, value, above=0, low=_SMALLEST_RATE, high=_LARGEST_RATE)


def _unavailability(up: Spectrum, cycle: Spectrum, _: Spectrum) -> Spectrum:
    return 1 - up / cycle


def _renewals(cycle: UncertainErlang, x: Floats) -> Floats:
    """The expected renewal density over its limit.

    For a known rate it is the sum of w exp(-rate x (1 - w)) over the shape-th roots of unity w,
    and each term's expectation is a gamma distribution's transform.
    """
    total = np.ones_like(x)
    scaled = np.minimum(x, 1e200 * cycle.rate_rate) / cycle.rate_rate
    for turn in range(1, cycle.shape // 2 + 1):
        root = np.exp(2j * np.pi * turn / cycle.shape)
        term = root * np.exp(-(cycle.rate_shape + 1) * special.log1p(scaled * (1 - root)))
        total += term.real * (1 if 2 * turn == cycle.shape else 2)
    return total


def _cycle_and_spread(cycle: Erlang) -> tuple[float, float]:
    return cycle.shape / cycle.rate, math.sqrt(cycle.shape) / cycle.rate


def _evaluate(model: Callable[[float, float], Model], times: Floats, steady_state: float) -> Floats:
    result = np.where(times == math.inf, steady_state, 1.0)
    if (wanted := (times > 0) & (times < math.inf)).any():
        result[wanted] = 1 - unavailability(model(*span(times[wanted])), times[wanted])
    return np.asarray(np.maximum(result, 0))


def _checked(availability: Floats) -> float | Floats:
    if (availability > 1 + PROMISED_ERROR).any():
        warnings.warn(
            f"the gamma cycle-time model gives an availability of {availability.max():.6g}, as it "
            "lets an up time outlast its cycle; a model of up and down times stays within [0, 1]",
            ModelWarning,
            stacklevel=3,
        )
    return availability if availability.ndim else float(availability)
