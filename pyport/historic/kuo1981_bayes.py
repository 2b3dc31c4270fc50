"""Kuo (1981), Appendix 1, ported.

The integrals are double precision; the data, their totals and the estimates are single.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.arguments import kuo1981_bayes as check
from availkit.checks import Floats
from availkit.pyport.historic import simpson

#: Where the integrals over the sum of the two rates stop.
LIMIT_WITHOUT_DATA, LIMIT_WITH_DATA = 0.07, 0.018

# What overflows is refused by check.finite, at the end.
_as_fortran = np.errstate(all="ignore")


@check.documented
@_as_fortran
def fx(z: float, repair_rate: float, up_total: float, down_total: float, t: float) -> float:
    """FX: the integrand without data, where the two rates add up to z."""
    node = checks.reals("z", z, above=0)
    return check.finite(_fx(node, np.asarray(repair_rate), t, up_total, down_total), "FX")


@check.documented
@_as_fortran
def fx1(
    z: float, repair_rate: float, up_total: float, down_total: float, cycles: int, t: float
) -> float:
    """FX1: the integrand with data, where the two rates add up to z."""
    node = checks.reals("z", z, above=0)
    return check.finite(_fx1(node, np.asarray(repair_rate), t, up_total, down_total, cycles), "FX1")


@check.documented
@_as_fortran
def trap(
    lower: float,
    upper: float,
    panels: int,
    repair_rate: float,
    up_total: float,
    down_total: float,
    cycles: int,
    t: float,
) -> float:
    """TRAP: Simpson's rule over z, on FX1 or, if there are no cycles, on FX."""
    common = np.asarray(repair_rate), t, up_total, down_total

    def integrand(z: Floats) -> Floats:
        return _fx1(z, *common, cycles) if cycles else _fx(z, *common)

    return check.finite(
        simpson.trap(integrand, lower, upper, checks.integer("panels", panels, 4)), "TRAP"
    )


@check.documented
@_as_fortran
def mle(up: ArrayLike, down: ArrayLike, t: float) -> tuple[float, float, float]:
    """The maximum likelihood estimates of A(t), the failure rate and the repair rate."""
    n, sy, sx = _totals(up, down)
    hbeta, hlamda = np.float32(n) / sy, np.float32(n) / sx
    steady = hlamda / (hbeta + hlamda)
    decay = math.exp(-checks.real("t", t, low=0) * float(hbeta + hlamda))
    fading = np.float32(float(1 - steady) * decay)
    return check.finite(steady + fading, "MLE"), float(hbeta), float(hlamda)


@check.documented
@_as_fortran
def bayes_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The Bayes estimate at t from the prior alone."""
    t, v, u = check.prior(t, prior_up, prior_down)
    integrand = partial(_fx, t=t, v=v, u=u)
    whole = _double_integral(integrand, 0.2, LIMIT_WITHOUT_DATA, first_limit=0.1, panels=60)
    return check.finite(np.float32(u * v / ((u + t) * (v + t)) + u * v * whole), "FX")


@check.documented
@_as_fortran
def bayes(up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float) -> float:
    """The Bayes estimate at t from the prior and a sample."""
    n, sy, sx = _totals(up, down)
    t, v, u = check.prior(t, prior_up, prior_down)
    h, d = v + float(sy), u + float(sx)
    integrand = partial(_fx1, t=t, h=h, d=d, n=n)
    whole = _double_integral(integrand, 0.025, LIMIT_WITH_DATA, LIMIT_WITH_DATA, panels=80)
    undisturbed = (d / (t + d)) ** (n + 1) * (h / (t + h)) ** (n + 1)
    reciprocal = 1 / math.factorial(n)
    return check.finite(np.float32(undisturbed + reciprocal * reciprocal * whole), "FX1")


def _fx(z: Floats, dxj: Floats, t: float, v: float, u: float) -> Floats:
    value: Floats = 1 / z * simpson.settled(z, t) * np.exp(-v * z) * dxj * np.exp(-dxj * (u - v))
    return value


def _fx1(z: Floats, dyj: Floats, t: float, h: float, d: float, n: int) -> Floats:
    third = np.exp(-z * h / 3)
    product = dyj ** (n + 1.0) * simpson.settled(z, t) / z * (z - dyj) ** n
    product = product * np.exp(-dyj * (d - h)) * np.float64(d) ** (n + 1)
    value: Floats = product * third * np.float64(h) ** (n + 1) * third * third
    return value


def _double_integral(
    integrand: Callable[[Floats, Floats], Floats],
    end: float,
    limit: float,
    first_limit: float,
    panels: int,
) -> float:
    """Simpson's rule over the repair rate up to `end`, of TRAP from that rate up to `limit`."""
    step = (end - simpson.START) / simpson.OUTER_PANELS
    first, odd, even = simpson.outer_sums(integrand, step, first_limit, limit, panels)
    return step * (odd + even + first) / 3


def _totals(up: ArrayLike, down: ArrayLike) -> tuple[int, np.float32, np.float32]:
    y, x = check.sample(up, down)
    # cumsum adds from left to right, as the DO loop does; sum would add in pairs.
    return len(y), np.cumsum(y)[-1], np.cumsum(x)[-1]
