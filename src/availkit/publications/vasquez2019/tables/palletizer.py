"""Vásquez, Salinas-Torres and Romeo's Tables 13 to 17: the case study."""

import numpy as np

from availkit.checks import Floats
from availkit.harness.tables.computation import MODERN_ONLY, Run, Value, Values, computes
from availkit.harness.tables.golden import Table
from availkit.publications.printed import tables
from availkit.pyport.bayes.conjugate import update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.diagnostics.exponentiality import exponentiality


@computes("vasquez2019/13", "vasquez2019/15", by=MODERN_ONLY)
def total(run: Run) -> Values:
    """The sum of the times."""
    return {("total", "hours"): float(_times(run.table).sum())}


@computes("vasquez2019/14", "vasquez2019/16", by=MODERN_ONLY)
def description(run: Run) -> Values:
    """The statistics of the times, and the test of their being exponential."""
    times = _times(tables()[f"vasquez2019/{run.table.inputs['data']}"])
    values: dict[str, Value] = {**_statistics(times)}
    unrounded = _statistics(np.round(times * 60) / 60)
    values |= {row: unrounded[row] for row in run.table.inputs.get("from_whole_minutes", ())}
    p_value = exponentiality(times).p_value
    values["p-value"] = "> 0.5" if p_value > 0.5 else f"{p_value:g}"
    return {(row, "value"): value for row, value in values.items()}


@computes("vasquez2019/17", by=MODERN_ONLY)
def posterior(run: Run) -> Values:
    """The posterior under Jeffreys' prior."""
    up, down = _times(tables()["vasquez2019/13"]), _times(tables()["vasquez2019/15"])
    law = GeneralizedBeta(*update(len(up), up.sum(), len(down), down.sum()))
    lower, upper = law.interval(0.95)
    values = {
        "estimate": law.mean(),
        "variance": law.var(),
        "standard deviation": law.std(),
        "95% lower": lower,
        "95% upper": upper,
    }
    return {(row, "value"): float(value) for row, value in values.items()}


def _times(table: Table) -> Floats:
    return np.array([table.number(row, "hours") for row in table.rows if row != "total"])


def _statistics(times: Floats) -> dict[str, float]:
    return {
        "sample size": len(times),
        "minimum": float(times.min()),
        "maximum": float(times.max()),
        "median": float(np.median(times)),
        "mean": float(times.mean()),
        "variance": float(times.var(ddof=1)),
        "standard deviation": float(times.std(ddof=1)),
    }
