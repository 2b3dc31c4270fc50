"""What the API reference lists, page by page."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Topic:
    """One page of the reference."""

    title: str
    introduction: str
    #: For each module under availkit, the names to list. None stands for its `__all__`.
    names: dict[str, str | None]

    def members(self) -> Iterator[tuple[str, str, Any]]:
        """Each function and class, after its module and its name."""
        for path, names in self.names.items():
            module = import_module(f"availkit.{path}".removesuffix("."))
            for name in names.split() if names else module.__all__:
                yield module.__name__, name, getattr(module, name)


MAIN = Topic(
    "API",
    "This page has the functions that most users need. The others have the rest of the public "
    "library. A program written against any of these names keeps working. So does one that "
    "imports a module such as `availkit.pyport.bayes.posterior` by its short name, "
    "`availkit.pyport.posterior`.",
    {"": None, "testing": None},
)

#: By the name of the page in docs/api/.
TOPICS = {
    "results": Topic(
        "The results of estimate and estimate_log",
        "Results print as a table, in a terminal or a notebook, and their fields are read-only. "
        "[Estimating availability](../estimate.md) explains how to read them.",
        {
            "estimation": "Estimate Estimates GroupEstimates Availability Summary PeriodEstimate "
            "SystemEstimate ComponentCost ObservedSystem",
        },
    ),
    "bayes": Topic(
        "Bayes and maximum likelihood estimates",
        "[The Bayes estimators](../bayes-estimators.md) explains the model. `posterior_mean` is on "
        "the [main page](../api.md#availkitposterior_mean).",
        {
            "pyport.bayes.conjugate": "Prior update Posterior",
            "pyport.bayes.generalized_beta": "GeneralizedBeta",
            "pyport.bayes.transient_posterior": "unavailability_cdf unavailability_quantile",
            "pyport.likelihood.exponential": "exponential_availability maximum_likelihood",
            "pyport.likelihood.delta_method": "delta_method delta_method_from_means DeltaEstimate",
            "pyport.diagnostics.exponentiality": "exponentiality Exponentiality",
        },
    ),
    "jackknife": Topic(
        "The jackknife and robust averages",
        "[Simulation and the jackknife](../simulation.md) explains the procedures.",
        {
            "pyport.robust.jackknife": "jackknife lognormal_jackknife moment_procedure "
            "grouped LogOdds",
            "pyport.robust.averages": "mean winsorize winsorized_mean biweight Average",
        },
    ),
    "renewal": Topic(
        "Availability from known distributions",
        "[The renewal model](../renewal.md) explains the method and its accuracy.",
        {
            "pyport.renewal": None,
            "pyport.renewal.cycle_model": "Erlang UncertainErlang",
            "pyport.renewal.intervals": "Intervals",
            "pyport.common.limits": "Limits",
        },
    ),
    "survival": Topic(
        "Survival curves",
        "[Survival curves](../survival.md) says which estimator to use when.",
        {"pyport.survival": None},
    ),
    "simulation": Topic(
        "Simulation studies",
        "[Simulation and the jackknife](../simulation.md) shows a study of a method of your own.",
        {
            "pyport.studies.coverage": "coverage_study steady_state Trial Interval Performance",
            "pyport.studies.durations": "exponential gamma weibull lognormal "
            "long_tailed_exponential long_tailed_lognormal from_scipy of_family Durations",
            "pyport.studies.interval_methods": "bayes_interval mle_interval log_odds_interval",
            "pyport.studies.simulation": "replicate Moments",
        },
    ),
    "ranking": Topic(
        "Ranking alternatives",
        "[Ranking alternatives](../ranking.md) explains the methods and their limits.",
        {
            "pyport.ranking": None,
            "pyport.ranking.consensus": "Consensus",
            "pyport.ranking.outranking": "Outranking",
        },
    ),
}
