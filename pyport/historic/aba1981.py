"""Aba (1981), Appendix A, ported. All of it is single precision.

The private functions take a sample down each column, and so run all replications at once.
"""

import math
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.arguments import aba1981 as check
from availkit.errors import InputError
from availkit.pyport.historic.aba1981_substitutes import (
    Singles,
    expon,
    exponentials,
    intrinsic,
    mdnris,
    mdsti,
    normal,
    normals,
    pxsort,
    random,
)

__all__ = ["expon", "mdnris", "mdsti", "normal", "pxsort", "random"]
__all__ += ["biwgt", "conf", "limits", "lnlj", "median", "moment", "study", "trial", "winsor"]

#: A distribution's name, its mean and its shape.
Law = tuple[str, float, float]
#: Logs, with their mean and variance.
_Logs = tuple[Singles, Singles, Singles]

single = np.float32


@check.documented
@np.errstate(all="ignore")
def study(
    seed: int,
    count: int,
    up: Law,
    down: Law,
    replications: int,
    *,
    group: int = 1,
    depth: int = 0,
    tuning: float = 0.0,
    alpha: float = 0.05,
    availability: float = 0.95,
) -> tuple[Singles, Singles]:
    """STUDY: the statistics of each procedure, and what TRIAL gave in each replication."""
    run = checks.integer("replications", replications, low=2)
    u, d, _ = _samples(seed, count, up, down, group, run)
    results = check.finite(_trial(u, d, depth, tuning, alpha, availability).transpose(2, 0, 1))
    point, lower, upper = results.transpose(2, 0, 1)
    covered = (upper >= single(availability)) & (lower <= single(availability))
    statistics = (_sum(covered.astype(single)) / run, *_meanv(upper - lower), _sum(point) / run)
    return np.array(statistics).T, results


@check.documented
@np.errstate(all="ignore")
def trial(up: ArrayLike, down: ArrayLike, alpha: float, availability: float) -> Singles:
    """TRIAL: the estimate, lower limit and upper limit, in a row for each of JK, LN and MP."""
    u, d = check.cycles(up, down)
    return check.finite(_trial(u[:, None], d[:, None], 0, 0.0, alpha, availability))[..., 0]


@check.documented
@np.errstate(all="ignore")
def limits(values: ArrayLike, depth: int, tuning: float, alpha: float) -> tuple[float, ...]:
    """LIMITS: the centre of pseudovalues and its limits; by the biweight if `tuning` is not 0."""
    return _numbers(_limits(_column(check.numbers(values, 2)), depth, tuning, alpha))


@check.documented
def lnlj(seed: int, count: int, up: Law, down: Law, group: int) -> tuple[Any, ...]:
    """LNLJ: up times, down times, the mean and variance of the logs of each, and the next seed."""
    u, d, seed = _samples(seed, count, up, down, group, 1)
    return u[:, 0], d[:, 0], *_numbers((*_logs(u)[1:], *_logs(d)[1:])), seed


@check.documented
def conf(mean: float, variance: float, count: int, alpha: float) -> tuple[float, ...]:
    """CONF: Student's two-sided limits for a mean."""
    variance = checks.real("variance", variance, low=0)
    zbar, zvar = _column(check.numbers([mean, variance], 2))
    return _numbers(_conf(zbar, zvar, checks.integer("count", count, low=2), alpha))


@check.documented
def moment(values: ArrayLike, mean: float, variance: float) -> float:
    """MOMENT: the unbiased fourth central moment."""
    x = _column(check.numbers(values, 4))
    return float(_moment(x, *_column(check.numbers([mean, variance], 2)))[0])


@check.documented
@np.errstate(all="ignore")
def biwgt(values: ArrayLike, tuning: float, alpha: float) -> tuple[float, ...]:
    """BIWGT: the biweight, the variance of one value, the biweight's variance, and its limits."""
    return _numbers(_biwgt(_column(check.numbers(values, 2)), tuning, alpha))


