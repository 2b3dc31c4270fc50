"""McCahon (1980), Appendix F, ported.

On and off times and their totals are single precision; the rest is double. The priors V and U are
the mean on and off times that the experimenter expects.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.arguments import mccahon1980 as check
from availkit.checks import Floats
from availkit.pyport.historic import simpson

#: Where the integrals stop, with data and without.
LIMIT, NO_DATA_LIMIT = 0.02, 0.07
SERIES_TERMS = 30

_INNER_PANELS = 80
_OUTER_END = 0.2
OUTER_STEP = (_OUTER_END - simpson.START) / simpson.OUTER_PANELS
_FACTORIALS = np.cumprod([1.0, *range(1, 171)])

# An overflow is reported once, by check.finite.
_quiet = np.errstate(over="ignore", invalid="ignore")


@check.documented
def fac(n: int) -> float:
    """FAC: n factorial."""
    return float(_FACTORIALS[checks.integer("n", n, 0, len(_FACTORIALS) - 1)])


@check.documented
def fx(z: float, repair_rate: float, up_total: float, down_total: float, t: float) -> float:
    """FX: the integrand without data, where the two rates add up to z."""
    integrand = _integrand(repair_rate, up_total, down_total, 0, t)
    return check.finite("FX", integrand(checks.reals("z", z, above=0)))


@check.documented
def fx1(
    z: float, repair_rate: float, up_total: float, down_total: float, cycles: int, t: float
) -> float:
    """FX1: the integrand with data, where the two rates add up to z."""
    cycles = checks.integer("cycles", cycles, 1)
    integrand = _integrand(repair_rate, up_total, down_total, cycles, t)
    return check.finite("FX1", integrand(checks.reals("z", z, above=0)))


@check.documented
@_quiet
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
    """TRAP: Simpson's rule on FX1 or, if there are no cycles, on FX."""
    integrand = _integrand(repair_rate, up_total, down_total, checks.integer("cycles", cycles), t)
    limits = checks.real("lower", lower, above=0), checks.real("upper", upper, above=0)
    return check.finite(
        "TRAP", simpson.trap(integrand, *limits, checks.integer("panels", panels, 4))
    )


@check.documented
def mle(up: ArrayLike, down: ArrayLike, t: float) -> tuple[float, float, float]:
    """The maximum likelihood estimates of A(t), the failure rate and the repair rate."""
    n, sy, sz = _totals(up, down)
    syz, pyz = float(sy + sz), float(sy * sz)
    clexp = check.time(t) * n * syz / pyz
    cle = float(sy) / syz
    if clexp <= 150:
        cle += (1 - cle) * math.exp(-clexp)
    return cle, n / float(sy), n / float(sz)


@check.documented
def traditional(
    up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float
) -> float:
    """The posterior mean of A(t), by a double integral that stops at 0.02."""
    return traditional_up_to(LIMIT, up, down, prior_up, prior_down, t)


@check.documented
def traditional_up_to(
    limit: float, up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float
) -> float:
    """What `traditional` would be with another limit, up to 0.2.

    A higher limit gets more inner panels, so that they stay as narrow as the program's.
    """
    limit = checks.real("limit", limit, above=0, high=_OUTER_END)
    panels = max(_INNER_PANELS, 2 * math.ceil(limit / LIMIT * _INNER_PANELS / 2))
    n, h, k = _posterior(up, down, prior_up, prior_down)
    t = check.time(t)
    area = _double_integral(partial(_fx1, h=h, k=k, n=n, t=t), 0.01, limit, panels)
    return check.finite("FX1", (h * k / ((t + h) * (t + k))) ** (n + 1) + area / fac(n) ** 2)


@check.documented
def traditional_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The prior mean of A(t), by a double integral that stops at 0.07."""
    v, u = check.prior(prior_up, prior_down)
    t = check.time(t)
    area = _double_integral(partial(_fx, v=v, u=u, t=t), 0.1, NO_DATA_LIMIT, 60)
    return check.finite("FX", u * v / ((u + t) * (v + t)) + u * v * area)


@check.documented
def brender(up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float) -> float:
    """The posterior mean of A(t), by 30 terms of Brender's series."""
    return _series(*_posterior(up, down, prior_up, prior_down), check.time(t))


@check.documented
def brender_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The prior mean of A(t), by 30 terms of Brender's series."""
    return _series(0, *check.prior(prior_up, prior_down), check.time(t))


@_quiet
def _fx(z: Floats, dxj: Floats, v: float, u: float, t: float) -> Floats:
    height: Floats = 1 / z * simpson.settled(z, t) * np.exp(-z * v) * dxj * np.exp(-dxj * (u - v))
    return height


@_quiet
def _fx1(z: Floats, dyj: Floats, h: float, k: float, n: int, t: float) -> Floats:
    product = (dyj * h * k) ** (n + 1) * simpson.settled(z, t) / z * (z - dyj) ** n
    fifth = np.exp(-z * h / 5)
    for _ in range(5):
        product = product * fifth
    height: Floats = product * np.exp(-dyj * (k - h))
    return height


@_quiet
def _double_integral(
    integrand: Callable[[Floats, Floats], Floats], first_limit: float, limit: float, panels: int
) -> float:
    """Over the repair rate outside, and the sum of the two rates inside."""
    first, odd, even = simpson.outer_sums(integrand, OUTER_STEP, first_limit, limit, panels)
    return OUTER_STEP * (first + odd + even) / 3


@_quiet
def _series(n: int, h: float, k: float, t: float) -> float:
    j = np.arange(1, SERIES_TERMS + 1)
    quiet = (h / (h + t)) ** (n + 1) * (k / (k + t)) ** (n + 1)
    powers = (1 - k / h) ** j - quiet * (1 - (k + t) / (h + t)) ** j
    terms = powers * _FACTORIALS[n + j] / _FACTORIALS[2 * n + 2 + j]
    series = np.cumsum([(1 - quiet) / 2, *(fac(2 * n + 2) / (2 * fac(n)) * terms)])[-1]
    return check.finite("Brender's series", quiet + series)


def _integrand(
    repair_rate: float, up_total: float, down_total: float, n: int, t: float
) -> Callable[[Floats], Floats]:
    rate = checks.reals("repair_rate", repair_rate, above=0)
    h, k = check.total("up_total", up_total), check.total("down_total", down_total)
    t = check.time(t)
    return lambda z: _fx1(z, rate, h, k, n, t) if n else _fx(z, rate, h, k, t)


def _posterior(
    up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float
) -> tuple[int, float, float]:
    """N, H and K."""
    n, sy, sz = _totals(up, down)
    v, u = check.prior(prior_up, prior_down)
    return n, v + float(sy), u + float(sz)


def _totals(up: ArrayLike, down: ArrayLike) -> tuple[int, np.float32, np.float32]:
    """N, SY and SZ."""
    y, z = check.sample(up, down)
    # cumsum adds from left to right, as the DO loop does; sum would add in pairs.
    return len(y), np.cumsum(y)[-1], np.cumsum(z)[-1]
