"""Kuo (1981), Appendix 3."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.checks import Floats

LARGEST_VALUE = 1e100


def times(name: str, values: ArrayLike, shortest: int = 1, room: int | None = None) -> Floats:
    """A copy of some times."""
    bounds = {"low": 0, "high": LARGEST_VALUE}
    return checks.vector(name, values, shortest=shortest, longest=room, **bounds).copy()


def labels(name: str, values: ArrayLike, of: Floats, low: int, high: int) -> NDArray[np.int32]:
    """A whole number from `low` to `high` for each of some times."""
    array = checks.integers(name, values, low, high)
    checks.same_length(**{"times": of, name: array})
    return array.astype(np.int32)


def labelled(
    values: ArrayLike, marks: ArrayLike, name: str, low: int, high: int
) -> tuple[Floats, NDArray[np.int64]]:
    """Some times, and their labels."""
    checked = times("times", values)
    return checked, labels(name, marks, checked, low, high).astype(np.int64)


def time(t: float) -> float:
    """DCT."""
    return checks.real("t", t, low=0, high=LARGEST_VALUE)
