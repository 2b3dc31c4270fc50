"""Kuo (1981), Appendix 2, in Fortran. All of it is single precision; positions count from 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments import kuo1981_summary as check
from availkit.errors import InputError
from availkit.wrappers.cards import Deck
from availkit.wrappers.extension import fortran

MOST_VALUES = 120
MOST_GROUPS = 10
MOST_CLASSES = 50
LARGEST_VALUE = check.LARGEST_VALUE

_PROGRAM = "kuo1981_summary"


@check.documented
def avgv(values: ArrayLike) -> tuple[float, float]:
    """AVGV: the mean and the unbiased variance."""
    with fortran(_PROGRAM) as shim:
        mean, variance = shim.call_avgv(check.singles(values, 2, MOST_VALUES))
    return mean, variance


@check.documented
def sort(values: ArrayLike) -> NDArray[np.float32]:
    """SORT: the values in descending order."""
    array = check.singles(values, 1, MOST_VALUES)
    with fortran(_PROGRAM) as shim:
        shim.call_sort(array)
    return array


@check.documented
def sortl1(values: ArrayLike, first: int) -> NDArray[np.float32]:
    """SORTL1: the values, in descending order from position `first` on."""
    array = check.singles(values, 1, MOST_VALUES)
    with fortran(_PROGRAM) as shim:
        shim.call_sortl1(array, checks.integer("first", first, 1, len(array)))
    return array


@check.documented
def maxl2(values: ArrayLike, candidate: int, first: int) -> int:
    """MAXL2: the position of the largest among the candidate and the values from `first` on."""
    array = check.singles(values, 1, MOST_VALUES)
    candidate, first = check.maxl2_positions(array, candidate, first)
    with fortran(_PROGRAM) as shim:
        return int(shim.call_maxl2(array, candidate, first))


@check.documented
def histogram(
    values: ArrayLike, width: float
) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32], NDArray[np.int64]]:
    """The lower limits, upper limits, marks and counts of the classes, from 1 downward."""
    estimates, width = check.histogram(values, width)
    descending = sort(estimates)
    if descending[-1] <= _floor(width):
        raise InputError(_below_classes(descending[-1], width))
    columns = np.zeros((4, MOST_CLASSES), dtype=np.float32)
    with fortran(_PROGRAM) as shim:
        classes = shim.call_histo(descending, width, *columns)
    lower, upper, marks, counts = columns[:, :classes]
    return lower, upper, marks, counts.astype(np.int64)


@check.documented
def check_deck(deck: Deck) -> None:
    """Refuse a deck that the main program cannot take."""
    card = deck.card("N and NP")
    count = card.integer("N, the number of estimates", 3, 2, MOST_VALUES)
    groups = card.integer("NP, the number of groups", 2, 1, MOST_GROUPS)
    card.end()
    card = deck.card("the class width")
    width = card.positive("P, the class width", 5, 3)
    if width > 1:
        raise card.error(f"P, the class width, is {width:g}; it must be at most 1")
    card.end()

    for group in range(1, groups + 1):
        for start in range(0, count, 10):
            card = deck.card(f"the estimates of group {group}")
            for _ in range(min(10, count - start)):
                value = card.real("an estimate", 5, 3)
                if not 0 <= value <= 1:
                    raise card.error(f"the estimate {value:g} is not between 0 and 1")
                if np.float32(value) <= _floor(width):
                    raise card.error(f"{_below_classes(value, width)} on card 2")
            card.end()


def _floor(width: float) -> np.float32:
    """The lower limit of the last class, as the Fortran computes it."""
    return np.float32(1) - np.float32(width) * np.float32(MOST_CLASSES)


def _below_classes(value: float, width: float) -> str:
    return (
        f"the estimate {value:g} lies below the histogram's {MOST_CLASSES} classes of width "
        f"{width:g}; widen them"
    )
