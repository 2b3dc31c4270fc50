"""The posterior distribution of 1 - A(t), for exponential times with gamma-distributed rates.

With failure rate f and repair rate r, the unavailability U = f t / h((f + r) t), where
h(x) = x / (1 - exp(-x)), rises with f and falls with r. So U <= u where f is below a boundary that
rises with r, and P(U <= u) is the mean over r of f's distribution function at that boundary.

A posterior's shapes are single numbers. Its rates may be arrays, which broadcast with the times.
"""

from functools import lru_cache, partial

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.checks import Floats
from availkit.pyport.bayes.conjugate import Posterior
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta

# The integral runs over the normal score of r, in panels that end at these scores of r and of f,
# so that it resolves whichever of the two is better known.
_SCORES = np.arange(-7.0, 8.0)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_NEWTON_STEPS = 100
# Once (f + r) t is this large, the start is forgotten to the last digit.
_FORGOTTEN = 40.0
_BLOCK_TIMES = 256
_GRID_NODES, _GRID_RADIUS = 12, 2.5


def unavailability_cdf(posterior: Posterior, u: float, t: ArrayLike) -> Floats:
    """The posterior probability that 1 - A(t) is at most `u`, for exponential times.

    Parameters
    ----------
    posterior : Posterior
        The gamma distributions of the failure rate and the repair rate, from `conjugate.update`.
    u : float
        An unavailability, such as 0.001 for a target availability of 99.9%.
    t : float or array_like
        Times since the system came up. Infinity is the steady state.

    Returns
    -------
    ndarray
        The probability of meeting the availability 1 - u, at each time.

    Examples
    --------
    >>> unavailability_cdf(Posterior(6, 6461, 6, 580.6), 0.1, [0, 100, np.inf]).round(4).tolist()
    [1.0, 0.9463, 0.6405]
    """
    u = checks.real("u", u, low=0, high=1)
    times = checks.reals("t", t, low=0, infinite=True)
    result = np.where(times > 0, _steady_state(posterior).cdf(u), 1.0)
    times = np.broadcast_to(times, result.shape)
    if 0 < u < 1:
        for block in _transient(posterior, times):
            result.flat[block] = _cdf(*_scaled(posterior, times, block), np.full(len(block), u))
    return result[()]


def unavailability_quantile(posterior: Posterior, probability: float, t: ArrayLike) -> Floats:
    """A quantile of the posterior of 1 - A(t), for exponential times.

    Parameters
    ----------
    posterior : Posterior
        The gamma distributions of the failure rate and the repair rate, from `conjugate.update`.
    probability : float
        The share of the posterior that lies below the quantile.
    t : float or array_like
        Times since the system came up. Infinity is the steady state.

    Returns
    -------
    ndarray
        The unavailability at which `unavailability_cdf` equals `probability`, at each time.

    Examples
    --------
    >>> posterior = Posterior(6, 6461, 6, 580.6)
    >>> unavailability_quantile(posterior, 0.975, [0, 100, np.inf]).round(4).tolist()
    [0.0, 0.1129, 0.2275]
    """
    probability = checks.real("probability", probability, low=0, high=1)
    times = checks.reals("t", t, low=0, infinite=True)
    result = np.where(times > 0, _steady_state(posterior).ppf(probability), 0.0)
    times = np.broadcast_to(times, result.shape)
    if 0 < probability < 1:
        for block in _transient(posterior, times):
            result.flat[block] = _quantile(*_scaled(posterior, times, block), probability)
    return result[()]


def unavailability_quantiles(posteriors: Posterior, probability: float, t: float) -> Floats:
    """`unavailability_quantile` at one time, for many posteriors that differ only in their rates.

    It is a smooth function of the logarithms of t over each rate. So it is computed on a grid of
    those, and interpolated to about five digits.

    Parameters
    ----------
    posteriors : Posterior
        Its two shapes are numbers, and its two rates are arrays.
    probability : float
        The share of each posterior that lies below the quantile.
    t : float
        Time since the system came up.

    Returns
    -------
    ndarray
        The quantile of each posterior.
    """
    a, p, b, q = posteriors
    if t in (0, np.inf):
        return np.where(t > 0, _steady_state(posteriors).ppf(probability), 0.0)
    logs = np.log([t / np.ravel(p), t / np.ravel(q)])
    centres = np.round(np.median(logs, axis=1))
    points = (logs - centres[:, None]) / _GRID_RADIUS
    if logs.shape[1] < _GRID_NODES**2:
        return _quantile(a, np.exp(logs[0]), b, np.exp(logs[1]), probability)
    coefficients = _interpolant(float(a), float(b), probability, *centres.tolist())
    inside = points.clip(-1, 1)
    result: Floats = np.exp(chebyshev.chebval2d(inside[0], inside[1], coefficients))
    if (outside := (np.abs(points) > 1).any(axis=0)).any():
        failures, repairs = np.exp(logs[:, outside])
        result[outside] = _quantile(a, failures, b, repairs, probability)
    return result


