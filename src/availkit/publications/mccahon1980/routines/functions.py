"""The four functions of McCahon's Appendix F."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, Field
from availkit.publications.mccahon1980.routines.estimates import (
    NOTICEABLE,
    TIME,
    draw_time,
    restored,
)
from availkit.publications.mccahon1980.tables import data
from availkit.publications.mccahon1980.tables.estimates import posterior
from availkit.publications.routine import Diagnosis
from availkit.pyport.historic import mccahon1980 as port
from availkit.wrappers import mccahon1980 as legacy

_Z = Field("z", "Z", REAL, "failure rate + repair rate, at least the repair rate")
_HEIGHT = "the value of the integrand"


def _state(rate: str, up: str, down: str) -> tuple[Field, ...]:
    return (
        Field("repair_rate", rate, REAL, "the outer integral's variable, positive"),
        Field("up_total", up, REAL, "the prior's mean on time, plus the sample's total"),
        Field("down_total", down, REAL, "the prior's mean off time, plus the sample's total"),
    )


def _modern_height(
    z: float, repair_rate: float, up_total: float, down_total: float, t: float, cycles: int = 0
) -> float:
    """The same quantity as FX or FX1, without their cancellation and their opposed exponentials."""
    failures, repairs = (z - repair_rate) * up_total, repair_rate * down_total
    density = (failures * repairs) ** cycles * math.exp(-failures - repairs)
    return (
        (up_total * down_total if cycles else 1) * density * repair_rate * -math.expm1(-z * t) / z
    )


def _modern_integral(lower: float, upper: float, panels: int, **state: float) -> float:
    from scipy import integrate

    # Break points, so that a peak far narrower than the interval is not stepped over.
    marks = lower + 2.0 ** np.arange(-4, 10) / state["up_total"]
    height = partial(_modern_height, **state)  # type: ignore[arg-type]
    return integrate.quad(
        height, lower, upper, points=marks[marks < upper], epsabs=0, epsrel=1e-11, limit=200
    )[0]


def _diagnose_trap(case: Case) -> Iterator[Diagnosis]:
    exact = _modern_integral(**case)
    if exact and abs(error := port.trap(**case) / exact - 1) > NOTICEABLE:
        yield Diagnosis(
            "mccahon1980/simpson-grid",
            f"Simpson's rule with {case['panels']} subintervals is off by {100 * error:+.3g}%",
        )


def _published_state(with_data: bool) -> Case:
    """The first sample, prior and time of the published deck, at the fifth outer node."""
    shape, up, _, down = posterior(*data.prior(1, 1), *(data.sample(1, 1) if with_data else ()))
    state = {"repair_rate": 0.01, "up_total": up, "down_total": down}
    return {**state, "cycles": int(shape) - 1, "t": 100.0}


def _draw_state(rng: np.random.Generator, cycles: int) -> tuple[Case, float]:
    """The COMMON blocks, and a sum of rates at which no exponential is out of range."""
    up = 1000 * generators.scale(rng, 1e5)
    down = generators.magnitude(rng, up / 100, up * 10)
    rate = generators.magnitude(rng, 1e-6 / up, 100 / max(up, down))
    state = {"repair_rate": rate, "up_total": up, "down_total": down, "cycles": cycles}
    z = rate if rng.random() < 0.05 else rate + generators.magnitude(rng, 1e-3 / up, 100 / up)
    return {**state, "t": draw_time(rng, down)}, z


def _without_cycles(case: Case) -> Case:
    return {name: value for name, value in case.items() if name != "cycles"}


def _fx1_case(rng: np.random.Generator) -> Case:
    state, z = _draw_state(rng, generators.size(rng, 1, legacy.MOST_CYCLES))
    return {"z": z, **state}


def _trap_case(rng: np.random.Generator) -> Case:
    state, upper = _draw_state(rng, generators.size(rng, 0, legacy.MOST_CYCLES))
    rate = state["repair_rate"]
    lower = rate if rng.random() < 0.7 else (rate + upper) / 2
    panels = 2 * generators.size(rng, 2, legacy.MOST_PANELS // 2)
    return {"lower": lower, "upper": upper, "panels": panels, **state}


ROUTINES = (
    restored(
        name="fac",
        summary="Factorial",
        units=("FAC",),
        formula=r"n! = \prod_{i=1}^{n} i",
        inputs=(Field("n", "N", INTEGER, f"from 0 to {legacy.LARGEST_FACTORIAL}"),),
        outputs=(Field("factorial", "FAC", REAL, "n factorial"),),
        legacy=legacy.fac,
        port=port.fac,
        modern=lambda n: float(math.factorial(n)),
        # The largest that the published runs need is (2 * 8 + 2 + 30)!.
        published=lambda: [{"n": n} for n in range(1, 49)],
        generate=lambda rng: {"n": generators.size(rng, 0, legacy.LARGEST_FACTORIAL)},
    ),
    restored(
        name="mccahon-trap",
        summary="Simpson's rule, on FX or FX1",
        units=("TRAP",),
        formula=r"\frac{q}{3} \left[f(a) + 4 f(a+q) + 2 f(a+2q) + \dots + 4 f(b-q) + f(b)\right],"
        r" \quad q = \frac{b-a}{m}",
        inputs=(
            Field("lower", "A", REAL, "the lower limit, at least the repair rate"),
            Field("upper", "B", REAL, "the upper limit, at least the lower"),
            Field(
                "panels",
                "M",
                INTEGER,
                f"how many subintervals: an even number, 4 to {legacy.MOST_PANELS}",
                default=80,
            ),
            *_state("DXJ, DYJ", "V, H", "U, K"),
            Field(
                "cycles",
                "N",
                INTEGER,
                f"0 to integrate FX, or the sample's size, 1 to {legacy.MOST_CYCLES}, for FX1",
                default=0,
            ),
            TIME,
        ),
        outputs=(Field("integral", "TRAP", REAL, "the integral over z"),),
        legacy=legacy.trap,
        port=port.trap,
        modern=_modern_integral,
        published=lambda: [
            {"lower": 0.01, "upper": 0.07, "panels": 60, **_published_state(with_data=False)},
            {"lower": 0.01, "upper": 0.02, "panels": 80, **_published_state(with_data=True)},
        ],
        generate=_trap_case,
        diagnose=_diagnose_trap,
    ),
    restored(
        name="mccahon-fx",
        summary="The integrand without data",
        units=("FX",),
        formula=r"\frac{1 - e^{-zt}}{z} \, e^{-zV} \, \eta \, e^{-\eta (U - V)}",
        inputs=(_Z, *_state("DXJ", "V", "U"), TIME),
        outputs=(Field("height", "FX", REAL, _HEIGHT),),
        legacy=legacy.fx,
        port=port.fx,
        modern=_modern_height,
        published=lambda: [_without_cycles({"z": 0.011, **_published_state(with_data=False)})],
        generate=lambda rng: _without_cycles(_fx1_case(rng)),
    ),
    restored(
        name="mccahon-fx1",
        summary="The integrand with data",
        units=("FX1",),
        formula=r"(\eta h k)^{n+1} \, \frac{1 - e^{-zt}}{z} \, (z - \eta)^n \, e^{-zh}"
        r" \, e^{-\eta (k - h)}",
        inputs=(
            _Z,
            *_state("DYJ", "H", "K"),
            Field("cycles", "N", INTEGER, f"the sample's size, 1 to {legacy.MOST_CYCLES}"),
            TIME,
        ),
        outputs=(Field("height", "FX1", REAL, _HEIGHT),),
        legacy=legacy.fx1,
        port=port.fx1,
        modern=_modern_height,
        published=lambda: [{"z": 0.011, **_published_state(with_data=True)}],
        generate=_fx1_case,
    ),
)
