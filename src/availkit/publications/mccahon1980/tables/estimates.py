"""McCahon's estimates (Tables 4-1 to 4-6) and her summaries of them (Tables 4-7 to 4-10)."""

from collections.abc import Callable, Sequence
from statistics import fmean

from availkit.harness.tables.computation import ALL, Run, Values, computes
from availkit.harness.tables.golden import Key
from availkit.publications.mccahon1980.tables.data import (
    DATA_SETS,
    PRIORS,
    SAMPLES,
    TIMES,
    data_set_of,
    prior,
    sample,
    steady_state,
)
from availkit.publications.printed import tables
from availkit.publications.restored import historic_module
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.likelihood.exponential import maximum_likelihood

METHODS = ("maximum likelihood", "traditional", "Brender")
MLE = METHODS[0]
#: In place of a sample's number.
NO_DATA = 0

Bounds = Callable[[int], tuple[float, float]]

_CLOSE = 0.05
_PRINTED_PLACES = 4
_GROUPS = {
    "size 3": (1, 2),
    "size 5": (3, 4),
    "size 8": (5, 6),
    "no data": (NO_DATA,),
    "random": (1, 3, 5),
    "biased": (2, 4, 6),
}


def modern_mle(up: Sequence[float], down: Sequence[float], t: float) -> tuple[float, float, float]:
    """The maximum likelihood estimates of A(t) and of the two rates."""
    return float(maximum_likelihood(up, down, t)), len(up) / sum(up), len(down) / sum(down)


def posterior(
    prior_up: float, prior_down: float, up: Sequence[float] = (), down: Sequence[float] = ()
) -> tuple[float, float, float, float]:
    """The parameters of posterior_mean, under the thesis's exponential priors on the rates."""
    return len(up) + 1, prior_up + sum(up), len(down) + 1, prior_down + sum(down)


def estimate(run: Run, method: str, data_set: int, number: int, prior_set: int, t: float) -> float:
    """One estimate of Tables 4-1 to 4-6."""
    times = sample(data_set, number) if number != NO_DATA else ()
    if method == MLE:
        return _mle(run, data_set, number, t)[0]
    means = prior(data_set, prior_set)
    if run.is_modern:
        return float(posterior_mean(*posterior(*means, *times), t))
    routine = method.lower() + ("" if times else "_no_data")
    return float(
        getattr(historic_module(run.implementation, "mccahon1980"), routine)(*times, *means, t)
    )


def spreads(run: Run, method: str, data_set: int) -> list[float]:
    """For each prior, the highest estimate less the lowest, that without data included."""
    by_prior = (
        _printed(run, method, data_set, (*SAMPLES, NO_DATA), [prior_set]) for prior_set in PRIORS
    )
    return [max(estimates) - min(estimates) for estimates in by_prior]


def printed_bounds(data_set: int) -> tuple[float, float]:
    """Between which values the thesis counts an estimate as close to the steady state."""
    low, high = tables()["mccahon1980/4-8"].inputs["bounds"][str(data_set)]
    return low, high


def intended_bounds(data_set: int) -> tuple[float, float]:
    """The same, by the thesis's own rule."""
    target = steady_state(data_set)
    return round(target - _CLOSE, _PRINTED_PLACES), round(target + _CLOSE, _PRINTED_PLACES)


def closeness(run: Run, method: str, data_set: int, bounds: Bounds = printed_bounds) -> list[bool]:
    """Whether each of a method's estimates is close to the steady state."""
    low, high = bounds(data_set)
    return [low <= value <= high for value in _printed(run, method, data_set)]


@computes("mccahon1980/4-1", "mccahon1980/4-4", by=ALL)
def maximum_likelihood_estimates(run: Run) -> Values:
    """A(t) and the two rates, for each sample."""
    values = {}
    for number in SAMPLES:
        row = f"sample {number}"
        for t in TIMES:
            estimates = _mle(run, data_set_of(run.table), number, t)
            values[row, f"T={t}"], values[row, "beta"], values[row, "eta"] = estimates
    return values


@computes(*(f"mccahon1980/4-{number}" for number in (2, 3, 5, 6)), by=ALL)
def bayesian_estimates(run: Run) -> Values:
    """A(t) for each sample and prior, and the priors as Table 4-E has them."""
    method, data_set = run.table.inputs["method"], data_set_of(run.table)
    values = {}
    for prior_set in PRIORS:
        for number in (*SAMPLES, NO_DATA):
            row = f"{'no data' if number == NO_DATA else f'sample {number}'}, prior {prior_set}"
            for t in TIMES:
                values[row, f"T={t}"] = estimate(run, method, data_set, number, prior_set, t)
        if run.is_modern:
            values[row, "V"], values[row, "U"] = prior(data_set, prior_set)
    return values


@computes("mccahon1980/4.3.1", by=ALL)
def decreases(run: Run) -> Values:
    """The mean fall of the estimates from the first time to the last."""
    return {
        (method, f"data set {data_set}"): fmean(_printed(run, method, data_set, t=TIMES[0]))
        - fmean(_printed(run, method, data_set))
        for method in METHODS
        for data_set in DATA_SETS
    }


@computes("mccahon1980/4-7", by=ALL)
def variability(run: Run) -> Values:
    """The range of the estimates over the samples."""
    values = {}
    for data_set in DATA_SETS:
        column = f"data set {data_set}"
        for method in METHODS:
            ranges = spreads(run, method, data_set)
            values[method, column] = fmean(ranges)
            for prior_set, spread in zip(PRIORS, ranges, strict=True):
                values[f"{method}, prior {prior_set}", column] = spread
    return values


@computes("mccahon1980/4-8", by=ALL)
def close_estimates(run: Run) -> Values:
    """The number and the percentage of close estimates."""
    values: dict[Key, float] = {}
    for method in METHODS:
        close = {f"data set {number}": closeness(run, method, number) for number in DATA_SETS}
        close["overall"] = [flag for flags in close.values() for flag in flags]
        for column, flags in close.items():
            values[method, column], values[method, f"{column}, %"] = sum(flags), 100 * fmean(flags)
    return values


@computes("mccahon1980/4-9", "mccahon1980/4-10", by=ALL)
def group_means(run: Run) -> Values:
    """The mean estimate of each group of samples."""
    values = {}
    for data_set in DATA_SETS:
        column = f"data set {data_set}"
        for row in run.table.rows:
            group, _, method = row.partition(", ")
            if method:
                values[row, column] = fmean(_printed(run, method, data_set, _GROUPS[group]))
            elif run.is_modern:
                values[row, column] = steady_state(data_set)
    return values


def _mle(run: Run, data_set: int, number: int, t: float) -> tuple[float, float, float]:
    mle = modern_mle if run.is_modern else historic_module(run.implementation, "mccahon1980").mle
    return mle(*sample(data_set, number), t)


def _printed(
    run: Run,
    method: str,
    data_set: int,
    numbers: Sequence[int] = (*SAMPLES, NO_DATA),
    priors: Sequence[int] = PRIORS,
    t: float = TIMES[-1],
) -> list[float]:
    """Estimates rounded as in the print-out, from which the summaries were made by hand."""
    return [
        round(estimate(run, method, data_set, number, prior_set, t), _PRINTED_PLACES)
        for number in numbers
        if (method, number) != (MLE, NO_DATA)
        for prior_set in (priors[:1] if method == MLE else priors)
    ]
