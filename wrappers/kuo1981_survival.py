"""Kuo (1981), Appendix 3, in Fortran. All of it is double precision; positions count from 1.

The Dirichlet process puts the measure weight * exp(-rate * t) beyond t. So `weight` is both AR
and DC, which the program sets alike, and `rate` is -DO.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments import kuo1981_survival as check
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.wrappers.cards import Deck
from availkit.wrappers.extension import fortran

Counts = NDArray[np.int32]

#: The main program's arrays. The subroutines take any length, but their work grows as its square.
SAMPLE_SIZE = 10
MOST_UNITS = 2000
MOST_SAMPLES = 4
#: DGAMMA overflows beyond this.
MOST_TIES = 171
LARGEST_VALUE = check.LARGEST_VALUE
LEAST_WEIGHT, MOST_WEIGHT = 1e-6, 1e6
#: exp(-x) is still a normal number.
LARGEST_EXPONENT = 700

_PROGRAM = "kuo1981_survival"
_LAYOUT = "the times go in columns 2-8, 10-16, 18-24, 26-32 and 34-40, and the flags in 46-50"


@check.documented
def curves(times: ArrayLike, observed: ArrayLike) -> tuple[Floats, ...]:
    """The main program on one sample: its ten times, then DEFN, DEP, DES, DSG, DSH and DSD."""
    values = _times("times", times, longest=SAMPLE_SIZE)
    flags = check.labels("observed", observed, values, 0, 1)
    if flags.all():
        raise InputError("nothing is censored, so SDIF1 and METH4 would run past their arrays")
    estimates = np.zeros(70)
    with fortran(_PROGRAM) as shim:
        shim.call_curves(values, flags, estimates)
    _require_finite("METH4 or METH6", estimates)
    return tuple(estimates.reshape(7, 10))


@check.documented
def meth1(times: ArrayLike, t: float, weight: float, rate: float) -> float:
    """METH1: Ferguson's estimate of S(t)."""
    with fortran(_PROGRAM) as shim:
        return float(shim.call_meth1(_times("times", times), *_prior(t, weight, rate)))


@check.documented
def meth2(samples: Sequence[ArrayLike], t: float, weight: float) -> Floats:
    """METH2, reconstructed: the Korwar-Hollander estimate of S(t) for each sample."""
    if not isinstance(samples, Sequence | np.ndarray) or not 2 <= len(samples) <= MOST_UNITS:
        raise InputError(f"samples must be a list of 2 to {MOST_UNITS} lists of times")
    rows = [_times(f"samples[{index}]", row) for index, row in enumerate(samples)]
    sizes = np.array([len(row) for row in rows], dtype=np.int32)
    padded = np.zeros((len(rows), sizes.max()))
    padded[np.arange(sizes.max()) < sizes[:, None]] = np.concatenate(rows)
    survival = np.zeros(len(rows))
    with fortran(_PROGRAM) as shim:
        shim.call_meth2(
            sizes, padded.ravel("F"), check.time(t), _weight("weight", weight), survival
        )
    return survival


@check.documented
def meth3(times: ArrayLike, observed: ArrayLike, t: float) -> float:
    """METH3, after SORT2: Kaplan and Meier's estimate of S(t)."""
    values = _times("times", times)
    with fortran(_PROGRAM) as shim:
        return float(
            shim.call_meth3(values, check.labels("observed", observed, values, 0, 1), check.time(t))
        )


@check.documented
def meth4(
    failures: ArrayLike, censorings: ArrayLike, t: float, weight: float, rate: float
) -> float:
    """METH4, after sorting the censorings and SDIF1: Susarla and Van Ryzin's estimate of S(t)."""
    failed = _times("failures", failures, shortest=0)
    censored = _times("censorings", censorings, shortest=0)
    if not len(censored):
        raise InputError("censorings is empty, so SDIF1 and METH4 would run past their arrays")
    values = np.concatenate([failed, censored])
    with fortran(_PROGRAM) as shim:
        survival = float(shim.call_meth4(values, len(failed) + 1, *_prior(t, weight, rate)))
    _require_finite("METH4", survival)
    return survival