@check.documented
def median(values: ArrayLike) -> tuple[float, Singles]:
    """MEDIAN: the median, and the values as the routine leaves them."""
    x = _column(check.numbers(values, 2))
    return float(_median(x)[0]), np.sort(x[:, 0])


@check.documented
def winsor(values: ArrayLike, depth: int) -> Singles:
    """WINSOR: the values in ascending order, with `depth` at each end pulled in."""
    x = _column(check.numbers(values, 1))
    return _winsor(x, check.winsor_depth(depth, len(x)))[:, 0]


def _trial(u: Singles, d: Singles, g: int, c: float, alpha: float, cnf: float) -> Singles:
    n = len(u)
    (y, ybar, yvar), (x, xbar, xvar) = _logs(u), _logs(d)
    usum, dsum = _sum(u), _sum(d)
    urest = usum - u
    ps = (_log(usum) - _log(dsum)) * n - (_log(urest) - _log(dsum - d)) * (n - 1)

    xmean = (_sum(x) - x) / (n - 1)
    square = np.zeros_like(x)
    for k in range(n):
        term = (x[k] - xmean) ** 2
        # The listing knows the log that is left out by its being 0, so it also drops ln 1.
        term[k] = 0
        term[:, x[k] == 0] = 0
        square += term
    lln = _log(usum / n) - (xbar + 0.5 * xvar)
    llnj = _log(urest / (n - 1)) - (xmean + 0.5 * (square / (n - 2)))
    pln = lln * n - llnj * (n - 1)

    fourths = _moment(x, xbar, xvar) + _moment(y, ybar, yvar)
    sesq = (yvar + xvar) / n + 1 / single(4 * n) * (fourths - xvar**2 - yvar**2)
    half = mdnris(float((1 + single(cnf)) / 2)) * np.sqrt(np.abs(sesq))
    pm = (ybar + 0.5 * yvar) - (xbar + 0.5 * xvar)
    log_odds = _limits(ps, g, c, alpha), _limits(pln, g, c, alpha), (pm, pm - half, pm + half)
    odds = intrinsic(np.exp, log_odds)
    availabilities: Singles = odds / (1 + odds)
    return availabilities


def _limits(p: Singles, g: int, c: float, alpha: float) -> tuple[Singles, ...]:
    if c > 0:
        centre, _, _, lower, upper = _biwgt(p, c, alpha)
        return centre, lower, upper
    n = len(p)
    kept = n - 2 * check.limits_depth(g, n)
    centre, var = _meanv(_winsor(p, g) if g else p)
    if g:
        var = var * (single(n - 1) / (kept - 1)) ** 2 * kept / n
    return centre, *_conf(centre, var, kept, alpha)


