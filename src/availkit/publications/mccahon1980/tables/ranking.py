"""McCahon's ranking of her three estimators (Tables 5-1 to 5-5), as printed and as corrected."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np

from availkit.checks import Floats
from availkit.harness.tables.computation import (
    ALL,
    MODERN_ONLY,
    Implementation,
    Run,
    Values,
    computes,
)
from availkit.harness.tables.golden import Key
from availkit.publications.mccahon1980.tables.data import DATA_SETS
from availkit.publications.mccahon1980.tables.estimates import (
    METHODS,
    Bounds,
    closeness,
    intended_bounds,
    printed_bounds,
    spreads,
)
from availkit.publications.printed import inputs, tables
from availkit.pyport import ranking
from availkit.pyport.ranking.consensus import Consensus
from availkit.pyport.ranking.decision import places

#: Maximum likelihood, the traditional estimate and Brender's.
ALTERNATIVES = ("M1", "M2", "M3")
ATTRIBUTES = ("A1", "A2", "A3", "A4", "A5")
PLACES = ("1st", "2nd", "3rd")
SETTINGS = inputs("mccahon1980", "ranking")

_MATRIX = "mccahon1980/5-figure-1"


@dataclass(frozen=True)
class Outcome:
    """The ranks of M1, M2 and M3 under one set of weights."""

    decision: ranking.Decision
    by_method: dict[str, Floats]
    overall: Consensus


def printed_matrix(table: str = _MATRIX, prefix: str = "") -> Floats:
    """A printed matrix, with a row for each alternative."""
    number = tables()[table].number
    return np.array([[number(prefix + row, name) for row in ATTRIBUTES] for name in ALTERNATIVES])


def decision(scenario: str = "original", matrix: Floats | None = None) -> ranking.Decision:
    """The decision under one of the thesis's sets of weights, by default on its printed matrix."""
    values = printed_matrix() if matrix is None else matrix
    return ranking.Decision(values, SETTINGS["scenarios"][scenario]["weights"], SETTINGS["benefit"])


def outcome(scenario: str, matrix: Floats | None = None) -> Outcome:
    """The four methods' ranks and their average."""
    problem = decision(scenario, matrix)
    thresholds = SETTINGS["scenarios"][scenario].get("thresholds", ())
    by_method = {
        "additive weighting": ranking.additive_weighting(problem, SETTINGS["already_scaled"]).ranks,
        "linear assignment": ranking.linear_assignment(problem).ranks,
        "ELECTRE": ranking.electre(problem, *thresholds).ranks,
        "TOPSIS": ranking.topsis(problem).ranks,
    }
    return Outcome(problem, by_method, ranking.average_ranking(list(by_method.values())))


def reranked(implementation: Implementation = Implementation.MODERN) -> dict[str, Outcome]:
    """The outcome under each set of weights, with A1 and A2 taken afresh from the estimates.

    Modern estimates remove the integration error. The port's keep it, and remove only the slips
    of Table 4-8 and its bounds. The other attributes, the weights and thresholds stay as printed.
    """
    matrix = _recomputed(Run(tables()[_MATRIX], implementation, seed=0), intended_bounds)
    return {scenario: outcome(scenario, matrix) for scenario in SETTINGS["scenarios"]}


@computes(_MATRIX, by=ALL)
def decision_matrix(run: Run) -> Values:
    """The two attributes that come from the estimates."""
    return cells(
        ALTERNATIVES, dict(zip(ATTRIBUTES[:2], _recomputed(run, printed_bounds).T, strict=False))
    )


@computes("mccahon1980/5-1", "mccahon1980/5-3", "mccahon1980/5-5", by=MODERN_ONLY)
def orders(run: Run) -> Values:
    """The alternatives in each place. Those that tie stand in all the places that they share."""
    result = outcome(run.table.inputs["scenario"])
    dominators = ranking.dominance(result.decision).sum(axis=0)
    values = {}
    for method, keys in {"dominance": dominators, **result.by_method}.items():
        first, last = places(keys)
        for place, column in enumerate(PLACES, 1):
            sharing = np.flatnonzero((first <= place) & (place <= last))
            values[method, column] = ", ".join(ALTERNATIVES[index] for index in sharing)
    return values


@computes("mccahon1980/5-2", "mccahon1980/5-4", by=MODERN_ONLY)
def average_ranks(run: Run) -> Values:
    """Each method's ranks, and their mean. A method with a tie gets a row for each way round."""
    rows = {}
    for method, ranks in outcome(run.table.inputs["scenario"]).by_method.items():
        if len(set(ranks)) == len(ranks):
            rows[method] = ranks
        else:
            for way, nudge in enumerate((0.01, -0.01), 1):
                first, _ = places(ranks + nudge * np.arange(len(ranks), dtype=np.float64))
                rows[f"{method} ({way})"] = first.astype(float)
    overall = ranking.average_ranking(list(rows.values()))
    rows |= {"average rank": overall.scores, "standard deviation": overall.deviations}
    return cells(ALTERNATIVES, rows)


def cells(columns: tuple[str, ...], rows: dict[str, Floats]) -> dict[Key, float]:
    """Rows of numbers, as the cells of a table."""
    return {
        (row, column): float(value)
        for row, values in rows.items()
        for column, value in zip(columns, values, strict=True)
    }


def _recomputed(run: Run, bounds: Bounds) -> Floats:
    matrix = printed_matrix()
    for row, method in zip(matrix, METHODS, strict=True):
        row[0] = fmean(close for n in DATA_SETS for close in closeness(run, method, n, bounds))
        row[1] = fmean(spread for n in DATA_SETS for spread in spreads(run, method, n))
    return matrix
