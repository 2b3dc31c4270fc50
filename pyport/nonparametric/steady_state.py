"""The nonparametric steady state for many complete samples at once, as a simulation needs it."""

from collections.abc import Callable

import numpy as np

from availkit.checks import Floats
from availkit.pyport.nonparametric.dirichlet_process import (
    DRAWS,
    DirichletPrior,
    draw_distributions,
    draw_prior_means,
)
from availkit.pyport.studies.coverage import Interval, Trial

_DEFAULT_PRIOR = DirichletPrior()
# Samples that share one set of random weights.
_SHARING = 256
# Few enough samples that their draws stay in the processor's cache.
_AT_ONCE = 16
_LONGEST_SHARED = 2000


def dirichlet_interval(
    trial: Trial,
    up_prior: DirichletPrior = _DEFAULT_PRIOR,
    down_prior: DirichletPrior = _DEFAULT_PRIOR,
) -> Interval:
    """The nonparametric estimate of the steady state, as a method for `coverage_study`.

    Without censoring, a draw of `draw_distributions` amounts to an exponential weight for each
    observation, and a gamma weight for a draw from the prior. Samples can share those weights.

    Parameters
    ----------
    trial : Trial
        A block of simulated samples, one in each row.
    up_prior, down_prior : DirichletPrior, optional
        The priors for the distributions of the up times and of the down times.

    Returns
    -------
    Interval
        The posterior mean and the credible limits, for each sample.

    Examples
    --------
    >>> from availkit.pyport.studies.coverage import coverage_study
    >>> from availkit.pyport.studies.durations import exponential
    >>> methods, up, down = {"DP": dirichlet_interval}, exponential(95), exponential(5)
    >>> study = coverage_study(up, down, methods, failures=50, replications=1000, seed=0)
    >>> 0.9 < study["DP"].covered.mean < 0.98
    True
    """
    up, down = np.atleast_2d(trial.up.times, trial.down.times)
    result = np.empty((3, len(up)))
    # These cost the most to draw, and count for little, so all the samples share them.
    of_up, of_down = (draw_prior_means(p.weight, DRAWS, trial.rng) for p in (up_prior, down_prior))
    for first in range(0, len(up), _AT_ONCE):
        if first % _SHARING == 0:
            mean_up = _mean_drawer(up.shape[1], up_prior, of_up, trial.rng)
            mean_down = _mean_drawer(down.shape[1], down_prior, of_down, trial.rng)
        rows = slice(first, first + _AT_ONCE)
        availability = mean_up(up[rows])
        availability /= availability + mean_down(down[rows])
        result[0, rows] = availability.mean(axis=1)
        result[1:, rows] = credible_limits(availability, trial.level)
    return Interval(*result)


def credible_limits(draws: Floats, level: float) -> Floats:
    """Equal-tailed limits from posterior draws.

    Parameters
    ----------
    draws : ndarray
        The draws, along the last axis.
    level : float
        The chance that a further draw falls between the limits.

    Returns
    -------
    ndarray
        The lower limits, and then the upper ones.
    """
    ordered, tail = np.sort(draws), (1 - level) / 2
    # np.quantile(method="weibull"), which is several times slower than this sort.
    places = np.clip(np.array([tail, 1 - tail]) * (draws.shape[-1] + 1), 1, draws.shape[-1]) - 1
    below, above = (ordered[..., side(places).astype(int)] for side in (np.floor, np.ceil))
    limits: Floats = np.moveaxis(below + places % 1 * (above - below), -1, 0)
    return limits


def _mean_drawer(
    count: int, prior: DirichletPrior, unit_prior_means: Floats, rng: np.random.Generator
) -> Callable[[Floats], Floats]:
    """A function from samples of `count` times to a row of drawn means for each."""
    if count > _LONGEST_SHARED:
        return lambda samples: np.array(
            [draw_distributions(row, row[:0], prior, DRAWS, rng).mean for row in samples]
        )
    weights = rng.standard_exponential((count, DRAWS))
    prior_share = rng.standard_gamma(prior.weight, DRAWS)
    from_prior = prior_share * unit_prior_means
    shares = np.vstack([weights, from_prior]) / (weights.sum(axis=0) + prior_share)

    def means(samples: Floats) -> Floats:
        prior_means = np.broadcast_to(prior.mean or samples.max(axis=1), len(samples))
        drawn: Floats = np.column_stack([samples, prior_means]) @ shares
        return drawn

    return means
