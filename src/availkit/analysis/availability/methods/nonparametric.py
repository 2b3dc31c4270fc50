"""The method of Dirichlet-process posteriors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from availkit.analysis.availability.batches import Batch, Remark, where
from availkit.analysis.availability.methods.fit import Fit, fit_of_draws
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.common.ensemble import unavailability
from availkit.pyport.nonparametric.dirichlet_process import (
    DRAWS,
    DirichletPrior,
    draw_distributions,
)
from availkit.pyport.nonparametric.steady_state import dirichlet_interval
from availkit.pyport.studies.coverage import Interval, Trial
from availkit.wording import amount

# With fewer periods the limits are clearly too narrow: see docs/which-method.md.
_FEW_PERIODS = 15
# Beyond this level, a limit rests on a handful of draws.
_HIGHEST_LEVEL = 1 - 10 / DRAWS


def nonparametric(up: Batch, down: Batch, settings: Settings) -> Fit:
    """The posterior mean and credible limits, from seeded draws of both distributions."""
    _require_enough_draws(settings)
    machines = list(zip(up.members, down.members, strict=True))
    priors = [[_prior(periods, settings) for periods in sides] for sides in machines]
    draws = [_draws(*pair, settings) for pair in zip(machines, priors, strict=True)]
    model = f"any distributions; Dirichlet-process priors; {DRAWS:,} draws, seed {settings.seed}"
    means = {
        side.state: (side.total + prior.weight * prior.mean) / (side.count + prior.weight)
        for side, prior in zip((up, down), priors[0], strict=True)
        if prior.mean is not None
    }
    fit = fit_of_draws(np.stack(draws), model)
    return replace(fit, warnings=_warnings(up, down, settings), means=means)


def takes_periods(up: Batch, down: Batch, settings: Settings) -> bool:
    """Whether `nonparametric` would give a result, found without its draws."""
    try:
        _require_enough_draws(settings)
        for periods in (*up.members, *down.members):
            _prior(periods, settings)
    except InputError:
        return False
    return True


def nonparametric_on_samples(trial: Trial, settings: Settings, time: float) -> Interval:
    """What `nonparametric` gives on each of many complete samples, from other draws."""
    _require_enough_draws(settings)
    up, down = (
        _prior(Periods(sample.name, sample.times[0], np.zeros(sample.count, np.bool_)), settings)
        for sample in (trial.up, trial.down)
    )
    return dirichlet_interval(trial, up, down)


def _require_enough_draws(settings: Settings) -> None:
    if settings.level > _HIGHEST_LEVEL:
        raise InputError(f"{DRAWS:,} draws cannot give limits at a level above {_HIGHEST_LEVEL}")


def _prior(periods: Periods, settings: Settings) -> DirichletPrior:
    """The same belief as `bayes` holds: a mean, and how many periods it is worth."""
    shape, rate = settings.prior_of(periods.state)
    if shape > 0 and rate > 0:
        worth = shape / settings.shape(periods.state)
        return DirichletPrior(worth, rate / worth)
    setting = option(f"prior_{periods.mean_name}")
    if periods.count < 2:
        raise InputError(
            f"this method needs at least 2 {periods.event}s, not {periods.count}, or {setting}"
        )
    if not periods.total:
        raise InputError(f"every {periods.state} time is 0, so this method needs {setting}")
    return DirichletPrior()


def _draws(
    sides: Sequence[Periods], priors: Sequence[DirichletPrior], settings: Settings
) -> Floats:
    """Each machine starts from the seed, so its result does not depend on the others."""
    rng = np.random.default_rng(settings.seed)
    ups, downs = (
        draw_distributions(periods.complete, periods.censored, prior, DRAWS, rng)
        for periods, prior in zip(sides, priors, strict=True)
    )
    return unavailability(ups, downs, settings.times)


def _warnings(up: Batch, down: Batch, settings: Settings) -> list[Remark]:
    warnings: list[Remark] = []
    if 0 < min(up.count, down.count) < _FEW_PERIODS:
        warnings.append(f"With fewer than {_FEW_PERIODS} cycles its limits tend to be too narrow.")
    for side in (up, down):
        is_longest = side.censored.max(axis=1, initial=0) > side.complete.max(axis=1, initial=0)
        warning = (
            f"The longest {side.state} time had not ended (it is censored), so how long such "
            "times last comes from the prior."
        )
        warnings.append(where(is_longest, warning))
    if up.count:
        earliest = settings.times[settings.times > 0].min()
        extrapolated = {
            place: f"No up time was shorter than {amount(shortest, settings.unit)}, "
            "so A(t) before that time is extrapolated."
            for place, shortest in enumerate(up.complete.min(axis=1).tolist())
            if earliest < shortest
        }
        warnings.append(extrapolated)
    return warnings
