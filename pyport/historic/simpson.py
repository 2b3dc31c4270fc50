"""Simpson's rule as in McCahon's and Kuo's programs: the same nodes, added in the same order."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats

#: Where the outer integral starts, just short of the integrand's 0/0.
START = 1e-9
OUTER_PANELS = 100


def trap(
    integrand: Callable[[Floats], Floats], lower: ArrayLike, upper: ArrayLike, panels: int
) -> Floats:
    """TRAP, for many pairs of limits at once. `integrand` gets each pair's nodes on a last axis.

    An odd number of panels leaves out the last node but one, as the DO loop does.

    Parameters
    ----------
    integrand : callable
        Takes an array of nodes, and returns the function's values there.
    lower : array_like
        The lower limits.
    upper : array_like
        The upper limits.
    panels : int
        The number of intervals in each integral.
    """
    a, b = np.broadcast_arrays(np.asarray(lower, dtype=float), np.asarray(upper, dtype=float))
    q = (b - a) / panels
    nodes = a[..., None] + np.arange(panels + 1) * q[..., None]
    nodes[..., -1] = b
    values = integrand(nodes)
    order = np.array([*range(2, panels - panels % 2), 1])
    total = _left_to_right(np.where(order % 2, 4.0, 2.0) * values[..., order])
    integral: Floats = (values[..., 0] + values[..., -1] + total) * (q / 3.0)
    return integral


def outer_sums(
    integrand: Callable[[Floats, Floats], Floats],
    step: float,
    first_limit: float,
    limit: float,
    panels: int,
) -> tuple[float, float, float]:
    """The weighted sums over the first, the odd and the even repair rates below `limit`.

    Each term is TRAP of integrand(z, repair rate), over z from that rate up to the limit.

    Parameters
    ----------
    integrand : callable
        Takes arrays of z and of the repair rate, and returns the function's values there.
    step : float
        The spacing of the repair rates.
    first_limit : float
        Where the inner integral stops for the first repair rate.
    limit : float
        Where both integrals stop.
    panels : int
        The number of intervals in each integral.
    """

    def inner(rates: Floats, upper: float) -> Floats:
        return trap(lambda z: integrand(z, rates[..., None]), rates, upper, panels)

    rates = step * np.arange(1, OUTER_PANELS, dtype=np.float64) + START
    values = inner(rates[rates < limit], limit)
    odd, even = _left_to_right(4.0 * values[::2]), _left_to_right(2.0 * values[1::2])
    return float(inner(np.array(START), first_limit)), float(odd), float(even)


def settled(z: Floats, t: float) -> Floats:
    """1 - exp(-z t), with the C library's exp, which is the Fortran's.

    NumPy's own can differ in the last bit, and the subtraction makes that the ninth digit.

    Parameters
    ----------
    z : ndarray
        The failure rate plus the repair rate.
    t : float
        Time since the system came up.
    """
    decayed: Floats = np.vectorize(math.exp, otypes=[float])(-z * t)
    return 1 - decayed


def _left_to_right(terms: Floats) -> Floats:
    # cumsum adds as a DO loop does; sum would add in pairs.
    return np.cumsum(terms, axis=-1)[..., -1] if terms.shape[-1] else np.zeros(terms.shape[:-1])