@check.documented
def meth5(
    times: ArrayLike,
    observed: ArrayLike,
    unit: int,
    t: float,
    weight: float,
    censoring_rate: float,
) -> float:
    """METH5, reconstructed: one unit's S(t), when the censoring times are exponential."""
    arguments = _one_unit(times, observed, unit, t, weight)
    rate = _slope("censoring_rate", censoring_rate)
    _require_normal("censoring_rate times the longest time", rate * arguments[0].max())
    with fortran(_PROGRAM) as shim:
        return float(shim.call_meth5(*arguments, rate))


@check.documented
def meth6(
    times: ArrayLike,
    kinds: ArrayLike,
    t: float,
    weight: float,
    rate: float,
    tau: float,
    gamma_slope: float,
    homogeneous_slope: float,
) -> tuple[float, float, float]:
    """METH6, after SORT2 and SDIF2: S(t) under the gamma, homogeneous and Dirichlet processes."""
    values = _times("times", times)
    labels = check.labels("kinds", kinds, values, 1, 3)
    if np.unique(values[labels == 1], return_counts=True)[1].max(initial=0) > MOST_TIES:
        raise InputError(f"times has over {MOST_TIES} tied failures, on which DFG overflows")
    prior, tau = _prior(t, weight, rate), _weight("tau", tau)
    slopes = _slope("gamma_slope", gamma_slope), _slope("homogeneous_slope", homogeneous_slope)
    _require_normal("gamma_slope * t * log(1 + 1/tau)", slopes[0] * prior[0] * np.log1p(1 / tau))
    _require_normal("homogeneous_slope * t / tau", slopes[1] * prior[0] / tau)
    survival = np.zeros(3)
    with fortran(_PROGRAM) as shim:
        shim.call_meth6(values, labels, *prior, tau, *slopes, survival)
    _require_finite("METH6", survival)
    gamma, homogeneous, dirichlet = survival.tolist()
    return gamma, homogeneous, dirichlet


@check.documented
def meth7(
    times: ArrayLike, observed: ArrayLike, unit: int, t: float, weight: float, offset: float
) -> float:
    """METH7, reconstructed: one unit's S(t), when nothing is known of the censoring."""
    arguments = _one_unit(times, observed, unit, t, weight)
    with fortran(_PROGRAM) as shim:
        return float(shim.call_meth7(*arguments, _weight("offset", offset)))


@check.documented
def da1(t: float, weight: float, rate: float) -> float:
    """DA1: the Dirichlet process's measure beyond t."""
    with fortran(_PROGRAM) as shim:
        return float(shim.call_da1(*_prior(t, weight, rate)))


@check.documented
def dr1(t: float, slope: float) -> float:
    """DR1: the shape of the gamma or the homogeneous process at t."""
    with fortran(_PROGRAM) as shim:
        return float(shim.call_dr1(check.time(t), _slope("slope", slope)))


@check.documented
def dhn1(t: float, start: float, rate: float) -> float:
    """DHN1: the chance of not being censored by t."""
    start = checks.real("start", start, above=0, high=1)
    with fortran(_PROGRAM) as shim:
        return float(shim.call_dhn1(check.time(t), start, _slope("rate", rate)))


@check.documented
def dh(failures: ArrayLike, exclusive: ArrayLike, inclusive: ArrayLike, position: int) -> float:
    """DH: the units beyond a distinct time, from the counts of each kind at every such time."""
    given = {"failures": failures, "exclusive": exclusive, "inclusive": inclusive}
    counts = {name: checks.integers(name, row, 0, MOST_UNITS) for name, row in given.items()}
    checks.same_length(**counts)
    length = len(checks.vector("failures", failures, longest=MOST_UNITS))
    table = np.column_stack(list(counts.values())).astype(np.int32).ravel()
    with fortran(_PROGRAM) as shim:
        return float(shim.call_dh(table, checks.integer("position", position, 0, length)))


@check.documented
def dfg(remaining: float, ties: int) -> float:
    """DFG: the gamma process's zeta function."""
    remaining = checks.real("remaining", remaining, low=LEAST_WEIGHT, high=2 * MOST_WEIGHT)
    with fortran(_PROGRAM) as shim:
        return float(shim.call_dfg(remaining, checks.integer("ties", ties, 0, MOST_TIES)))


@check.documented
def sort1(values: ArrayLike, first: int) -> Floats:
    """SORT1: the values, ascending from position `first` on."""
    array = _times("values", values)
    with fortran(_PROGRAM) as shim:
        shim.call_sort1(array, checks.integer("first", first, 1, len(array) + 1))
    return array


