"""The five estimates that the main program of McCahon's Appendix F computes."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from availkit.harness.ports.routine import DOUBLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import REAL, REALS, Field
from availkit.publications.mccahon1980.tables import data
from availkit.publications.mccahon1980.tables.estimates import modern_mle, posterior
from availkit.publications.routine import Diagnosis, Provenance, RestoredRoutine
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.bayes.truncation import estimate_beyond, mass_beyond
from availkit.pyport.historic import mccahon1980 as port
from availkit.pyport.likelihood.exponential import exponential_availability, maximum_likelihood
from availkit.wrappers import mccahon1980 as legacy

#: A relative error that is worth naming. Single-precision totals cause less.
NOTICEABLE = 1e-6

restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="mccahon1980, Appendix F",
    source="mccahon1980/estimates.f",
    tolerance=DOUBLE,
)

TIME = Field("t", "T", REAL, "the time, at least 0", default=100.0)

_SINGLE = "read and added up in single precision"
_SAMPLE = (
    Field("up", "Y", REALS, f"1 to {legacy.MOST_CYCLES} on times, {_SINGLE}"),
    Field("down", "Z", REALS, f"as many off times, {_SINGLE}"),
)
_PRIOR = (
    Field("prior_up", "V", REAL, "the expected mean on time, positive"),
    Field("prior_down", "U", REAL, "the expected mean off time, positive"),
)


def _published(fields: tuple[Field, ...]) -> list[Case]:
    names = ("up", "down", "prior_up", "prior_down", "t")
    cases: list[Case] = []
    for data_set, number, prior, t in product(
        data.DATA_SETS, data.SAMPLES, data.PRIORS, data.TIMES
    ):
        values = (*data.sample(data_set, number), *data.prior(data_set, prior), float(t))
        whole = dict(zip(names, values, strict=True))
        if (case := {field.name: whole[field.name] for field in fields}) not in cases:
            cases.append(case)
    return cases


def draw_time(rng: np.random.Generator, typical: float) -> float:
    """A time: now and then 0, else within a factor of 1,000 of `typical`."""
    if rng.random() < 0.05:
        return 0.0
    return min(generators.magnitude(rng, typical / 1e3, typical * 1e3), legacy.LONGEST)


def _times(rng: np.random.Generator, count: int, total: float) -> list[float]:
    times = np.array(generators.durations(rng, count))
    if count > 1 and rng.random() < 0.1:
        times[rng.integers(count)] = 0
    return [float(f"{time:.5g}") for time in times * total / times.sum()]


def _case(rng: np.random.Generator, up: float, down: float, fields: tuple[Field, ...]) -> Case:
    """A case in which neither the sample's totals nor the prior's exceed `up` and `down`."""
    count = generators.size(rng, 1, legacy.MOST_CYCLES)
    whole = {
        "up": _times(rng, count, up),
        "down": _times(rng, count, down),
        "prior_up": generators.magnitude(rng, up / 30, up),
        "prior_down": generators.magnitude(rng, down / 30, down),
        "t": draw_time(rng, min(up, down)),
    }
    return {field.name: whole[field.name] for field in fields}


def _any_scale(rng: np.random.Generator, fields: tuple[Field, ...]) -> Case:
    up = 1000 * generators.scale(rng, 1e8)
    return _case(rng, up, up * generators.magnitude(rng, 1e-4, 30), fields)


def _integrable(rng: np.random.Generator, fields: tuple[Field, ...]) -> Case:
    """The integrands overflow once the on time passes about 700 / limit."""
    up = generators.magnitude(rng, 10, 14_000 if _SAMPLE[0] in fields else 6_000)
    down = generators.magnitude(rng, 1, 3e4)
    unit = min(1.0, generators.scale(rng, 1e6))
    return _case(rng, unit * up, unit * down, fields)


def _modern(
    prior_up: float,
    prior_down: float,
    t: float,
    up: Sequence[float] = (),
    down: Sequence[float] = (),
) -> float:
    return float(posterior_mean(*posterior(prior_up, prior_down, up, down), t))


def _gammas(case: Case) -> tuple[float, float, float, float]:
    return posterior(**{name: value for name, value in case.items() if name != "t"})


def _diagnose_integral(case: Case) -> Iterator[Diagnosis]:
    gammas = _gammas(case)
    if "up" in case:
        limit, which, computed = port.LIMIT, "posterior", port.traditional(**case)
    else:
        limit, which, computed = port.NO_DATA_LIMIT, "prior", port.traditional_no_data(**case)
    lost = estimate_beyond(*gammas, case["t"], limit)
    exact = _modern(**case)
    if lost > NOTICEABLE * exact:
        yield Diagnosis(
            "mccahon1980/integration-limit",
            f"{100 * mass_beyond(*gammas, limit):.3g}% of the {which} mass lies beyond the "
            f"integration limit {limit}, which takes {lost:.3g} off the estimate",
        )
    error = computed + lost - exact
    if abs(error) > NOTICEABLE * exact:
        shape, _, _, down = gammas
        yield Diagnosis(
            "mccahon1980/simpson-grid",
            f"Simpson's rule is off by {error:+.3g} within the limit; its step in the repair rate "
            f"is {port.OUTER_STEP * down / math.sqrt(shape):.2g} {which} standard deviations",
        )


def _diagnose_series(case: Case) -> Iterator[Diagnosis]:
    _, up, _, down = _gammas(case)
    exact = _modern(**case)
    error = (port.brender if "up" in case else port.brender_no_data)(**case) - exact
    if abs(error) <= NOTICEABLE * exact:
        return
    if down > 2 * up:
        yield Diagnosis(
            "mccahon1980/series-diverges",
            f"the total off time is {down / up:.3g} times the total on time, and the series "
            "diverges when that ratio is over 2; the sum of its "
            f"{port.SERIES_TERMS} terms is off by {error:+.3g}",
        )
    else:
        yield Diagnosis(
            "mccahon1980/series-cut-short",
            f"the series is in powers of {1 - down / up:.4g}, and its terms after the "
            f"{port.SERIES_TERMS}th add up to {-error:+.3g}",
        )


def _bayesian(name: str, with_data: bool, **description: Any) -> RestoredRoutine:
    inputs = (*(_SAMPLE if with_data else ()), *_PRIOR, TIME)
    function = name + ("" if with_data else "_no_data")
    is_series = name == "brender"
    return restored(
        name=f"mccahon-{function.replace('_', '-')}",
        inputs=inputs,
        legacy=getattr(legacy, function),
        port=getattr(port, function),
        modern=_modern,
        modern_code=(posterior_mean,),
        published=partial(_published, inputs),
        generate=partial(_any_scale if is_series else _integrable, fields=inputs),
        diagnose=_diagnose_series if is_series else _diagnose_integral,
        **description,
    )


def _availability(fortran: str) -> Field:
    return Field("availability", fortran, REAL, "the estimate of A(t)")


ROUTINES = (
    restored(
        name="mccahon-mle",
        summary="Maximum likelihood estimate of the availability A(t)",
        units=("MAXLIK", "TOTALS"),
        formula=r"\hat\beta = \frac{n}{\sum y_i}, \quad \hat\eta = \frac{n}{\sum z_i}, \quad"
        r" \hat A(t) = \frac{\hat\eta + \hat\beta e^{-(\hat\beta + \hat\eta) t}}"
        r"{\hat\beta + \hat\eta}",
        inputs=(*_SAMPLE, TIME),
        outputs=(
            _availability("CLE"),
            Field("failure_rate", "EBETA", REAL, "the estimated failure rate"),
            Field("repair_rate", "EETA", REAL, "the estimated repair rate"),
        ),
        legacy=legacy.mle,
        port=port.mle,
        modern=modern_mle,
        modern_code=(maximum_likelihood, exponential_availability),
        published=partial(_published, (*_SAMPLE, TIME)),
        generate=partial(_any_scale, fields=(*_SAMPLE, TIME)),
    ),
    _bayesian(
        "traditional",
        with_data=True,
        summary="Posterior mean of the availability A(t), by a double integral",
        units=("TRAD1", "POSTER"),
        formula=r"\left(\frac{hk}{(t+h)(t+k)}\right)^{n+1} + \frac{1}{n!^2}"
        r" \int_0^{0.02} \int_\eta^{0.02} \mathrm{FX1}(z, \eta) \, dz \, d\eta, \quad"
        r" h = V + \sum y_i, \quad k = U + \sum z_i",
        outputs=(_availability("TBD"),),
    ),
    _bayesian(
        "traditional",
        with_data=False,
        summary="Prior mean of the availability A(t), by a double integral",
        units=("TRAD0",),
        formula=r"\frac{UV}{(t+U)(t+V)} + UV \int_0^{0.07} \int_\eta^{0.07}"
        r" \mathrm{FX}(z, \eta) \, dz \, d\eta",
        outputs=(_availability("TBND"),),
    ),
    _bayesian(
        "brender",
        with_data=True,
        summary="Posterior mean of the availability A(t), by Brender's series",
        units=("BREN1", "POSTER"),
        formula=r"q + \frac{(2n+2)!}{2 \, n!} \sum_{j=0}^{30} \frac{(n+j)!}{(2n+2+j)!}"
        r" \left[\left(1 - \frac{k}{h}\right)^j - q \left(1 - \frac{k+t}{h+t}\right)^j\right],"
        r" \quad q = \left(\frac{hk}{(t+h)(t+k)}\right)^{n+1}",
        outputs=(_availability("BBD"),),
    ),
    _bayesian(
        "brender",
        with_data=False,
        summary="Prior mean of the availability A(t), by Brender's series",
        units=("BREN0",),
        formula=r"q + \sum_{j=0}^{30} \frac{j!}{(j+2)!}"
        r" \left[\left(1 - \frac{U}{V}\right)^j - q \left(1 - \frac{U+t}{V+t}\right)^j\right],"
        r" \quad q = \frac{UV}{(t+U)(t+V)}",
        outputs=(_availability("BBND"),),
    ),
)
