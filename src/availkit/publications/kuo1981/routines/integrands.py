"""TRAP and the two integrands of Kuo's Appendix 1."""

from functools import partial

import numpy as np

from availkit.harness.ports.routine import DOUBLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, Field
from availkit.publications.printed import inputs, tables
from availkit.publications.routine import Provenance, RestoredRoutine
from availkit.pyport.historic import kuo1981_bayes as port
from availkit.wrappers import kuo1981_bayes as legacy

_restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="kuo1981, Appendix 1",
    source="kuo1981/bayes.f",
    tolerance=DOUBLE,
)

_Z = Field("z", "Z", REAL, "failure rate + repair rate, positive and at least the repair rate")
_TIME = Field("t", "T", REAL, "the time t, not negative; the system is up at time 0")

#: EXP(-Z*H) is too small for double precision here, and FX1 is not.
_BEYOND_UNDERFLOW = {
    **{"z": 0.018, "repair_rate": 0.01, "up_total": 45000.0, "down_total": 5000.0},
    **{"cycles": 40, "t": 200.0},
}


def _common_fields(rate: str, up: str, down: str) -> tuple[Field, ...]:
    return (
        Field("repair_rate", rate, REAL, "the outer integral's variable, not negative"),
        Field("up_total", up, REAL, "the prior mean on time, plus any sample's total"),
        Field("down_total", down, REAL, "the prior mean off time, plus any sample's total"),
    )


def _worked(cycles: int) -> Case:
    """Prior 4, alone or with the five cycles of Set 1, at a repair rate near the mean."""
    prior, sample = inputs("kuo1981", "priors-as-run")["4"], tables()["kuo1981/2"]
    return {
        "repair_rate": 0.01,
        "up_total": prior["prior_up"] + cycles * sample.number("mean", "on time"),
        "down_total": prior["prior_down"] + cycles * sample.number("mean", "off time"),
        "cycles": cycles,
        "t": 200.0,
    }


def _worked_integrals() -> list[Case]:
    return [
        {"lower": 0.01, "upper": port.LIMIT_WITHOUT_DATA, "panels": 60, **_worked(0)},
        {"lower": 0.01, "upper": port.LIMIT_WITH_DATA, "panels": 80, **_worked(5)},
    ]


def _without_cycles(case: Case) -> Case:
    return {name: value for name, value in case.items() if name != "cycles"}


def _point(rng: np.random.Generator, cycles: int) -> Case:
    """Rates within the posterior's reach, in a unit whose powers stay in range."""
    shape = cycles + 1
    unit = generators.scale(rng, 10 ** min(12, 30 / shape))
    up_total, down_total = (shape * unit * generators.magnitude(rng, 3, 30) for _ in range(2))
    if cycles < 8:
        up_total *= generators.magnitude(rng, 0.3, 3)
    failure, repair = (
        shape / total * generators.magnitude(rng, 0.1, 1) for total in (up_total, down_total)
    )
    if rng.random() < 0.25:
        # Far out in the tail, up to where EXP(-Z*H) would underflow if it were taken whole.
        failure = float(f"{rng.uniform(10, 900 if cycles else 600) / up_total:.4g}")
    edge = rng.random()
    failure, repair = 0.0 if edge < 0.05 else failure, 0.0 if edge > 0.95 else repair
    return {
        "z": failure + repair,
        "repair_rate": repair,
        "up_total": up_total,
        "down_total": down_total,
        "cycles": cycles,
        "t": 0.0 if rng.random() < 0.05 else generators.magnitude(rng, 1e-6 * unit, 1e4 * unit),
    }


def _fx1_case(rng: np.random.Generator) -> Case:
    return _point(rng, generators.size(rng, 1, legacy.MOST_CYCLES))


def _trap_case(rng: np.random.Generator) -> Case:
    point = _fx1_case(rng) if rng.random() < 0.5 else _point(rng, 0)
    z = point.pop("z")
    lower = float(rng.choice([point["repair_rate"] or z, z]))
    span = 0.0 if rng.random() < 0.05 else (point["cycles"] + 1) / point["up_total"]
    return {
        "lower": lower,
        "upper": lower + span * generators.magnitude(rng, 0.3, 3),
        "panels": 2 * generators.size(rng, 2, legacy.MOST_PANELS // 2),
        **point,
    }


ROUTINES = (
    _restored(
        name="trap",
        summary="Simpson's rule, on FX or FX1",
        units=("TRAP",),
        formula=r"\frac{q}{3}\left(f_0 + 4 f_1 + 2 f_2 + \dots + 4 f_{m-1} + f_m\right), \quad"
        r" f_i = f(a + iq), \quad q = \frac{b - a}{m}",
        inputs=(
            Field("lower", "A", REAL, "the lower limit, positive and at least repair_rate"),
            Field("upper", "B", REAL, "the upper limit, at least the lower one"),
            Field(
                "panels",
                "M",
                INTEGER,
                f"how many subintervals: an even number, 4 to {legacy.MOST_PANELS}",
            ),
            *_common_fields("DXJ, DYJ", "V, H", "U, D"),
            Field(
                "cycles",
                "N",
                INTEGER,
                f"0 to integrate FX, or the sample's size, 1 to {legacy.MOST_CYCLES}, for FX1",
            ),
            _TIME,
        ),
        outputs=(Field("integral", "TRAP", REAL, "the integral over z"),),
        legacy=legacy.trap,
        port=port.trap,
        published=_worked_integrals,
        generate=_trap_case,
    ),
    _restored(
        name="fx",
        summary="The Bayes integrand without data",
        units=("FX",),
        formula=r"\frac{\eta}{z} \left(1 - e^{-zt}\right) e^{-\nu z} e^{-\eta(\mu - \nu)}",
        inputs=(_Z, *_common_fields("DXJ", "V", "U"), _TIME),
        outputs=(Field("height", "FX", REAL, "the integrand"),),
        legacy=legacy.fx,
        port=port.fx,
        published=lambda: [_without_cycles({"z": 0.011, **_worked(0)})],
        generate=lambda rng: _without_cycles(_point(rng, 0)),
    ),
    _restored(
        name="fx1",
        summary="The Bayes integrand with data",
        units=("FX1",),
        formula=r"(dh)^{n+1} \frac{\eta^{n+1}}{z} \left(1 - e^{-zt}\right) (z - \eta)^n"
        r" e^{-\eta(d - h)} e^{-zh}",
        inputs=(
            _Z,
            *_common_fields("DYJ", "H", "D"),
            Field("cycles", "N", INTEGER, f"the sample's size, 1 to {legacy.MOST_CYCLES}"),
            _TIME,
        ),
        outputs=(Field("height", "FX1", REAL, "the integrand"),),
        legacy=legacy.fx1,
        port=port.fx1,
        published=lambda: [{"z": 0.011, **_worked(5)}],
        generate=_fx1_case,
        examples=lambda: [_BEYOND_UNDERFLOW],
    ),
)
