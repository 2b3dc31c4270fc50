"""Lesson 6: the rule that rebuilds four of Kuo's samples, against its rivals."""

from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from availkit.checks import Floats
from availkit.harness.tables.golden import Table
from availkit.plotting.figure import COLOURS, GREY
from availkit.publications.kuo1981.tables.data import SAMPLE_SIZE, blocks, recovered_samples
from availkit.publications.printed import inputs, tables
from availkit.pyport.historic.kuo1981_bayes import bayes, bayes_no_data, mle
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAYES_LISTS = (6, 7, 8, 11, 12, 13)
_HALF_DIGIT = 0.0005
#: An exercise's prior, as Kuo states it, and the time of most estimates here.
_PRIOR_UP, _PRIOR_DOWN, _TIME = 1200, 90, 200


class _Pairing(NamedTuple):
    """One way to pair the first blocks of up times with blocks of down times."""

    down_blocks: list[int]
    #: A row for each list, and a column for each sample.
    estimates: Floats
    matches: NDArray[np.bool_]


def facts(evidence: Evidence) -> dict[str, Any]:
    """How many Bayes estimates each pairing of the blocks predicts, and the exercises' answers."""
    (up, down), table = recovered_samples()[0], tables()["kuo1981/6"]
    pairings = _pairings()
    # Backwards from the last block.
    ours = pairings[-1]
    scores = [int(one.matches.sum()) for one in pairings]
    distinct_down = tables()["kuo1981/1"].column("off time")[-SAMPLE_SIZE:]
    printed = tables()["kuo1981/15"].number("mean", "prior 1, no data")
    tuned = next(
        repair
        for repair in range(_PRIOR_DOWN, 0, -1)
        if abs(bayes_no_data(_PRIOR_UP, repair, _TIME) - printed) <= _HALF_DIGIT
    )
    steps = [
        {
            "down blocks": ", ".join(map(str, one.down_blocks)),
            "predictions that match": f"{one.matches.sum()} of {one.matches.size}",
        }
        for one in pairings
    ]
    panels = [
        panel(
            "crowded-lists",
            "Six crowded lists of estimates, and the four predictions for each: a match or a miss.",
            partial(_lists, pairings=pairings),
        ),
        panel(
            "pairings",
            "One pairing predicts far more estimates than any other.",
            partial(_scores, scores=scores, predictions=ours.matches.size),
        ),
    ]
    return {
        "crowding": np.mean([_is_listed(value / 1000, table) for value in range(800, 900)]),
        "lowest": mle(up, down, _TIME)[0],
        "without_repeat": mle(up, distinct_down, _TIME)[0],
        "tuned_repair": tuned,
        "tuned": bayes_no_data(_PRIOR_UP, tuned, _TIME),
        "score": ours.matches.sum(),
        "rivals": [one.matches.sum() for one in pairings if one is not ours],
        "predictions": ours.matches.size,
        "slider": Slider("Try each pairing", steps, len(steps) - 1, panels),
    }


def _pairings() -> list[_Pairing]:
    """Forwards and then backwards, from each block of down times. Blocks count from 1."""
    ups, downs = blocks("on time")[: len(recovered_samples())], blocks("off time")
    lists = [tables()[f"kuo1981/{number}"] for number in _BAYES_LISTS]
    every = np.array([[[_estimate(u, d, table) for d in downs] for u in ups] for table in lists])
    pairings, samples = [], np.arange(len(ups))
    for step in (1, -1):
        for start in range(len(downs)):
            chosen = (start + step * samples) % len(downs)
            estimates = every[:, samples, chosen]
            matches = [
                [_is_listed(value, table) for value in row]
                for row, table in zip(estimates, lists, strict=True)
            ]
            pairings.append(_Pairing((chosen + 1).tolist(), estimates, np.array(matches)))
    return pairings


def _estimate(up: list[float], down: list[float], table: Table) -> float:
    prior = inputs("kuo1981", "priors-as-run")[table.inputs["prior"]]
    return bayes(up, down, **prior, t=table.inputs["t"])


def _is_listed(value: float, table: Table) -> bool:
    return bool(np.abs(_listed(table.id) - value).min() <= _HALF_DIGIT)


@cache
def _listed(table: str) -> Floats:
    return np.array(tables()[table].numbers())


def _lists(axes: "Axes", pairings: list[_Pairing]) -> None:
    for row, number in enumerate(_BAYES_LISTS):
        axes.vlines(_listed(f"kuo1981/{number}"), row - 0.3, row + 0.3, "#aaaaaa", linewidth=0.6)
    match: dict[str, Any] = {"color": COLOURS[0], "ms": 7}
    miss: dict[str, Any] = {"color": COLOURS[1], "ms": 6, "mew": 1.8}
    for step, (_, estimates, matches) in enumerate(pairings):
        rows = np.indices(estimates.shape)[0]
        at_step(step, *axes.plot(estimates[matches], rows[matches], "o", **match))
        at_step(step, *axes.plot(estimates[~matches], rows[~matches], "x", **miss))
    axes.plot([], [], "|", color=GREY, ms=9, label="printed")
    axes.plot([], [], "o", label="a match", **match)
    axes.plot([], [], "x", label="a miss", **miss)
    axes.set_yticks(range(len(_BAYES_LISTS)), [str(number) for number in _BAYES_LISTS])
    axes.set(title="Six lists of 100 estimates", xlabel="estimate", ylabel="table")
    axes.set_ylim(len(_BAYES_LISTS) - 0.5, -1.3)
    axes.grid(visible=False)
    axes.legend(loc="upper center", ncols=3, borderpad=0)


def _scores(axes: "Axes", scores: list[int], predictions: int) -> None:
    places = range(1, len(scores) + 1)
    axes.bar(places, scores, color="#bbbbbb")
    for step, (place, score) in enumerate(zip(places, scores, strict=True)):
        label = axes.text(place, score + 0.4, str(score), ha="center", weight="bold")
        at_step(step, label, *axes.bar(place, score, color=COLOURS[0]))
    axes.set(title="Predictions that come true", xlabel="pairing", ylim=(0, predictions))
    axes.set(ylabel=f"matches, of {predictions}", yticks=range(0, predictions + 1, 6))
    axes.set_xticks([len(scores) / 4, 3 * len(scores) / 4], ["forwards", "backwards"])
    axes.grid(axis="x", visible=False)
