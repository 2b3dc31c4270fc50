"""Running the methods on one machine's periods."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from availkit.analysis.availability import log_odds, parametric
from availkit.analysis.availability.figures import Availability
from availkit.analysis.availability.fit import Fit
from availkit.analysis.availability.goodness_of_fit import fit_warnings
from availkit.analysis.availability.nonparametric import nonparametric, nonparametric_on_samples
from availkit.analysis.availability.periods import Periods, summarise
from availkit.analysis.availability.results import Estimate, Estimates
from availkit.analysis.availability.settings import (
    JACKKNIFE_SETTINGS,
    PRIOR_SETTINGS,
    SHAPE_SETTINGS,
    Settings,
)
from availkit.analysis.defaults import ALL_METHODS
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.coverage import Interval
from availkit.pyport.jackknife import Side
from availkit.suggestions import did_you_mean

# A limit that is the estimate, as at a level of 50%, may be rounded to either side of it.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class AvailabilityMethod:
    """How a method is run, and which of the settings that only some methods have it uses."""

    fit: Callable[[Periods, Periods, Settings], Fit]
    #: The same on a block of simulated samples. It takes the trial, the settings and one time.
    on_samples: Callable[..., Interval]
    uses: tuple[str, ...] = ()
    #: Whether it gives A(t), and whether it takes times to be exponential unless told otherwise.
    has_curve: bool = False
    is_parametric: bool = False

    @property
    def is_bayesian(self) -> bool:
        """Whether it takes a prior, and so gives probabilities."""
        return "prior_mtbf" in self.uses


METHODS = {
    "bayes": AvailabilityMethod(
        parametric.bayes,
        parametric.bayes_on_samples,
        PRIOR_SETTINGS + SHAPE_SETTINGS,
        has_curve=True,
        is_parametric=True,
    ),
    "mle": AvailabilityMethod(
        parametric.maximum_likelihood,
        parametric.maximum_likelihood_on_samples,
        SHAPE_SETTINGS,
        has_curve=True,
        is_parametric=True,
    ),
    "jackknife": AvailabilityMethod(
        log_odds.jackknife, log_odds.jackknife_on_samples, JACKKNIFE_SETTINGS
    ),
    "lognormal-jackknife": AvailabilityMethod(
        log_odds.lognormal_jackknife, log_odds.lognormal_jackknife_on_samples, JACKKNIFE_SETTINGS
    ),
    "moments": AvailabilityMethod(log_odds.moments, log_odds.moments_on_samples),
    "nonparametric": AvailabilityMethod(
        nonparametric,
        nonparametric_on_samples,
        ("prior_mtbf", "prior_mttr", "prior_gamma"),
        has_curve=True,
    ),
}


def method_names(methods: str | Sequence[str]) -> tuple[str, ...]:
    """The names in a list, or in a text with commas, checked."""
    given = methods.split(",") if isinstance(methods, str) else methods
    if not isinstance(given, Sequence) or not given:
        raise InputError(f"method must be a name or a list of names, not {methods!r}")
    names = tuple(dict.fromkeys(str(name).strip().lower().replace("_", "-") for name in given))
    known = [*METHODS, ALL_METHODS]
    for name in names:
        if name not in known:
            hint = (name and did_you_mean(name, known)) or f"; use {', '.join(known)}"
            raise InputError(f"no method is named {name!r}{hint}")
    return names


def analyse(
    up: Periods, down: Periods, names: Sequence[str], settings: Settings, *, strict: bool = True
) -> Estimates:
    """Each method's result. One that cannot run is skipped, unless `strict` and it is named."""
    results, skipped = {}, {}
    misfits = None
    for name in METHODS if ALL_METHODS in names else names:
        try:
            fit = METHODS[name].fit(up, down, settings)
        except InputError as error:
            if strict and name in names and len(names) > 1:
                raise InputError(f"{name}: {error}") from None
            skipped[name] = str(error)
            continue
        warnings = [*fit.warnings, *_unused(METHODS[name], settings)]
        if METHODS[name].is_parametric:
            misfits = fit_warnings(up, down, settings) if misfits is None else misfits
            warnings += misfits
        results[name] = _estimate(name, fit, up, down, settings, warnings)
    if not results:
        raise InputError(next(iter(skipped.values())))
    return Estimates(results, skipped)


