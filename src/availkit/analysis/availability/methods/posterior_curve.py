"""The posterior of the unavailability at each of the settings' times, from that of the rates."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from availkit.analysis.availability.methods.fit import Fit, fit_of_draws
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.pyport.bayes.conjugate import Posterior
from availkit.pyport.bayes.posterior import posterior_unavailability
from availkit.pyport.bayes.transient_posterior import unavailability_cdf, unavailability_quantile
from availkit.pyport.common.ensemble import GammaEnsemble, unavailability

# Points and stride. Consecutive Fibonacci numbers spread points over a square most evenly.
_EVEN_LATTICE, _STRETCHED_LATTICE = (2584, 1597), (4181, 2584)
# Multiplying the logit of a probability by this takes the outermost points to about 1e-12.
_STRETCH = 3
# The even lattice serves up to this level, if it has the steady state's mean this closely.
_HIGHEST_LEVEL, _MEAN_TOLERANCE = 0.99, 1e-3


def posterior_curve(posterior: Posterior, settings: Settings, model: str) -> Fit:
    """It is exact in the steady state, and at every time for exponential periods.

    The posterior has one pair of shapes, and a pair of rates for each machine.
    """
    times = settings.times if settings.is_exponential else settings.times[:1]
    a, p, b, q = posterior
    column = Posterior(a, p[:, None], b, q[:, None])
    exact = Fit(
        centre=np.asarray(posterior_unavailability(*column, times)),
        quantile=lambda probability: unavailability_quantile(column, probability, times),
        cdf=lambda limit: unavailability_cdf(column, limit, times),
        model=model,
        posterior=posterior,
        means={"up": p / a, "down": q / b},
        mean_quantiles={
            "up": lambda share: _mean_quantiles(a, p, np.array(share)),
            "down": lambda share: _mean_quantiles(b, q, np.array(share)),
        },
    )
    if len(times) == len(settings.times):
        return exact
    early = [
        _gamma_transient(Posterior(a, p[i], b, q[i]), settings, exact.centre[i, 0])
        for i in range(len(p))
    ]

    def joined(part: Callable[[Fit], Floats]) -> Floats:
        return np.hstack([part(exact), np.vstack([part(one) for one in early])])

    return replace(
        exact,
        centre=joined(lambda fit: fit.centre),
        quantile=lambda share: joined(lambda fit: fit.quantile(share)),
        cdf=lambda limit: joined(lambda fit: fit.cdf(limit)),
    )


def _gamma_transient(posterior: Posterior, settings: Settings, steady_mean: float) -> Fit:
    """Gamma times have no closed A(t), so one machine's is solved on a lattice of rates."""

    def solved(shares: Floats, times: Floats) -> Floats:
        ups = GammaEnsemble(settings.up_shape, _mean_quantiles(*posterior[:2], shares[0]))
        downs = GammaEnsemble(settings.down_shape, _mean_quantiles(*posterior[2:], shares[1]))
        return unavailability(ups, downs, times)[None]

    even = _lattice(*_EVEN_LATTICE)
    error = abs(solved(even, settings.times[:1]).mean() - steady_mean)
    if settings.level <= _HIGHEST_LEVEL and error <= _MEAN_TOLERANCE * steady_mean:
        return fit_of_draws(solved(even, settings.times[1:]), model="")

    # After few periods much of the mean lies in the far tails, which an even lattice misses.
    even = _lattice(*_STRETCHED_LATTICE)
    shares = special.expit(_STRETCH * special.logit(even))
    weights = (shares * (1 - shares) / (even * (1 - even))).prod(axis=0)
    values = solved(shares, settings.times[1:])
    return Fit(
        centre=np.average(values, axis=1, weights=weights),
        quantile=partial(np.quantile, values, axis=1, weights=weights, method="inverted_cdf"),
        cdf=lambda limit: np.average(values <= limit, axis=1, weights=weights),
        model="",
    )


def _mean_quantiles(shape: Floats, rate: Floats, shares: Floats) -> Floats:
    """The quantiles of a mean time whose reciprocal is Gamma(shape, rate)."""
    means: Floats = rate / np.maximum(special.gammainccinv(shape, shares), 1e-50)
    return means


def _lattice(points: int, stride: int) -> Floats:
    """Points in the unit square, with a row for each coordinate."""
    return (np.outer([1, stride], np.arange(points)) % points + 0.5) / points
