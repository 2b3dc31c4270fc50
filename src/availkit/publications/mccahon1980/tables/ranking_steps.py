"""The worked matrices of McCahon's Chapter 5, each from the printed step before it."""

from itertools import permutations

import numpy as np

from availkit.checks import Floats
from availkit.harness.tables.computation import MODERN_ONLY, Run, Value, Values, computes
from availkit.harness.tables.golden import Key
from availkit.publications.mccahon1980.tables.ranking import (
    ALTERNATIVES,
    ATTRIBUTES,
    PLACES,
    SETTINGS,
    cells,
    decision,
    printed_matrix,
)
from availkit.pyport.ranking import Decision, assignment, entropy_weights, outranking, scoring
from availkit.pyport.ranking.scaling import vector_scale

_NORMALIZED = "mccahon1980/5.2.6-1"
_PAIRS = {
    f"{ALTERNATIVES[row]}, {ALTERNATIVES[column]}": (row, column)
    for row, column in permutations(range(len(ALTERNATIVES)), 2)
}


@computes("mccahon1980/5.2.4", by=MODERN_ONLY)
def additive_weighting(run: Run) -> Values:
    """The transformed matrix and its weighted means."""
    scaled = scoring.comparable(decision(), SETTINGS["already_scaled"])
    means = printed_matrix(run.table.id) @ decision().weights
    return cells(ALTERNATIVES, {**_rows("", ATTRIBUTES, scaled.T), "weighted mean": means})


@computes("mccahon1980/5.2.5", by=MODERN_ONLY)
def linear_assignment(run: Run) -> Values:
    """The matrices pi and P."""
    ranks, weights = (run.table.inputs[f"example_{name}"] for name in ("ranks", "weights"))
    example = assignment.place_weights(Decision(-np.array(ranks), weights))
    pi = assignment.place_weights(decision())
    rows = _rows("example, ", ("A1", "A2", "A3"), example) | _rows("pi, ", ALTERNATIVES, pi)
    return cells(
        PLACES, rows | _rows("P, ", ALTERNATIVES, assignment.best_places(pi).astype(float))
    )


@computes(_NORMALIZED, by=MODERN_ONLY)
def normalized(run: Run) -> Values:
    """The matrices R and V."""
    unweighted = vector_scale(printed_matrix())
    weighted = decision().weights * printed_matrix(_NORMALIZED, "R, ")
    rows = _rows("R, ", ATTRIBUTES, unweighted.T) | _rows("V, ", ATTRIBUTES, weighted.T)
    return cells(ALTERNATIVES, rows)


@computes("mccahon1980/5.2.6-3", by=MODERN_ONLY)
def electre(run: Run) -> Values:
    """The sets, the indices and the dominance matrices."""
    problem = decision()
    weighted = decision(matrix=printed_matrix(_NORMALIZED, "V, "))
    support = outranking.concordance(problem)
    objection = outranking.discordance(problem, weighted.merits)
    means = outranking.mean_over_pairs(support), outranking.mean_over_pairs(objection)
    matrices = {"concordance": support, "discordance": objection}
    values: dict[Key, Value] = {
        (name, "mean"): mean for name, mean in zip(matrices, means, strict=True)
    }
    relaxed = SETTINGS["scenarios"]["original"]["thresholds"]
    for prefix, (least, most) in ("", means), ("relaxed ", relaxed):
        f = outranking.concordant(support, least).astype(float)
        g = outranking.not_discordant(objection, most).astype(float)
        matrices |= {f"{prefix}F": f, f"{prefix}G": g, f"{prefix}E": f * g}
    for column, (one, other) in _PAIRS.items():
        values |= {(name, column): float(matrix[one, other]) for name, matrix in matrices.items()}
        agreeing = problem.merits[one] >= problem.merits[other]
        for name, members in ("concordance set", agreeing), ("discordance set", ~agreeing):
            values[name, column] = ",".join(map(str, np.flatnonzero(members) + 1))
    return values


@computes("mccahon1980/5.2.7", by=MODERN_ONLY)
def topsis(run: Run) -> Values:
    """The ideals, the separations and the closeness."""
    weighted = printed_matrix(_NORMALIZED, "V, ")
    names = ("ideal", "negative ideal")
    points = scoring.ideals(weighted, decision().benefit)
    rows = {
        f"separation from the {name}": scoring.separation(weighted, point)
        for name, point in zip(names, points, strict=True)
    }
    printed = np.array([[run.table.number(row, name) for name in ALTERNATIVES] for row in rows])
    rows["closeness"] = scoring.closeness(*printed)
    return cells(names, _rows("", ATTRIBUTES, np.transpose(points))) | cells(ALTERNATIVES, rows)


@computes("mccahon1980/5.3.2", by=MODERN_ONLY)
def entropy(run: Run) -> Values:
    """The entropy weights."""
    return cells(ATTRIBUTES, {"weight": entropy_weights(decision())})


def _rows(prefix: str, names: tuple[str, ...], matrix: Floats) -> dict[str, Floats]:
    return {prefix + name: row for name, row in zip(names, matrix, strict=True)}
