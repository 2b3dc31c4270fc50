"""Telling the user when the exponential model fits badly, and what to use instead."""

import numpy as np

from availkit.analysis.availability.periods import Periods
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.option_names import option
from availkit.pyport.exponentiality import exponentiality

_SIGNIFICANCE = 0.01
# A long sample shows up departures too small to matter. These are large enough to.
_NOTABLE_DISTANCE, _NOTABLE_VARIATION = 0.05, 1.25
_FEWEST_TESTED, _MOST_TESTED = 5, 100_000
# Above this share of censored time, leaving it out biases the jackknife noticeably.
_MUCH_CENSORED = 0.1


def fit_warnings(up: Periods, down: Periods, settings: Settings) -> list[str]:
    """The warnings due to a method that takes times to be exponential."""
    assumed = [periods for periods in (up, down) if settings.shape(periods.state) == 1]
    warnings = []
    if any(0 < periods.count < _FEWEST_TESTED for periods in assumed):
        warnings.append(
            "The limits rest on the exponential model, which so few periods cannot check."
        )
    for periods in assumed:
        if periods.count >= _FEWEST_TESTED and (misfit := _misfit(periods)):
            warnings.append(f"{misfit} Prefer {_better_method(up, down, settings)}.")
    return warnings


def as_if_uncensored(complete: Floats, censored: Floats) -> Floats:
    """Times that are an exponential sample if the lifetimes were, whatever the censoring.

    The total times on test between successive failures are then independent exponentials. Shared
    among as many units as are yet to fail, they are the steps of an ordered, complete sample.

    >>> as_if_uncensored(np.array([1.0, 4.0]), np.array([2.0])).tolist()
    [1.5, 5.5]
    """
    failures, censored = np.sort(complete), np.sort(censored)
    earlier = np.searchsorted(censored, failures)
    lent = np.append(0, np.cumsum(censored))[earlier] + (len(censored) - earlier) * failures
    steps = np.maximum(np.diff(lent, prepend=0), 0) / np.arange(len(failures), 0, -1)
    times: Floats = failures + np.cumsum(steps)
    return times


def _misfit(periods: Periods) -> str | None:
    complete, censored = periods.complete, periods.censored
    if len(complete) > _MOST_TESTED:
        # So many settle the question, and keep a long log quick.
        chosen = np.random.default_rng(0).integers(len(periods.times), size=_MOST_TESTED)
        times, flags = periods.times[chosen], periods.is_censored[chosen]
        complete, censored = times[~flags], times[flags]
    times = as_if_uncensored(complete, censored)
    if len(times) < _FEWEST_TESTED or not times.any():
        return None
    distance, p_value = exponentiality(times)
    variation = float(np.std(times / times.mean(), ddof=1))
    is_ordinary = 1 / _NOTABLE_VARIATION < variation < _NOTABLE_VARIATION
    if p_value >= _SIGNIFICANCE or (distance < _NOTABLE_DISTANCE and is_ordinary):
        return None
    harm = "may be wrong" if is_ordinary else f"are too {'narrow' if variation > 1 else 'wide'}"
    return (
        f"The exponential model fits the {periods.state} times badly (Kolmogorov-Smirnov "
        f"p {'< 0.001' if p_value < 0.001 else f'= {p_value:.3f}'}; coefficient of variation "
        f"{variation:.2f}, not 1), so the limits {harm}."
    )


def _better_method(up: Periods, down: Periods, settings: Settings) -> str:
    sides = (up, down)
    if (
        any(periods.censored.sum() > _MUCH_CENSORED * periods.total for periods in sides)
        or all(np.ptp(periods.complete) == 0 for periods in sides if periods.count)
        or min(np.count_nonzero(periods.complete) for periods in sides) < 2
    ):
        return option("method", "nonparametric")
    if len(settings.times) > 1:
        return f"{option('method', 'jackknife')}, or {option('method', 'nonparametric')} for A(t)"
    return option("method", "jackknife")
