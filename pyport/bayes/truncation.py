"""What a Bayes estimate loses when its integral stops where failure rate + repair rate = limit.

The parameters are posterior_mean's, with shapes from 1 to about 200. The rates are G B / up_rate
and G (1 - B) / down_rate for a gamma variable G and a beta variable B, and G integrates out.
"""

import numpy as np
from scipy import special

from availkit.checks import Floats

_LOGITS = np.linspace(-40, 40, 4001)
_SHARES, _COMPLEMENTS = special.expit(_LOGITS), special.expit(-_LOGITS)


def mass_beyond(
    up_shape: float, up_rate: float, down_shape: float, down_rate: float, limit: float
) -> float:
    """The probability that the two rates add up to more than `limit`.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.
    limit : float
        Where the old program's integral stops.

    Returns
    -------
    float
        The share of the posterior that the integral leaves out.
    """
    weights, failure, repair = _split(up_shape, up_rate, down_shape, down_rate)
    return float(weights @ special.gammaincc(up_shape + down_shape, limit / (failure + repair)))


def estimate_beyond(
    up_shape: float, up_rate: float, down_shape: float, down_rate: float, t: float, limit: float
) -> float:
    """The part of E[r / (f + r) (1 - exp(-(f + r) t))] that comes from f + r > `limit`.

    Parameters
    ----------
    up_shape, up_rate : float or array_like
        Shape and rate of the gamma distribution of the failure rate, 1 / MTBF.
    down_shape, down_rate : float or array_like
        Shape and rate of the gamma distribution of the repair rate, 1 / MTTR.
    t : float
        Time since the system came up.
    limit : float
        Where the old program's integral stops.

    Returns
    -------
    float
        How much too low that makes its estimate of A(t).
    """
    weights, failure, repair = _split(up_shape, up_rate, down_shape, down_rate)
    shape, total = up_shape + down_shape, failure + repair
    decayed = np.exp(-shape * np.log1p(t * total)) * special.gammaincc(
        shape, limit / total + limit * t
    )
    return float(weights @ (repair / total * (special.gammaincc(shape, limit / total) - decayed)))


def _split(
    up_shape: float, up_rate: float, down_shape: float, down_rate: float
) -> tuple[Floats, Floats, Floats]:
    """Trapezoid weights on the logit of B, and the two rates there for G = 1."""
    log_density = up_shape * np.log(_SHARES) + down_shape * np.log(_COMPLEMENTS)
    weights = np.exp(log_density - log_density.max())
    return weights / weights.sum(), _SHARES / up_rate, _COMPLEMENTS / down_rate
