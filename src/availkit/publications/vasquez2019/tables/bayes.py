"""Vásquez, Salinas-Torres and Romeo's Tables 5 to 12: simulations of the Bayes estimates."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from availkit.harness.tables.computation import MODERN_ONLY, Run, Simulated, Value, Values, computes
from availkit.harness.tables.golden import Key, Table
from availkit.publications.printed import tables
from availkit.publications.vasquez2019.tables.mle import PUBLISHED_REPLICATIONS
from availkit.pyport.bayes.conjugate import JEFFREYS, Prior, update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.studies.simulation import replicate

_REPLICATIONS = 8000
# Each posterior moment takes about this many nodes, which sets a block's size as draws would.
_NODES = 100


class GammaSystem(NamedTuple):
    """Gamma failure times and exponential repair times."""

    shape: float
    scale: float
    mean_down: float

    @property
    def availability(self) -> float:
        """The steady state."""
        return self.shape * self.scale / (self.shape * self.scale + self.mean_down)


class StudyRow(NamedTuple):
    """A row of the results: a system, its sample sizes, and its priors by column."""

    system: GammaSystem
    failures: float
    repairs: float
    priors: dict[str, Prior]

    def posterior(self, prior: str, total_up: ArrayLike, total_down: ArrayLike) -> GeneralizedBeta:
        """The law of A, given the samples' totals."""
        data = (self.failures, total_up, self.repairs, total_down)
        return GeneralizedBeta(*update(*data, self.priors[prior], up_time_shape=self.system.shape))


@computes("vasquez2019/5", "vasquez2019/9", by=MODERN_ONLY)
def true_availabilities(run: Run) -> Values:
    """The availability of each case's system."""
    return {(row, "A"): _system(run.table, row).availability for row in run.table.rows}


@computes("vasquez2019/6", "vasquez2019/10", by=MODERN_ONLY)
def estimates(run: Run) -> Values:
    """The posterior means."""
    return _study(run, lambda law: {"": law.mean()})


@computes("vasquez2019/7", "vasquez2019/11", by=MODERN_ONLY)
def standard_deviations(run: Run) -> Values:
    """The posterior standard deviations."""
    return _study(run, lambda law: {"": law.std()})


@computes("vasquez2019/8", "vasquez2019/12", by=MODERN_ONLY)
def intervals(run: Run) -> Values:
    """The 95% credible limits."""
    return _study(run, lambda law: dict(zip((", lower", ", upper"), law.interval(), strict=True)))


def _system(table: Table, row: str) -> GammaSystem:
    """The exponential tables give rates, and the gamma ones scales."""
    if "μ" in table.columns:
        return GammaSystem(1, 1 / table.number(row, "μ"), 1 / table.number(row, "λ"))
    return GammaSystem(*(table.number(row, column) for column in ("α", "τ", "λ")))


def _case(table: Table, row: str) -> StudyRow:
    cases, parameters = (tables()[f"vasquez2019/{table.inputs[x]}"] for x in ("cases", "priors"))
    system = _system(cases, row)
    priors = {
        f"prior {label.partition('.')[2]}": Prior(
            *(parameters.number(label, column) for column in parameters.columns[-4:])
        )
        for label in parameters.rows
        if _system(parameters, label) == system
    }
    sizes = cases.number(row, "n"), cases.number(row, "m")
    return StudyRow(system, *sizes, priors | {"noninformative": JEFFREYS})


def _study(run: Run, figures: Callable[[GeneralizedBeta], dict[str, ArrayLike]]) -> Values:
    """The mean of each figure, which is keyed by what its column adds to the prior's name."""

    def experiment(case: StudyRow, rng: np.random.Generator, size: int) -> dict[str, ArrayLike]:
        up = rng.gamma(case.failures * case.system.shape, case.system.scale, size)
        down = rng.gamma(case.repairs, case.system.mean_down, size)
        return {
            prior + suffix: figure
            for prior in case.priors
            for suffix, figure in figures(case.posterior(prior, up, down)).items()
        }

    rng = np.random.default_rng(run.seed)
    values: dict[Key, Value] = {}
    for row in run.table.rows:
        case = _case(run.table, row)
        values[row, "A"] = case.system.availability
        found = replicate(partial(experiment, case), _REPLICATIONS, rng, draws=_NODES)
        for column, moments in found.items():
            values[row, column] = Simulated.mean(moments, PUBLISHED_REPLICATIONS)
    return values
