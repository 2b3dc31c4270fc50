"""Distributions of up and down times to simulate from, each set by its mean and its shape."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError

Shape = tuple[int, ...]


@dataclass(frozen=True)
class Durations:
    """A distribution of durations."""

    #: The mean duration.
    mean: float
    #: `draw(rng, shape)` is an array of independent durations.
    draw: Callable[[np.random.Generator, Shape], Floats]
    #: Builds the same distribution as a frozen one of scipy.stats, which is slow to import.
    frozen: Callable[[], Any]

    def samples(self, rng: np.random.Generator, replications: int, size: int) -> Floats:
        """A row of `size` durations for each replication."""
        # Stored by column, so that sums along the short rows run at the speed of long ones.
        return self.draw(rng, (size, replications)).T


def exponential(mean: float) -> Durations:
    """Exponential durations.

    Parameters
    ----------
    mean : float
        The mean duration.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> exponential(73).samples(np.random.default_rng(0), replications=1000, size=15).shape
    (1000, 15)
    """
    mean = checks.real("mean", mean, above=0)
    return Durations(mean, partial(_exponential_draws, mean), _scipy("expon", mean))


def gamma(mean: float, shape: float) -> Durations:
    """Gamma durations, whose coefficient of variation is 1 / sqrt(shape).

    Parameters
    ----------
    mean : float
        The mean duration.
    shape : float
        The shape; 1 is exponential.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> float(gamma(mean=8, shape=4).frozen().std())
    4.0
    """
    scale = checks.real("mean", mean, above=0) / checks.real("shape", shape, above=0)

    def draw(rng: np.random.Generator, size: Shape) -> Floats:
        # Two exact identities, each several times quicker than NumPy's rejection method.
        if shape == 0.5:
            return 0.5 * scale * rng.standard_normal(size) ** 2
        if shape == 2:
            return -scale * np.log((1 - rng.random(size)) * (1 - rng.random(size)))
        return rng.gamma(shape, scale, size)

    return Durations(mean, draw, _scipy("gamma", scale, shape))


def weibull(mean: float, shape: float) -> Durations:
    """Weibull durations.

    Parameters
    ----------
    mean : float
        The mean duration.
    shape : float
        The shape, at least 0.05. Above 1 it models wear-out, and below 1 it gives a long tail.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> round(float(weibull(mean=900, shape=2).frozen().median()), 1)
    845.5
    """
    power = 1 / checks.real("shape", shape, low=0.05)
    scale = checks.real("mean", mean, above=0) / math.gamma(1 + power)
    return Durations(
        mean,
        lambda rng, size: scale * _exponential_draws(1, rng, size) ** power,
        _scipy("weibull_min", scale, shape),
    )


def lognormal(mean: float, sigma: float) -> Durations:
    """Log-normal durations.

    Parameters
    ----------
    mean : float
        The mean duration.
    sigma : float
        The standard deviation of the logarithm of a duration.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> round(float(lognormal(mean=8, sigma=1).frozen().median()), 3)
    4.852
    """
    sigma = checks.real("sigma", sigma, above=0, high=20)
    median = checks.real("mean", mean, above=0) * math.exp(-(sigma**2) / 2)
    return Durations(
        mean,
        lambda rng, shape: np.exp(rng.normal(math.log(median), sigma, shape)),
        _scipy("lognorm", median, sigma),
    )


def long_tailed_exponential(mean: float, h: float) -> Durations:
    """Exponential durations, stretched to have a longer tail.

    A duration is mean (1 - h)² W exp(hW), where W is exponential with mean 1.

    Parameters
    ----------
    mean : float
        The mean duration.
    h : float
        How much the tail is stretched, between 0 and 1.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    References
    ----------
    Aba (1981).

    Examples
    --------
    >>> round(float(long_tailed_exponential(mean=4, h=0.2).frozen().median()), 3)
    2.038
    """
    if checks.real("h", h, above=0) >= 1:
        raise InputError(f"h must be less than 1 for the mean to be finite, not {h:g}")
    scale = checks.real("mean", mean, above=0) * (1 - h) ** 2
    return _stretched(
        exponential(1),
        mean,
        stretch=lambda w: np.exp(h * w) * w * scale,
        slope=lambda w: scale * (1 + h * w) * np.exp(h * w),
        inverse=lambda d: np.real(special.lambertw(h * d / scale, 0)) / h,
    )


def long_tailed_lognormal(mean: float, h: float, mu: float, sigma: float) -> Durations:
    """Log-normal durations, stretched to have a longer tail.

    A duration is c W (1 + hW), where W is log-normal and c is chosen to give the mean.

    Parameters
    ----------
    mean : float
        The mean duration.
    h : float
        How much the tail is stretched. It must be positive.
    mu, sigma : float
        The mean and the standard deviation of ln W.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    References
    ----------
    Aba (1981), Appendix B.

    Examples
    --------
    >>> round(float(long_tailed_lognormal(mean=4, h=0.2, mu=1, sigma=0.8).frozen().median()), 3)
    1.853
    """
    h = checks.real("h", h, above=0)
    sigma = checks.real("sigma", sigma, above=0, high=10)
    base = lognormal(math.exp(checks.real("mu", mu, low=-100, high=100) + sigma**2 / 2), sigma)
    mean_square = math.exp(2 * mu + 2 * sigma**2)
    scale = checks.real("mean", mean, above=0) / (base.mean + h * mean_square)
    return _stretched(
        base,
        mean,
        stretch=lambda w: (scale * h * w + scale) * w,
        slope=lambda w: scale * (1 + 2 * h * w),
        inverse=lambda d: 2 * (d / scale) / (1 + np.sqrt(1 + 4 * h * d / scale)),
    )


def from_scipy(frozen: Any) -> Durations:
    """Durations from a distribution of scipy.stats.

    Parameters
    ----------
    frozen : frozen continuous distribution
        It must have a finite mean, and take no negative values.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> from scipy import stats
    >>> from_scipy(stats.uniform(2, 6)).mean
    5.0
    """
    from availkit.pyport.renewal.duration import CheckedDistribution

    least, mean = float(frozen.support()[0]), float(frozen.mean())
    if math.isnan(least):
        raise InputError("its parameters are outside their range")
    if least < 0:
        raise InputError(f"it takes values down to {least:g}, and a duration cannot be negative")
    if frozen.support()[1] == math.inf and mean < math.inf:
        # SciPy may give a formula's value outside its range, as for invweibull with c = 0.4.
        mean = CheckedDistribution("this distribution", frozen).mean()
    if not 0 < mean < math.inf:
        raise InputError(f"its mean is {mean:g}, and availability needs a positive, finite one")
    return Durations(
        mean,
        lambda rng, shape: np.asarray(frozen.rvs(size=shape, random_state=rng), dtype=np.float64),
        lambda: frozen,
    )


FAMILIES: dict[str, Callable[..., Durations]] = {
    "exponential": exponential,
    "gamma": gamma,
    "weibull": weibull,
    "lognormal": lognormal,
    "long-tailed-exponential": long_tailed_exponential,
    "long-tailed-lognormal": long_tailed_lognormal,
}


def of_family(family: str, **parameters: float) -> Durations:
    """Durations from the name of their family, as a settings file gives it.

    Parameters
    ----------
    family : str
        "exponential", "gamma", "weibull", "lognormal", "long-tailed-exponential" or
        "long-tailed-lognormal".
    **parameters
        The arguments of that family's function.

    Returns
    -------
    Durations
        The distribution, to draw from or to give to `coverage_study`.

    Examples
    --------
    >>> of_family("weibull", mean=4, shape=0.5).mean
    4
    """
    return FAMILIES[family](**parameters)


def _exponential_draws(mean: float, rng: np.random.Generator, shape: Shape) -> Floats:
    """By inversion in place, which NumPy's vectorised log makes quicker than its ziggurat."""
    draws = rng.random(shape)
    np.log(np.subtract(1, draws, out=draws), out=draws)
    draws *= -mean
    return draws


def _scipy(name: str, scale: float, *shapes: float) -> Callable[[], Any]:
    def freeze() -> Any:
        from scipy import stats

        return getattr(stats, name)(*shapes, scale=scale)

    return freeze


_Map = Callable[[Floats], Floats]


def _stretched(
    base: Durations, mean: float, stretch: _Map, slope: _Map, inverse: _Map
) -> Durations:
    """The distribution of an increasing function of `base`."""

    def freeze() -> Any:
        from scipy import stats

        inner = base.frozen()
        methods = {
            "_pdf": lambda _, d: inner.pdf(inverse(d)) / slope(inverse(d)),
            "_cdf": lambda _, d: inner.cdf(inverse(d)),
            "_sf": lambda _, d: inner.sf(inverse(d)),
            "_ppf": lambda _, p: stretch(inner.ppf(p)),
            "_isf": lambda _, p: stretch(inner.isf(p)),
            "_stats": lambda _: (mean, None, None, None),
        }
        return type("stretched", (stats.rv_continuous,), methods)(a=0.0, name="stretched")()

    return Durations(mean, lambda rng, shape: stretch(base.draw(rng, shape)), freeze)
