"""The routines of Aba's Appendix A that summarise a list of values."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import special

from availkit.checks import Floats
from availkit.harness.ports.routine import SINGLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, REALS, Field
from availkit.publications.aba1981.routines.substitutes import (
    ALPHA,
    probability,
    valid,
    values,
    values_field,
)
from availkit.publications.routine import Diagnosis, Provenance, RestoredRoutine
from availkit.pyport.historic import aba1981 as port
from availkit.pyport.robust import averages
from availkit.pyport.robust.jackknife import fourth_moment
from availkit.wrappers import aba1981 as legacy

restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="aba1981, Appendix A",
    source="aba1981/simulation.f",
    tolerance=SINGLE,
)

DEPTH = Field(
    "depth",
    "G",
    INTEGER,
    "how many values at each end to Winsorize (replace with the nearest value that is kept); "
    "at least 2 must be kept",
    default=0,
)
TUNING = Field(
    "tuning",
    "C",
    REAL,
    "0 for a plain or Winsorized mean, or a tuning constant from 6 to 100 for Tukey's biweight, "
    "which needs depth 0",
    default=0.0,
)
_STOPPING_STEP = 0.0001
_CENTRE = Field("centre", "XHAT", REAL, "the estimate")
_LIMITS = (
    Field("lower", "LB", REAL, "the lower limit"),
    Field("upper", "UB", REAL, "the upper limit"),
)
# The thesis prints no sample. These are like its pseudovalues, one of which is often far out.
_EXAMPLE = [3.1, 2.4, 3.9, -2.2, 2.8, 3.3, 4.6, 2.9, 1.7]


def _with_limits(average: averages.Average, alpha: float) -> tuple[float, float, float]:
    half = -special.stdtrit(average.degrees_of_freedom, alpha / 2) * average.standard_error
    return float(average.centre), float(average.centre - half), float(average.centre + half)


def _modern_conf(mean: float, variance: float, count: int, alpha: float) -> tuple[float, ...]:
    error = np.sqrt(np.asarray(variance / count))
    return _with_limits(averages.Average(np.asarray(mean), error, count - 1), alpha)[1:]


def _modern_moment(values: list[float], mean: float, variance: float) -> float:
    powers = np.asarray(np.sum((np.array(values) - mean) ** 4))
    return float(fourth_moment(len(values), powers, np.asarray(variance)))


def _modern_biwgt(values: list[float], tuning: float, alpha: float) -> tuple[float, ...]:
    average = averages.biweight(values, tuning)
    centre, lower, upper = _with_limits(average, alpha)
    variance = float(average.standard_error**2)
    return centre, variance * len(values), variance, lower, upper


def _modern_limits(
    values: list[float], depth: int, tuning: float, alpha: float
) -> tuple[float, ...]:
    if tuning:
        return _with_limits(averages.biweight(values, tuning), alpha)
    return _with_limits(averages.winsorized_mean(values, depth), alpha)


def _conf_case(rng: np.random.Generator) -> Case:
    unit = generators.scale(rng, 1e5)
    return {
        "mean": float(rng.normal() * unit),
        "variance": float(rng.choice([0, 1, 1, 1]) * rng.exponential() * unit**2),
        "count": generators.size(rng, 2, legacy.MOST_VALUES),
        "alpha": probability(rng),
    }


def _moment_case(drawn: list[float]) -> Case:
    mean, variance = np.array([np.mean(drawn), np.var(drawn, ddof=1)], np.float32).tolist()
    return {"values": drawn, "mean": mean, "variance": variance}


def _winsor_case(rng: np.random.Generator) -> Case:
    drawn = values(rng, 1)
    return {"values": drawn, "depth": generators.size(rng, 0, (len(drawn) - 1) // 2)}


def _biwgt_case(rng: np.random.Generator) -> Case:
    """Values as `values` gives them, with a few outliers, or in two clusters."""
    drawn = np.array(values(rng, 2))
    if rng.random() < 0.5:
        far = rng.random(len(drawn)) < rng.choice([0.1, 0.45])
        drawn = rng.normal(size=len(drawn)) + far * rng.uniform(3, 15)
    tuning = float(rng.choice([6, 6, 9, legacy.TUNINGS[1]]))
    if rng.random() < 0.2:
        drawn = _near_stopping(rng.exponential(size=max(3, len(drawn))), tuning, rng)
    return {
        "values": drawn.astype(np.float32).tolist(),
        "tuning": tuning,
        "alpha": probability(rng),
    }


def _near_stopping(x: Floats, tuning: float, rng: np.random.Generator) -> Floats:
    """`x` in the unit that puts the biweight's first step just to one side of its stopping rule."""
    deviations = x - np.median(x)
    u = np.minimum(np.abs(deviations) / (tuning * np.median(np.abs(deviations))), 1)
    step = np.average(deviations, weights=(1 - u**2) ** 2)
    scaled: Floats = deviations * (_STOPPING_STEP * rng.choice([0.997, 1.003]) / step)
    return scaled


