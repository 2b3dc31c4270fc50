"""Aba's three procedures, which estimate the log odds of the steady state from complete periods."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from availkit.analysis.availability.batches import Batch, Remark, where
from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.methods.nonparametric import takes_periods
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.robust import averages
from availkit.pyport.robust import jackknife as procedures
from availkit.pyport.studies.coverage import Interval, Trial
from availkit.pyport.studies.interval_methods import log_odds_interval
from availkit.user_arrays import Flags
from availkit.wording import counted

# A standard error of the log odds that is only rounding.
_NO_SPREAD = 1e-10
# Two real sequences of this length are both in order less than once in a thousand times.
_SHORTEST_SORTED = 5
# From this length on, chance is ruled out.
_SURELY_SORTED = 12
# 95% limits say little if they allow this many times the observed down time, or half the up time.
_VAGUE_FACTOR, _VAGUE_SHARE = 100, 0.975

VERY_WIDE = (
    "The limits are very wide: the up and down times are too few or too uneven to show the "
    "long-run availability, so do not rely on the estimate."
)


def jackknife(up: Batch, down: Batch, settings: Settings) -> Fit:
    """Gaver and Chu's jackknife, which assumes no distribution."""
    return _jackknifed(procedures.jackknife, up, down, settings, "any distributions")


def lognormal_jackknife(up: Batch, down: Batch, settings: Settings) -> Fit:
    """The jackknife of the log-normal likelihood's estimate."""
    _require_positive(down, up)
    return _jackknifed(procedures.lognormal_jackknife, up, down, settings, "log-normal down times")


def moments(up: Batch, down: Batch, settings: Settings) -> Fit:
    """The moment procedure."""
    _require_positive(up, down)
    _require_positive(down, up)
    result = procedures.moment_procedure(up.complete, down.complete)
    _require_spread(result, up, down, settings)
    return _fit(result, up, down, "log-normal up and down times", [up.left_out, down.left_out])


def jackknife_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `jackknife` gives on each of many complete samples."""
    treated = partial(procedures.jackknife, average=_averaging(settings))
    return log_odds_interval(treated, trial, settings.group_size)


def lognormal_jackknife_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `lognormal_jackknife` gives on each of many complete samples."""
    treated = partial(procedures.lognormal_jackknife, average=_averaging(settings))
    return log_odds_interval(treated, trial, settings.group_size)


def moments_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `moments` gives on each of many complete samples."""
    return log_odds_interval(procedures.moment_procedure, trial)


def _averaging(settings: Settings) -> averages.Averaging:
    if settings.winsorize:
        return partial(averages.winsorized_mean, depth=settings.winsorize)
    return averages.biweight if settings.biweight else averages.mean


def _jackknifed(
    procedure: Callable[..., procedures.LogOdds],
    up: Batch,
    down: Batch,
    settings: Settings,
    model: str,
) -> Fit:
    for side in (up, down):
        if side.count and not side.complete.any(axis=1).all():
            raise InputError(
                f"every {side.state} time that ended is 0, so their mean has no logarithm"
            )
    warnings = [up.left_out, down.left_out]
    ups, downs = (_groups(periods, settings.group_size, warnings) for periods in (up, down))
    paired = ups.shape == downs.shape
    model += "; one cycle left out at a time" if paired else "; each side jackknifed by itself"
    if paired and (in_order := _is_sorted(ups) & _is_sorted(downs)).any():
        if ups.shape[1] < _SURELY_SORTED:
            places = np.flatnonzero(in_order).tolist()
            warnings.append(
                {i: _maybe_sorted(up.take([i]), down.take([i]), settings) for i in places}
            )
        else:
            order = np.random.default_rng(settings.seed).permutation(ups.shape[1])
            downs = np.where(in_order[:, None], downs[:, order], downs)
            warning = (
                "Up and down times are both sorted, so they are not cycles, and were paired at "
                "random."
            )
            warnings.append(where(in_order, warning))
    if settings.group_size > 1:
        model += f", in groups of {settings.group_size}"
    if settings.winsorize:
        if (count := min(ups.shape[1], downs.shape[1])) < (needed := 2 * settings.winsorize + 2):
            setting = option("winsorize", settings.winsorize)
            raise InputError(f"{setting} needs at least {needed} cycles, not {count}")
        model += f"; {counted(settings.winsorize, 'pseudovalue')} Winsorized at each end"
    elif settings.biweight:
        model += "; biweight of the pseudovalues"
    result = procedure(ups, downs, _averaging(settings))
    _require_spread(result, up, down, settings)
    return _fit(result, up, down, model, warnings)


def _groups(periods: Batch, size: int, warnings: list[Remark]) -> Floats:
    if size == 1:
        return periods.complete
    if periods.count < 2 * size:
        raise InputError(
            f"{counted(periods.count, periods.first.event)} cannot fill 2 groups of {size}"
        )
    if spare := periods.count % size:
        last = counted(spare, f"{periods.state} time")
        warnings.append(f"The last {last} did not fill a group, and had to be left out.")
    return procedures.full_groups(periods.complete, size)


def _is_sorted(times: Floats) -> Flags:
    steps = np.diff(times)
    is_monotone = (steps >= 0).all(axis=1) | (steps <= 0).all(axis=1)
    return np.asarray(is_monotone & (times.shape[1] >= _SHORTEST_SORTED))


def _maybe_sorted(up: Batch, down: Batch, settings: Settings) -> str:
    can_draw = takes_periods(up, down, settings)
    return (
        "Up and down times are both in order of size. If they were sorted, they are not cycles, "
        "and these limits are wrong"
        + (f"; use {option('method', 'nonparametric')}." if can_draw else ".")
    )


def _require_positive(side: Batch, other: Batch) -> None:
    if side.complete.all():
        return
    periods = side.first
    zero = (periods.times == 0) & ~periods.is_censored
    others = int(zero.sum()) - 1
    can_jackknife = min(np.count_nonzero(one.complete[0]) for one in (side, other)) >= 2
    raise InputError(
        f"{periods.place(int(zero.argmax()))} is 0{f', like {others:,} more' if others else ''}"
        ", and this method takes logarithms"
        + (f"; {option('method', 'jackknife')} does not" if can_jackknife else "")
    )


def _require_spread(result: procedures.LogOdds, up: Batch, down: Batch, settings: Settings) -> None:
    if (result.standard_error < _NO_SPREAD).any():
        can_draw = takes_periods(up, down, settings)
        raise InputError(
            f"the data give {result.estimate[0]:.10g} with no spread to set limits by"
            + (f"; try {option('method', 'nonparametric')}" if can_draw else "")
        )


def _fit(
    result: procedures.LogOdds, up: Batch, down: Batch, model: str, warnings: list[Remark]
) -> Fit:
    centre, error, freedom = result.centre, result.standard_error, result.degrees_of_freedom

    def quantile(share: float) -> Floats:
        limit: Floats = special.expit(special.stdtrit(freedom, share) * error - centre)
        return limit[:, None]

    def cdf(limit: float) -> Floats:
        score = (special.logit(limit) + centre) / error
        return np.asarray(special.stdtr(freedom, score), np.float64)[:, None]

    seen = down.total / (up.total + down.total)
    is_vague = quantile(_VAGUE_SHARE)[:, 0] > np.minimum(_VAGUE_FACTOR * seen, (1 + seen) / 2)
    estimate, warnings = result.unavailability[:, None], [*warnings, where(is_vague, VERY_WIDE)]
    return Fit(centre=estimate, quantile=quantile, cdf=cdf, model=model, warnings=warnings)
