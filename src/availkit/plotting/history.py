"""The figure of a history: the availability in each month, quarter or year."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from availkit.analysis.availability.logs.fleet import Fleet, Machine
from availkit.plotting.figure import BAND_OPACITY, COLOURS, GREY, label, new_figure, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 6


def plot_history(fleet: Fleet, path: Path) -> None:
    """Draw a panel for each machine, or for those with the lowest availability."""
    from matplotlib import dates

    machines = [one for one in fleet.worst_first if one.periods]
    shown = machines[:_MOST_PANELS]
    with new_figure(height=1.4 + 2 * len(shown)) as figure:
        panels = figure.subplots(len(shown), 1, sharex=True, squeeze=False)[:, 0]
        for axes, machine in zip(panels, shown, strict=True):
            _draw(axes, machine, fleet)
        axis = panels[-1].xaxis
        axis.set_major_formatter(dates.ConciseDateFormatter(axis.get_major_locator()))  # type: ignore[no-untyped-call]
        entries = {
            name: handle
            for axes in panels
            for handle, name in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=3)
        if len(shown) < len(machines):
            figure.suptitle(f"The lowest {len(shown)} of {len(machines):,} groups")
        save_figure(figure, path)


def _draw(axes: "Axes", machine: Machine, fleet: Fleet) -> None:
    periods, target = machine.periods, fleet.settings.target
    # The axis shows the clock times of the log's own zone.
    moments = [*(one.window_from for one in periods), periods[-1].window_to]
    edges = np.array(
        [datetime.datetime.fromisoformat(text).replace(tzinfo=None) for text in moments], "M8[s]"
    )
    # Each value stands at both edges of its period. None becomes a gap.
    estimate, lower, upper = np.array(
        [(one.estimate, one.lower, one.upper) for one in periods], np.float64
    ).T.repeat(2, axis=1)
    steps, middles = edges.repeat(2)[1:-1], edges[:-1] + np.diff(edges) / 2
    band = f"{100 * fleet.settings.level:.12g}% limits"
    axes.plot(steps, estimate, color=COLOURS[0], label=f"estimate ({periods[0].method})")
    axes.fill_between(
        steps, lower, upper, color=COLOURS[0], alpha=BAND_OPACITY, linewidth=0, label=band
    )
    observed = np.array([one.observed for one in periods])
    is_below = np.array([not one.meets_target and one.observed < (target or 0) for one in periods])
    for kept, marker, colour, name in (
        (~is_below, "o", COLOURS[-1], "observed"),
        (is_below, "v", COLOURS[1], "observed, below target"),
    ):
        if kept.any():
            axes.plot(middles[kept], observed[kept], marker, color=colour, markersize=4, label=name)
    if (whole := machine.data.observed) is not None:
        axes.axhline(whole, color=GREY, linewidth=1, linestyle=":", label="observed in all")
    if target is not None:
        axes.axhline(target, color=GREY, linewidth=1, label=f"target {target:.15g}")
    axes.margins(x=0)
    axes.set_ylabel("Availability")
    axes.set_title(label(machine.name) or "Availability in each period")
