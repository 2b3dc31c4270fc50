"""The method of Dirichlet-process posteriors."""

from dataclasses import replace

import numpy as np

from availkit.analysis.availability.fit import Fit, fit_of_draws
from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.phrases import amount
from availkit.analysis.availability.settings import Settings
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.coverage import Interval, Trial
from availkit.pyport.ensemble import unavailability
from availkit.pyport.nonparametric.dirichlet_process import (
    DRAWS,
    DirichletPrior,
    draw_distributions,
)
from availkit.pyport.nonparametric.steady_state import dirichlet_interval

# With fewer periods the limits are clearly too narrow: see docs/which-method.md.
_FEW_PERIODS = 15
# Beyond this level, a limit rests on a handful of draws.
_HIGHEST_LEVEL = 1 - 10 / DRAWS


def nonparametric(up: Periods, down: Periods, settings: Settings) -> Fit:
    """The posterior mean and credible limits, from seeded draws of both distributions."""
    _require_enough_draws(settings)
    rng = np.random.default_rng(settings.seed)
    priors = {periods.state: _prior(periods, settings) for periods in (up, down)}
    ups, downs = (
        draw_distributions(periods.complete, periods.censored, priors[periods.state], DRAWS, rng)
        for periods in (up, down)
    )
    model = f"any distributions; Dirichlet-process priors; {DRAWS:,} draws, seed {settings.seed}"
    means = {
        periods.state: (periods.total + prior.weight * prior.mean) / (periods.count + prior.weight)
        for periods in (up, down)
        if (prior := priors[periods.state]).mean is not None
    }
    return replace(
        fit_of_draws(unavailability(ups, downs, settings.times), model),
        warnings=_warnings(up, down, settings),
        means=means,
    )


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


def _warnings(up: Periods, down: Periods, settings: Settings) -> list[str]:
    warnings = []
    if 0 < min(up.count, down.count) < _FEW_PERIODS:
        warnings.append(f"With fewer than {_FEW_PERIODS} cycles its limits tend to be too narrow.")
    for periods in (up, down):
        if periods.censored.max(initial=0) > periods.complete.max(initial=0):
            warnings.append(
                f"The longest {periods.state} period is censored, so how long such periods last "
                "comes from the prior."
            )
    times = settings.times
    if up.count and ((times > 0) & (times < up.complete.min())).any():
        warnings.append(
            f"No up period was shorter than {amount(up.complete.min(), settings.unit)}, "
            "so A(t) before that time is extrapolated."
        )
    return warnings
