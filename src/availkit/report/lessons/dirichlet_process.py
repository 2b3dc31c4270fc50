"""Lesson 3: survival curves for the sample behind Kuo's Table 17."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.harness.ports.cases import complete_case
from availkit.plotting.figure import BAND_OPACITY, COLOURS, GREY
from availkit.publications.catalogue import routines
from availkit.publications.printed import tables
from availkit.pyport.survival import Curve, CurveWithLimits, kaplan_meier, susarla_van_ryzin
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import Slider, at_step, panel
from availkit.report.figures.publications import survival_panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PRIOR_MEAN, _END = 10.0, 20.0
_WEIGHTS = [*(digit * 10.0**power for power in range(-2, 3) for digit in (1, 2, 5)), 1000.0]


def facts(evidence: Evidence) -> dict[str, Any]:
    """Kaplan-Meier, the posterior mean under each weight, and the curve that rose."""
    sample = tables()["kuo1981/17"].inputs
    times, observed = sample["times"], sample["observed"]
    plain = kaplan_meier(times, observed)
    curves = {
        weight: susarla_van_ryzin(times, observed, prior=_PRIOR_MEAN, prior_weight=weight)
        for weight in _WEIGHTS
    }
    failures = sorted(time for time, failed in zip(times, observed, strict=True) if failed)
    meth6, halfway = routines()["meth6"], _PRIOR_MEAN * np.log(2)
    case = {"times": [20, 25, 30, 35, 40], "kinds": [1] * 5, "t": halfway}
    return {
        "units": len(times),
        "failures": failures,
        "at_risk": [sum(time >= failure for time in times) for failure in failures],
        "plain": plain,
        "all_failed": kaplan_meier(times, [1] * len(times)),
        "curves": curves,
        "prior_mean": _PRIOR_MEAN,
        "rising": [evidence.cell("kuo1981/17", row, "Method 3") for row in ("12.0", "20.0")],
        "halfway": halfway,
        "by_luck": meth6.answer(meth6.port, complete_case(meth6, case))["dirichlet"],
        "rose": survival_panels(evidence),
        "slider": Slider(
            "Weight of the prior",
            [
                {
                    "weight": f"{weight:g}",
                    "w / (w + n)": f"{weight / (weight + len(times)):.1%}",
                    "S(4)": f"{curve(4):.4f}",
                    "S(14)": f"{curve(14):.4f}",
                }
                for weight, curve in curves.items()
            ],
            _WEIGHTS.index(1),
            [
                panel(
                    "lifetimes",
                    "A line for each unit, which ends in a failure or a censoring.",
                    partial(_lifetimes, times=times, observed=observed),
                ),
                panel(
                    "weights",
                    "The posterior mean moves from Kaplan–Meier to the guess as the weight grows.",
                    partial(_posteriors, plain=plain, curves=list(curves.values())),
                ),
            ],
        ),
    }


def _lifetimes(axes: "Axes", times: list[float], observed: list[int]) -> None:
    order = np.argsort(times)
    ends, failed = np.array(times)[order], np.array(observed)[order] == 1
    units = np.arange(1, len(ends) + 1)
    axes.hlines(units, 0, ends, GREY, linewidth=1.2)
    axes.plot(ends[failed], units[failed], "X", color=COLOURS[1], markersize=8, label="failed")
    axes.plot(ends[~failed], units[~failed], "o", color=GREY, mfc="white", ms=7, label="censored")
    axes.set(title="The ten units", xlabel="time", ylabel="unit", xlim=(0, _END), yticks=units)
    axes.set_xticks(range(0, 21, 4))
    axes.grid(axis="y", visible=False)
    axes.legend(loc="lower right")


def _posteriors(axes: "Axes", plain: Curve, curves: list[CurveWithLimits]) -> None:
    jumps = plain.sample.times
    t = np.unique([*np.linspace(0, _END, 60), *jumps, *np.nextafter(jumps, 0)])
    axes.plot(t, plain(t), ":", color=GREY, label="Kaplan–Meier")
    axes.plot(t, np.exp(-t / _PRIOR_MEAN), "--", color=COLOURS[1], label="Prior guess")
    axes.plot([], [], color=COLOURS[0], label="Posterior mean")
    for step, curve in enumerate(curves):
        band = axes.fill_between(t, *curve.limits(t), color=COLOURS[0], alpha=BAND_OPACITY, lw=0)
        at_step(step, band, *axes.plot(t, curve(t), color=COLOURS[0]))
    axes.set(title="Their survival curve", xlabel="time", ylabel="S(t)")
    axes.set(xlim=(0, _END), ylim=(-0.02, 1.02), xticks=range(0, 21, 4))
    axes.legend(loc="upper right")
