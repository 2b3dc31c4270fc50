"""The publications' data figures, drawn again."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.checks import Floats
from availkit.plotting.figure import BAND_OPACITY, COLOURS, GREY, line_style
from availkit.publications.printed import tables
from availkit.pyport.bayes.conjugate import update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.historic import kuo1981_summary
from availkit.report.evidence import Evidence
from availkit.report.figures import aba1981
from availkit.report.figures.panel import Panel, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CLASS_WIDTH = 0.05

_METHODS = {
    "Method 1": "1. Kaplan–Meier",
    "Method 2": "2. Susarla–Van Ryzin",
    "Method 3": "3. Ferguson–Phadia",
}


def figures(evidence: Evidence) -> dict[str, Any]:
    """What the page of figures shows."""
    up, down = (_palletizer(number) for number in (13, 15))
    posterior = GeneralizedBeta(*update(len(up), up.sum(), len(down), down.sum()))
    return {
        "class_width": CLASS_WIDTH,
        "frequencies": [
            panel(
                f"kuo1981-{figure}",
                f"{when}: frequencies of four estimators. The MLE has the longest lower tail.",
                partial(_frequencies, table=table, title=f"Fig. {figure}. {when}"),
            )
            for figure, table, when in ((2, 15, "At t = 200"), (3, 16, "In the steady state"))
        ],
        "survival": survival_panels(evidence),
        "aba": aba1981,
        "histograms": aba1981.histograms(evidence.seed),
        "palletizer": [
            panel(
                f"vasquez2019-1-{name}",
                f"Histogram of the {name} times, with the exponential density of the same mean.",
                partial(_times, times=times, title=f"Fig. 1. {name.capitalize()} times"),
            )
            for name, times in (("failure", up), ("repair", down))
        ],
        "posterior": panel(
            "vasquez2019-2",
            "The posterior density of the palletizer's availability, skewed to the left.",
            partial(_posterior, law=posterior),
        ),
    }


def survival_panels(evidence: Evidence) -> list[Panel]:
    """Kuo's Fig. 4, as the program computes it and as it should be."""
    return [
        panel(
            f"kuo1981-4-{side}",
            description,
            partial(_survival, evidence=evidence, implementation=implementation, title=title),
        )
        for side, implementation, title, description in (
            (
                "historic",
                evidence.historic,
                "As the program has it",
                "Three survival curves. The third falls until time 12 and then rises.",
            ),
            (
                "modern",
                "modern",
                "Computed correctly",
                "The same three curves. The third now lies on the second, and never rises.",
            ),
        )
    ]


def _frequencies(axes: "Axes", table: int, title: str) -> None:
    for index, (name, number) in enumerate(tables()[f"kuo1981/{table}"].inputs["lists"].items()):
        estimates = tables()[f"kuo1981/{number}"].numbers()
        *_, marks, counts = kuo1981_summary.histogram(estimates, CLASS_WIDTH)
        label = name if name == "MLE" else f"Bayes, {name}"
        axes.plot(marks, counts, label=label, linewidth=1.4, **line_style(index))
    axes.set(title=title, xlabel="estimate of availability", ylabel="samples out of 100")
    axes.set(xlim=(0, 1), ylim=(0, None))
    axes.legend(loc="upper left")


def _survival(axes: "Axes", evidence: Evidence, implementation: str, title: str) -> None:
    rows = tables()["kuo1981/17"].rows
    for index, (column, name) in enumerate(_METHODS.items()):
        values = [evidence.cell("kuo1981/17", row, column).number(implementation) for row in rows]
        colour, dashes = ((GREY, ":"), (COLOURS[0], "-"), (COLOURS[1], "--"))[index]
        style: dict[str, Any] = {"color": colour, "linestyle": dashes, "marker": "so^"[index]}
        axes.plot([float(row) for row in rows], values, label=name, markersize=4, **style)
    axes.set(title=title, xlabel="time", ylabel="chance of lasting longer", ylim=(-0.03, 1.03))
    axes.set_xticks(range(0, 21, 4))
    axes.legend()


def _palletizer(table: int) -> Floats:
    """The times, without the total that ends their column."""
    return np.array(tables()[f"vasquez2019/{table}"].column("hours")[:-1])


def _times(axes: "Axes", times: Floats, title: str) -> None:
    from matplotlib.ticker import MaxNLocator

    edges = MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]).tick_values(0, times.max())
    axes.hist(times, list(edges), color=COLOURS[5], edgecolor="white", label="observed")
    grid, mean = np.linspace(0, edges[-1], 100), times.mean()
    expected = len(times) * edges[1] * np.exp(-grid / mean) / mean
    axes.plot(grid, expected, color=COLOURS[1], label=f"exponential, mean {mean:.3g}")
    axes.set(title=title, xlabel="hours", ylabel="count")
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.legend()


def _posterior(axes: "Axes", law: GeneralizedBeta) -> None:
    grid, inside = np.linspace(0.9985, 1, 300), np.linspace(*law.interval(0.95), 150)
    axes.plot(grid, law.pdf(grid))
    axes.fill_between(inside, law.pdf(inside), alpha=BAND_OPACITY, label="95% interval")
    axes.vlines(law.mean(), 0, law.pdf(law.mean()), COLOURS[1], "dashed", label="mean")
    axes.set(title="Fig. 2. Posterior density", xlabel="limiting availability", ylabel="density")
    axes.set(xticks=[0.9985, 0.999, 0.9995, 1], ylim=(0, None))
    axes.legend(loc="upper left")
