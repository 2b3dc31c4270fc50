"""The routines of Aba's Appendix A that draw samples and estimate from them."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np

from availkit.checks import Floats
from availkit.harness.ports.routine import SINGLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, REALS, Field, Text
from availkit.publications.aba1981.routines.averages import DEPTH, TUNING, restored
from availkit.publications.aba1981.routines.substitutes import (
    ALPHA,
    NEXT_SEED,
    PROBABILITIES,
    SEED,
    seed,
    valid,
)
from availkit.publications.aba1981.simulation import PROCEDURES, SITUATIONS, law
from availkit.publications.routine import Diagnosis, Provenance
from availkit.pyport.historic import aba1981 as port
from availkit.pyport.robust import jackknife
from availkit.wrappers import aba1981 as legacy

#: What the main program has room for, and so what a port is asked for.
_MOST_REPLICATIONS = 9999
_SIDES = ("up", "down")
_PARTS = ("law", "mean", "shape")
_MODERN = (jackknife.jackknife, jackknife.lognormal_jackknife, jackknife.moment_procedure)
_PROCEDURE_NAMES = {
    "JK": "the jackknife",
    "LN": "the log-normal jackknife",
    "MP": "the moment procedure",
}
_STATISTICS = ("coverage", "average_width", "width_variance", "point_availability")

_AVAILABILITY = Field("availability", "CNF", REAL, f"the true availability, {PROBABILITIES}", 0.95)
_SHAPES = ", ".join(f"{name} {low:g} to {high:g}" for name, (low, high) in legacy.LAWS.items())
_SAMPLING = (
    SEED,
    Field("count", "N", INTEGER, f"cycles in a sample, 4 to {legacy.MOST_VALUES}", default=15),
    *(
        field
        for side in _SIDES
        for field in (
            Field(
                f"{side}_law",
                "LAW",
                Text(tuple(legacy.LAWS)),
                f"the distribution of the {side} times",
                "exponential",
            ),
            Field(f"{side}_mean", "EV", REAL, "its mean, from 1e-6 to 1e6", law("B", side)[1]),
            Field(
                f"{side}_shape",
                "SHAPE",
                REAL,
                f"its shape: {_SHAPES}; a gamma's must be a multiple of 0.5",
                0.0,
            ),
        )
    ),
    Field(
        "group",
        "NGROUP",
        INTEGER,
        "how many cycles to average into one; this must leave at least 4 groups",
        1,
    ),
)
_INTERVALS = tuple(
    Field(f"{name.lower()}{suffix}", "RES", REAL, f"the {meaning} by {_PROCEDURE_NAMES[name]}")
    for name in PROCEDURES
    for suffix, meaning in (("", "estimate"), ("_lower", "lower limit"), ("_upper", "upper limit"))
)


def _with_laws(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, taking each law as three fields."""

    def call(**case: Any) -> Any:
        laws = {side: tuple(case.pop(f"{side}_{part}") for part in _PARTS) for side in _SIDES}
        return function(**case, **laws)

    # Not `wraps`, which would also give it the signature that it is here to replace.
    call.__module__ = function.__module__
    return call


def _statistics(study: Callable[..., Any]) -> Callable[..., Any]:
    return _with_laws(wraps(study)(lambda **case: tuple(study(**case)[0].T)))


def _intervals(trial: Callable[..., Any]) -> Callable[..., Any]:
    return wraps(trial)(lambda **case: tuple(trial(**case).ravel()))


def _modern_trial(up: list[float], down: list[float], alpha: float, availability: float) -> Floats:
    results = (procedure(up, down) for procedure in _MODERN)
    return np.array([(result.estimate, *result.limits(1 - alpha)) for result in results])


def _sampling(first: int, count: int, up: legacy.Law, down: legacy.Law, group: int) -> Case:
    values = (first, count, *up, *down, group)
    return {field.name: value for field, value in zip(_SAMPLING, values, strict=True)}


def _published_sampling() -> list[Case]:
    return [_sampling(SEED.default, 15, law(s, "up"), law(s, "down"), 1) for s in SITUATIONS]


