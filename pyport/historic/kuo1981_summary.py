"""Kuo (1981), Appendix 2, ported. All of it is single precision; positions count from 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments import kuo1981_summary as check
from availkit.errors import InputError

_CLASSES = 50


@check.documented
def avgv(values: ArrayLike) -> tuple[float, float]:
    """AVGV: the mean and the unbiased variance."""
    e = check.singles(values, shortest=2)
    # cumsum adds from left to right, as the DO loop does; sum would add in pairs.
    avg = np.cumsum(e)[-1] / np.float32(len(e))
    var = np.cumsum((avg - e) * (avg - e))[-1] / np.float32(len(e) - 1)
    return float(avg), float(var)


@check.documented
def sort(values: ArrayLike) -> NDArray[np.float32]:
    """SORT: the values in descending order."""
    return sortl1(values, 1)


@check.documented
def sortl1(values: ArrayLike, first: int) -> NDArray[np.float32]:
    """SORTL1: the values, in descending order from position `first` on."""
    b = check.singles(values)
    for i in range(checks.integer("first", first, 1, len(b)), len(b)):
        large = maxl2(b, i, i + 1)
        b[i - 1], b[large - 1] = b[large - 1], b[i - 1]
    return b


@check.documented
def maxl2(values: ArrayLike, candidate: int, first: int) -> int:
    """MAXL2: the position of the largest among the candidate and the values from `first` on."""
    c = check.singles(values)
    jj, k = check.maxl2_positions(c, candidate, first)
    for i in range(k, len(c) + 1):
        if c[i - 1] > c[jj - 1]:
            jj = i
    return jj


@check.documented
def histogram(
    values: ArrayLike, width: float
) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32], NDArray[np.int64]]:
    """The lower limits, upper limits, marks and counts of the classes, from 1 downward."""
    emx, width = check.histogram(values, width)
    p = np.float32(width)
    limits: NDArray[np.float32] = 1 - p * np.arange(_CLASSES + 1, dtype=np.float32)
    counts = np.bincount((emx[:, None] <= limits[1:]).sum(axis=1))
    if len(counts) > _CLASSES:
        raise InputError(f"the estimate {emx.min():g} lies below the histogram's classes")
    lower, upper = limits[1 : len(counts) + 1], limits[: len(counts)]
    return lower, upper, ((upper + lower) / 2).astype(np.float32), counts
