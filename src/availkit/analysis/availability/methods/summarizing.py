"""From a method's fit of a batch to a result for each machine."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from availkit.analysis.availability.batches import Batch, Remark, by_machine
from availkit.analysis.availability.methods.fit import Fit
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.results.estimates import Estimate
from availkit.analysis.availability.results.quantities import Availability
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.pyport.robust.jackknife import Side

# A limit that is the estimate, as at a level of 50%, may be rounded to either side of it.
_ROUNDING = 1e-9

_Quantile = Callable[[float], Floats]


def estimates(
    method: str, fit: Fit, up: Batch, down: Batch, data: Sequence[Summary], settings: Settings
) -> list[Estimate]:
    """Each machine's result."""
    rows, side, outside = _rows(fit, settings, settings.times)
    remarks, level = [*fit.warnings, outside], float(settings.level)
    warnings = by_machine(remarks, len(up))
    mtbf, mtbf_limits = _means(fit, up, level, side)
    mttr, mttr_limits = _means(fit, down, level, _opposite(settings.side))

    later = settings.times[1:].tolist()
    return [
        Estimate(
            time=math.inf,
            estimate=1 - own[0],
            lower=1 - high[0],
            upper=1 - low[0],
            unavailability=own[0],
            unavailability_limits=(low[0], high[0]),
            probability=chance[0],
            method=method,
            model=fit.model,
            level=level,
            side=side,
            target=settings.target,
            mtbf=mtbf[i],
            mttr=mttr[i],
            mtbf_limits=mtbf_limits[i],
            mttr_limits=mttr_limits[i],
            over_time=tuple(map(_point, later, own[1:], low[1:], high[1:], chance[1:])),
            data=data[i],
            warnings=tuple(warnings[i]),
        )
        for i, (own, low, high, chance) in enumerate(rows)
    ]


def lone_point(fit: Fit, settings: Settings, time: float) -> tuple[Availability, Side, list[str]]:
    """The figures of a fit with one row and one time, which limits they have, and any warning."""
    (row,), side, outside = _rows(fit, settings, np.array([time]))
    return _point(time, *(column[0] for column in row)), side, by_machine([outside], 1)[0]


def steady_figures(fit: Fit, settings: Settings) -> Floats:
    """For each machine: the availability, its limits, and the chance of the target or else NaN."""
    (centre, least, most, chances), _ = _figures(fit, settings, settings.times)
    every = 1 - centre, 1 - most, 1 - least, chances.astype(float)
    return np.column_stack([one[:, 0] for one in every])


def _figures(fit: Fit, settings: Settings, times: Floats) -> tuple[list[Floats], Side]:
    """The centres, lower limits, upper limits and chances, with a row for each machine."""
    side = "lower" if fit.is_bound and settings.side == "both" else settings.side
    cautious, level = fit.cautious or fit, float(settings.level)
    limits = _limits(fit.quantile, cautious.quantile, level, _opposite(side), 1.0)
    centre, least, most = np.broadcast_arrays(fit.centre, *limits)
    chances = np.full(centre.shape, None)
    if settings.target is not None:
        chances = np.where(times[: centre.shape[1]] > 0, cautious.cdf(1 - settings.target), 1.0)
    return [centre, least, most, chances], side


def _rows(
    fit: Fit, settings: Settings, times: Floats
) -> tuple[Iterator[tuple[Any, ...]], Side, Remark]:
    """The same as each machine's lists, and the warning that they call for."""
    figures, side = _figures(fit, settings, times)
    centre, least, most, _ = figures
    outside = _outside_limits(centre, least, most, times, side, float(settings.level))
    return zip(*(array.tolist() for array in figures), strict=True), side, outside


def _point(
    time: float, centre: float, least: float, most: float, chance: float | None
) -> Availability:
    return Availability(
        time=time,
        estimate=1 - centre,
        lower=1 - most,
        upper=1 - least,
        unavailability=centre,
        unavailability_limits=(least, most),
        probability=chance,
    )


def _means(
    fit: Fit, periods: Batch, level: float, side: Side
) -> tuple[list[float], Sequence[tuple[float, float] | None]]:
    """Each machine's mean time in one state, and its limits."""
    state = periods.state
    means = fit.means[state] if state in fit.means else periods.total / periods.count
    if state not in fit.mean_quantiles:
        return means.tolist(), [None] * len(means)
    for_least = (fit.cautious or fit).mean_quantiles[state]
    limits = _limits(for_least, fit.mean_quantiles[state], level, side, math.inf)
    least, most = (limit.tolist() for limit in np.broadcast_arrays(*limits))
    return means.tolist(), list(zip(least, most, strict=True))


def _limits(
    for_least: _Quantile, for_most: _Quantile, level: float, side: Side, largest: float
) -> tuple[Floats | float, Floats | float]:
    """The limits of a quantity that is never negative, each from its quantile function."""
    tail = (1 - level) / 2 if side == "both" else 1 - level
    return (
        0.0 if side == "upper" else for_least(tail),
        largest if side == "lower" else for_most(1 - tail),
    )


def _outside_limits(
    centre: Floats, least: Floats, most: Floats, times: Floats, side: Side, level: float
) -> Remark:
    """The warning, where it is due, that an estimate is not between its own limits."""

    def warning(time: float) -> str:
        if side != "both" and level <= 0.5:
            return "The estimate lies outside its one-sided limit, since the level is 50% or less."
        where = "" if time == math.inf else f" at t = {time:g}"
        return f"The posterior is so skewed that its mean lies outside its limits{where}."

    outside = (centre < least * (1 - _ROUNDING)) | (centre > most * (1 + _ROUNDING))
    places = np.flatnonzero(outside.any(axis=1)).tolist()
    return {place: warning(times[outside[place].argmax()]) for place in places}


def _opposite(side: Side) -> Side:
    """A lower limit on availability is an upper limit on what detracts from it."""
    return "both" if side == "both" else "upper" if side == "lower" else "lower"
