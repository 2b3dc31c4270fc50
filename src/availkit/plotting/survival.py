"""Survival curves, with their limits and a tick at each censoring."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.option_names import option
from availkit.plotting.figure import BAND_OPACITY, label, line_style, new_figure, save_figure
from availkit.pyport.survival import Curve, CurveWithLimits

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_GROUPS = 14

# More of any of these would only hide the curves.
_MOST_BANDS = 3
_MOST_TICKS = 200
_MOST_STEPS = 1000


def plot_survival(
    series: Sequence[tuple[str, str | None, Curve]],
    path: Path,
    *,
    level: float,
    unit: str | None,
    until: float = 0.0,
) -> None:
    """Draw (method, group, curve) triples: together or, with groups, a panel for each method."""
    panels: dict[str, list[tuple[str, Curve]]] = {}
    for method, group, curve in series:
        title, name = ("Survival", method) if group is None else (method, group)
        panels.setdefault(title, []).append((name, curve))
    if (count := max(map(len, panels.values()))) > MOST_GROUPS:
        raise InputError(
            f"a plot has room for {MOST_GROUPS} groups, not {count}; use {option('only')}"
        )

    times = _grid([curve for _, _, curve in series], until)
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    with new_figure(*((7.2, 4.4) if columns == 1 else (11, 3.4 * rows))) as figure:
        for place, (title, curves) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(rows, columns, place)
            banded = len(curves) <= _MOST_BANDS and isinstance(curves[0][1], CurveWithLimits)
            for index, (name, curve) in enumerate(curves):
                _draw(axes, curve, times, label(name), index, level if banded else None)
            axes.set(
                title=f"{title}, with {100 * level:.10g}% limits" if banded else title,
                xlabel=f"time ({unit})" if unit else "time",
                ylabel="chance of lasting longer",
                xlim=(0, times[-1]),
                ylim=(-0.02, 1.02),
            )
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right upper")
        save_figure(figure, path)


def _grid(curves: list[Curve], until: float) -> Floats:
    """Even times, and both sides of each jump so that it is drawn upright."""
    jumps = np.concatenate([curve.landmarks(_MOST_STEPS) for curve in curves])
    end = max(1.05 * float(jumps.max(initial=0)), until) or 1.0
    if end > 1e300:
        raise InputError("the times are too large to draw; use a larger unit")
    return np.unique(np.concatenate([np.linspace(0, end, 400), jumps, np.nextafter(jumps, -1)]))


def _draw(
    axes: "Axes", curve: Curve, times: Floats, name: str, index: int, level: float | None
) -> None:
    style = line_style(index)
    times = times[times <= curve.horizon]
    axes.plot(times, curve(times), label=name, **style)
    if level and isinstance(curve, CurveWithLimits):
        lower, upper = curve.limits(times, level)
        axes.fill_between(times, lower, upper, color=style["color"], alpha=BAND_OPACITY, lw=0)
    censored = np.unique(curve.sample.times[~curve.sample.failed])
    if len(censored) <= _MOST_TICKS:
        axes.plot(censored, curve(censored), "|", color=style["color"], markersize=7)
