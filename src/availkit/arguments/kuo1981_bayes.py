"""Kuo (1981), Appendix 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments.parameters import documenter
from availkit.checks import Floats
from availkit.errors import InputError

#: Within these, totals and rates stay in the range of single precision.
SHORTEST_TIME, LONGEST_TIME = 1e-18, 1e18

documented = documenter("kuo1981_bayes")


def sample(
    up: ArrayLike, down: ArrayLike, room: int | None = None
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """As many on as off times, in single precision."""
    ups, downs = (
        checks.vector(name, times, longest=room, low=0, high=LONGEST_TIME)
        for name, times in (("up", up), ("down", down))
    )
    checks.same_length(up=ups, down=downs)
    checks.real("the total up time", ups.sum(), above=0, low=SHORTEST_TIME)
    checks.real("the total down time", downs.sum(), above=0, low=SHORTEST_TIME)
    return ups.astype(np.float32), downs.astype(np.float32)


def prior(t: float, prior_up: float, prior_down: float) -> tuple[float, float, float]:
    """T, V and U."""
    return checks.real("t", t, low=0), total("prior_up", prior_up), total("prior_down", prior_down)


def total(name: str, value: float) -> float:
    """A prior mean, or that plus a sample's total."""
    return checks.real(name, value, above=0, low=SHORTEST_TIME, high=LONGEST_TIME)


def finite(value: float | Floats | np.float32, routine: str) -> float:
    """A result, unless the arguments made it overflow."""
    if not np.isfinite(value):
        raise InputError(
            f"{routine} overflows on these values; for an estimate, use a larger unit of time"
        )
    return float(value)
