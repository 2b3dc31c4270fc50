"""Trying the methods of `estimate`, with its settings, on samples from known distributions."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from warnings import catch_warnings

from availkit.analysis.availability.methods.catalogue import METHODS
from availkit.analysis.availability.settings import (
    JACKKNIFE_SETTINGS,
    PRIOR_SETTINGS,
    SHAPE_SETTINGS,
    Settings,
)
from availkit.analysis.defaults import ALL_METHODS
from availkit.errors import InputError
from availkit.option_names import option
from availkit.pyport.studies.coverage import (
    Method,
    Performance,
    coverage_study,
    steady_state,
)
from availkit.pyport.studies.durations import Durations

# Beyond this, rounding of the limits would decide whether they hold the truth.
_GREATEST_ODDS = 1e12


@dataclass(frozen=True)
class System:
    """The truth that samples are drawn from."""

    name: str
    up: Durations
    down: Durations

    def __post_init__(self) -> None:
        if not 1 / _GREATEST_ODDS <= self.up.mean / self.down.mean <= _GREATEST_ODDS:
            raise InputError(f"the two means must be within a factor of {_GREATEST_ODDS:g}")

    def availability(self, time: float) -> float:
        """The true A(t)."""
        if time == math.inf:
            return steady_state(self.up, self.down)
        from availkit.pyport.renewal import point_availability

        return float(point_availability(self.up.frozen(), self.down.frozen(), time))


@dataclass(frozen=True)
class Study:
    """One system, one size of sample and one time, with the methods that apply."""

    system: System
    failures: int
    repairs: int
    time: float
    truth: float
    methods: dict[str, Method]

    def run(
        self, replications: int, settings: Settings, advance: Callable[[int], None] | None = None
    ) -> dict[str, Performance]:
        """Every time gets the same samples, whichever methods are tried."""
        return coverage_study(
            self.system.up,
            self.system.down,
            self.methods,
            failures=self.failures,
            repairs=self.repairs,
            replications=replications,
            level=settings.level,
            truth=self.truth,
            seed=settings.seed,
            advance=advance,
        )


def plan(
    systems: Sequence[System],
    sizes: Sequence[tuple[int, int]],
    names: Sequence[str],
    settings: Settings,
) -> tuple[list[Study], list[str]]:
    """The studies to run, and warnings. A method that cannot run is refused if it was named."""
    wanted = [*METHODS] if ALL_METHODS in names else names
    studies, warnings = [], list(_unused(wanted, settings))
    for system in systems:
        with catch_warnings(record=True, action="always") as inexact:
            truths = {time: system.availability(time) for time in settings.times.tolist()}
        warnings += [f"The true A(t) is inexact: {warning.message}" for warning in inexact]
        for failures, repairs in sizes:
            for time, truth in truths.items():
                usable = {}
                for name, method in _methods(wanted, settings, time).items():
                    try:
                        Study(system, failures, repairs, time, truth, {name: method}).run(
                            2, settings
                        )
                    except InputError as error:
                        if name in names:
                            raise
                        warnings.append(f"Left out {error}.")
                    else:
                        usable[name] = method
                if usable:
                    studies.append(Study(system, failures, repairs, time, truth, usable))
    if not studies:
        raise InputError(f"no method can run. {warnings[-1]}")
    return studies, list(dict.fromkeys(warnings))


def _methods(names: Sequence[str], settings: Settings, time: float) -> dict[str, Method]:
    return {
        name: partial(METHODS[name].on_samples, settings=settings, time=time)
        for name in names
        if time == math.inf or METHODS[name].is_parametric
    }


def _unused(names: Sequence[str], settings: Settings) -> Iterator[str]:
    """Warnings of what the user set and will not see the effect of."""
    used = {key for name in names for key in METHODS[name].uses}
    for key in settings.changed(PRIOR_SETTINGS + SHAPE_SETTINGS + JACKKNIFE_SETTINGS):
        if key not in used:
            yield f"None of these methods is simulated with {option(key)}."
    if len(settings.times) > 1 and not all(METHODS[name].is_parametric for name in names):
        yield "A(t) is simulated for bayes and mle only."


def scores(performance: Performance, truth: float) -> dict[str, tuple[float, float]]:
    """Each figure of a method's record, with its standard error."""
    covered, lower_holds, width, estimate, squared_error = performance
    root = math.sqrt(squared_error.mean)
    return {
        "coverage": (covered.mean, covered.mean_error()),
        "lower_limit_holds": (lower_holds.mean, lower_holds.mean_error()),
        "mean_width": (width.mean, width.mean_error()),
        "width_variance": (width.variance, width.variance_error()),
        "mean_estimate": (estimate.mean, estimate.mean_error()),
        "estimate_variance": (estimate.variance, estimate.variance_error()),
        "bias": (estimate.mean - truth, estimate.mean_error()),
        "rms_error": (root, squared_error.mean_error() / (2 * root) if root else 0.0),
    }