def _samples(
    seed: int, n: int, up: Law, down: Law, group: int, run: int
) -> tuple[Singles, Singles, int]:
    """Every replication takes equally many numbers from the stream, so all can be drawn at once."""
    takes = [*_takes(up, n), *_takes(down, n)]
    uniforms, seed = random(seed, run * sum(takes))
    by_column = np.ascontiguousarray(uniforms.reshape(run, -1).T)
    stream = iter(np.split(by_column, np.cumsum(takes)[:-1]))
    u, d = (_draw(stream, law, n).reshape(n // group, group, run) for law in (up, down))
    return _sum(u.swapaxes(0, 1)) / group, _sum(d.swapaxes(0, 1)) / group, seed


def _takes(law: Law, n: int) -> list[int]:
    """How many uniform numbers each call of EXPON or NORMAL takes, in one call of DRAW."""
    name, _, shape = law
    in_pairs = n + n % 2
    if name == "gamma":
        return [n] * int(shape) + [in_pairs] * (shape % 1 > 0)
    return [in_pairs if name.endswith("lognormal") else n]


def _draw(stream: Iterator[Singles], law: Law, n: int) -> Singles:
    name, ev, shape = law[0], single(law[1]), single(law[2])
    t: Singles
    if name == "exponential":
        t = ev * exponentials(next(stream))
    elif name == "lognormal":
        t = ev * intrinsic(np.exp, shape * (normals(next(stream))[:n] - 0.5 * shape))
    elif name == "gamma":
        terms = [exponentials(next(stream)) for _ in range(int(shape))]
        if shape % 1:
            terms.append(0.5 * normals(next(stream))[:n] ** 2)
        t = _sum(ev / shape * np.array(terms))
    elif name == "weibull":
        power = 1 / shape
        stretched = intrinsic(lambda w: w ** float(power), exponentials(next(stream)))
        t = ev / single(math.gamma(1 + power)) * stretched
    elif name == "long-tailed-exponential":
        w = exponentials(next(stream))
        t = ev * (1 - shape) ** 2 * w * intrinsic(np.exp, shape * w)
    elif name == "long-tailed-lognormal":
        v = intrinsic(np.exp, 1 + np.sqrt(single(math.log(2))) * normals(next(stream))[:n])
        mean = single(math.e) * single(math.sqrt(2)) + shape * single(4 * math.exp(2))
        t = ev / mean * v * (1 + shape * v)
    else:
        raise InputError(f"no law is named {name!r}")
    return t


def _logs(t: Singles) -> _Logs:
    x = _log(t)
    return x, *_meanv(x)


def _meanv(x: Singles) -> tuple[Singles, Singles]:
    xbar = _sum(x) / len(x)
    return xbar, _sum((x - xbar) ** 2) / (len(x) - 1)


def _conf(zbar: Singles, zvar: Singles, n: int, alpha: float) -> tuple[Singles, Singles]:
    half = mdsti(alpha, n - 1) * np.sqrt(zvar / n)
    return zbar - half, zbar + half


def _moment(x: Singles, mean: Singles, var: Singles) -> Singles:
    n = len(x)
    raw = _sum(((x - mean) ** 2) ** 2) * ((n - 2) * n + 3) / ((n - 1) * (n - 2) * (n - 3))
    m4: Singles = raw - var * var * 3 * (n - 1) * (2 * n - 3) / (n * (n - 2) * (n - 3))
    return m4


def _biwgt(x: Singles, c: float, alpha: float) -> tuple[Singles, ...]:
    def squared_u(dev: Singles) -> Singles:
        return np.minimum((dev / (single(c) * _median(np.abs(dev)))) ** 2, 1)

    n, x = len(x), np.sort(x, axis=0)
    xhat = _median(x)
    moving = np.arange(len(xhat))
    for _ in range(36):
        before, active = xhat[moving], x[:, moving]
        w = (1 - squared_u(active - before)) ** 2
        xhat[moving] = _sum(w * active) / _sum(w)
        moving = moving[np.abs(xhat[moving] - before) > single(0.0001)]
        if not moving.size:
            break
    u2 = squared_u(x - xhat)
    slope = _sum((1 - 5 * u2) * (1 - u2))
    s2bi = _sum((x - xhat) ** 2 * ((1 - u2) ** 2) ** 2) / (slope * (slope - 1))
    half = mdsti(alpha, float(single(0.7) * (n - 1))) * np.sqrt(np.abs(s2bi))
    return xhat, s2bi * n, s2bi, xhat - half, xhat + half


def _median(x: Singles) -> Singles:
    ordered = np.sort(x, axis=0)
    middle: Singles = (ordered[(len(x) - 1) // 2] + ordered[len(x) // 2]) / 2
    return middle


def _winsor(zz: Singles, g: int) -> Singles:
    return np.sort(zz, axis=0)[np.clip(np.arange(len(zz)), g, len(zz) - 1 - g)]


def _sum(x: Singles) -> Singles:
    """Adds from first to last, as a DO loop does; np.sum would add in pairs."""
    total: Singles = reduce(np.add, x) if len(x) <= x[0].size else np.cumsum(x, axis=0)[-1]
    return total


def _log(x: Singles) -> Singles:
    return intrinsic(np.log, x)


def _column(values: ArrayLike) -> Singles:
    return np.asarray(values).astype(single)[:, None]


def _numbers(results: tuple[Singles, ...]) -> tuple[float, ...]:
    return tuple(check.finite(np.array(results)).ravel().tolist())
