"""Rankings as tables and as JSON."""

from typing import Any

import numpy as np

from availkit.analysis.ranking import Choice
from availkit.cli.terminal import print_paragraph, print_table, print_text
from availkit.pyport.ranking import Ranking
from availkit.pyport.ranking.consensus import Consensus
from availkit.pyport.ranking.decision import Flags
from availkit.pyport.ranking.outranking import Outranking

_MOST_PRINTED = 100
#: The most names in one list. Pairs grow with the square of the alternatives.
_MOST_NAMED = 3
_SCORE_FORMATS = {"additive": ".4f", "topsis": ".4f", "average": ".4g"}


def document(choice: Choice) -> dict[str, Any]:
    """The result as JSON."""
    names = choice.matrix.alternatives
    electre = choice.rankings.get("electre")
    return {
        "attributes": [
            {"name": name, "weight": weight, "better": better}
            for name, weight, better in _attributes(choice)
        ],
        "results": [
            {"method": method, "alternative": name, "rank": rank, "score": score}
            for method, result in choice.rankings.items()
            for name, rank, score in zip(
                names, result.ranks.tolist(), result.scores.tolist(), strict=True
            )
        ],
        "best": choice.best,
        "dominates": None if choice.dominates is None else _pairs(names, choice.dominates),
        "electre": {
            "concordance": electre.least_concordance,
            "discordance": electre.most_discordance,
            "outranks": _pairs(names, electre.outranks),
        }
        if isinstance(electre, Outranking)
        else None,
        "notes": choice.notes,
        "warnings": choice.warnings,
    }


def print_choice(choice: Choice) -> None:
    """The attributes as they were taken, then the alternatives from the best down."""
    print_table(
        ["attribute", "weight", "better"],
        ([name, f"{weight:.4f}", better] for name, weight, better in _attributes(choice)),
        left=(0, 2),
    )
    print_text()
    names, order = choice.matrix.alternatives, choice.order
    header = ["alternative", *choice.rankings]
    rows = [
        [names[index], *(_cell(*entry, index) for entry in choice.rankings.items())]
        for index in order[:_MOST_PRINTED]
    ]
    if choice.dominates is not None:
        header.append("dominated by")
        for row, index in zip(rows, order, strict=False):
            row.append(_listed([names[i] for i in order if choice.dominates[i, index]]) or "-")
    print_table(header, rows, left=range(len(header)))
    if len(order) > _MOST_PRINTED:
        print_text(f"and {len(order) - _MOST_PRINTED:,} more, which --json gives.")
    print_text()
    if choice.rankings:
        print_paragraph(
            "Each cell is a rank, 1 being the best, with any score in brackets. Alternatives that "
            "tie share the mean of their ranks."
        )
    if isinstance(electre := choice.rankings.get("electre"), Outranking):
        print_text(
            f"ELECTRE: concordance at least {electre.least_concordance:.4g}, "
            f"discordance at most {electre.most_discordance:.4g}."
        )
    print_text(f"{_criterion(choice)}: {_listed(choice.best)}")


def _attributes(choice: Choice) -> list[tuple[str, float, str]]:
    better = ["more" if benefit else "less" for benefit in choice.decision.benefit]
    weights = choice.decision.weights.tolist()
    return list(zip(choice.matrix.attributes, weights, better, strict=True))


def _criterion(choice: Choice) -> str:
    if not choice.rankings:
        return "Not dominated"
    method, last = list(choice.rankings.items())[-1]
    if not isinstance(last, Consensus):
        return f"Best by {method}"
    is_narrow = (last.scores == last.scores.min()).sum() > len(choice.best)
    return "Best by average rank" + (", then by the smaller spread of ranks" if is_narrow else "")


def _cell(method: str, result: Ranking, index: int) -> str:
    rank = f"{result.ranks[index]:.10g}"
    style = _SCORE_FORMATS.get(method)
    return f"{rank} ({result.scores[index]:{style}})" if style else rank


def _listed(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def _pairs(names: tuple[str, ...], relation: Flags) -> dict[str, list[str]]:
    return {
        name: [names[index] for index in np.flatnonzero(row)]
        for name, row in zip(names, relation, strict=True)
    }
