"""The posterior mean of A(t): the one integral behind every Bayes estimator in the publications.

With failure rate f ~ Gamma(a, p) and repair rate r ~ Gamma(b, q), the unavailability
f/(f+r) (1 - exp(-(f+r)t)) is the integral of f exp(-(f+r)u) over 0 < u < t. Its expectation is

    integral from 0 to t of (a/p) (1 + u/p)**-(a+1) (1 + u/q)**-b du,

which at t = inf is the mean of a generalized beta variable. The integrand is positive and needs
no gamma function, so nothing cancels and nothing overflows, as the closed form in 2F1 does.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.errors import InputError

# The integrand is dropped once it has fallen by exp(-_NEGLIGIBLE).
_NEGLIGIBLE = 38.0
_PANEL_WIDTH = 2.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_BLOCK_VALUES = 2**14
_SMALLEST, _LARGEST = 1e-100, 1e100


def posterior_mean(
    up_shape: ArrayLike,
    up_rate: ArrayLike,
    down_shape: ArrayLike,
    down_rate: ArrayLike,
    t: ArrayLike = math.inf,
) -> float | Floats:
    """The Bayes estimate of A(t), the chance of being up at time t after coming up at time 0.

    Up and down times are taken to be exponential, with gamma-distributed rates. After data, each
    shape is the prior's plus the number of periods that ended, and each rate is the prior's plus
    their total time; `conjugate.update` does that sum.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    float or ndarray
        The mean of A(t). The arguments broadcast. pandas Series are paired by label, and the result
        is in the order of the first.

    Notes
    -----
    Here `up_shape` and `down_shape` describe what is known about the two rates. In
    `availkit.estimate` the same names mean something else: the shapes of gamma-distributed up and
    down times.

    References
    ----------
    McCahon (1980), Appendix F.
    Kuo (1981), Appendix 1.
    Park and Park (1992), Theorems 2.1 and 3.1.
    Vásquez, Salinas-Torres and Romeo (2019), Propositions 2 and 3.

    Examples
    --------
    >>> round(posterior_mean(6, 6461, 6, 580.6, t=200), 4)
    0.9227
    """
    a, p, b, q, t = _arguments(up_shape, up_rate, down_shape, down_rate, t)
    availability = 1 - _unavailability(a, p, b, q, t)
    # Where subtracting loses digits, add the repairs' share to the chance that nothing happened.
    if (low := availability < 0.5).any():
        a, p, b, q, t = (array[low] for array in np.broadcast_arrays(a, p, b, q, t))
        with np.errstate(over="ignore"):
            undisturbed = np.exp(-a * np.log1p(t / p) - b * np.log1p(t / q))
        availability = np.array(availability)
        availability[low] = _unavailability(b, q, a, p, t) + undisturbed
    return availability if availability.ndim else float(availability)


def posterior_unavailability(
    up_shape: ArrayLike,
    up_rate: ArrayLike,
    down_shape: ArrayLike,
    down_rate: ArrayLike,
    t: ArrayLike = math.inf,
) -> float | Floats:
    """1 - `posterior_mean`, computed without losing digits when the availability is near 1.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.
    t : float or array_like, optional
        Time since the system came up. The default, infinity, gives the steady state.

    Returns
    -------
    float or ndarray
        The mean of 1 - A(t). The arguments broadcast as in `posterior_mean`.

    Notes
    -----
    Here `up_shape` and `down_shape` describe what is known about the two rates. In
    `availkit.estimate` the same names mean something else: the shapes of gamma-distributed up and
    down times.

    Examples
    --------
    >>> f"{posterior_unavailability(3, 1e12, 4, 1):.6e}"
    '1.000000e-12'
    """
    result = _unavailability(*_arguments(up_shape, up_rate, down_shape, down_rate, t))
    return result if result.ndim else float(result)


def checked_gammas(
    up_shape: ArrayLike, up_rate: ArrayLike, down_shape: ArrayLike, down_rate: ArrayLike
) -> list[Floats]:
    """Check the parameters of the two rates' gamma distributions.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.

    Returns
    -------
    list of ndarray
        The four arguments as arrays, with any pandas labels aligned.
    """
    named = {
        "up_shape": up_shape,
        "up_rate": up_rate,
        "down_shape": down_shape,
        "down_rate": down_rate,
    }
    return [
        checks.reals(name, value, above=0, low=_SMALLEST, high=_LARGEST)
        for name, value in zip(named, aligned(**named), strict=True)
    ]


def _arguments(
    up_shape: ArrayLike,
    up_rate: ArrayLike,
    down_shape: ArrayLike,
    down_rate: ArrayLike,
    t: ArrayLike,
) -> tuple[Floats, ...]:
    *gammas, t = aligned(
        up_shape=up_shape, up_rate=up_rate, down_shape=down_shape, down_rate=down_rate, t=t
    )
    arrays = checked_gammas(*gammas)
    arrays.append(checks.reals("t", t, low=0, infinite=True))
    try:
        np.broadcast(*arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise InputError(f"the arguments do not broadcast: their shapes are {shapes}") from None
    # A lone number becomes a NumPy scalar, whose arithmetic is ten times quicker than an array's.
    return tuple(array[()] for array in arrays)


def _unavailability(a: Floats, p: Floats, b: Floats, q: Floats, t: Floats) -> Floats:
    """The integral, in v = log(1 + u/m) with m the smaller rate.

    The integrand becomes exp(-slope v - power log(1 + ratio (e**v - 1))). It is log-concave, has
    no singularity within pi of the real axis, and ends as a plain exponential of rate a + b.
    """
    up_is_smaller = p <= q
    smaller = np.minimum(p, q)
    ratio = smaller / np.maximum(p, q)
    slope = np.where(up_is_smaller, a, b - 1)[()]
    power = np.where(up_is_smaller, b, a + 1)[()]
    decay = a + b
    with np.errstate(over="ignore"):
        end = np.log1p(t / smaller)

    straight = _NEGLIGIBLE - np.log(ratio)
    width = np.minimum(end, _reach(slope, power, ratio, straight))
    total = _integral(slope, power, ratio, width)
    if (has_tail := width == straight).any():
        height = np.exp(-slope * width - power * np.log1p(ratio * np.expm1(width)))
        total = total + has_tail * height * -np.expm1(-decay * (end - width)) / decay
    return np.minimum(a * (smaller / p) * total, 1.0)


def _reach(slope: Floats, power: Floats, ratio: Floats, limit: Floats) -> Floats:
    """A v at which the integrand has become negligible, not much too far, and at most `limit`."""
    # Each bound is where one part of the exponent suffices, whatever a negative slope adds.
    fall = _NEGLIGIBLE - np.minimum(slope, 0) * limit
    by_power = np.log1p(np.expm1(np.minimum(fall / power, 200)) / ratio)
    by_tangent = _NEGLIGIBLE / np.maximum(slope + power * ratio, _SMALLEST)
    reach: Floats = np.minimum(np.minimum(by_power, by_tangent), limit)
    return reach


def _integral(slope: Floats, power: Floats, ratio: Floats, width: Floats) -> Floats:
    """Integrate over (0, width), with as many panels for each element as it needs."""
    panels = (width // _PANEL_WIDTH).astype(int) + 1
    if not width.ndim:
        return _gauss_legendre(slope, power, ratio, width, int(panels)) * width
    columns = [np.broadcast_to(x, width.shape).reshape(-1, 1) for x in (slope, power, ratio, width)]
    total = np.empty(width.size)
    for count in np.bincount(panels.ravel()).nonzero()[0].tolist():
        members = np.flatnonzero(panels == count)
        step = max(1, _BLOCK_VALUES // (count * len(_NODES)))
        for start in range(0, len(members), step):
            block = members[start : start + step]
            slopes, powers, ratios, widths = (column[block] for column in columns)
            total[block] = _gauss_legendre(slopes, powers, ratios, widths, count)
    return total.reshape(width.shape) * width


def _gauss_legendre(
    slope: Floats, power: Floats, ratio: Floats, width: Floats, panels: int
) -> Floats:
    nodes, weights = _composite_rule(panels)
    v = width * nodes
    exponent = np.log1p(ratio * np.expm1(v))
    exponent *= -power
    exponent -= slope * v
    mean: Floats = np.exp(exponent, out=exponent) @ weights
    return mean


@cache
def _composite_rule(panels: int) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1)."""
    nodes = (np.arange(panels)[:, None] + (_NODES + 1) / 2) / panels
    return nodes.ravel(), np.tile(_WEIGHTS / (2 * panels), panels)
