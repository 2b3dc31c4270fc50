"""The routines of Kuo's Appendix 2."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np

from availkit.harness.ports.routine import SINGLE, Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, INTEGERS, REAL, REALS, Field
from availkit.publications.printed import tables
from availkit.publications.routine import Diagnosis, Provenance, RestoredRoutine
from availkit.pyport.historic import kuo1981_summary as port
from availkit.wrappers import kuo1981_summary as legacy

# The report does not give its class width. With this one, the 50 classes reach down to 0.
_WIDTH = 0.02

_restored = partial(
    RestoredRoutine,
    provenance=Provenance.RESTORED,
    origin="kuo1981, Appendix 2",
    source="kuo1981/summary.f",
    tolerance=SINGLE,
)


def _published(**others: float) -> list[Case]:
    lists = (tables()[f"kuo1981/{table}"].inputs["lists"].values() for table in (15, 16))
    return [{"values": tables()[f"kuo1981/{n}"].numbers(), **others} for n in chain(*lists)]


def _values(rng: np.random.Generator, shortest: int = 1) -> list[float]:
    count = generators.size(rng, shortest, legacy.MOST_VALUES)
    values = generators.durations(rng, count, generators.scale(rng, 1e12))
    signs = rng.choice([-1, 1], count) if rng.random() < 0.3 else np.ones(count)
    return [float(value) for value in signs * values]


def _sortl1_case(rng: np.random.Generator) -> Case:
    values = _values(rng)
    return {"values": values, "first": generators.size(rng, 1, len(values))}


def _maxl2_case(rng: np.random.Generator) -> Case:
    values = _values(rng)
    candidate = generators.size(rng, 1, len(values))
    first = generators.size(rng, 1, len(values) + 1)
    return {"values": values, "candidate": candidate, "first": first}


def _histogram_case(rng: np.random.Generator) -> Case:
    """Thousandths, as on the cards, and often a class limit or the last class."""
    width = int(rng.choice([1, 20, 21, 25, 50, 100, 1000, int(rng.integers(1, 300))]))
    deepest = min(1000, legacy.MOST_CLASSES * width - 1)
    depths = rng.integers(deepest, size=generators.size(rng, 1, legacy.MOST_VALUES), endpoint=True)
    if rng.random() < 0.5:
        depths -= depths % width
    if rng.random() < 0.2:
        depths[0] = deepest
    return {"values": ((1000 - depths) / 1000).tolist(), "width": width / 1000}


def _exact_classes(values: list[float], width: float) -> list[int]:
    """Each value's class, from 0, taking the numbers as the decimals that they were written as."""
    return [(1 - Fraction(str(value))) // Fraction(str(width)) for value in values]


def _exact_histogram(values: list[float], width: float) -> tuple[list[float], ...]:
    counts = Counter(_exact_classes(values, width))
    classes = range(max(counts) + 1)
    lower, upper, marks = (
        [float(1 - Fraction(str(width)) * (k + depth)) for k in classes]
        for depth in (1, 0, Fraction(1, 2))
    )
    return lower, upper, marks, [counts[k] for k in classes]


def _diagnose_histogram(case: Case) -> Iterator[Diagnosis]:
    values, width = case["values"], case["width"]
    moved = [
        value
        for value, exact in zip(values, _exact_classes(values, width), strict=True)
        if len(port.histogram([value], width)[-1]) != exact + 1
    ]
    if moved:
        yield Diagnosis(
            "kuo1981/class-limits-rounded",
            f"rounding puts {len(moved)} of {len(values)} values, such as {moved[0]:g}, on the "
            "wrong side of a class limit",
        )


def _values_field(fortran: str, shortest: int = 1) -> Field:
    return Field("values", fortran, REALS, f"{shortest} to {legacy.MOST_VALUES} numbers")


ROUTINES = (
    _restored(
        name="avgv",
        summary="Mean and unbiased variance",
        units=("AVGV",),
        formula=r"\bar e = \frac{1}{n}\sum_{i=1}^{n} e_i, \qquad"
        r" s^2 = \frac{1}{n-1}\sum_{i=1}^{n} (\bar e - e_i)^2",
        inputs=(_values_field("E", shortest=2),),
        outputs=(
            Field("mean", "AVG", REAL, "the mean"),
            Field("variance", "VAR", REAL, "the variance, with divisor n - 1"),
        ),
        legacy=legacy.avgv,
        port=port.avgv,
        modern=lambda values: (np.mean(values), np.var(values, ddof=1)),
        published=_published,
        generate=lambda rng: {"values": _values(rng, shortest=2)},
    ),
    _restored(
        name="sort",
        summary="Sort, largest first",
        units=("SORT",),
        formula=r"x_1 \ge x_2 \ge \dots \ge x_n",
        inputs=(_values_field("X"),),
        outputs=(Field("sorted", "X", REALS, "the values in descending order"),),
        legacy=legacy.sort,
        port=port.sort,
        modern=lambda values: sorted(values, reverse=True),
        published=_published,
        generate=lambda rng: {"values": _values(rng)},
    ),
    _restored(
        name="sortl1",
        summary="Sort the end of a list, largest first",
        units=("SORTL1",),
        formula=r"b_i \ge b_{i+1} \ge \dots \ge b_m",
        inputs=(
            _values_field("B"),
            Field("first", "II", INTEGER, "where sorting starts, from 1 to n", default=1),
        ),
        outputs=(Field("sorted", "B", REALS, "the values, descending from `first` on"),),
        legacy=legacy.sortl1,
        port=port.sortl1,
        modern=lambda values, first: values[: first - 1] + sorted(values[first - 1 :])[::-1],
        published=partial(_published, first=1),
        generate=_sortl1_case,
    ),
    _restored(
        name="maxl2",
        summary="Position of the largest value",
        units=("MAXL2",),
        formula=r"c_J = \max(c_j, c_k, c_{k+1}, \dots, c_m)",
        inputs=(
            _values_field("C"),
            Field(
                "candidate",
                "JJ",
                INTEGER,
                "the position of the largest value so far, from 1 to n",
                default=1,
            ),
            Field("first", "K", INTEGER, "where the search starts, from 1 to n + 1", default=1),
        ),
        outputs=(
            Field(
                "position",
                "JJ",
                INTEGER,
                "the first position of the largest value, or `candidate` if none is larger",
            ),
        ),
        legacy=legacy.maxl2,
        port=port.maxl2,
        published=partial(_published, candidate=1, first=2),
        generate=_maxl2_case,
    ),
    _restored(
        name="histogram",
        summary="Histogram, with classes (bins) that run down from 1",
        units=("HISTO",),
        formula=r"c_k = \#\{\, i : 1 - kp < e_i \le 1 - (k - 1)p \,\}",
        inputs=(
            Field("values", "EMX", REALS, f"1 to {legacy.MOST_VALUES} numbers from 0 to 1"),
            Field(
                "width",
                "P",
                REAL,
                f"the width of a class: at most 1, and enough for {legacy.MOST_CLASSES} classes "
                "to hold every value",
                default=_WIDTH,
            ),
        ),
        outputs=(
            Field("lower", "EL", REALS, "the lower limits, 1 - width × k in single precision"),
            Field("upper", "EU", REALS, "the upper limits"),
            Field("marks", "EB", REALS, "the midpoints"),
            Field("counts", "C", INTEGERS, "the counts, down to the last class in use"),
        ),
        legacy=legacy.histogram,
        port=port.histogram,
        modern=_exact_histogram,
        published=partial(_published, width=_WIDTH),
        generate=_histogram_case,
        diagnose=_diagnose_histogram,
    ),
)
