"""Aba (1981), Appendix A."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments.parameters import documenter
from availkit.checks import Floats
from availkit.errors import InputError

LARGEST_SEED = 2**31 - 2

documented = documenter("aba1981")


def seed(value: int) -> int:
    """IX, the state of the random number generator."""
    return checks.integer("seed", value, 1, LARGEST_SEED)


def cycles(
    up: ArrayLike, down: ArrayLike, room: int | None = None
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """As many up as down times, all with a logarithm. MOMENT needs four."""
    ups, downs = (
        checks.vector(name, times, shortest=4, longest=room, low=1e-30, high=1e30)
        for name, times in (("up", up), ("down", down))
    )
    checks.same_length(up=ups, down=downs)
    return ups.astype(np.float32), downs.astype(np.float32)


def numbers(values: ArrayLike, shortest: int) -> Floats:
    """Values that single precision can hold."""
    return checks.vector("values", values, shortest=shortest, low=-1e30, high=1e30)


def finite(results: NDArray[Any]) -> NDArray[Any]:
    """Results, unless the arguments made any of them infinite or NaN."""
    if not np.isfinite(results).all():
        raise InputError("the computation overflows, divides by zero or takes the log of zero")
    return results


def winsor_depth(depth: int, count: int) -> int:
    """G, which must leave one of `count` values in place."""
    return checks.integer("depth", depth, 0, (count - 1) // 2)


def limits_depth(depth: int, count: int) -> int:
    """G, which must leave two of `count` values to give a variance."""
    return checks.integer("depth", depth, 0, count // 2 - 1)
