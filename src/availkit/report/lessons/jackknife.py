"""Lesson 4: the jackknife on one sample, and the coverage of three intervals on many."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.analysis.availability.settings import Settings
from availkit.analysis.simulation.studies import Study, System, plan
from availkit.plotting.figure import COLOURS, GREY, line_style
from availkit.publications.printed import inputs
from availkit.pyport.robust.jackknife import Sample, jackknife
from availkit.pyport.studies.coverage import Performance, Trial
from availkit.pyport.studies.durations import of_family
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import Slider, at_step, panel
from availkit.report.lessons.five_observations import set_1

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_METHODS = {
    "bayes": "Exponential model",
    "jackknife": "Jackknife",
    "lognormal-jackknife": "Log-normal jackknife",
}
_SIZES = (8, 15, 30, 60, 120)
_SIZE, _REPLICATIONS, _DRAWN = 15, 4000, 60
#: The slider's Weibull shapes of the repair times. 1 is the exponential, and 1/2 is Aba's J.
_SHAPES = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)
_COMPARED = ("bayes", "jackknife")

#: By sample size, and then by method.
_Records = dict[int, dict[str, Performance]]


def facts(evidence: Evidence) -> dict[str, Any]:
    """Pseudovalues and coverage. Exercises have the default seed, as their commands do."""
    up, down = set_1()
    of_up, of_down = Sample("up", up).pseudovalues, Sample("down", down).pseudovalues
    right, wrong = (_records(letter, _SIZES, evidence.seed) for letter in "BJ")
    (study,) = _studies("J", [_SIZE], Settings())
    return {
        "up": up,
        "down": down,
        "whole": np.log(up.sum() / down.sum()),
        "without": np.log((up.sum() - up) / (down.sum() - down)),
        "pseudovalues": of_up.mean + of_up.deviations - of_down.mean - of_down.deviations,
        "result": jackknife(up, down),
        "methods": _METHODS,
        "size": _SIZE,
        "largest": _SIZES[-1],
        "replications": _REPLICATIONS,
        "truth": study.truth,
        "right": right,
        "wrong": wrong,
        "regular": _records("I", [_SIZE], seed=0)[_SIZE],
        "long_tailed": _records("F", [_SIZE], seed=0)[_SIZE],
        "slider": _slider(evidence.seed),
        "coverage": [
            panel(f"coverage-{name}", words, partial(_coverage, records=records, title=title))
            for name, records, title, words in (
                ("exponential", right, "Exponential repairs", "Two of three stay near 95%."),
                ("weibull", wrong, "Weibull repairs, shape 1/2", "Only the jackknife nears 95%."),
            )
        ],
    }


def _slider(seed: int) -> Slider:
    """The same random numbers serve each shape, so that an interval moves and does not jump."""
    settings, steps, trials = Settings(seed=seed), [], []
    for shape in _SHAPES:
        (study,) = _studies("J", [_SIZE], settings, shape=shape)
        rng, system = np.random.default_rng(seed), study.system
        ups, downs = (side.samples(rng, _DRAWN, _SIZE) for side in (system.up, system.down))
        trials.append((study, Trial(Sample("up", ups), Sample("down", downs), 0.95, rng)))
        found = study.run(_REPLICATIONS, settings)
        covers = {
            f"{_METHODS[m].lower()} covers": f"{found[m].covered.mean:.1%}" for m in _COMPARED
        }
        steps.append({"Weibull shape": f"{shape:g}", **covers})
    panels = [
        panel(
            f"intervals-{name}",
            f"{_METHODS[name]}: {_DRAWN} intervals, with those that miss the truth marked.",
            partial(_intervals, trials=trials, method=name),
        )
        for name in _COMPARED
    ]
    return Slider("Make repairs vary more", steps, _SHAPES.index(0.5), panels)


def _studies(letter: str, sizes: Sequence[int], settings: Settings, **down: float) -> list[Study]:
    """One of Aba's situations, with any parameter of its down times changed."""
    laws = inputs("aba1981", "situations")[letter]
    system = System(letter, of_family(**laws["up"]), of_family(**laws["down"] | down))
    return plan([system], [(size, size) for size in sizes], list(_METHODS), settings)[0]


def _records(letter: str, sizes: Sequence[int], seed: int) -> _Records:
    settings = Settings(seed=seed)
    return {s.failures: s.run(_REPLICATIONS, settings) for s in _studies(letter, sizes, settings)}


def _intervals(axes: "Axes", trials: Sequence[tuple[Study, Trial]], method: str) -> None:
    place = np.arange(1, _DRAWN + 1)
    for step, (study, trial) in enumerate(trials):
        estimate, lower, upper = study.methods[method](trial)
        missed = (lower > study.truth) | (upper < study.truth)
        count = f"{missed.sum()} of {_DRAWN} miss"
        at_step(
            step,
            axes.vlines(place[~missed], lower[~missed], upper[~missed], COLOURS[5], linewidth=1.8),
            axes.vlines(place[missed], lower[missed], upper[missed], COLOURS[1], linewidth=1.8),
            *axes.plot(place[missed], estimate[missed], "X", color=COLOURS[1], markersize=6),
            axes.text(1, 1.03, count, transform=axes.transAxes, ha="right", color="#b84700"),
        )
    axes.axhline(trials[0][0].truth, color=COLOURS[6], linewidth=0.8)
    axes.set(title=_METHODS[method], xlabel="sample", ylabel="availability")
    axes.set(ylim=(0.6, 1.005), xlim=(0, _DRAWN + 1))
    axes.locator_params(axis="y", nbins=4)
    axes.grid(axis="x", visible=False)


def _coverage(axes: "Axes", records: _Records, title: str) -> None:
    axes.axhline(95, color=GREY, linewidth=0.8)
    for index, (method, name) in enumerate(_METHODS.items()):
        shares = [100 * record[method].covered.mean for record in records.values()]
        axes.plot(np.log(_SIZES), shares, marker="os^"[index], label=name, **line_style(index))
    axes.set_xticks(np.log(_SIZES), [str(size) for size in _SIZES])
    axes.set(title=title, xlabel="cycles in a sample", ylabel="coverage, %", ylim=(0, 102))
    axes.set_yticks([0, 25, 50, 75, 95])
    axes.legend(loc="lower left")
