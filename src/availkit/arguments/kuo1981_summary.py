"""Kuo (1981), Appendix 2."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments.parameters import documenter

#: Beyond this, a sum of squares overflows single precision.
LARGEST_VALUE = 1e17

documented = documenter("kuo1981_summary")


def singles(values: ArrayLike, shortest: int = 1, room: int | None = None) -> NDArray[np.float32]:
    """A copy of the values in single precision."""
    bounds = {"low": -LARGEST_VALUE, "high": LARGEST_VALUE}
    array = checks.vector("values", values, shortest=shortest, longest=room, **bounds)
    return array.astype(np.float32)


def maxl2_positions(values: NDArray[np.float32], candidate: int, first: int) -> tuple[int, int]:
    """JJ and K. K may lie just past the end."""
    last = len(values)
    return checks.integer("candidate", candidate, 1, last), checks.integer(
        "first", first, 1, last + 1
    )


def histogram(values: ArrayLike, width: float) -> tuple[NDArray[np.float32], float]:
    """Estimates from 0 to 1, and the width of a class."""
    estimates = singles(checks.vector("values", values, low=0, high=1))
    return estimates, checks.real("width", width, above=0, high=1)
