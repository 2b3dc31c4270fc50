"""Aba (1981), Appendix A, in Fortran. All of it is single precision."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments import aba1981 as check
from availkit.errors import InputError
from availkit.wrappers.cards import Card, Deck
from availkit.wrappers.extension import fortran, interruptibly

Singles = NDArray[np.float32]
#: A distribution's name in LAWS, its mean and its shape.
Law = tuple[str, float, float]

MOST_VALUES = 99
MOST_REPLICATIONS = 1_000_000
LARGEST_SEED = check.LARGEST_SEED
#: Beyond this, a sum of fourth powers overflows single precision.
LARGEST_VALUE = 1e7
SMALLEST_PROBABILITY = 1e-6
MEANS = (1e-6, 1e6)
TUNINGS = (6.0, 100.0)
#: DRAW's distributions in its order, each with the range of its shape.
LAWS = {
    "exponential": (0.0, 0.0),
    "lognormal": (0.01, 3.0),
    "gamma": (0.5, 10.0),
    "weibull": (0.25, 20.0),
    "long-tailed-exponential": (0.01, 0.99),
    "long-tailed-lognormal": (0.01, 0.99),
}

_PROGRAM = "aba1981"
_OVERFLOW = "a log odds is beyond single precision, or one time swamps the sum of the others"
_NO_SPREAD = "the biweight divides by zero, as it does when most values are equal"


@check.documented
def study(
    seed: int,
    count: int,
    up: Law,
    down: Law,
    replications: int,
    *,
    group: int = 1,
    depth: int = 0,
    tuning: float = 0.0,
    alpha: float = 0.05,
    availability: float = 0.95,
) -> tuple[Singles, Singles]:
    """STUDY: the statistics of each procedure, and what TRIAL gave in each replication.

    The first is a row of Table 1 for each of JK, LN and MP. The second is indexed by replication,
    procedure, and estimate, lower limit or upper limit.
    """
    _check_treatment(_groups(count, group), depth, tuning)
    replications = checks.integer("replications", replications, 2, MOST_REPLICATIONS)
    levels = _probability("alpha", alpha), _probability("availability", availability)
    results, statistics = np.empty(9 * replications, np.float32), np.empty(12, np.float32)
    design = (check.seed(seed), count, *_laws(up, down), group, depth, tuning, *levels)
    interruptibly(lambda: _call("study", *design, results, statistics))
    _require_finite(results, f"{_OVERFLOW}, or {_NO_SPREAD}" if tuning else _OVERFLOW)
    return statistics.reshape(3, 4), results.reshape(-1, 3, 3)


@check.documented
def trial(up: ArrayLike, down: ArrayLike, alpha: float, availability: float) -> Singles:
    """TRIAL: the estimate, lower limit and upper limit, in a row for each of JK, LN and MP."""
    ups, downs = check.cycles(up, down, MOST_VALUES)
    levels = _probability("alpha", alpha), _probability("availability", availability)
    results = np.empty(9, np.float32)
    _call("trial", ups, downs, *levels, results)
    _require_finite(results, _OVERFLOW)
    return results.reshape(3, 3)


@check.documented
def limits(values: ArrayLike, depth: int, tuning: float, alpha: float) -> tuple[float, ...]:
    """LIMITS: the centre of pseudovalues and its limits; by the biweight if `tuning` is not 0."""
    array = _singles(values, shortest=2)
    _check_treatment(len(array), depth, tuning)
    result = _call("limits", array, depth, tuning, _probability("alpha", alpha))
    _require_finite(result, _NO_SPREAD)
    return tuple(result)


@check.documented
def lnlj(seed: int, count: int, up: Law, down: Law, group: int) -> tuple[Any, ...]:
    """LNLJ: up times, down times, the mean and variance of the logs of each, and the next seed."""
    kept = _groups(count, group)
    ups, downs = np.empty((2, count), np.float32)
    rest = _call("lnlj", check.seed(seed), *_laws(up, down), group, ups, downs)
    _require_finite(rest, "a time is too short for single precision")
    return ups[:kept], downs[:kept], *rest


@check.documented
def conf(mean: float, variance: float, count: int, alpha: float) -> tuple[float, ...]:
    """CONF: Student's two-sided limits for a mean."""
    count = checks.integer("count", count, 2, MOST_VALUES)
    return tuple(_call("conf", *_summary(mean, variance), count, _probability("alpha", alpha)))


@check.documented
def moment(values: ArrayLike, mean: float, variance: float) -> float:
    """MOMENT: the unbiased fourth central moment."""
    return float(_call("moment", _singles(values, shortest=4), *_summary(mean, variance)))


@check.documented
def biwgt(values: ArrayLike, tuning: float, alpha: float) -> tuple[float, ...]:
    """BIWGT: the biweight, the variance of one value, the biweight's variance, and its limits."""
    array = _singles(values, shortest=2)
    result = _call("biwgt", array, _tuning(tuning), _probability("alpha", alpha))
    _require_finite(result, _NO_SPREAD)
    return tuple(result)


@check.documented
def median(values: ArrayLike) -> tuple[float, Singles]:
    """MEDIAN: the median, and the values as the routine leaves them."""
    array = _singles(values, shortest=2)
    return _call("median", array), array


@check.documented
def winsor(values: ArrayLike, depth: int) -> Singles:
    """WINSOR: the values in ascending order, with `depth` at each end pulled in."""
    array = _singles(values)
    pulled_in = np.empty_like(array)
    _call("winsor", array, check.winsor_depth(depth, len(array)), pulled_in)
    return pulled_in


@check.documented
def random(seed: int, count: int) -> tuple[Singles, int]:
    """RANDOM: uniform numbers, and the next seed."""
    return _generate("random", seed, count)


