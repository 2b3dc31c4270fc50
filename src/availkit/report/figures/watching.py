"""The front page's picture: a machine that fails and is repaired, and what watching it teaches."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from availkit.checks import Floats
from availkit.plotting.figure import BAND_OPACITY, COLOURS, GREY
from availkit.pyport.bayes.conjugate import update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.report.figures.panel import Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: In days.
MEAN_UP, MEAN_DOWN = 9.0, 1.0
TRUTH = MEAN_UP / (MEAN_UP + MEAN_DOWN)

_CYCLES, _FEWEST, _START = 30, 2, 12
#: Where the strip of up and down periods lies, and where the estimates end, in per cent.
_STRIP, _LOWEST = (38.0, 6.0), 50.0


def watching(seed: int) -> Slider:
    """One simulated machine, and the estimate of `availkit estimate` after each repair."""
    rng = np.random.default_rng(seed)
    up, down = (rng.exponential(mean, _CYCLES) for mean in (MEAN_UP, MEAN_DOWN))
    counts = range(_FEWEST, _CYCLES + 1)
    laws = (GeneralizedBeta(*update(n, up[:n].sum(), n, down[:n].sum())) for n in counts)
    estimates = 100 * np.array([(law.mean(), *law.interval(0.95)) for law in laws])
    steps = [
        {
            "failures seen": str(count),
            "estimate": f"{estimate:.1f}%",
            "95% limits": f"{lower:.0f}–{upper:.0f}%",
        }
        for count, (estimate, lower, upper) in zip(counts, estimates, strict=True)
    ]
    words = "A machine is up and down by turns. The estimate's limits narrow as failures are seen."
    drawing = panel("watching", words, partial(_draw, up=up, down=down, estimates=estimates))
    return Slider("Watch for longer", steps, counts.index(_START), [drawing])


def _draw(axes: "Axes", up: Floats, down: Floats, estimates: Floats) -> None:
    ends = np.cumsum(up + down)
    days, right = ends[_FEWEST - 1 :], 1.02 * ends[-1]
    estimate, lower, upper = np.maximum(estimates, _LOWEST).T
    axes.broken_barh([(0, ends[-1])], _STRIP, color=COLOURS[2], lw=0, label="up")
    axes.broken_barh(np.c_[ends - down, down].tolist(), _STRIP, color="black", lw=0, label="down")
    axes.fill_between(days, lower, upper, alpha=1.5 * BAND_OPACITY, lw=0, label="95% limits")
    axes.plot(days, estimate, label="estimate")
    for step, day in enumerate(days):
        unseen = axes.axvspan(day, right, color="white", alpha=0.8, lw=0, zorder=3)
        now = axes.plot([day, day], [lower[step], upper[step]], color=COLOURS[0], lw=2.5, zorder=4)
        now += axes.plot(day, estimate[step], "o", color=COLOURS[0], ms=8, zorder=4)
        at_step(step, unseen, *now)
    axes.axhline(100 * TRUTH, linestyle=":", color=GREY, zorder=4, label="truth")
    axes.set(title="One machine, and what we learn of it", xlabel="days watched")
    axes.set(ylabel="availability, %", xlim=(0, right), ylim=(_STRIP[0], 100))
    axes.set_yticks(np.arange(_LOWEST, 101, 10))
    axes.grid(visible=False)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.1), ncols=2)
