"""Aba's three procedures, which estimate the log odds of the steady state from complete periods."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from availkit.analysis.availability.fit import Fit
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport import averages
from availkit.pyport import jackknife as procedures
from availkit.pyport.coverage import Interval, Trial
from availkit.pyport.interval_methods import log_odds_interval
from availkit.wording import counted

# A standard error of the log odds that is only rounding.
_NO_SPREAD = 1e-10
# Two real sequences of this length are both in order less than once in a thousand times.
_SHORTEST_SORTED = 5
# From this length on, chance is ruled out.
_SURELY_SORTED = 12


def jackknife(up: Periods, down: Periods, settings: Settings) -> Fit:
    """Gaver and Chu's jackknife, which assumes no distribution."""
    return _jackknifed(procedures.jackknife, up, down, settings, "any distributions")


def lognormal_jackknife(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The jackknife of the log-normal likelihood's estimate."""
    _require_positive(down, settings)
    return _jackknifed(procedures.lognormal_jackknife, up, down, settings, "log-normal down times")


def moments(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The moment procedure."""
    _require_positive(up, settings)
    _require_positive(down, settings)
    result = procedures.moment_procedure(up.complete, down.complete)
    return _fit(result, "log-normal up and down times", up.left_out() + down.left_out(), settings)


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
    up: Periods,
    down: Periods,
    settings: Settings,
    model: str,
) -> Fit:
    warnings = up.left_out() + down.left_out()
    ups, downs = (_groups(periods, settings.group_size, warnings) for periods in (up, down))
    paired = len(ups) == len(downs)
    model += "; one cycle left out at a time" if paired else "; each side jackknifed by itself"
    in_order = paired and _is_sorted(ups) and _is_sorted(downs)
    if in_order and len(ups) >= _SURELY_SORTED:
        downs = np.random.default_rng(settings.seed).permutation(downs)
        warnings.append(
            "Up and down times are both sorted, so they are not cycles, and were paired at random."
        )
    elif in_order:
        warnings.append(
            "Up and down times are both in order of size. If they were sorted, they are not "
            f"cycles, and these limits are wrong; use {option('method', 'nonparametric')}."
        )
    if settings.group_size > 1:
        model += f", in groups of {settings.group_size}"
    if settings.winsorize:
        if (count := min(len(ups), len(downs))) < (needed := 2 * settings.winsorize + 2):
            setting = option("winsorize", settings.winsorize)
            raise InputError(f"{setting} needs at least {needed} cycles, not {count}")
        model += f"; {counted(settings.winsorize, 'pseudovalue')} Winsorized at each end"
    elif settings.biweight:
        model += "; biweight of the pseudovalues"
    return _fit(procedure(ups, downs, _averaging(settings)), model, warnings, settings)


def _groups(periods: Periods, size: int, warnings: list[str]) -> Floats:
    if size == 1:
        return periods.complete
    if periods.count < 2 * size:
        raise InputError(f"{counted(periods.count, periods.event)} cannot fill 2 groups of {size}")
    if spare := periods.count % size:
        last = counted(spare, f"{periods.state} time")
        warnings.append(f"The last {last} did not fill a group, and had to be left out.")
    return procedures.full_groups(periods.complete, size)


def _is_sorted(times: Floats) -> bool:
    steps = np.diff(times)
    return len(times) >= _SHORTEST_SORTED and bool((steps >= 0).all() or (steps <= 0).all())


def _require_positive(periods: Periods, settings: Settings) -> None:
    if (zero := (periods.times == 0) & ~periods.is_censored).any():
        others = int(zero.sum()) - 1
        raise InputError(
            f"{periods.place(int(zero.argmax()))} is 0{f', like {others:,} more' if others else ''}"
            f", and this method takes logarithms; {option('method', 'jackknife')} does not"
        )


def _fit(result: procedures.LogOdds, model: str, warnings: list[str], settings: Settings) -> Fit:
    centre, error = float(result.centre), float(result.standard_error)
    freedom = float(result.degrees_of_freedom)
    if error < _NO_SPREAD:
        raise InputError(
            f"the data give {float(result.estimate):.10g} with no spread to set limits by; "
            f"try {option('method', 'nonparametric')}"
        )

    def quantile(share: float) -> Floats:
        return np.array([special.expit(special.stdtrit(freedom, share) * error - centre)])

    def cdf(limit: float) -> Floats:
        return np.array([special.stdtr(freedom, float(special.logit(limit) + centre) / error)])

    estimate = np.array([result.unavailability])
    return Fit(centre=estimate, quantile=quantile, cdf=cdf, model=model, warnings=warnings)
