"""A system's availability, from the posteriors of its components."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import chain

import numpy as np

from availkit.analysis.availability.batches import batches
from availkit.analysis.availability.methods.catalogue import METHODS
from availkit.analysis.availability.methods.fit import Fit, fit_of_draws
from availkit.analysis.availability.methods.parametric import FIXED_WINDOW
from availkit.analysis.availability.methods.summarizing import lone_point
from availkit.analysis.availability.periods import JoinedPeriods, Periods
from availkit.analysis.availability.results.system import ComponentCost, SystemEstimate
from availkit.analysis.availability.settings import Settings
from availkit.analysis.availability.systems.components import find_components
from availkit.analysis.availability.systems.draws import DRAWS, component_draws
from availkit.analysis.availability.systems.record import observe
from availkit.analysis.defaults import ALL_METHODS
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.history import History
from availkit.option_names import option
from availkit.pyport.systems.structure import DecisionDiagram
from availkit.wording import quoted, quoted_list

# Beyond this level, a limit rests on a handful of draws.
_HIGHEST_LEVEL = 0.999
# With less of its posterior below the value at the components' medians, a system's upper limit
# holds clearly too seldom: see docs/systems.md.
_SKEWED_SHARE = 0.3


def estimate_system(
    expression: str, histories: Sequence[History], methods: Sequence[str], settings: Settings
) -> SystemEstimate:
    """By the first of the methods that has a posterior."""
    method = _bayesian(methods)
    if settings.level > _HIGHEST_LEVEL:
        raise InputError(f"{option('system')} gives limits at levels up to {_HIGHEST_LEVEL}")
    components = find_components(expression, histories, settings)
    diagram = DecisionDiagram(components.structure)
    fits = {name: _fit(method, components.histories[name], settings) for name in diagram.components}
    # The components are independent and the system is linear in each, so its mean is exact.
    means = np.array([fit.centre[0] for fit in fits.values()])
    centres = diagram.unavailability(means)

    draws = _draws(list(fits.values()), settings)
    steady = next(draws)
    points, sides = [], []
    warnings: list[str] = []
    for time, centre, pair in zip(settings.times, centres, chain([steady], draws), strict=True):
        fit = _fit_of(centre, *map(diagram.unavailability, pair))
        point, side, outside = lone_point(fit, settings, float(time))
        points.append(point)
        sides.append(side)
        warnings = warnings or outside

    observed, log_warnings = observe(components, diagram)
    is_cautious = any(fit.cautious for fit in fits.values())
    model = f"independent components, each by {method}; {DRAWS:,} draws, seed {settings.seed}"
    if is_cautious:
        model += f"; {FIXED_WINDOW}"
    return SystemEstimate(
        **asdict(points[0]),
        expression=" ".join(expression.split()),
        method=method,
        model=f"{model}; P is a confidence level" if is_cautious and settings.target else model,
        level=float(settings.level),
        side=sides[0],
        target=settings.target,
        unit=settings.unit,
        over_time=tuple(points[1:]),
        components=_costs(diagram, fits, steady, settings),
        observed=observed,
        warnings=(
            *components.warnings,
            *log_warnings,
            *_unfailed(fits),
            *(_sparse(diagram, steady[0]) or warnings),
        ),
    )


def _bayesian(methods: Sequence[str]) -> str:
    for name in METHODS if ALL_METHODS in methods else methods:
        if METHODS[name].is_bayesian:
            return name
    choices = (option("method", name) for name, one in METHODS.items() if one.is_bayesian)
    raise InputError(f"{option('system')} needs posteriors, from {' or '.join(choices)}")


def _fit(method: str, history: History, settings: Settings) -> Fit:
    up = Periods("up", history.up, history.up_censored, history.up_rows)
    down = Periods("down", history.down, history.down_censored, history.down_rows)
    try:
        ((_, ups, downs),) = batches(JoinedPeriods.of([up]), JoinedPeriods.of([down]), most=1)
        return METHODS[method].fit(ups, downs, settings)
    except InputError as error:
        name = quoted(str(history.group))
        raise InputError(f"{history.source}: the system needs {name}, where {error}") from None


def _draws(fits: Sequence[Fit], settings: Settings) -> Iterator[tuple[Floats, Floats]]:
    """At each time, the draws for the upper limit on availability, and those for the lower."""
    has_failed = np.array([[not fit.is_bound] for fit in fits])
    plain = component_draws(fits, settings)
    if not any(fit.cautious for fit in fits):
        return ((one, one) for one in plain)
    cautious = component_draws([fit.cautious or fit for fit in fits], settings)
    return ((one * has_failed, other) for one, other in zip(plain, cautious, strict=True))


def _fit_of(centre: float, plain: Floats, cautious: Floats) -> Fit:
    """Of one unavailability. It is a bound if components that never failed can keep it at 0."""
    return replace(
        fit_of_draws(plain[None, :, None], ""),
        centre=np.array([[centre]]),
        cautious=fit_of_draws(cautious[None, :, None], ""),
        is_bound=not plain.any(),
    )


def _costs(
    diagram: DecisionDiagram,
    fits: Mapping[str, Fit],
    draws: tuple[Floats, Floats],
    settings: Settings,
) -> tuple[ComponentCost, ...]:
    means = np.array([fit.centre[0, :1] for fit in fits.values()])
    total, savings = diagram.unavailability(means)[0], diagram.savings(means)[:, 0]
    costs = []
    for name, saving, *own in zip(fits, savings, *map(diagram.savings, draws), strict=True):
        point, _, _ = lone_point(_fit_of(saving, *own), settings, np.inf)
        share = min(float(saving / total), 1.0) if total else 0.0
        costs.append(ComponentCost(name, share, float(saving), point.unavailability_limits))
    # Components in parallel cost the same but for rounding. The one that is down more goes first.
    return tuple(
        sorted(costs, key=lambda one: (-float(f"{one.share:.9g}"), -fits[one.name].centre[0, 0]))
    )


def _unfailed(fits: Mapping[str, Fit]) -> list[str]:
    if not (names := [name for name, fit in fits.items() if fit.is_bound]):
        return []
    return [
        f"No failure of {quoted_list(names)} is counted. The estimate and the upper limit suppose "
        "that there will be none, and the lower limit allows for some. Quote the lower limit, "
        f"or give {option('prior_mtbf')}."
    ]


def _sparse(diagram: DecisionDiagram, draws: Floats) -> list[str]:
    """Each posterior has a long tail of slow repairs, and in a sum those tails add up."""
    typical = diagram.unavailability(np.median(draws, axis=1, keepdims=True))[0]
    if not typical or np.mean(diagram.unavailability(draws) <= typical) >= _SKEWED_SHARE:
        return []
    return [
        "With so few repairs of each component, the estimate and both limits are pessimistic, and "
        f"the availability may well be above the upper limit. {option('prior_mttr')} with "
        f"{option('prior_repairs')} adds what you know of repair times."
    ]
