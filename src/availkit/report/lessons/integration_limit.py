"""Lesson 2: McCahon's traditional estimate, as its limit of integration moves."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from availkit.checks import Floats
from availkit.harness.tables.computation import Implementation
from availkit.plotting.figure import COLOURS, GREY, new_figure, save_figure
from availkit.publications.mccahon1980.tables import data, ranking
from availkit.publications.mccahon1980.tables.estimates import posterior
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.bayes.truncation import mass_beyond
from availkit.pyport.historic.mccahon1980 import LIMIT, traditional, traditional_up_to
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import HEIGHT, WIDTH, Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DATA_SET, _SAMPLE, _PRIOR, _TIME = 2, 4, 2, 400.0
_LIMITS = np.arange(81) / 1000
#: The slider's lowest limit, and the program's own, as positions in _LIMITS.
_LOWEST, _PROGRAM = 4, round(1000 * LIMIT)
#: An exercise's mean up and down times. No table of the thesis has them.
_SLOW_PRIOR = 250.0, 200.0
_NAMES = ("MLE", "traditional", "Brender")


@dataclass(frozen=True)
class _Sweep:
    """The posterior mass beyond each limit, and the estimate that stops there."""

    beyond: Floats
    estimates: Floats
    exact: float

    @classmethod
    def compute(cls) -> Self:
        sample, prior = data.sample(_DATA_SET, _SAMPLE), data.prior(_DATA_SET, _PRIOR)
        gammas = posterior(*prior, *sample)
        beyond = [mass_beyond(*gammas, limit) for limit in _LIMITS]
        estimates = [traditional_up_to(x, *sample, *prior, _TIME) if x else 0 for x in _LIMITS]
        return cls(np.array(beyond), np.array(estimates), float(posterior_mean(*gammas, _TIME)))


def save_headline_figure(path: Path) -> None:
    """Draw the lesson's figure at the program's own limit, in a .svg, .png or .pdf file."""
    sweep = _Sweep.compute()
    with new_figure(2 * WIDTH, HEIGHT) as figure:
        _mass(figure.add_subplot(1, 2, 1), sweep, [_PROGRAM])
        _estimate(figure.add_subplot(1, 2, 2), sweep, [_PROGRAM])
        save_figure(figure, path)


def facts(evidence: Evidence) -> dict[str, Any]:
    """The worst cell of Table 4-5, the slider, and the ranking with and without the error."""
    sweep = _Sweep.compute()
    sample, prior = data.sample(_DATA_SET, _SAMPLE), data.prior(_DATA_SET, _PRIOR)
    key = f"sample {_SAMPLE}, prior {_PRIOR}", f"T={_TIME:g}"
    positions = range(_LOWEST, len(_LIMITS))
    up_in_days, down_in_days = (np.divide(times, 24) for times in sample)
    shape, _, _, down_total = posterior(*prior, *sample)
    return {
        "traditional": evidence.cell("mccahon1980/4-5", *key),
        "brender": evidence.cell("mccahon1980/4-6", *key),
        "limit": LIMIT,
        "exact": sweep.exact,
        "lost": sweep.beyond[_PROGRAM],
        "repair_rate": shape / down_total,
        "enough": _LIMITS[np.argmax(sweep.exact - sweep.estimates < 0.001)],
        "rankings": _rankings(),
        "slow_prior": {
            "traditional": traditional(*sample, *_SLOW_PRIOR, _TIME),
            "exact": posterior_mean(*posterior(*_SLOW_PRIOR, *sample), _TIME),
        },
        "in_days": traditional(up_in_days, down_in_days, prior[0] / 24, prior[1] / 24, _TIME / 24),
        "slider": Slider(
            "Limit of integration",
            [
                {
                    "limit": f"{_LIMITS[i]:.3f}",
                    "mass left out": f"{sweep.beyond[i]:.1%}",
                    "estimate": f"{sweep.estimates[i]:.4f}",
                    "exact": f"{sweep.exact:.4f}",
                }
                for i in positions
            ],
            positions.index(_PROGRAM),
            [
                panel(name, description, partial(draw, sweep=sweep, positions=positions))
                for name, draw, description in (
                    ("mass", _mass, "The posterior density, shaded up to the limit."),
                    (
                        "estimate",
                        _estimate,
                        "The estimate climbs with the limit to its true value.",
                    ),
                )
            ],
        ),
    }


def _rankings() -> list[dict[str, Any]]:
    def order(outcome: ranking.Outcome) -> str:
        ranks = outcome.overall.ranks
        tiers = (
            [n for n, r in zip(_NAMES, ranks, strict=True) if r == at] for at in np.unique(ranks)
        )
        return ", ".join(" = ".join(tier) for tier in tiers)

    kept, removed = (ranking.reranked(by) for by in (Implementation.PORT, Implementation.MODERN))
    return [
        {
            "name": name,
            "printed": order(ranking.outcome(name)),
            "kept": order(kept[name]),
            "removed": order(removed[name]),
        }
        for name in kept
    ]


def _mass(axes: "Axes", sweep: _Sweep, positions: Iterable[int]) -> None:
    density = -np.gradient(sweep.beyond, _LIMITS)
    axes.fill_between(_LIMITS, density, facecolor="#fbe9dc", edgecolor="#e9b48c", hatch="///", lw=0)
    for step, i in enumerate(positions):
        kept = axes.fill_between(_LIMITS[: i + 1], density[: i + 1], color="#8fc1de", lw=0)
        (line,) = axes.plot([_LIMITS[i]] * 2, [0, 1.2 * density.max()], color=COLOURS[1])
        lost = axes.text(0.079, 0.75 * density.max(), f"{sweep.beyond[i]:.0%} left out", ha="right")
        lost.set(color="#b84700", weight="bold", backgroundcolor="white")
        at_step(step, kept, line, lost)
    axes.plot(_LIMITS, density)
    axes.set(title="The posterior, cut at the limit", xlabel="failure rate + repair rate")
    axes.set(ylabel="density", xlim=(0, _LIMITS[-1]), ylim=(0, 1.2 * density.max()))
    axes.locator_params(nbins=5)


def _estimate(axes: "Axes", sweep: _Sweep, positions: Iterable[int]) -> None:
    axes.axhline(sweep.exact, linestyle=":", color=GREY)
    axes.text(0.001, sweep.exact + 0.02, f"exact: {sweep.exact:.3f}", weight="bold")
    axes.plot(_LIMITS, sweep.estimates)
    printed = sweep.estimates[_PROGRAM]
    axes.plot(LIMIT, printed, "o", color=GREY, markerfacecolor="white", markersize=7)
    axes.text(
        LIMIT + 0.003, printed, f"the program of 1980: {printed:.3f}", va="center", weight="bold"
    )
    for step, i in enumerate(positions):
        at_step(step, *axes.plot(_LIMITS[i], sweep.estimates[i], "o", color=COLOURS[1], ms=9))
    axes.set(title="The estimate that results", xlabel="limit of integration")
    axes.set(ylabel=f"A({_TIME:g})", xlim=(0, _LIMITS[-1]), ylim=(0, 1.05))
    axes.locator_params(axis="x", nbins=5)
