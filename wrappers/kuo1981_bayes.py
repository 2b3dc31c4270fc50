"""Kuo (1981), Appendix 1, in Fortran.

The integrals are double precision; the data, their totals and the estimates are single.
"""

import math

from numpy.typing import ArrayLike

from availkit import checks
from availkit.arguments import kuo1981_bayes as check
from availkit.errors import InputError
from availkit.wrappers.cards import Card, Deck
from availkit.wrappers.extension import fortran

MOST_CYCLES = 50
MOST_PANELS = 100_000
SHORTEST_TIME, LONGEST_TIME = check.SHORTEST_TIME, check.LONGEST_TIME
#: FX1 starts from the two rates to the power N + 1. Below this power of ten, it would underflow.
SMALLEST_POWER = -250

_PROGRAM = "kuo1981_bayes"
_PRIORS = 3


@check.documented
def fx(z: float, repair_rate: float, up_total: float, down_total: float, t: float) -> float:
    """FX: the integrand without data, where the two rates add up to z."""
    common = _common(repair_rate, t, up_total, down_total, 0)
    z = _sum_of_rates("z", z, repair_rate)
    with fortran(_PROGRAM) as shim:
        shim.set_integrand(*common)
        return check.finite(shim.call_fx(z), "FX")


@check.documented
def fx1(
    z: float, repair_rate: float, up_total: float, down_total: float, cycles: int, t: float
) -> float:
    """FX1: the integrand with data, where the two rates add up to z."""
    common = _common(repair_rate, t, up_total, down_total, checks.integer("cycles", cycles, 1))
    z = _sum_of_rates("z", z, repair_rate)
    with fortran(_PROGRAM) as shim:
        shim.set_integrand(*common)
        return check.finite(shim.call_fx1(z), "FX1")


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
    """TRAP: Simpson's rule over z, on FX1 or, if there are no cycles, on FX."""
    common = _common(repair_rate, t, up_total, down_total, cycles)
    lower = _sum_of_rates("lower", lower, repair_rate)
    upper = checks.real("upper", upper, low=lower)
    # With 2 panels, a compiler of the period ran TRAP's empty loop once and gfortran does not.
    if checks.integer("panels", panels, 4, MOST_PANELS) % 2:
        raise InputError(f"panels must be even, not {panels}")
    with fortran(_PROGRAM) as shim:
        shim.set_integrand(*common)
        return check.finite(shim.call_trap(bool(cycles), lower, upper, panels), "TRAP")


@check.documented
def mle(up: ArrayLike, down: ArrayLike, t: float) -> tuple[float, float, float]:
    """The maximum likelihood estimates of A(t), the failure rate and the repair rate."""
    sample = check.sample(up, down, MOST_CYCLES)
    with fortran(_PROGRAM) as shim:
        shim.set_prior(checks.real("t", t, low=0), 0, 0)
        failure_rate, repair_rate, estimate = shim.call_mle(*sample)
    return estimate, failure_rate, repair_rate


@check.documented
def bayes_no_data(prior_up: float, prior_down: float, t: float) -> float:
    """The Bayes estimate at t from the prior alone."""
    prior = check.prior(t, prior_up, prior_down)
    with fortran(_PROGRAM) as shim:
        shim.set_prior(*prior)
        return check.finite(shim.call_nodata(), "FX")


@check.documented
def bayes(up: ArrayLike, down: ArrayLike, prior_up: float, prior_down: float, t: float) -> float:
    """The Bayes estimate at t from the prior and a sample."""
    ups, downs = check.sample(up, down, MOST_CYCLES)
    t, prior_up, prior_down = check.prior(t, prior_up, prior_down)
    cycles = len(ups)
    rates = cycles / (prior_up + float(ups.sum())) * cycles / (prior_down + float(downs.sum()))
    if (cycles + 1) * math.log10(rates) < SMALLEST_POWER:
        raise InputError(f"FX1 underflows on {cycles} cycles this long; use a larger unit of time")
    with fortran(_PROGRAM) as shim:
        shim.set_prior(t, prior_up, prior_down)
        return check.finite(shim.call_bayes(ups, downs), "FX1")


@check.documented
def check_deck(deck: Deck) -> None:
    """Refuse a deck that the main program cannot take."""
    card = deck.card("T")
    t = card.real("T, the time", 6, 2)
    if not 0 <= t <= LONGEST_TIME:
        raise card.error(f"T, the time, is {t:g}; the program takes 0 to {LONGEST_TIME:g}")
    card.end()

    card = deck.card("N")
    cycles = card.integer("N, the number of cycles", 2, 1, MOST_CYCLES)
    also_without_data = _switch(card)

    up, down = [], []
    for cycle in range(1, cycles + 1):
        card = deck.card(f"cycle {cycle}")
        up.append(_duration(card, "the on time"))
        down.append(_duration(card, "the off time"))
        card.end()
    try:
        check.sample(up, down, MOST_CYCLES)
    except InputError as error:
        raise card.error(str(error)) from None

    for prior in range(1, _PRIORS + 1):
        card = deck.card(f"prior {prior} of {_PRIORS}")
        prior_down = card.positive("U, the prior mean off time", 8, 2)
        prior_up = card.positive("V, the prior mean on time", 8, 2)
        card.end()
        try:
            bayes(up, down, prior_up, prior_down, 2 * t)
            if also_without_data:
                bayes_no_data(prior_up, prior_down, 2 * t)
        except InputError as error:
            raise card.error(str(error)) from None


def _switch(card: Card) -> bool:
    """The field after N, which the published format leaves blank."""
    switch = card.integer("the switch for the estimate without data", 2, 0, 1) if card.rest else 0
    card.end()
    return bool(switch)


def _duration(card: Card, name: str) -> float:
    value = card.real(name, 7, 2)
    if not 0 <= value <= LONGEST_TIME:
        raise card.error(f"{name} is {value:g}; the program takes 0 to {LONGEST_TIME:g}")
    return value


def _common(
    repair_rate: float, t: float, up_total: float, down_total: float, cycles: int
) -> tuple[float, float, float, float, int]:
    return (
        checks.real("repair_rate", repair_rate, low=0),
        checks.real("t", t, low=0),
        check.total("up_total", up_total),
        check.total("down_total", down_total),
        checks.integer("cycles", cycles, 0, MOST_CYCLES),
    )


def _sum_of_rates(name: str, value: float, repair_rate: float) -> float:
    return checks.real(name, value, above=0, low=float(repair_rate))