@check.documented
def expon(seed: int, count: int) -> tuple[Singles, int]:
    """EXPON: unit exponentials, and the next seed."""
    return _generate("expon", seed, count)


@check.documented
def normal(seed: int, count: int) -> tuple[Singles, int]:
    """NORMAL: standard normals, and the next seed."""
    return _generate("normal", seed, count)


@check.documented
def mdsti(alpha: float, freedom: float) -> float:
    """MDSTI: the size that Student's t exceeds with probability `alpha`."""
    freedom = checks.real("freedom", freedom, low=0.5, high=MOST_VALUES)
    return float(_call("mdsti", _probability("alpha", alpha), freedom))


@check.documented
def mdnris(probability: float) -> float:
    """MDNRIS: a quantile of the standard normal distribution."""
    return float(_call("mdnris", _probability("probability", probability)))


@check.documented
def pxsort(values: ArrayLike, first: int, last: int) -> Singles:
    """PXSORT: the values, ascending from position `first` to `last`, counted from 1."""
    array = _singles(values)
    first = checks.integer("first", first, 1, len(array))
    _call("pxsort", array, first, checks.integer("last", last, first, len(array)))
    return array


@check.documented
def check_deck(deck: Deck) -> None:
    """Refuse a deck that the main program cannot take."""
    card = deck.card("RUN, IX, ALPHA and CNF")
    card.integer("RUN, the number of replications", 4, 2, 9999)
    card.integer("IX, the seed", 11, 1, LARGEST_SEED)
    for name in ("ALPHA", "CNF, the true availability"):
        _on(card, _probability, name, card.real(name, 7, 4))
    card.end()
    card = deck.card("the two sample sizes")
    counts = [card.integer("a sample size", 3, 4, MOST_VALUES) for _ in range(2)]
    card.end()
    for side in ("up", "down"):
        card = deck.card(f"the distribution of {side} times")
        name = list(LAWS)[card.integer("the law", 1, 1, len(LAWS)) - 1]
        _on(card, _law, side, (name, card.real("the mean", 12, 6), card.real("the shape", 12, 6)))
        card.end()
    card = deck.card("the group size, G and C")
    group = card.integer("the group size", 3, 1, MOST_VALUES)
    depth, tuning = card.integer("G", 3, 0, MOST_VALUES), card.real("C", 5, 1)
    for count in counts:
        _on(card, _check_treatment, _on(card, _groups, count, group), depth, tuning)
    card.end()


def _on(card: Card, check: Callable[..., Any], *arguments: Any) -> Any:
    """Run a check whose refusal should name the card."""
    try:
        return check(*arguments)
    except InputError as error:
        raise card.error(str(error)) from None


def _call(routine: str, *arguments: Any) -> Any:
    with fortran(_PROGRAM) as shim:
        return getattr(shim, f"call_{routine}")(*arguments)


def _generate(routine: str, seed: int, count: int) -> tuple[Singles, int]:
    values = np.empty(checks.integer("count", count, 1, MOST_REPLICATIONS), np.float32)
    return values, _call(routine, check.seed(seed), values)


def _singles(values: ArrayLike, shortest: int = 1) -> Singles:
    bounds = {"low": -LARGEST_VALUE, "high": LARGEST_VALUE}
    array = checks.vector("values", values, shortest=shortest, longest=MOST_VALUES, **bounds)
    return array.astype(np.float32)


def _summary(mean: float, variance: float) -> tuple[float, float]:
    return (
        checks.real("mean", mean, low=-LARGEST_VALUE, high=LARGEST_VALUE),
        checks.real("variance", variance, low=0, high=2 * LARGEST_VALUE**2),
    )


def _probability(name: str, value: float) -> float:
    return checks.real(name, value, low=SMALLEST_PROBABILITY, high=1 - SMALLEST_PROBABILITY)


def _tuning(tuning: float) -> float:
    return checks.real("tuning", tuning, low=TUNINGS[0], high=TUNINGS[1])


def _groups(count: int, group: int) -> int:
    """How many values grouping leaves. MOMENT needs four."""
    checks.integer("count", count, 4, MOST_VALUES)
    if count % checks.integer("group", group, 1, count // 4):
        raise InputError(f"{count} cycles do not divide into groups of {group}")
    return count // group


def _check_treatment(count: int, depth: int, tuning: float) -> None:
    check.limits_depth(depth, count)
    if checks.real("tuning", tuning) == 0:
        return
    _tuning(tuning)
    if depth:
        raise InputError("pseudovalues are Winsorized or biweighted: depth or tuning must be 0")


def _law(side: str, law: Law) -> tuple[int, float, float]:
    if not isinstance(law, tuple | list) or len(law) != 3:
        raise InputError(f"{side} must be a name, a mean and a shape, not {law!r}")
    name, mean, shape = law
    if not isinstance(name, str) or name not in LAWS:
        raise InputError(f"the {side} law must be one of {', '.join(LAWS)}, not {name!r}")
    mean = checks.real(f"the {side} mean", mean, low=MEANS[0], high=MEANS[1])
    least, most = LAWS[name]
    shape = checks.real(f"the shape of {name} {side} times", shape, low=least, high=most)
    if name == "gamma" and shape % 0.5:
        raise InputError(
            f"the shape of gamma {side} times must be a multiple of 1/2, not {shape:g}"
        )
    return list(LAWS).index(name) + 1, mean, shape


def _laws(up: Law, down: Law) -> tuple[NDArray[np.int32], Singles, Singles]:
    codes, means, shapes = zip(_law("up", up), _law("down", down), strict=True)
    return np.array(codes, np.int32), np.array(means, np.float32), np.array(shapes, np.float32)


def _require_finite(results: Singles | Sequence[float], cause: str) -> None:
    if not np.isfinite(results).all():
        raise InputError(cause)
