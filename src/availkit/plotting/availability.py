"""The figure of `availkit estimate`: A(t) with its band, and the steady state's intervals."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from availkit.analysis.availability.logs.fleet import Fleet, Machine
from availkit.analysis.availability.methods.catalogue import METHODS
from availkit.analysis.availability.results.display import limits_title
from availkit.analysis.availability.results.estimates import Estimate
from availkit.checks import Floats
from availkit.plotting.figure import (
    BAND_OPACITY,
    GREY,
    label,
    line_style,
    log_scale,
    new_figure,
    save_figure,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES, _MOST_INTERVALS = 4, 40
_CURVE_POINTS = 60
# The curve runs for this many mean repair times, by when an exponential system has settled.
_SETTLING = 6
# Beyond this ratio of the last time to the mean repair, a linear axis would hide the first drop.
_WIDEST_LINEAR = 60


class _Series(NamedTuple):
    name: str
    machine: Machine
    result: Estimate
    style: dict[str, Any]


def plot_availability(fleet: Fleet, path: Path) -> None:
    """Draw the results in a file."""
    every = _series(fleet)
    curves = [one for one in every if METHODS[one.result.method].has_curve]
    curves = curves if len(curves) <= _MOST_CURVES else []
    shown, title = every, f"Steady state, with {limits_title([one.result for one in every])}"
    if len(every) > _MOST_INTERVALS:
        shown = sorted(every, key=lambda one: one.result.estimate)[:_MOST_INTERVALS]
        title += f": the lowest {len(shown)} of {len(every):,}"
    heights = [3.4] * bool(curves) + [0.9 + 0.26 * len(shown)]
    with new_figure(height=sum(heights) + 0.3) as figure:
        # Each panel has margins of its own, so that long names do not squeeze the curves.
        panels = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
        if curves:
            _draw_curves(panels[0].add_subplot(), fleet, curves)
        _draw_intervals(panels[-1].add_subplot(), shown, title, fleet.settings.target)
        save_figure(figure, path)


def _series(fleet: Fleet) -> list[_Series]:
    """A style for each series that may have a curve; in a larger fleet, one for each method."""
    methods = list(dict.fromkeys(result.method for _, result in fleet.results))
    methods.sort(key=lambda method: not METHODS[method].has_curve)
    is_small = fleet.is_grouped and len(fleet.results) <= _MOST_CURVES
    series = []
    for index, (machine, result) in enumerate(fleet.results):
        parts = [machine.name] * fleet.is_grouped
        parts += [result.method] * (len(methods) > 1 or not fleet.is_grouped)
        style = line_style(index if is_small else methods.index(result.method))
        series.append(_Series(", ".join(map(label, parts)), machine, result, style))
    return series


def _draw_curves(axes: "Axes", fleet: Fleet, curves: Sequence[_Series]) -> None:
    times, is_logarithmic = _times(fleet, [one.result for one in curves])
    for one in curves:
        points = fleet.curve(one.machine, one.result.method, times).over_time
        estimate, lower, upper = np.array([(p.estimate, p.lower, p.upper) for p in points]).T
        colour = one.style["color"]
        if one.result.side != "upper":
            opacity = BAND_OPACITY / len(curves) ** 0.5
            axes.fill_between(times, lower, upper, color=colour, alpha=opacity, linewidth=0)
            axes.plot(times, lower, linewidth=0.6, **one.style)
        if one.result.side != "lower":
            axes.plot(times, upper, linewidth=0.6, **one.style)
        axes.plot(times, estimate, label=one.name, **one.style)
        asked = [point for point in one.result.over_time if point.time >= times[0]]
        axes.plot([p.time for p in asked], [p.estimate for p in asked], "o", color=colour)
    if (target := fleet.settings.target) is not None:
        axes.axhline(target, label=f"target {target:.15g}", color=GREY, linewidth=1)
    if is_logarithmic:
        log_scale(axes, "x")
    unit = fleet.settings.unit
    axes.set_xlim(left=times[0])
    axes.set(
        xlabel=f"Time since coming up ({unit})" if unit else "Time since coming up",
        ylabel="Availability",
    )
    axes.set_title(f"A(t), with {limits_title([one.result for one in curves])}")
    axes.legend()


def _times(fleet: Fleet, results: Sequence[Estimate]) -> tuple[Floats, bool]:
    """The times to draw, and whether their axis is logarithmic."""
    repairs = [1 / (1 / result.mtbf + 1 / result.mttr) for result in results]
    last = max(fleet.settings.times[1:].max(initial=0), _SETTLING * max(repairs))
    if not fleet.settings.is_exponential or any(r.method == "nonparametric" for r in results):
        # Other systems keep changing until they have been through a cycle or two.
        last = max(last, *(2 * result.mtbf for result in results if result.mtbf < np.inf))
    if last > _WIDEST_LINEAR * min(repairs):
        return np.geomspace(max(min(repairs) / 10, last * 1e-12), last, _CURVE_POINTS), True
    return last * np.linspace(0, 1, _CURVE_POINTS) ** 1.5, False


def _draw_intervals(
    axes: "Axes", shown: Sequence[_Series], title: str, target: float | None
) -> None:
    for row, (_, _, result, style) in enumerate(shown):
        ends = (
            result.estimate if result.side == "upper" else result.lower,
            result.estimate if result.side == "lower" else result.upper,
        )
        axes.plot(ends, [row, row], marker="|", markersize=8, color=style["color"])
        axes.plot(result.estimate, row, "o", color=style["color"])
    if target is not None:
        axes.axvline(target, color=GREY, linewidth=1)
    axes.set_yticks(range(len(shown)), [one.name for one in shown])
    axes.set_ylim(len(shown) - 0.4, -0.6)
    axes.grid(False, axis="y")
    axes.locator_params(axis="x", nbins=5)
    marked = f" (the line is the target, {target:.15g})" if target is not None else ""
    axes.set_xlabel(f"Availability{marked}")
    axes.set_title(title)