def _published_studies() -> list[Case]:
    rest = {"replications": 20, "depth": 0, "tuning": 0.0, "alpha": 0.05, "availability": 0.95}
    return [case | rest for case in _published_sampling()]


def _long_studies() -> list[Case]:
    """The generated studies are short, to be quick. These span the rest, on the smallest sample."""
    lengths = (60, 120, 250, 500, 1000, 2000, 4000, 8000, _MOST_REPLICATIONS)
    return [_published_studies()[0] | {"count": 4, "replications": run} for run in lengths]


def _published_trials() -> list[Case]:
    samples = (_with_laws(port.lnlj)(**case) for case in _published_sampling())
    levels = {"alpha": 0.05, "availability": 0.95}
    return [{"up": up.tolist(), "down": down.tolist(), **levels} for up, down, *_ in samples]


def _law(rng: np.random.Generator, mean: float) -> legacy.Law:
    name = str(rng.choice(list(legacy.LAWS)))
    least, most = legacy.LAWS[name]
    shape = rng.choice([least, most, *rng.uniform(least, min(most, 3), 3)])
    return (
        name,
        mean,
        float(round(2 * shape) / 2 if name == "gamma" else np.clip(round(shape, 2), least, most)),
    )


def _sampling_case(rng: np.random.Generator) -> Case:
    group = int(rng.choice([1, 1, 2, 3]))
    count = group * generators.size(rng, 4, legacy.MOST_VALUES // group)
    unit = generators.scale(rng, 1e4)
    up, down = (_law(rng, unit * generators.magnitude(rng, 1, most)) for most in (100, 10))
    return _sampling(seed(rng), count, up, down, group)


def _levels(rng: np.random.Generator) -> Case:
    alpha, availability = rng.choice([0.05, 0.05, 0.01, 0.5]), rng.choice([0.95, 0.95, 0.5, 0.999])
    return {"alpha": float(alpha), "availability": float(availability)}


def _study_case(rng: np.random.Generator) -> Case:
    case = _sampling_case(rng)
    deepest = case["count"] // case["group"] // 2 - 1
    treatments = [(0, 0.0), (generators.size(rng, 0, deepest), 0.0), (0, 6.0)]
    depth, tuning = treatments[rng.integers(3)]
    run = {"replications": generators.size(rng, 2, 30), "depth": depth, "tuning": tuning}
    return case | run | _levels(rng)


def _trial_case(rng: np.random.Generator) -> Case:
    count, unit = generators.size(rng, 4, legacy.MOST_VALUES), generators.scale(rng, 1e20)
    up = generators.durations(rng, count, unit * generators.magnitude(rng, 0.1, 100))
    down = generators.durations(rng, count, unit)
    if unit == 1 and rng.random() < 0.4:
        down[rng.integers(count)] = 1.0
    if rng.random() < 0.1:
        up[rng.integers(count)] *= 1e4
    return {"up": up, "down": down} | _levels(rng)


def _lopsidedness(times: Floats) -> float:
    """How many times the longest time is the sum of the rest."""
    ordered = np.sort(times)
    return float(ordered[-1] / ordered[:-1].sum())


def _diagnose_trial(case: Case) -> Iterator[Diagnosis]:
    historic, modern = port.trial(**case), _modern_trial(**case)
    ones = int(np.sum(np.float32(case["down"]) == 1))
    if 0 < ones < len(case["down"]):
        yield Diagnosis(
            "aba1981/down-time-of-one",
            f"the program drops {ones} of the down times, and the log-normal jackknife's estimate "
            f"is {historic[1, 0]:.6g} instead of {modern[1, 0]:.6g}",
        )
    if abs(case["availability"] + case["alpha"] - 1) > SINGLE:
        yield Diagnosis(
            "aba1981/level-from-availability",
            f"the moment procedure's limits are at confidence level {case['availability']:g}, "
            f"not {1 - case['alpha']:g}",
        )
    for side in _SIDES:
        logs = np.log(case[side])
        variance = logs.var(ddof=1)
        powers = np.sum((logs - logs.mean()) ** 4)
        excess = jackknife.fourth_moment(len(logs), powers, variance) - variance**2
        if np.ptp(logs) and excess < 0:
            yield Diagnosis(
                "aba1981/negative-variance",
                f"the fourth moment of the log {side} times minus their squared variance is "
                f"{excess:.4g}, which takes {-25 * excess / variance:.3g}% off their part of the "
                "moment procedure's variance",
            )
        if (ratio := _lopsidedness(np.array(case[side]))) > 1000:
            yield Diagnosis(
                "aba1981/leave-one-out-cancellation",
                f"one {side} time is {ratio:.3g} times the sum of the others, so that sum "
                f"loses {np.log10(ratio):.0f} of its 7 digits",
            )


ROUTINES = (
    restored(
        name="trial",
        summary="The jackknife, log-normal jackknife and moment procedure on one sample",
        units=("TRIAL", "LOGS", "MEANV"),
        formula=r"L_{JK} = \ln \bar u - \ln \bar d, \qquad"
        r" L_{LN} = \ln \bar u - (\bar x + s_x^2 / 2), \qquad"
        r" L_{MP} = (\bar y + s_y^2 / 2) - (\bar x + s_x^2 / 2), \qquad"
        r" P_j = n L - (n - 1) L_{-j}",
        inputs=(
            Field("up", "U", REALS, f"4 to {legacy.MOST_VALUES} positive up times"),
            Field("down", "D", REALS, "as many positive down times"),
            ALPHA,
            _AVAILABILITY,
        ),
        outputs=_INTERVALS,
        legacy=_intervals(legacy.trial),
        port=_intervals(port.trial),
        modern=_intervals(_modern_trial),
        modern_code=(*_MODERN, jackknife.Sample),
        published=_published_trials,
        generate=valid(_trial_case, port.trial, legacy.trial),
        diagnose=_diagnose_trial,
    ),
    restored(
        name="lnlj",
        summary="Draw a sample of up and down times",
        provenance=Provenance.RECONSTRUCTED,
        units=("LNLJ", "DRAW", "LOGS"),
        formula=r"y_i = \ln u_i, \qquad x_i = \ln d_i, \qquad"
        r" s_x^2 = \frac{1}{n - 1} \sum (x_i - \bar x)^2",
        inputs=_SAMPLING,
        outputs=(
            Field("up", "U", REALS, "the up times, averaged in groups"),
            Field("down", "D", REALS, "the down times, drawn after them"),
            Field("up_log_mean", "YBAR", REAL, "the mean of the log up times"),
            Field("up_log_variance", "YVAR", REAL, "their variance"),
            Field("down_log_mean", "XBAR", REAL, "the mean of the log down times"),
            Field("down_log_variance", "XVAR", REAL, "their variance"),
            NEXT_SEED,
        ),
        legacy=_with_laws(legacy.lnlj),
        port=_with_laws(port.lnlj),
        published=_published_sampling,
        generate=valid(_sampling_case, _with_laws(port.lnlj), _with_laws(legacy.lnlj)),
    ),
    restored(
        name="study",
        summary="Coverage, width and point availability over many samples",
        units=("STUDY",),
        formula=r"\mathrm{coverage} = \frac{1}{R} \sum_{i=1}^{R} [A_{L,i} \le A \le A_{U,i}],"
        r" \qquad \Delta_i = A_{U,i} - A_{L,i}",
        inputs=(
            *_SAMPLING,
            Field(
                "replications",
                "RUN",
                INTEGER,
                f"how many samples, 2 to {_MOST_REPLICATIONS}",
                1000,
            ),
            DEPTH,
            TUNING,
            ALPHA,
            _AVAILABILITY,
        ),
        outputs=tuple(
            Field(
                name,
                "STAT",
                REALS,
                f"one value each for {', '.join(_PROCEDURE_NAMES.values())}",
            )
            for name in _STATISTICS
        ),
        legacy=_statistics(legacy.study),
        port=_statistics(port.study),
        published=_published_studies,
        examples=_long_studies,
        generate=valid(_study_case, _with_laws(port.study), _with_laws(legacy.study)),
    ),
)
