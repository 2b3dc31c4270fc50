"""The estimators of Kuo's Appendix 1."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from availkit.harness.ports.routine import SINGLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import REAL, REALS, Field
from availkit.publications.kuo1981.tables.data import recovered_samples
from availkit.publications.printed import inputs, tables
from availkit.publications.routine import Diagnosis, Provenance, RestoredRoutine
from availkit.pyport.bayes.conjugate import Posterior, Prior, update
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.bayes.truncation import estimate_beyond, mass_beyond
from availkit.pyport.historic import kuo1981_bayes as port
from availkit.pyport.likelihood.exponential import exponential_availability, maximum_likelihood
from availkit.wrappers import kuo1981_bayes as legacy

_restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="kuo1981, Appendix 1",
    source="kuo1981/bayes.f",
    tolerance=SINGLE,
)

_SAMPLE = (
    Field("up", "Y", REALS, f"1 to {legacy.MOST_CYCLES} on times, not all 0"),
    Field("down", "X", REALS, "as many off times, not all 0"),
)
_PRIOR = (
    Field("prior_up", "V", REAL, "the prior mean on time, positive"),
    Field("prior_down", "U", REAL, "the prior mean off time, positive"),
)
_TIME = Field("t", "T", REAL, "the time t, not negative; the system is up at time 0")


def _published(*parts: list[Case]) -> list[Case]:
    times = [{"t": float(tables()[f"kuo1981/{number}"].inputs["t"])} for number in (15, 16)]
    return [
        {name: value for part in case for name, value in part.items()}
        for case in product(*parts, times)
    ]


def _samples(*numbers: int) -> list[Case]:
    return [
        {
            name: [table.number(row, column) for row in table.rows if row != "mean"]
            for name, column in (("up", "on time"), ("down", "off time"))
        }
        for table in (tables()[f"kuo1981/{number}"] for number in numbers)
    ]


def _recovered() -> list[Case]:
    return [{"up": up, "down": down} for up, down in recovered_samples()]


def _priors() -> list[Case]:
    return list(inputs("kuo1981", "priors-as-run").values())


def _sample(rng: np.random.Generator, cycles: int, mean_up: float, mean_down: float) -> Case:
    up, down = (generators.durations(rng, cycles, mean) for mean in (mean_up, mean_down))
    if cycles > 1 and rng.random() < 0.1:
        up[0] = down[-1] = 0.0
    return {"up": up, "down": down}


def _time(rng: np.random.Generator, unit: float = 1.0) -> Case:
    usual = generators.magnitude(rng, 10 * unit, 1000 * unit)
    return {"t": float(rng.choice([usual, 0, 1e-3 * unit, 1e9 * unit], p=[0.85, 0.05, 0.05, 0.05]))}


def _prior(rng: np.random.Generator) -> Case:
    shortest = 1e-6 if rng.random() < 0.1 else 10
    return {name: generators.magnitude(rng, shortest, 9000) for name in ("prior_up", "prior_down")}


def _mle_case(rng: np.random.Generator) -> Case:
    cycles, unit = generators.size(rng, 1, legacy.MOST_CYCLES), generators.scale(rng, 1e10)
    means = (unit * generators.magnitude(rng, 1, 1e4) for _ in range(2))
    return _sample(rng, cycles, *means) | _time(rng, unit)


def _bayes_case(rng: np.random.Generator) -> Case:
    cycles = generators.size(rng, 1, legacy.MOST_CYCLES)
    while True:
        totals = (generators.magnitude(rng, 20 * cycles, 8000) for _ in range(2))
        sample = _sample(rng, cycles, *(total / cycles for total in totals))
        # Longer totals overflow FX1.
        if sum(sample["up"]) + sum(sample["down"]) < min(2e4, 2e5 / cycles):
            prior = {name: min(mean, 1e5 / cycles) for name, mean in _prior(rng).items()}
            return sample | prior | _time(rng)


def _posterior(prior_up: float, prior_down: float, up: list[float], down: list[float]) -> Posterior:
    return update(len(up), sum(up), len(down), sum(down), Prior(1, prior_up, 1, prior_down))


def _modern_mle(up: list[float], down: list[float], t: float) -> tuple[float, float, float]:
    return float(maximum_likelihood(up, down, t)), len(up) / sum(up), len(down) / sum(down)


def _modern_bayes(
    up: list[float], down: list[float], prior_up: float, prior_down: float, t: float
) -> float:
    return float(posterior_mean(*_posterior(prior_up, prior_down, up, down), t))


def _diagnose(case: Case) -> Iterator[Diagnosis]:
    """Split the error into what the limit cuts off and what the grid makes of the rest."""
    if "up" in case:
        estimate, limit, law = port.bayes(**case), port.LIMIT_WITH_DATA, "posterior"
    else:
        estimate, limit, law = port.bayes_no_data(**case), port.LIMIT_WITHOUT_DATA, "prior"
    sample = case.get("up", []), case.get("down", [])
    a, p, b, q = map(float, _posterior(case["prior_up"], case["prior_down"], *sample))
    lost = estimate_beyond(a, p, b, q, case["t"], limit)
    exact = float(posterior_mean(a, p, b, q, case["t"]))
    grid = estimate - (exact - lost)
    if lost > SINGLE * exact:
        share = 100 * mass_beyond(a, p, b, q, limit)
        yield Diagnosis(
            "kuo1981/integration-limit",
            f"{share:.3g}% of the {law} lies beyond the integration limit {limit:g}, which takes "
            f"{lost:.3g} off the estimate",
        )
    if abs(grid) > SINGLE * _roundings(case) * exact:
        yield Diagnosis(
            "kuo1981/coarse-grid",
            f"Simpson's rule {'over' if grid > 0 else 'under'}estimates the integral by "
            f"{abs(grid):.3g} (upper limit {limit:g})",
        )


def _roundings(case: Case) -> float:
    """By how many tolerances the single-precision totals can differ with the order of adding."""
    return max(1, len(case.get("up", [])) / 8)


ROUTINES = (
    _restored(
        name="kuo-mle",
        summary="Maximum likelihood estimate of the availability A(t)",
        units=("RATES", "MLE"),
        formula=r"\hat\beta = \frac{n}{\sum y_i}, \quad \hat\eta = \frac{n}{\sum x_i}, \quad"
        r" \hat A(t) = \frac{\hat\eta + \hat\beta e^{-(\hat\beta + \hat\eta) t}}"
        r"{\hat\beta + \hat\eta}",
        inputs=(*_SAMPLE, _TIME),
        outputs=(
            Field("availability", "HG", REAL, "the estimate of A(t)"),
            Field("failure_rate", "HBETA", REAL, "one over the mean on time"),
            Field("repair_rate", "HLAMDA", REAL, "one over the mean off time"),
        ),
        legacy=legacy.mle,
        port=port.mle,
        modern=_modern_mle,
        modern_code=(maximum_likelihood, exponential_availability),
        published=lambda: _published(_samples(1, 2, 3) + _recovered()),
        generate=_mle_case,
    ),
    _restored(
        name="kuo-bayes-no-data",
        summary="Bayes estimate of the availability A(t) from the prior alone",
        units=("NODATA",),
        formula=r"\frac{\mu\nu}{(\mu + t)(\nu + t)} + \mu\nu \int_{10^{-9}}^{0.07}"
        r" \int_\eta^{0.07} \mathrm{FX}(z, \eta) \, dz \, d\eta",
        inputs=(*_PRIOR, _TIME),
        outputs=(Field("availability", "BGN", REAL, "the estimate of A(t)"),),
        legacy=legacy.bayes_no_data,
        port=port.bayes_no_data,
        modern=partial(_modern_bayes, [], []),
        modern_code=(posterior_mean,),
        published=lambda: _published(_priors()),
        generate=lambda rng: _prior(rng) | _time(rng),
        diagnose=_diagnose,
    ),
    _restored(
        name="kuo-bayes",
        summary="Bayes estimate of the availability A(t) from the prior and a sample",
        units=("BAYES",),
        formula=r"\left(\frac{d}{d + t} \frac{h}{h + t}\right)^{n+1} + \frac{1}{(n!)^2}"
        r" \int_{10^{-9}}^{0.018} \int_\eta^{0.018} \mathrm{FX1}(z, \eta) \, dz \, d\eta, \quad"
        r" d = \mu + \sum x_i, \quad h = \nu + \sum y_i",
        inputs=(*_SAMPLE, *_PRIOR, _TIME),
        outputs=(Field("availability", "BG", REAL, "the estimate of A(t)"),),
        legacy=legacy.bayes,
        port=port.bayes,
        modern=_modern_bayes,
        modern_code=(update, posterior_mean),
        published=lambda: _published(_samples(2, 3) + _recovered(), _priors()),
        generate=_bayes_case,
        diagnose=_diagnose,
    ),
)
