"""Lesson 5: a textbook Kaplan-Meier, held to METH3."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.plotting.figure import COLOURS
from availkit.publications.catalogue import routines
from availkit.publications.printed import tables
from availkit.pyport.survival import kaplan_meier
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def facts(evidence: Evidence) -> dict[str, Any]:
    """The figure, and the answers to the exercises."""
    meth3, meth4 = routines()["meth3"], routines()["meth4"]
    assert meth3.port is not None
    assert meth4.port is not None
    old3, old4 = (meth3.legacy, meth4.legacy) if evidence.legacy_ran else (meth3.port, meth4.port)
    published = tables()["kuo1981/17"].inputs
    # The same units as a log would have them: in order, and rounded to even times.
    order = np.argsort(published["times"])
    rounded = {
        "times": (2 * np.round(np.array(published["times"])[order] / 2)).tolist(),
        "observed": np.array(published["observed"])[order].tolist(),
    }
    return {
        "failure_first": old3([1.0, 1.0], [1, 0], 1.0),
        "censoring_first": old3([1.0, 1.0], [0, 1], 1.0),
        "tied": {"legacy": old4(**_TIED), "modern": meth4.modern and meth4.modern(**_TIED)},
        "panels": [
            panel(name, description, partial(_both, meth3=old3, title=title, **sample))
            for name, title, sample, description in (
                ("untied", "The sample of Table 17", published, "The two curves coincide."),
                ("tied", "The same, with ties", rounded, "METH3 lies below the textbook curve."),
            )
        ],
    }


_TIED: dict[str, Any] = {
    "failures": [],
    "censorings": [1, 1, 2],
    "t": 1.5,
    "weight": 1,
    "rate": 0.1,
}


def _textbook(times: list[float], observed: list[int], t: float) -> float:
    return float(kaplan_meier(times, observed)(t))


def _both(
    axes: "Axes", meth3: Callable[..., float], title: str, times: list[float], observed: list[int]
) -> None:
    grid = [0.0, *sorted(set(times)), 14.0]
    right, old = ([f(times, observed, t) for t in grid] for f in (_textbook, meth3))
    axes.step(grid, right, where="post", label="Textbook", color=COLOURS[5], linewidth=4)
    axes.step(grid, old, "--", where="post", label="METH3", color=COLOURS[6], linewidth=1.4)
    axes.set(title=title, xlabel="time", ylabel="S(t)", xlim=(0, grid[-1]), ylim=(-0.03, 1.03))
    axes.legend(loc="lower left")
