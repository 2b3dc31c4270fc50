"""How estimators of availability behave on samples from known distributions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.robust.jackknife import Sample
from availkit.pyport.studies.durations import Durations
from availkit.pyport.studies.simulation import Moments, replicate

#: One replication must fit in memory.
LARGEST_SAMPLE = 10_000_000


@dataclass(frozen=True)
class Trial:
    """A block of simulated samples. `up.times` and `down.times` have a row for each."""

    #: The up times and the down times.
    up: Sample
    down: Sample
    #: The confidence level to give limits at.
    level: float
    #: For a method that needs random numbers. Using it does not change the samples.
    rng: np.random.Generator


class Interval(NamedTuple):
    """A method's estimate and limits, for each sample of a trial."""

    #: The estimated availability.
    estimate: Floats
    #: The limits of its interval.
    lower: Floats
    upper: Floats


Method = Callable[[Trial], Interval]


class Performance(NamedTuple):
    """How one method did. Each field is a `Moments`, whose `mean` is over all the samples."""

    #: 1 where the interval held the truth and 0 elsewhere, so that its mean is the coverage.
    covered: Moments
    #: The same for the lower limit alone, which is what a guarantee rests on.
    lower_holds: Moments
    #: The width of the interval.
    width: Moments
    #: The estimate of availability.
    estimate: Moments
    #: The square of the estimate's distance from the truth.
    squared_error: Moments


def steady_state(up: Durations, down: Durations) -> float:
    """The true long-run availability of a simulated system.

    Parameters
    ----------
    up, down : Durations
        The distributions of the up times and of the down times.

    Returns
    -------
    float
        The mean up time divided by the sum of the two means.

    Examples
    --------
    >>> from availkit.pyport.studies.durations import exponential
    >>> steady_state(exponential(95), exponential(5))
    0.95
    """
    return up.mean / (up.mean + down.mean)


def coverage_study(
    up: Durations,
    down: Durations,
    methods: Mapping[str, Method],
    *,
    failures: int,
    repairs: int | None = None,
    replications: int = 10_000,
    level: float = 0.95,
    truth: float | None = None,
    seed: int | Sequence[int] | None = None,
    advance: Callable[[int], None] | None = None,
) -> dict[str, Performance]:
    """Measure how well methods estimate availability, by trying each on the same simulated samples.

    Parameters
    ----------
    up, down : Durations
        The distributions to draw the up times and the down times from.
    methods : mapping of str to callable
        The methods, by name. Each takes a `Trial` and returns an `Interval`.
    failures : int
        The number of up times in a sample.
    repairs : int, optional
        The number of down times in a sample. By default it equals `failures`.
    replications : int, default 10000
        How many samples to draw.
    level : float, default 0.95
        Confidence level of the intervals.
    truth : float, optional
        The value that the methods should find. By default it is the steady-state availability.
    seed : int or sequence of int, optional
        Seed for the random numbers. By default each call draws different samples.
    advance : callable, optional
        Called after each block with the number of replications in it, as for a progress bar.

    Returns
    -------
    dict of str to Performance
        Each method's results. `covered.mean` is the share of its intervals that held the truth.

    References
    ----------
    Aba (1981).

    Examples
    --------
    >>> from availkit.pyport.studies.durations import exponential
    >>> from availkit.pyport.robust.jackknife import jackknife
    >>> def method(trial):
    ...     result = jackknife(trial.up, trial.down)
    ...     return Interval(result.estimate, *result.limits(trial.level))
    >>> study = coverage_study(exponential(95), exponential(5), {"JK": method}, failures=15, seed=0)
    >>> 0.935 < study["JK"].covered.mean < 0.955
    True
    """
    ups = checks.integer("failures", failures, 1, LARGEST_SAMPLE)
    downs = checks.integer("repairs", ups if repairs is None else repairs, 1, LARGEST_SAMPLE)
    target = steady_state(up, down) if truth is None else checks.real("truth", truth, low=0, high=1)

    def experiment(rng: np.random.Generator, size: int) -> dict[tuple[str, str], ArrayLike]:
        samples = (
            Sample("up", up.samples(rng, size, ups)),
            Sample("down", down.samples(rng, size, downs)),
        )
        methods_seed = rng.integers(2**63)
        scores: dict[tuple[str, str], ArrayLike] = {}
        for name, method in methods.items():
            trial = Trial(*samples, level, np.random.default_rng(methods_seed))
            try:
                estimate, lower, upper = method(trial)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
            scores[name, "covered"] = (lower <= target) & (target <= upper)
            scores[name, "lower_holds"] = lower <= target
            scores[name, "width"] = upper - lower
            scores[name, "estimate"] = estimate
            scores[name, "squared_error"] = (estimate - target) ** 2
        return scores

    totals = replicate(experiment, replications, seed, draws=ups + downs, advance=advance)
    return {
        name: Performance(*(totals[name, part] for part in Performance._fields)) for name in methods
    }
