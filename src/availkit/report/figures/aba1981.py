"""The histograms of Aba's Appendix C, from a simulation of our own."""

import tomllib
from dataclasses import dataclass
from importlib import resources
from typing import TYPE_CHECKING

import numpy as np

from availkit.checks import Floats
from availkit.plotting.figure import COLOURS
from availkit.publications.printed import inputs
from availkit.pyport.robust.jackknife import Pseudovalues, Sample, grouped
from availkit.pyport.studies.durations import of_family
from availkit.report.figures.panel import Panel, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SAMPLES, CYCLES = 500, 14
#: The share of the values that may lie off each end of an axis.
CLIPPED = 0.01

_TITLES = {
    "up": "Up times",
    "down": "Down times",
    "log down": "Log down times",
    "JK": "Pseudovalues, JK",
    "LN": "Pseudovalues, LNLJ",
}


@dataclass(frozen=True)
class Histogram:
    """A figure, with the statistics that the thesis prints under each."""

    panel: Panel
    statistics: dict[str, float]


def histograms(seed: int) -> dict[str, list[Histogram]]:
    """The figures, under the title of each series."""
    text = (resources.files(__package__) / "aba1981.toml").read_text(encoding="utf-8")
    drawn = {}
    for series in tomllib.loads(text)["series"]:
        values = _simulate(series["situation"], series["group"], seed)
        drawn[series["title"]] = [
            _histogram(number, _TITLES[quantity], series["title"], values[quantity].ravel())
            for number, quantity in series["figures"].items()
        ]
    return drawn


def _simulate(situation: str, group: int, seed: int) -> dict[str, Floats]:
    laws = inputs("aba1981", "situations")[situation]
    rng = np.random.default_rng([seed, ord(situation)])
    up, down = (
        Sample(side, grouped(of_family(**laws[side]).samples(rng, SAMPLES, CYCLES), group))
        for side in ("up", "down")
    )

    def whole(parts: Pseudovalues) -> Floats:
        return parts.mean[:, None] + parts.deviations

    return {
        "up": up.times,
        "down": down.times,
        "log down": np.log(down.times),
        "JK": whole(up.pseudovalues) - whole(down.pseudovalues),
        "LN": whole(up.pseudovalues) - whole(down.lognormal_pseudovalues),
    }


def _histogram(number: str, title: str, series: str, values: Floats) -> Histogram:
    low, high = np.quantile(values, [CLIPPED, 1 - CLIPPED])
    counts, edges = np.histogram(values, 30, (0 if values.min() > 0 else low, high))

    def draw(axes: "Axes") -> None:
        colour = COLOURS[1 if title.startswith("Pseudo") else 0]
        axes.stairs(100 * counts / len(values), edges, fill=True, color=colour)
        axes.set(title=f"{number}. {title}", ylabel="% of values")
        axes.locator_params(nbins=4)

    deviations = values - values.mean()
    statistics = {
        "mean": values.mean(),
        "std. dev.": values.std(ddof=1),
        "skewness": (deviations**3).mean() / values.std() ** 3,
        "minimum": values.min(),
        "maximum": values.max(),
    }
    description = f"Histogram. {title}. {series}."
    return Histogram(panel(f"aba1981-{number}", description, draw, size=(3.2, 2.3)), statistics)
