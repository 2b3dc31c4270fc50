"""`availkit.estimate`."""

from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from availkit.alignment import aligned, cycle_order
from availkit.analysis import defaults
from availkit.analysis.availability.methods import method_names
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.results import Estimate, Estimates
from availkit.analysis.availability.running import Request, analyse
from availkit.analysis.availability.settings import Settings
from availkit.analysis.defaults import ALL_METHODS
from availkit.checks import Floats, same_length
from availkit.errors import InputError
from availkit.pyport.jackknife import Side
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
    """The availability MTBF / (MTBF + MTTR) of a repairable system, from its up and down times.

    `up` and `down` are lists, tuples, arrays or pandas Series, of numbers in one unit or of
    timedeltas. Their lengths may differ. With a prior, either or both may be empty. Series are
    paired by label, in the order of `up`; flags in a plain list go by position in their own times.

    `method` is one of these. "all", or a list, gives a mapping from names to results.

    - "bayes": the posterior mean for exponential or gamma times (Kuo 1981; Park and Park 1992;
      Vásquez, Salinas-Torres and Romeo 2019). Under the default, Jeffreys' prior, each rate is
      Gamma(periods that ended, total time). If the last up period is censored, the lower limits
      then suppose one failure more, as the exact limit for a fixed window does.
    - "mle": the same model's maximum likelihood estimate, with delta-method limits.
    - "jackknife", "lognormal-jackknife", "moments": Aba's (1981) procedures for the steady state.
    - "nonparametric": Dirichlet-process posteriors of both distributions.

    The keywords:

    - `up_censored`, `down_censored`: True for each period that was still running at the end.
    - `at`: times at which to give A(t) too, in the result's `over_time`.
    - `level`, `side`: of the limits. `side` is "both", or "lower" or "upper" for one limit.
    - `target`: an availability, to get the `probability` of meeting it.
    - `unit`: of every number, such as "minutes". With timedeltas it is by default hours.
    - `prior_mtbf`, `prior_mttr`: the means that you expect. `prior_failures` is how many failures
      that belief is worth, by default 1, and `prior_repairs` how many repairs, by default as many.
    - `prior_gamma`: the shape and rate of a gamma prior for the up times' rate, then for the down
      times'. `prior_power`: the two powers of Park and Park's noninformative prior.
    - `up_shape`, `down_shape`: the known gamma shapes of the times; 1 is exponential.
    - `winsorize`, `biweight`, `group_size`: Aba's variants of the two jackknives.
    - `seed`: for the draws of "nonparametric".

    The result's `observed` is the plain share of up time. Its `stable` is False if the times, in
    the order given, show a change, and None if they are too few to tell. If the default method's
    exponential model is rejected, `distribution_free` is a result that does not rest on it.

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