def _unused(method: AvailabilityMethod, settings: Settings) -> list[str]:
    changed = settings.changed(PRIOR_SETTINGS + SHAPE_SETTINGS + JACKKNIFE_SETTINGS)
    unused = [option(key) for key in changed if key not in method.uses]
    warnings = [f"Does not use {', '.join(unused)}."] if unused else []
    if len(settings.times) > 1 and not method.has_curve:
        warnings.append("Gives the steady state alone, not A(t).")
    return warnings


def _estimate(
    name: str, fit: Fit, up: Periods, down: Periods, settings: Settings, warnings: list[str]
) -> Estimate:
    side = "lower" if fit.is_bound and settings.side == "both" else settings.side
    cautious = fit.cautious or fit
    least, most = _limits(fit.quantile, cautious.quantile, settings.level, _opposite(side), 1.0)
    least, most, centre = np.broadcast_arrays(least, most, fit.centre)
    chances = None if settings.target is None else cautious.cdf(1 - settings.target)
    points: list[dict[str, Any]] = [
        {
            "time": float(time),
            "estimate": float(1 - centre[i]),
            "lower": float(1 - most[i]),
            "upper": float(1 - least[i]),
            "unavailability": float(centre[i]),
            "unavailability_limits": (float(least[i]), float(most[i])),
            "probability": None if chances is None else float(chances[i]) if time else 1.0,
        }
        for i, time in enumerate(settings.times[: len(centre)])
    ]
    warnings += _outside_limits(points, side, settings.level)

    is_confidence = chances is not None and (fit.cautious or not METHODS[name].is_bayesian)
    means: dict[str, Any] = {}
    for periods, its_side in ((up, side), (down, _opposite(settings.side))):
        observed = periods.total / periods.count if periods.count else math.inf
        quantile = fit.mean_quantiles.get(periods.state)
        means[periods.mean_name] = fit.means.get(periods.state, observed)
        means[f"{periods.mean_name}_limits"] = (
            _limits(
                cautious.mean_quantiles[periods.state], quantile, settings.level, its_side, math.inf
            )
            if quantile
            else None
        )
    return Estimate(
        **points[0],
        **means,
        method=name,
        model=f"{fit.model}; P is a confidence level" if is_confidence else fit.model,
        level=float(settings.level),
        side=side,
        target=settings.target,
        over_time=tuple(Availability(**point) for point in points[1:]),
        data=summarise(up, down, settings.unit),
        warnings=tuple(warnings),
    )


def _limits(
    for_least: Callable[[float], Any],
    for_most: Callable[[float], Any],
    level: float,
    side: Side,
    largest: float,
) -> tuple[Any, Any]:
    """The limits of a quantity that is never negative, each from its quantile function."""
    tail = (1 - level) / 2 if side == "both" else 1 - level
    return (
        0.0 if side == "upper" else for_least(tail),
        largest if side == "lower" else for_most(1 - tail),
    )


def _outside_limits(points: list[dict[str, Any]], side: Side, level: float) -> list[str]:
    """The warning, if one is due, that an estimate is not between its own limits."""
    times = [
        point["time"]
        for point in points
        for least, most in [point["unavailability_limits"]]
        if not least * (1 - _ROUNDING) <= point["unavailability"] <= most * (1 + _ROUNDING)
    ]
    if not times:
        return []
    if side != "both" and level <= 0.5:
        return ["The estimate lies outside its one-sided limit, since the level is 50% or less."]
    where = "" if times[0] == math.inf else f" at t = {times[0]:g}"
    return [f"The posterior is so skewed that its mean lies outside its limits{where}."]


def _opposite(side: Side) -> Side:
    """A lower limit on availability is an upper limit on what detracts from it."""
    return "both" if side == "both" else "upper" if side == "lower" else "lower"
