"""Our stand-ins for the library routines that Aba (1981) called, ported. Single precision."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from availkit import checks
from availkit.arguments import aba1981 as check

#: Arrays of np.float32. NumPy's stubs wrongly widen that type in arithmetic with Python numbers.
Singles = NDArray[Any]

_MODULUS = 2**31 - 1
_MULTIPLIER = 16807


@check.documented
def random(seed: int, count: int) -> tuple[Singles, int]:
    """RANDOM: uniform numbers, and the next seed."""
    states = np.array([check.seed(seed) * _MULTIPLIER % _MODULUS])
    # The k states after the first k are those times the multiplier's kth power.
    while len(states) < checks.integer("count", count, low=1):
        ahead = states[: count - len(states)] * pow(_MULTIPLIER, len(states), _MODULUS)
        states = np.concatenate([states, ahead % _MODULUS])
    return (2 * (states // 256) + 1).astype(np.float32) / np.float32(2**24), int(states[-1])


@check.documented
def expon(seed: int, count: int) -> tuple[Singles, int]:
    """EXPON: unit exponentials, and the next seed."""
    uniforms, seed = random(seed, count)
    return exponentials(uniforms), seed


@check.documented
def normal(seed: int, count: int) -> tuple[Singles, int]:
    """NORMAL: standard normals, and the next seed."""
    uniforms, seed = random(seed, count + count % 2)
    return normals(uniforms)[:count], seed


@check.documented
def mdsti(alpha: float, freedom: float) -> float:
    """MDSTI: the size that Student's t exceeds with probability `alpha`. SciPy is the library."""
    tail = float(np.float32(checks.real("alpha", alpha, above=0, high=1))) / 2
    freedom = float(np.float32(checks.real("freedom", freedom, above=0)))
    return float(np.float32(-special.stdtrit(freedom, tail)))


@check.documented
def mdnris(probability: float) -> float:
    """MDNRIS: a quantile of the standard normal distribution. SciPy is the library."""
    rounded = float(np.float32(checks.real("probability", probability, above=0, high=1)))
    return float(np.float32(special.ndtri(rounded)))


@check.documented
def pxsort(values: ArrayLike, first: int, last: int) -> Singles:
    """PXSORT: the values, ascending from position `first` to `last`, counted from 1."""
    x = checks.vector("values", values).astype(np.float32)
    x[checks.integer("first", first, 1, len(x)) - 1 : last].sort()
    return x


@check.documented
def exponentials(uniforms: Singles) -> Singles:
    """What EXPON makes of uniform numbers."""
    return -intrinsic(np.log, uniforms)


@check.documented
def normals(uniforms: Singles) -> Singles:
    """What NORMAL makes of an even number of uniform numbers, along the first axis."""
    radius = np.sqrt(2 * exponentials(uniforms[::2]))
    angle = np.float32(2 * np.pi) * uniforms[1::2]
    result = np.empty_like(uniforms)
    result[::2] = radius * intrinsic(np.cos, angle)
    result[1::2] = radius * intrinsic(np.sin, angle)
    return result


@check.documented
def intrinsic(function: Callable[..., ArrayLike], x: ArrayLike) -> Singles:
    """A function rounded correctly, as gfortran's nearly always are and NumPy's singles are not."""
    return np.asarray(function(np.asarray(x, dtype=np.float64)), dtype=np.float32)