def _limits_case(rng: np.random.Generator) -> Case:
    if rng.random() < 0.3:
        case = _biwgt_case(rng)
        return {"values": case.pop("values"), "depth": 0, **case}
    drawn = values(rng, 2)
    depth = generators.size(rng, 0, len(drawn) // 2 - 1)
    return {"values": drawn, "depth": depth, "tuning": 0.0, "alpha": probability(rng)}


def _diagnose_biweight(case: Case) -> Iterator[Diagnosis]:
    if not case["tuning"]:
        return
    x, tuning = np.array(case["values"]), case["tuning"]
    centre = port.biwgt(x, tuning, case["alpha"])[0]
    converged = float(averages.biweight(x, tuning).centre)
    deviation = np.median(np.abs(x - centre))
    if abs(centre - converged) > SINGLE * (abs(centre) + deviation):
        yield Diagnosis(
            "aba1981/biweight-stops-early",
            f"the iteration stops at {centre:.7g}, but would converge to {converged:.7g}",
        )
    u = np.minimum(np.abs(x - centre) / (tuning * deviation), 1)
    if (slope := np.sum((1 - u**2) * (1 - 5 * u**2))) < 2:
        yield Diagnosis(
            "aba1981/biweight-variance-pole",
            f"the sum W in the biweight's variance is {slope:.4g}, so the variance is divided "
            f"by W - 1 = {slope - 1:.4g} and not by 1",
        )


ROUTINES = (
    restored(
        name="conf",
        summary="Student's t confidence limits for a mean",
        units=("CONF",),
        formula=r"\bar z \pm t_{1 - \alpha/2}(n - 1) \sqrt{s^2 / n}",
        inputs=(
            Field("mean", "ZBAR", REAL, "the mean of the values"),
            Field("variance", "ZVAR", REAL, "their variance, at least 0"),
            Field("count", "N", INTEGER, f"their number, 2 to {legacy.MOST_VALUES}"),
            ALPHA,
        ),
        outputs=_LIMITS,
        legacy=legacy.conf,
        port=port.conf,
        modern=_modern_conf,
        published=lambda: [{"mean": 2.94, "variance": 2.0, "count": 15, "alpha": 0.05}],
        generate=_conf_case,
    ),
    restored(
        name="moment",
        summary="Unbiased fourth central moment",
        units=("MOMENT",),
        formula=r"M_4 = \frac{(n^2 - 2n + 3) \sum (x_i - \bar x)^4}{(n-1)(n-2)(n-3)}"
        r" - \frac{3 (n-1)(2n-3) s^4}{n (n-2)(n-3)}",
        inputs=(
            values_field("X", 4),
            Field("mean", "MEAN", REAL, "their mean"),
            Field("variance", "VAR", REAL, "their variance, with divisor n - 1"),
        ),
        outputs=(Field("fourth", "M4", REAL, "the moment, which can be negative"),),
        legacy=legacy.moment,
        port=port.moment,
        modern=_modern_moment,
        modern_code=(fourth_moment,),
        published=lambda: [_moment_case(_EXAMPLE)],
        generate=lambda rng: _moment_case(values(rng, 4)),
    ),
    restored(
        name="median",
        summary="Median, which sorts its argument",
        units=("MEDIAN",),
        formula=r"\frac{x_{(\lfloor (n+1)/2 \rfloor)} + x_{(\lfloor n/2 \rfloor + 1)}}{2}",
        inputs=(values_field("X", 2),),
        outputs=(
            Field("median", "MED", REAL, "the median"),
            Field("sorted", "X", REALS, "the values, which are left in ascending order"),
        ),
        legacy=legacy.median,
        port=port.median,
        modern=lambda values: (np.median(values), None),
        published=lambda: [{"values": _EXAMPLE}],
        generate=lambda rng: {"values": values(rng, 2)},
    ),
    restored(
        name="winsor",
        summary="Winsorize a list",
        units=("WINSOR",),
        formula=r"a_i = \min(\max(z_{(i)}, z_{(g+1)}), z_{(n-g)})",
        inputs=(
            values_field("ZZ", 1),
            Field(
                "depth",
                "G",
                INTEGER,
                "how many values at each end to replace with the nearest value that is kept; "
                "fewer than half of them",
                default=1,
            ),
        ),
        outputs=(Field("winsorized", "AA", REALS, "the result, in ascending order"),),
        legacy=legacy.winsor,
        port=port.winsor,
        modern=lambda values, depth: np.sort(averages.winsorize(values, depth)),
        modern_code=(averages.winsorize,),
        published=lambda: [{"values": _EXAMPLE, "depth": depth} for depth in (1, 2, 3, 4)],
        generate=_winsor_case,
    ),
    restored(
        name="biwgt",
        summary="Tukey's biweight (a robust mean), with confidence limits",
        units=("BIWGT",),
        formula=r"\hat x = \frac{\sum (1 - u_i^2)^2 x_i}{\sum (1 - u_i^2)^2}, \qquad"
        r" u_i = \min\left(1, \frac{|x_i - \hat x|}{c \cdot \mathrm{MAD}}\right), \qquad"
        r" s^2 = \frac{\sum (x_i - \hat x)^2 (1 - u_i^2)^4}{W (W - 1)}, \qquad"
        r" W = \sum (1 - u_i^2)(1 - 5 u_i^2)",
        inputs=(
            values_field("X", 2),
            Field(
                "tuning",
                "C",
                REAL,
                "values more than this many median absolute deviations from the centre get no "
                "weight; from 6 to 100",
                default=6.0,
            ),
            ALPHA,
        ),
        outputs=(
            _CENTRE,
            Field("spread", "S2B", REAL, "the variance of one value"),
            Field("variance", "S2BI", REAL, "the variance of the estimate"),
            *_LIMITS,
        ),
        legacy=legacy.biwgt,
        port=port.biwgt,
        modern=_modern_biwgt,
        modern_code=(averages.biweight,),
        published=lambda: [{"values": _EXAMPLE, "tuning": 6.0, "alpha": 0.05}],
        generate=valid(_biwgt_case, port.biwgt, legacy.biwgt),
        diagnose=_diagnose_biweight,
    ),
    restored(
        name="limits",
        summary="Confidence limits from jackknife pseudovalues: plain, Winsorized or biweighted",
        provenance=Provenance.RECONSTRUCTED,
        origin="aba1981, Chapter III",
        units=("LIMITS", "MEANV"),
        formula=r"\bar w \pm t_{1 - \alpha/2}(h - 1) \frac{n - 1}{h - 1} \frac{s_w}{\sqrt{n}},"
        r" \qquad h = n - 2g",
        inputs=(values_field("P", 2), DEPTH, TUNING, ALPHA),
        outputs=(Field("centre", "CENTRE", REAL, "the estimate"), *_LIMITS),
        legacy=legacy.limits,
        port=port.limits,
        modern=_modern_limits,
        modern_code=(averages.winsorized_mean,),
        published=lambda: [{"values": _EXAMPLE, "depth": 1, "tuning": 0.0, "alpha": 0.05}],
        generate=valid(_limits_case, port.limits, legacy.limits),
        diagnose=_diagnose_biweight,
    ),
)
