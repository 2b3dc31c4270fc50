"""Lesson 5: a textbook Kaplan-Meier, held to METH3."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from availkit.checks import Floats
from availkit.plotting.figure import COLOURS, GREY
from availkit.publications.catalogue import routines
from availkit.publications.printed import tables
from availkit.pyport.survival import kaplan_meier
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The slider rounds the times to multiples of these. The first leaves them as they are.
_ROUNDINGS = (0.0001, 0.1, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0)
_END = 14.0
_TIED = {"failures": [], "censorings": [1, 1, 1, 2, 3], "t": 1.5, "weight": 1, "rate": 0.1}


class _Rounded(NamedTuple):
    """A sample as a coarser clock would have it, and both curves at each time of `grid`."""

    times: Floats
    grid: list[float]
    textbook: Floats
    old: Floats

    @property
    def is_tied(self) -> list[bool]:
        return [(self.times == time).sum() > 1 for time in self.times]


def facts(evidence: Evidence) -> dict[str, Any]:
    """The figure, and the answers to the exercises."""
    meth3, meth4 = routines()["meth3"], routines()["meth4"]
    old3, old4 = (meth3.legacy, meth4.legacy) if evidence.legacy_ran else (meth3.port, meth4.port)
    times, later = [1.0] * 6 + [2.0] * 5, [1] * 5
    return {
        "failures_first": old3(times, [1, 1, 0, 0, 0, 0, *later], 1.0),
        "censorings_first": old3(times, [0, 0, 0, 0, 1, 1, *later], 1.0),
        "tied": {"legacy": old4(**_TIED), "modern": meth4.modern and meth4.modern(**_TIED)},
        "slider": _slider(old3),
    }


def _slider(meth3: Callable[..., float]) -> Slider:
    published = tables()["kuo1981/17"].inputs
    # The units in order, as a log would have them.
    order = np.argsort(published["times"])
    exact, observed = (np.array(published[name])[order] for name in ("times", "observed"))
    samples = []
    for rounding in _ROUNDINGS:
        times = rounding * np.round(exact / rounding)
        grid = [0.0, *np.unique(times).tolist(), _END]
        old = np.array([meth3(times.tolist(), observed.tolist(), t) for t in grid])
        samples.append(_Rounded(times, grid, np.asarray(kaplan_meier(times, observed)(grid)), old))
    steps = [
        {
            "rounded to": f"{rounding:g}",
            "units in a tie": str(sum(sample.is_tied)),
            "largest gap": f"{abs(sample.textbook - sample.old).max():.3f}",
        }
        for rounding, sample in zip(_ROUNDINGS, samples, strict=True)
    ]
    panels = [
        panel(
            "rounded",
            "A line for each unit. Rounding makes some of them end at the same time.",
            partial(_units, samples=samples, failed=observed == 1),
        ),
        panel(
            "both-curves",
            "The two curves coincide until a failure ties with a censoring. Then METH3 is lower.",
            partial(_curves, samples=samples),
        ),
    ]
    return Slider("Round the times", steps, _ROUNDINGS.index(2), panels)


def _units(axes: "Axes", samples: Sequence[_Rounded], failed: Any) -> None:
    units = np.arange(1, len(failed) + 1)
    failure: dict[str, Any] = {"color": COLOURS[1], "ms": 8, "zorder": 3}
    censoring: dict[str, Any] = {"color": GREY, "mfc": "white", "ms": 7, "zorder": 3}
    for step, sample in enumerate(samples):
        times = sample.times
        at_step(
            step,
            axes.vlines(np.unique(times[sample.is_tied]), 0, len(units) + 1, "#ffe9a3", lw=12),
            axes.hlines(units, 0, times, GREY, linewidth=1.2),
            *axes.plot(times[failed], units[failed], "X", **failure),
            *axes.plot(times[~failed], units[~failed], "o", **censoring),
        )
    axes.plot([], [], "X", label="failed", **failure)
    axes.plot([], [], "o", label="censored", **censoring)
    axes.plot([], [], color="#ffe9a3", lw=8, label="a tie")
    axes.set(title="The ten units of Table 17", xlabel="time", ylabel="unit", yticks=units)
    axes.set(xlim=(0, _END), ylim=(0.4, len(units) + 0.6))
    axes.grid(visible=False)
    axes.legend(loc="lower right")


def _curves(axes: "Axes", samples: Sequence[_Rounded]) -> None:
    textbook: dict[str, Any] = {"color": COLOURS[5], "linewidth": 4}
    old: dict[str, Any] = {"color": COLOURS[6], "linewidth": 1.4, "linestyle": "--"}
    for step, sample in enumerate(samples):
        at_step(step, *axes.step(sample.grid, sample.textbook, where="post", **textbook))
        at_step(step, *axes.step(sample.grid, sample.old, where="post", **old))
    axes.plot([], [], label="Textbook", **textbook)
    axes.plot([], [], label="METH3", **old)
    axes.set(title="Their survival curve", xlabel="time", ylabel="S(t)")
    axes.set(xlim=(0, _END), ylim=(-0.03, 1.03))
    axes.legend(loc="lower left")
