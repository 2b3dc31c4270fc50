"""The library's estimators in the form that a coverage study tries: many samples at once."""

import math
from collections.abc import Callable

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.bayes.conjugate import JEFFREYS, Prior, update
from availkit.pyport.bayes.posterior import posterior_unavailability
from availkit.pyport.bayes.transient_posterior import unavailability_quantiles
from availkit.pyport.likelihood.delta_curve import unavailability_mle
from availkit.pyport.robust.jackknife import LogOdds, Sample, full_groups
from availkit.pyport.studies.coverage import Interval, Trial

#: The gamma shapes that a method takes the up and the down times to have.
Shapes = tuple[float, float]
EXPONENTIAL = (1.0, 1.0)


def log_odds_interval(
    procedure: Callable[[Sample, Sample], LogOdds], trial: Trial, group: int = 1
) -> Interval:
    """One of Aba's procedures, as a method for `coverage_study`.

    Parameters
    ----------
    procedure : callable
        `jackknife`, `lognormal_jackknife` or `moment_procedure`.
    trial : Trial
        A block of simulated samples, one in each row.
    group : int, default 1
        First replace each run of this many cycles by its mean.

    Returns
    -------
    Interval
        The estimate and its limits, for each sample.

    References
    ----------
    Aba (1981).

    Examples
    --------
    >>> from functools import partial
    >>> from availkit.pyport.studies import coverage
    >>> from availkit.pyport.studies import durations
    >>> from availkit.pyport.robust import jackknife
    >>> up, down = durations.exponential(95), durations.exponential(5)
    >>> methods = {"JK": partial(log_odds_interval, jackknife.jackknife)}
    >>> round(coverage.coverage_study(up, down, methods, failures=15, seed=0)["JK"].covered.mean, 2)
    0.94
    """
    up, down = (
        sample if group == 1 else Sample(sample.name, full_groups(sample.times, group))
        for sample in (trial.up, trial.down)
    )
    result = procedure(up, down)
    return Interval(result.estimate, *result.limits(trial.level))


def mle_interval(trial: Trial, t: float = math.inf, shapes: Shapes = EXPONENTIAL) -> Interval:
    """The maximum likelihood estimate with delta-method limits, as a method for `coverage_study`.

    Parameters
    ----------
    trial : Trial
        A block of simulated samples, one in each row.
    t : float, optional
        The time at which to estimate A(t). The default, infinity, gives the steady state.
    shapes : (float, float), optional
        The assumed gamma shapes of the up times and the down times. The default is exponential.

    Returns
    -------
    Interval
        The estimate and its limits, for each sample.

    Examples
    --------
    >>> from availkit.pyport.studies import coverage
    >>> from availkit.pyport.studies import durations
    >>> up, down = durations.exponential(95), durations.exponential(5)
    >>> study = coverage.coverage_study(up, down, {"MLE": mle_interval}, failures=15, seed=0)
    >>> round(study["MLE"].covered.mean, 2)
    0.93
    """
    _require_exponential(shapes, t)
    means = trial.up.times.mean(axis=-1), trial.down.times.mean(axis=-1)
    found = unavailability_mle(means, (trial.up.count, trial.down.count), shapes, np.array([t]))
    return _interval(found.centre, found.quantile, trial)


def bayes_interval(
    trial: Trial, t: float = math.inf, shapes: Shapes = EXPONENTIAL, prior: Prior = JEFFREYS
) -> Interval:
    """The Bayes estimate with equal-tailed credible limits, as a method for `coverage_study`.

    Parameters
    ----------
    trial : Trial
        A block of simulated samples, one in each row.
    t : float, optional
        The time at which to estimate A(t). The default, infinity, gives the steady state.
    shapes : (float, float), optional
        The assumed gamma shapes of the up times and the down times. The default is exponential.
    prior : Prior, optional
        The default is Jeffreys' prior.

    Returns
    -------
    Interval
        The estimate and its limits, for each sample.

    Examples
    --------
    >>> from availkit.pyport.studies import coverage
    >>> from availkit.pyport.studies import durations
    >>> up, down = durations.exponential(95), durations.exponential(5)
    >>> study = coverage.coverage_study(up, down, {"Bayes": bayes_interval}, failures=15, seed=0)
    >>> round(study["Bayes"].covered.mean, 2)
    0.95
    """
    posterior = update(
        trial.up.count,
        trial.up.times.sum(axis=-1),
        trial.down.count,
        trial.down.times.sum(axis=-1),
        prior,
        up_time_shape=shapes[0],
        down_time_shape=shapes[1],
    )
    _require_exponential(shapes, t)
    centre = np.asarray(posterior_unavailability(*posterior, t))
    return _interval(centre, lambda share: unavailability_quantiles(posterior, share, t), trial)


def _interval(centre: Floats, quantile: Callable[[float], Floats], trial: Trial) -> Interval:
    """From an estimate of the unavailability, and its quantile function."""
    tail = (1 - trial.level) / 2
    shape = trial.up.times.shape[:-1]
    return Interval(*(1 - u.reshape(shape) for u in (centre, quantile(1 - tail), quantile(tail))))


def _require_exponential(shapes: Shapes, t: float) -> None:
    if shapes != EXPONENTIAL and t < math.inf:
        raise InputError("its A(t) is simulated only when it takes times to be exponential")
