"""Vásquez, Salinas-Torres and Romeo's Tables 1 to 4: simulations of the MLE and its interval."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from availkit.harness.tables.computation import MODERN_ONLY, Run, Simulated, Values, computes
from availkit.harness.tables.golden import Key
from availkit.pyport.likelihood.delta_method import (
    DeltaEstimate,
    delta_method,
    delta_method_from_means,
)
from availkit.pyport.studies.simulation import replicate

PUBLISHED_REPLICATIONS = 1000

#: From a generator, the number of replications and the two sample sizes, to the estimates.
Sampler = Callable[[np.random.Generator, int, int, int], DeltaEstimate]


@computes("vasquez2019/1", "vasquez2019/2", by=MODERN_ONLY)
def exponential_system(run: Run) -> Values:
    """With the variance that errata/variance-of-the-rates.toml infers."""
    failure_rate, repair_rate = run.table.inputs["failure_rate"], run.table.inputs["repair_rate"]

    def sampler(rng: np.random.Generator, size: int, n: int, m: int) -> DeltaEstimate:
        up = rng.gamma(n, 1 / (n * failure_rate), size)
        down = rng.gamma(m, 1 / (m * repair_rate), size)
        return delta_method_from_means(up, rate_variance(n), down, rate_variance(m))

    # Only the two means are drawn, so many replications cost little.
    return study(run, sampler, repair_rate / (failure_rate + repair_rate), 200_000, draws=2)


@computes("vasquez2019/3", "vasquez2019/4", by=MODERN_ONLY)
def gamma_system(run: Run) -> Values:
    """With the variances that errata/sample-variances.toml infers."""
    shape, scale = run.table.inputs["up_time_shape"], run.table.inputs["up_time_scale"]
    mean_down = run.table.inputs["mean_down"]

    def sampler(rng: np.random.Generator, size: int, n: int, m: int) -> DeltaEstimate:
        up, down = rng.gamma(shape, scale, (size, n)), rng.exponential(mean_down, (size, m))
        return delta_method(up, down, up_time_shape=None, down_time_shape=None)

    return study(run, sampler, shape * scale / (shape * scale + mean_down), 10_000, draws=100)


def rate_variance(count: int) -> float:
    """The exact variance of the MLE of an exponential rate, over that rate squared."""
    return count**2 / ((count - 1) ** 2 * (count - 2))


def study(
    run: Run, sampler: Sampler, truth: float, replications: int, draws: int
) -> dict[Key, Simulated]:
    """Every column of the table, for each pair of sample sizes."""

    def experiment(n: int, m: int, rng: np.random.Generator, size: int) -> dict[str, ArrayLike]:
        result = sampler(rng, size, n, m)
        return {
            "mean estimate": result.estimate,
            "mean estimated variance": result.variance,
            "mean width": result.upper - result.lower,
            "coverage": (result.lower <= truth) & (truth <= result.upper),
            "mean lower": result.lower,
            "mean upper": result.upper,
        }

    rng = np.random.default_rng(run.seed)
    values = {}
    for row in run.table.rows:
        n, m = map(int, row.split(","))
        found = replicate(partial(experiment, n, m), replications, rng, draws=draws)
        for column, moments in found.items():
            values[row, column] = Simulated.mean(moments, PUBLISHED_REPLICATIONS)
        spread = Simulated.variance(found["mean estimate"], PUBLISHED_REPLICATIONS)
        values[row, "variance of estimates"] = spread
    return values