@lru_cache(maxsize=16)
def _interpolant(a: float, b: float, probability: float, *centres: float) -> Floats:
    """The Chebyshev coefficients of the quantile's logarithm."""
    nodes = chebyshev.chebpts1(_GRID_NODES)
    grid = np.meshgrid(
        *(np.exp(centre + _GRID_RADIUS * nodes) for centre in centres), indexing="ij"
    )
    values = _quantile(np.array(a), grid[0].ravel(), np.array(b), grid[1].ravel(), probability)
    inverse = np.linalg.inv(chebyshev.chebvander(nodes, _GRID_NODES - 1))
    coefficients: Floats = inverse @ np.log(values + 1e-300).reshape(grid[0].shape) @ inverse.T
    return coefficients


def _scaled(
    posterior: Posterior, times: Floats, block: checks.Integers
) -> tuple[Floats, Floats, Floats, Floats]:
    """The gamma shape and scale of f t, and those of r t, at some positions of the times."""
    a, p, b, q = posterior
    x, y = (times.flat[block] / np.broadcast_to(rate, times.shape).flat[block] for rate in (p, q))
    return a, x, b, y


def _steady_state(posterior: Posterior) -> GeneralizedBeta:
    return GeneralizedBeta(*posterior[2:], *posterior[:2])


def _transient(posterior: Posterior, times: Floats) -> list[checks.Integers]:
    """The positions, in blocks, of the times at which the start still matters."""
    a, p, b, q = posterior
    rates = np.maximum(_gamma_at(a, _SCORES[0]) / p, _gamma_at(b, _SCORES[0]) / q)
    slowest = np.maximum(rates, 1e-300)
    positions = np.flatnonzero((times > 0) & (times < _FORGOTTEN / slowest))
    return [positions[i : i + _BLOCK_TIMES] for i in range(0, len(positions), _BLOCK_TIMES)]


def _quantile(a: Floats, x: Floats, b: Floats, y: Floats, probability: float) -> Floats:
    from scipy.optimize.elementwise import find_root

    def log_unavailability(score: float) -> Floats:
        """With f at that normal score and r at its opposite."""
        failures = _gamma_at(a, np.array(score)) * x
        repairs = _gamma_at(b, np.array(-score)) * y
        return np.log(np.clip(failures / _h(failures + repairs), 1e-300, 1 - 1e-15))

    # By Bonferroni's inequality, the quantile lies between these two corners.
    low = log_unavailability(special.ndtri(probability / 3))
    high = log_unavailability(-special.ndtri((1 - probability) / 3))
    found = find_root(
        partial(_excess, a, b, probability),
        (low, high),
        args=(x, y),
        tolerances={"xatol": 1e-11},
    )
    # No root is bracketed only when the quantile is beyond a clipped corner, at 0 or at 1.
    return np.where(found.success, np.exp(found.x), np.where(found.f_bracket[0] > 0, 0.0, 1.0))


def _excess(
    a: Floats, b: Floats, probability: float, log_u: Floats, x: Floats, y: Floats
) -> Floats:
    return _cdf(a, x, b, y, np.exp(log_u)) - probability


def _cdf(a: Floats, x: Floats, b: Floats, y: Floats, u: Floats) -> Floats:
    """Here `failures` is f t, with scale x, and `repairs` is r t, with scale y."""
    u, x, y = u[:, None], x[:, None], y[:, None]
    crossings = _repairs_at(u, _gamma_at(a, _SCORES) * x)
    scores = np.clip(special.ndtri(special.gammainc(b, crossings / y)), *_SCORES[[0, -1]])
    edges = np.sort(np.hstack([scores, np.tile(_SCORES, (len(u), 1))]))
    half = np.diff(edges)[..., None] / 2
    nodes = (edges[:, :-1, None] + half * (1 + _NODES)).reshape(len(u), -1)
    weights = (half * _WEIGHTS).reshape(len(u), -1) * np.exp(-(nodes**2) / 2)
    boundary = _failures_at(u, _gamma_at(b, nodes) * y)
    below = special.gammainc(a, boundary / x)
    cdf: Floats = (weights * below).sum(axis=1) / weights.sum(axis=1)
    return cdf


def _gamma_at(shape: Floats, scores: Floats) -> Floats:
    """The quantiles of a gamma distribution of rate 1, at normal scores."""
    return special.gammaincinv(shape, special.ndtr(np.minimum(scores, 8)))


def _failures_at(u: Floats, repairs: Floats) -> Floats:
    """Solve failures = u h(failures + repairs). h is convex, so Newton's steps rise to the root."""
    failures = u * _h(repairs)
    for _ in range(_NEWTON_STEPS):
        total = failures + repairs
        step = (u * _h(total) - failures) / (1 - u * _h_slope(total))
        failures = failures + np.maximum(step, 0)
        if (step <= 1e-13 * failures).all():
            break
    return failures


def _repairs_at(u: Floats, failures: Floats) -> Floats:
    """Solve the same for repairs, or give 0 where even none would keep U within u."""
    wanted = np.clip(failures, u, 1e100 * u) / u
    total = wanted
    for _ in range(8):
        total = np.maximum(total - (_h(total) - wanted) / _h_slope(total), 0)
    return np.maximum(total - failures, 0)


def _h(x: Floats) -> Floats:
    return 1 / special.exprel(-x)


def _h_slope(x: Floats) -> Floats:
    large = np.clip(x, 1e-4, 700)
    return np.where(x < 1e-4, 0.5 + x / 6, (1 - large / np.expm1(large)) / -np.expm1(-large))
