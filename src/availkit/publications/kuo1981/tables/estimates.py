"""Kuo's Tables 4 to 16: the priors, the lists of estimates, and their summaries."""

from collections.abc import Sequence

import numpy as np

from availkit.harness.tables.computation import ALL, MODERN_ONLY, Run, Values, computes
from availkit.harness.tables.golden import Key
from availkit.publications.kuo1981.tables.data import recovered_samples
from availkit.publications.printed import inputs, tables
from availkit.publications.restored import historic_module
from availkit.pyport.bayes.conjugate import Prior, update
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.likelihood.exponential import maximum_likelihood

# A 90% interval leaves out this many of the 100 estimates at each end.
_TAIL = 5


@computes("kuo1981/4", by=MODERN_ONLY)
def prior_ratios(run: Run) -> Values:
    """The ratio of each prior's two means."""
    return {
        (number, "ν/μ"): prior["prior_up"] / prior["prior_down"]
        for number, prior in inputs("kuo1981", "priors-as-run").items()
    }


@computes(*(f"kuo1981/{number}" for number in (5, 6, 7, 8, 10, 11, 12, 13)), by=ALL)
def listed_estimates(run: Run) -> Values:
    """The estimates from the recovered samples, each at its own place in the list."""
    t, prior = run.table.inputs["t"], run.table.inputs.get("prior")
    places = list(run.table.printed)
    return {
        places[rank - 1]: _bayes(run, up, down, prior, t) if prior else _mle(run, up, down, t)
        for rank, (up, down) in zip(run.table.inputs["ranks"], recovered_samples(), strict=True)
    }


@computes("kuo1981/15", "kuo1981/16", by=ALL)
def summaries(run: Run) -> Values:
    """Appendix 1 on the population and on each prior, and Appendix 2 on each list of estimates."""
    t = run.table.inputs["t"]
    up, down = (tables()["kuo1981/1"].column(name) for name in ("on time", "off time"))
    values: dict[Key, float] = {
        ("mean", "population MLE"): _mle(run, up, down, t),
        # The first recovered sample has the lowest estimate in every list that was printed.
        ("minimum", "prior 4"): _bayes(run, *recovered_samples()[0], "4", t),
    }
    for number, prior in inputs("kuo1981", "priors-as-run").items():
        values["mean", f"prior {number}, no data"] = _without_data(run, t, **prior)
    for column, number in run.table.inputs["lists"].items():
        summary = _summary(run, tables()[f"kuo1981/{number}"].numbers())
        values |= {(row, column): float(value) for row, value in summary.items()}
    return values


def _mle(run: Run, up: Sequence[float], down: Sequence[float], t: float) -> float:
    if run.is_modern:
        return float(maximum_likelihood(up, down, t))
    return float(historic_module(run.implementation, "kuo1981_bayes").mle(up, down, t)[0])


def _bayes(run: Run, up: Sequence[float], down: Sequence[float], number: str, t: float) -> float:
    means = inputs("kuo1981", "priors-as-run")[number]
    if run.is_modern:
        prior = Prior(1, means["prior_up"], 1, means["prior_down"])
        return float(posterior_mean(*update(len(up), sum(up), len(down), sum(down), prior), t))
    return float(historic_module(run.implementation, "kuo1981_bayes").bayes(up, down, **means, t=t))


def _without_data(run: Run, t: float, prior_up: float, prior_down: float) -> float:
    if run.is_modern:
        return float(posterior_mean(1, prior_up, 1, prior_down, t))
    return float(
        historic_module(run.implementation, "kuo1981_bayes").bayes_no_data(prior_up, prior_down, t)
    )


def _summary(run: Run, estimates: list[float]) -> dict[str, float]:
    if run.is_modern:
        mean, variance = float(np.mean(estimates)), float(np.var(estimates, ddof=1))
        descending = sorted(estimates, reverse=True)
    else:
        program = historic_module(run.implementation, "kuo1981_summary")
        mean, variance = program.avgv(estimates)
        descending = program.sort(estimates)
    return {
        "mean": mean,
        "variance": variance,
        "90% lower": descending[-1 - _TAIL],
        "90% upper": descending[_TAIL],
        "minimum": descending[-1],
        "maximum": descending[0],
    }
