"""McCahon (1980), Appendix F, in Fortran.

On and off times and their totals are single precision; the rest is double. The priors V and U are
the mean on and off times that the experimenter expects.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments import mccahon1980 as check
from availkit.errors import InputError
from availkit.wrappers.cards import Card, Deck
from availkit.wrappers.extension import fortran

MOST_CYCLES = check.MOST_CYCLES
MOST_SAMPLES = 10
MOST_PRIORS = 10
MOST_PANELS = 10_000
LARGEST_FACTORIAL = 170
SHORTEST, LONGEST = check.SHORTEST, check.LONGEST

_PROGRAM = "mccahon1980"
_PRINTED_TIMES = 4

Singles = NDArray[np.float32]


@check.documented
def fac(n: int) -> float:
    """FAC: n factorial."""
    with fortran(_PROGRAM) as shim:
        return float(shim.call_fac(checks.integer("n", n, 0, LARGEST_FACTORIAL)))


@check.documented
def fx(z: float, repair_rate: float, up_total: float, down_total: float, t: float) -> float:
    """FX: the integrand without data, where the two rates add up to z."""
    with _integrands(repair_rate, up_total, down_total, 0, t) as shim:
        return check.finite("FX", shim.call_fx(_rate_sum("z", z, repair_rate)))


@check.documented
def fx1(
    z: float, repair_rate: float, up_total: float, down_total: float, cycles: int, t: float
) -> float:
    """FX1: the integrand with data, where the two rates add up to z."""
    cycles = checks.integer("cycles", cycles, 1, MOST_CYCLES)
    with _integrands(repair_rate, up_total, down_total, cycles, t) as shim:
        return check.finite("FX1", shim.call_fx1(_rate_sum("z", z, repair_rate)))


@check.documented
def trap(
    lower: float,
    upper: float,
    panels: int,
    repair_rate: float,
    up_total: float,
    down_total: float,
    cycles: int,
    t: float,
) -> float:
    """TRAP: Simpson's rule on FX1 or, if there are no cycles, on FX."""
    # With 2 panels, the DO loop of the period ran once and gfortran's does not run.
    if checks.integer("panels", panels, 4, MOST_PANELS) % 2:
        raise InputError(f"panels must be even, not {panels}")
    cycles = checks.integer("cycles", cycles, 0, MOST_CYCLES)
    with _integrands(repair_rate, up_total, down_total, cycles, t) as shim:
        lower = _rate_sum("lower", lower, repair_rate)
        integrate = shim.call_trap_fx1 if cycles else shim.call_trap_fx
        return check.finite("TRAP", integrate(lower, _rate_sum("upper", upper, lower), int(panels)))


@check.documented
def mle(up: ArrayLike, down: ArrayLike, t: float) -> tuple[float, float, float]:
    """The maximum likelihood estimates of A(t), the failure rate and the repair rate."""
    with fortran(_PROGRAM) as shim:
        availability, failure_rate, repair_rate = shim.call_maxlik(
            *check.sample(up, down), check.time(t)
        )
    return availability, failure_rate, repair_rate


@check.documented
def traditional(
    up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float
) -> float:
    """The posterior mean of A(t), by a double integral that stops at 0.02."""
    with _prior(prior_up, prior_down, t) as shim:
        return check.finite("FX1", shim.call_trad1(*check.sample(up, down)))


@check.documented
def traditional_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The prior mean of A(t), by a double integral that stops at 0.07."""
    with _prior(prior_up, prior_down, t) as shim:
        return check.finite("FX", shim.call_trad0())


@check.documented
def brender(up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float) -> float:
    """The posterior mean of A(t), by 30 terms of Brender's series."""
    with _prior(prior_up, prior_down, t) as shim:
        return check.finite("Brender's series", shim.call_bren1(*check.sample(up, down)))


@check.documented
def brender_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The prior mean of A(t), by 30 terms of Brender's series."""
    with _prior(prior_up, prior_down, t) as shim:
        return check.finite("Brender's series", shim.call_bren0())


@check.documented
def check_deck(deck: Deck) -> None:
    """Refuse a deck that the main program cannot take."""
    card = deck.card("NS, NP and NT")
    samples = card.integer("NS, the number of samples", 2, 1, MOST_SAMPLES)
    priors = card.integer("NP, the number of priors", 2, 1, MOST_PRIORS)
    times = card.integer("NT, the number of times", 2, 1, _PRINTED_TIMES)
    card.end()
    if times < _PRINTED_TIMES and priors > 1:
        raise card.error(f"NT is {times}; with several priors the print format needs 4")

    for sample in range(1, samples + 1):
        card = deck.card(f"the size of sample {sample}")
        cycles = card.integer("N, the number of observations", 2, 1, MOST_CYCLES)
        card.end()
        cards = (deck.card(f"the times of sample {sample}") for _ in range(cycles))
        up, down = zip(*(_pair(c, "the on time", "the off time") for c in cards), strict=True)
        for _ in range(priors):
            card = deck.card(f"a prior of sample {sample}")
            v, u = _pair(card, "V", "U")
            try:
                for t in range(100, 100 * times + 1, 100):
                    traditional(up, down, v, u, t)
                    traditional_no_data(v, u, t)
                    brender(up, down, v, u, t)
                    brender_no_data(v, u, t)
            except InputError as error:
                raise card.error(f"with sample {sample}, {error}") from None


def _pair(card: Card, *names: str) -> list[float]:
    values = [card.real(name, 8, 3) for name in names]
    card.end()
    for name, value in zip(names, values, strict=True):
        if not 0 <= value <= LONGEST:
            raise card.error(f"{name} is {value:g}; it must be from 0 to {LONGEST:g}")
    return values


@contextmanager
def _prior(prior_up: float, prior_down: float, t: float) -> Iterator[Any]:
    with fortran(_PROGRAM) as shim:
        shim.set_prior(check.time(t), *check.prior(prior_up, prior_down))
        yield shim


@contextmanager
def _integrands(
    repair_rate: float, up_total: float, down_total: float, cycles: int, t: float
) -> Iterator[Any]:
    totals = check.total("up_total", up_total), check.total("down_total", down_total)
    with _prior(*totals, t) as shim:
        shim.set_integrands(checks.real("repair_rate", repair_rate, above=0), *totals, cycles)
        yield shim


def _rate_sum(name: str, value: float, least: float) -> float:
    return checks.real(name, value, low=float(least))
