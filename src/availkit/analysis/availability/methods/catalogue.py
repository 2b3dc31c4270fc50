"""The methods, and the settings that each uses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from availkit.analysis.availability.batches import Batch
from availkit.analysis.availability.methods import log_odds, parametric
from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.methods.nonparametric import (
    nonparametric,
    nonparametric_on_samples,
)
from availkit.analysis.availability.settings import (
    JACKKNIFE_SETTINGS,
    PRIOR_SETTINGS,
    SHAPE_SETTINGS,
    Settings,
)
from availkit.analysis.defaults import ALL_METHODS
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.studies.coverage import Interval
from availkit.suggestions import did_you_mean


@dataclass(frozen=True)
class AvailabilityMethod:
    """How a method is run, and which of the settings that only some methods have it uses."""

    fit: Callable[[Batch, Batch, Settings], Fit]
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


def unused_settings(name: str, settings: Settings) -> list[str]:
    """The warnings that a method passes over what the user asked for."""
    method = METHODS[name]
    changed = settings.changed(PRIOR_SETTINGS + SHAPE_SETTINGS + JACKKNIFE_SETTINGS)
    unused = [option(key) for key in changed if key not in method.uses]
    warnings = [f"Does not use {', '.join(unused)}."] if unused else []
    if len(settings.times) > 1 and not method.has_curve:
        warnings.append("Gives the steady state alone, not A(t).")
    return warnings
