"""McCahon (1980), Appendix F."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments.parameters import documenter
from availkit.checks import Floats
from availkit.errors import InputError

MOST_CYCLES = 25
#: Within these, the product of two totals stays within single precision.
SHORTEST, LONGEST = 1e-15, 1e15

documented = documenter("mccahon1980")


def sample(up: ArrayLike, down: ArrayLike) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """As many on as off times, in single precision."""
    on, off = _times("up", up), _times("down", down)
    checks.same_length(up=on, down=off)
    return on, off


def prior(prior_up: float, prior_down: float) -> tuple[float, float]:
    """V and U."""
    return total("prior_up", prior_up), total("prior_down", prior_down)


def total(name: str, value: float) -> float:
    """A prior mean, or that plus a sample's total."""
    return checks.real(name, value, low=SHORTEST, high=LONGEST)


def time(t: float) -> float:
    """T."""
    return checks.real("t", t, low=0, high=LONGEST)


def finite(routine: str, result: float | Floats) -> float:
    """A result, unless the arguments made it overflow."""
    if not np.isfinite(result):
        raise InputError(
            f"{routine} overflows double precision: the on and off times are too long or too "
            "far apart for it"
        )
    return float(result)


def _times(name: str, times: ArrayLike) -> NDArray[np.float32]:
    array = checks.vector(name, times, longest=MOST_CYCLES, low=0, high=LONGEST)
    checks.real(f"the total of {name}", array.sum(), low=SHORTEST)
    return array.astype(np.float32)