@check.documented
def sort2(values: ArrayLike, labels: ArrayLike) -> tuple[Floats, Counts]:
    """SORT2: the values in ascending order, and their labels."""
    array = _times("values", values)
    carried = check.labels("labels", labels, array, 0, 2**31 - 1)
    with fortran(_PROGRAM) as shim:
        shim.call_sort2(array, carried)
    return array, carried


@check.documented
def sdif1(values: ArrayLike, first: int) -> tuple[Floats, Counts]:
    """SDIF1: the distinct values from position `first` on, and how often each occurs."""
    array = _times("values", values)
    first = checks.integer("first", first, 1, len(array))
    _require_ascending(array[first - 1 :])
    counts = np.full(len(array), -1, dtype=np.int32)
    with fortran(_PROGRAM) as shim:
        last = shim.call_sdif1(array, counts, first)
    return array[first - 1 : last], counts[first - 1 : last]


@check.documented
def sdif2(values: ArrayLike, kinds: ArrayLike) -> tuple[Floats, Counts, Counts, Counts]:
    """SDIF2: the distinct values, and the failures, exclusive and inclusive censorings at each."""
    array = _times("values", values)
    _require_ascending(array)
    counts = np.full(3 * len(array), -1, dtype=np.int32)
    with fortran(_PROGRAM) as shim:
        last = shim.call_sdif2(array, check.labels("kinds", kinds, array, 1, 3), counts)
    failures, exclusive, inclusive = counts.reshape(-1, 3)[:last].T
    return array[:last], failures, exclusive, inclusive


@check.documented
def check_deck(deck: Deck) -> None:
    """Refuse a deck that the main program cannot take."""
    lines = iter(deck.text.splitlines())
    for sample in range(1, MOST_SAMPLES + 1):
        times: list[float] = []
        observed: list[int] = []
        for _ in range(2):
            card, line = deck.card(f"the times of sample {sample}"), next(lines)
            for column in (1, 9, 17, 25, 33, *range(41, 46)):
                if line[column - 1] != " ":
                    raise card.error(f"column {column} must be blank: {_LAYOUT}")
            for _ in range(5):
                card.skip(1)
                times.append(card.real("a time", 7, 4))
                if times[-1] < 0:
                    raise card.error(f"the time {times[-1]:g} is negative")
            card.skip(5)
            observed += [card.integer("a flag (1 failed, 0 censored)", 1, 0, 1) for _ in range(5)]
            card.end()
        try:
            curves(times, observed)
        except InputError as error:
            raise card.error(f"in sample {sample}, {error}") from None
        if deck.exhausted:
            return


def _times(name: str, values: ArrayLike, shortest: int = 1, longest: int = MOST_UNITS) -> Floats:
    return check.times(name, values, shortest, longest)


def _weight(name: str, value: float) -> float:
    return checks.real(name, value, low=LEAST_WEIGHT, high=MOST_WEIGHT)


def _slope(name: str, value: float) -> float:
    return checks.real(name, value, low=1 / LARGEST_VALUE, high=LARGEST_VALUE)


def _prior(t: float, weight: float, rate: float) -> tuple[float, float, float]:
    return check.time(t), _weight("weight", weight), _slope("rate", rate)


def _one_unit(
    times: ArrayLike, observed: ArrayLike, unit: int, t: float, weight: float
) -> tuple[Floats, Counts, int, float, float]:
    values = _times("times", times, shortest=2)
    flags = check.labels("observed", observed, values, 0, 1)
    unit = checks.integer("unit", unit, 1, len(values))
    return values, flags, unit, check.time(t), _weight("weight", weight)


def _require_ascending(values: Floats) -> None:
    if (np.diff(values) < 0).any():
        raise InputError("values must be in ascending order")


def _require_normal(name: str, exponent: float) -> None:
    if exponent > LARGEST_EXPONENT:
        raise InputError(f"{name} is {exponent:g}; beyond {LARGEST_EXPONENT}, exp underflows")


def _require_finite(routine: str, results: ArrayLike) -> None:
    if not np.isfinite(results).all():
        raise InputError(
            f"{routine} divides by zero or overflows: the times are too far from the prior's scale"
        )
