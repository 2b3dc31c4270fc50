"""`availkit.estimate`."""

from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from availkit.alignment import aligned, cycle_order
from availkit.analysis import defaults
from availkit.analysis.availability.methods.catalogue import method_names
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.results.estimates import Estimate, Estimates
from availkit.analysis.availability.running import Request, analyse
from availkit.analysis.availability.settings import Settings
from availkit.analysis.defaults import ALL_METHODS
from availkit.checks import Floats, same_length
from availkit.errors import InputError
from availkit.pyport.robust.jackknife import Side
from availkit.units import SECONDS, unit_named
from availkit.user_arrays import DurationLike, DurationsLike, as_durations, as_flags, has_unit


@overload
def estimate(
    up: DurationsLike,
    down: DurationsLike,
    method: Literal["all"] | list[str] | tuple[str, ...],
    **options: Any,
) -> Estimates: ...


@overload
def estimate(
    up: DurationsLike = (), down: DurationsLike = (), method: str = "bayes", **options: Any
) -> Estimate: ...


def estimate(  # type: ignore[misc]
    up: DurationsLike = (),
    down: DurationsLike = (),
    method: str | Sequence[str] = defaults.AVAILABILITY_METHOD,
    *,
    up_censored: ArrayLike | None = None,
    down_censored: ArrayLike | None = None,
    at: DurationsLike = (),
    level: float = defaults.LEVEL,
    side: Side = defaults.SIDE,
    target: float | None = None,
    unit: str | None = None,
    prior_mtbf: DurationLike | None = None,
    prior_mttr: DurationLike | None = None,
    prior_failures: float | None = None,
    prior_repairs: float | None = None,
    prior_gamma: Sequence[float] | None = None,
    prior_power: Sequence[float] | None = None,
    up_shape: float = defaults.SHAPE,
    down_shape: float = defaults.SHAPE,
    winsorize: int = defaults.WINSORIZE,
    biweight: bool = False,
    group_size: int = defaults.GROUP_SIZE,
    seed: int = defaults.SEED,
) -> Estimate | Estimates:
    """Estimate the availability of a repairable system from its up and down times.

    Availability is the long-run share of time that the system is up: MTBF / (MTBF + MTTR), where
    MTBF is the mean up time and MTTR the mean down time.

    Parameters
    ----------
    up, down : array_like of numbers or timedeltas
        The lengths of the up periods and of the down periods, all in one unit. Their numbers may
        differ. With a prior, either or both may be empty. pandas Series are paired by label, in the
        order of `up`.
    method : str or list of str, default "bayes"
        One of the methods in the Notes, a list of them, or "all".
    up_censored, down_censored : array_like of bool, optional
        True for each period that had not ended when observation stopped. Flags in a plain list are
        matched to their own times by position.
    at : array_like, optional
        Times at which to estimate A(t) too: the chance of being up at time t, after coming up at
        time 0. The answers are in the result's `over_time`.
    level : float, default 0.95
        Confidence level of the interval.
    side : {"both", "lower", "upper"}, default "both"
        Whether to give a two-sided interval, or only a lower or an upper limit.
    target : float, optional
        An availability, such as 0.999. The result's `probability` is that of meeting it.
    unit : str, optional
        The unit of every duration, such as "minutes". With timedeltas the default is hours.
    prior_mtbf, prior_mttr : float or timedelta, optional
        The mean up time and the mean down time that you expected before seeing the data.
    prior_failures, prior_repairs : float, optional
        The weights of those two beliefs, as numbers of observed failures and repairs. By default
        `prior_failures` is 1, and `prior_repairs` equals it.
    prior_gamma : sequence of 4 floats, optional
        The prior as two gamma distributions: shape and rate for the failure rate, then shape and
        rate for the repair rate.
    prior_power : sequence of 2 floats, optional
        The powers (a, b) of Park and Park's vague prior, whose density is proportional to MTBF**-a
        * MTTR**-b.
    up_shape, down_shape : float, default 1
        The known shapes of gamma-distributed up times and down times; 1 is exponential. In
        `posterior_mean`, `Prior` and `GeneralizedBeta` the same names mean something else: the
        shapes of the distributions of the failure rate and the repair rate.
    winsorize : int, default 0
        For the two jackknives: replace this many of the largest and of the smallest leave-one-out
        values by the nearest that remain.
    biweight : bool, default False
        For the two jackknives: give less weight to extreme leave-one-out values.
    group_size : int, default 1
        For the two jackknives: first replace each run of this many cycles by its mean.
    seed : int, default 0
        Seed for the random draws of "nonparametric".

    Returns
    -------
    Estimate or Estimates
        For one method, an `Estimate`, whose main fields are `estimate`, `lower`, `upper` and
        `warnings`. For a list or "all", a mapping from each method's name to its `Estimate`.

    Raises
    ------
    InputError
        If an argument is invalid, or the data are too few for the method.

    Notes
    -----
    "bayes" is the posterior mean, for exponential or gamma times. The default prior is Jeffreys',
    under which each rate is Gamma(number of periods that ended, total time). If the last up period
    is censored, the lower limits then assume one more failure, as the exact limit for a fixed time
    of observation does. If a test rejects the exponential model, the result's `distribution_free`
    holds a second estimate that does not assume it.

    "mle" is the maximum likelihood estimate for the same model, with limits by the delta method.

    "jackknife" assumes no distribution, "lognormal-jackknife" assumes log-normal down times, and
    "moments" assumes log-normal up and down times. These three give only the steady state.

    "nonparametric" assumes no distribution and allows for censoring. It puts a Dirichlet process
    prior on the distribution of the up times, and another on that of the down times.

    References
    ----------
    "bayes" and "mle": Kuo (1981), Park and Park (1992), and Vásquez, Salinas-Torres and Romeo
    (2019).
    The two jackknives and "moments": Aba (1981).

    Examples
    --------
    >>> result = estimate([556, 1668, 68, 1028, 711], [18.7, 20.4, 2.4, 9.1, 11.5], target=0.95)
    >>> [round(x, 4) for x in (result.estimate, result.lower, result.upper, result.probability)]
    [0.9813, 0.9458, 0.9959, 0.9672]
    >>> round(estimate(prior_mtbf=1000, prior_mttr=10, prior_failures=5).estimate, 4)
    0.9877
    """
    names = method_names(method)
    ups, downs, unit = _in_one_unit(up, down, unit, [prior_mtbf, prior_mttr])
    settings = Settings(
        at=at,
        level=level,
        side=side,
        target=target,
        unit=unit,
        prior_mtbf=prior_mtbf,
        prior_mttr=prior_mttr,
        prior_failures=prior_failures,
        prior_repairs=prior_repairs,
        prior_gamma=prior_gamma,
        prior_power=prior_power,
        up_shape=up_shape,
        down_shape=down_shape,
        winsorize=winsorize,
        biweight=biweight,
        group_size=group_size,
        seed=seed,
    )
    _, up_censored = aligned(up=up, up_censored=up_censored)
    _, down_censored = aligned(down=down, down_censored=down_censored)
    up_periods = _periods("up", ups, up_censored)
    down_periods, order = _periods("down", downs, down_censored), cycle_order(up, down)
    down_periods = Periods("down", downs[order], down_periods.is_censored[order])
    request = Request(
        names, settings, adds_distribution_free=method == defaults.AVAILABILITY_METHOD
    )
    (outcome,) = analyse([up_periods], [down_periods], request)
    outcome.require(names)
    results = outcome.results
    is_one = isinstance(method, str) and len(names) == 1 and names != (ALL_METHODS,)
    return results[names[0]] if is_one else results


def _in_one_unit(
    up: DurationsLike,
    down: DurationsLike,
    unit: str | None,
    prior_means: Sequence[DurationLike | None],
) -> tuple[Floats, Floats, str | None]:
    given = [(up, as_durations("up", up)), (down, as_durations("down", down))]
    if unit is None:
        timed = [has_unit(values) for values, array in given if len(array)]
        if any(timed) and not all(timed):
            raise InputError("of up and down, one has timedeltas and one numbers; give their unit")
        timed = timed or [has_unit(mean) for mean in prior_means if mean is not None]
        return given[0][1], given[1][1], "hours" if timed and all(timed) else None
    if (known := unit_named(str(unit))) is None:
        raise InputError(f"unit must be one of {', '.join(SECONDS)}, not {unit!r}")
    hour = SECONDS["hours"] / SECONDS[known]
    ups, downs = (array * hour if has_unit(values) else array for values, array in given)
    return ups, downs, known


def _periods(state: str, times: Floats, censored: ArrayLike | None) -> Periods:
    if censored is None:
        return Periods(state, times, np.zeros(len(times), np.bool_))
    flags = as_flags(f"{state}_censored", censored)
    same_length(**{state: times, f"{state}_censored": flags})
    return Periods(state, times, flags)
