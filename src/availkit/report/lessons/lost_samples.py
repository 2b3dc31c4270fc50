"""Lesson 6: the rule that rebuilds four of Kuo's samples, against its rivals."""

from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.checks import Floats
from availkit.harness.tables.golden import Table
from availkit.plotting.figure import COLOURS, GREY
from availkit.publications.kuo1981.tables.data import SAMPLE_SIZE, blocks, recovered_samples
from availkit.publications.printed import inputs, tables
from availkit.pyport.historic.kuo1981_bayes import bayes, bayes_no_data, mle
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BAYES_LISTS = (6, 7, 8, 11, 12, 13)
_HALF_DIGIT = 0.0005


def facts(evidence: Evidence) -> dict[str, Any]:
    """How many Bayes estimates each pairing of the blocks predicts; the lesson's own is first."""
    samples, table = recovered_samples(), tables()["kuo1981/6"]
    up, down = samples[0]
    scores, predictions = _scores(), len(samples) * len(_BAYES_LISTS)
    distinct_down = tables()["kuo1981/1"].column("off time")[-SAMPLE_SIZE:]
    predicted = [_estimate(*sample, table) for sample in samples]
    return {
        "crowding": np.mean([_is_listed(value / 1000, table) for value in range(800, 900)]),
        "lowest": mle(up, down, 200)[0],
        "without_repeat": mle(up, distinct_down, 200)[0],
        "stated": bayes_no_data(1200, 90, 200),
        "tuned": bayes_no_data(1204, 90, 200),
        "scores": scores,
        "predictions": predictions,
        "panels": [
            panel(
                "crowded-list",
                "The estimates of Table 6 crowd together. Four of them are predicted.",
                partial(_list, printed=table.numbers(), predicted=predicted),
            ),
            panel(
                "pairings",
                "One pairing predicts far more estimates than any other.",
                partial(_pairings, scores=scores, predictions=predictions),
            ),
        ],
    }


def _scores() -> list[int]:
    """The matches of the first four pairs: for our pairing, and then for its rivals, best first."""
    ups, downs = blocks("on time")[: len(recovered_samples())], blocks("off time")
    lists = [tables()[f"kuo1981/{number}"] for number in _BAYES_LISTS]
    matches = [
        [sum(_is_listed(_estimate(up, down, table), table) for table in lists) for down in downs]
        for up in ups
    ]
    scores = {
        (start, step): sum(row[(start + step * k) % len(downs)] for k, row in enumerate(matches))
        for start in range(len(downs))
        for step in (1, -1)
    }
    return [scores.pop((len(downs) - 1, -1)), *sorted(scores.values(), reverse=True)]


def _estimate(up: list[float], down: list[float], table: Table) -> float:
    prior = inputs("kuo1981", "priors-as-run")[table.inputs["prior"]]
    return bayes(up, down, **prior, t=table.inputs["t"])


def _is_listed(value: float, table: Table) -> bool:
    return bool(np.abs(_listed(table.id) - value).min() <= _HALF_DIGIT)


@cache
def _listed(table: str) -> Floats:
    return np.array(tables()[table].numbers())


def _list(axes: "Axes", printed: list[float], predicted: list[float]) -> None:
    axes.vlines(printed, 0, 1, GREY, linewidth=0.6, label="Printed")
    axes.plot(predicted, [1.1] * len(predicted), "v", color=COLOURS[1], label="Predicted")
    axes.set(title="The 100 estimates of Table 6", xlabel="estimate", ylim=(0, 1.6), yticks=[])
    axes.grid(visible=False)
    axes.legend(loc="upper left", ncols=2)


def _pairings(axes: "Axes", scores: list[int], predictions: int) -> None:
    axes.bar(1, scores[0], color=COLOURS[1], label="Our rule")
    axes.bar(range(2, len(scores) + 1), scores[1:], color=GREY, label="The other pairings")
    axes.set(title="Predictions that come true", xlabel="pairing, best first", xticks=[])
    axes.set(ylabel=f"matches, of {predictions}", yticks=range(0, predictions + 1, 6))
    axes.legend(loc="upper right")
