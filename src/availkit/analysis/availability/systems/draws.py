"""Draws of the unavailability of independent components, each from its own posterior."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import special

from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.pyport.bayes.conjugate import Posterior
from availkit.pyport.common import ensemble

DRAWS = 2**15
# Gamma times have no closed A(t), and the renewal model is solved for this many of the draws.
_SOLVED_DRAWS = 2**12
# Keeps a mean time finite when its posterior has almost no shape.
_SMALLEST_GAMMA = 1e-50
# A grid of normal scores that reaches past the outermost Sobol point.
_FARTHEST_SCORE, _STEPS = 6.5, 1000

#: A component's draws at the time with that index in the settings.
_Sampler = Callable[[int], Floats]


def component_draws(fits: Sequence[Fit], settings: Settings) -> Iterator[Floats]:
    """For each of the settings' times, a row of draws for each component.

    They come from scrambled Sobol points, which fill the space more evenly than random ones.
    """
    from scipy.stats import qmc

    points = qmc.Sobol(2 * len(fits), seed=np.random.default_rng(settings.seed)).random(DRAWS)
    samplers = [
        _sampler(fit, points[:, 2 * i : 2 * i + 2].T, settings) for i, fit in enumerate(fits)
    ]
    for index in range(len(settings.times)):
        yield np.array([sampler(index) for sampler in samplers])


def _sampler(fit: Fit, shares: Floats, settings: Settings) -> _Sampler:
    posterior, times = fit.posterior, settings.times
    assert posterior is not None
    if not isinstance(posterior, Posterior):
        return _resampler(posterior[0], shares[0])
    failure, repair = (
        _gamma_quantiles(shape, share) / rate
        for (shape, rate), share in zip((posterior[:2], posterior[2:]), shares, strict=True)
    )
    total = failure + repair
    steady = failure / total
    if settings.is_exponential:
        return lambda index: steady * -np.expm1(-total * times[index])
    ups = ensemble.GammaEnsemble(settings.up_shape, 1 / failure[:_SOLVED_DRAWS])
    downs = ensemble.GammaEnsemble(settings.down_shape, 1 / repair[:_SOLVED_DRAWS])
    early = _resampler(ensemble.unavailability(ups, downs, times), shares[0])
    return lambda index: early(index) if index else steady


def _gamma_quantiles(shape: Floats, shares: Floats) -> Floats:
    """To about five digits. Interpolation is ten times quicker than inverting for every share."""
    scores = np.linspace(-_FARTHEST_SCORE, _FARTHEST_SCORE, _STEPS + 1)
    logs = np.log(np.maximum(special.gammaincinv(shape, special.ndtr(scores)), _SMALLEST_GAMMA))
    position = (special.ndtri(shares) / _FARTHEST_SCORE + 1).clip(0, 2) * (_STEPS / 2)
    step = np.minimum(position.astype(np.intp), _STEPS - 1)
    quantiles: Floats = np.exp(logs[step] + (position - step) * np.diff(logs)[step])
    return quantiles


def _resampler(draws: Floats, shares: Floats) -> _Sampler:
    """Picking by rank unties components whose draws were made from the same seed."""
    ordered, ranks = np.sort(draws, axis=0), (shares * len(draws)).astype(np.intp)
    return lambda index: ordered[ranks, index]
