"""The MLE of steady-state availability, with its delta-method interval."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.errors import InputError


class DeltaEstimate(NamedTuple):
    """The result of the delta method."""

    #: The steady-state availability.
    estimate: Floats
    #: The approximate variance of that estimate.
    variance: Floats
    #: Normal confidence limits, kept within [0, 1].
    lower: Floats
    upper: Floats


def delta_method(
    up: ArrayLike,
    down: ArrayLike,
    level: float = 0.95,
    *,
    up_time_shape: float | None = 1.0,
    down_time_shape: float | None = 1.0,
) -> DeltaEstimate:
    """The maximum likelihood estimate of steady-state availability, with approximate limits.

    The limits come from the delta method, a first-order normal approximation.

    Parameters
    ----------
    up, down : array_like
        Complete (uncensored) up times and down times. They run along the last axis, so that one
        call can take many samples. Their numbers may differ.
    level : float, default 0.95
        Confidence level of the interval.
    up_time_shape, down_time_shape : float or None, default 1
        The known shapes of gamma-distributed up times and down times; 1 is exponential. The mean of
        n such times has the relative variance 1 / (n shape). None means unknown: the sample's own
        variance, with divisor n, is used, and the interval then assumes no distribution.

    Returns
    -------
    DeltaEstimate
        The `estimate`, its `variance`, and the `lower` and `upper` limits.

    References
    ----------
    Vásquez, Salinas-Torres and Romeo (2019), eq. (7).

    Examples
    --------
    >>> result = delta_method([556, 1668, 68, 1028], [187.1, 204.3, 23.9])
    >>> [round(float(x), 4) for x in result]
    [0.8571, 0.0088, 0.6737, 1.0]
    """
    up, down = aligned(("up", "down"), up=up, down=down)
    return delta_method_from_means(
        *_mean("up", up, up_time_shape), *_mean("down", down, down_time_shape), level
    )


def delta_method_from_means(
    mean_up: ArrayLike,
    up_relative_variance: ArrayLike,
    mean_down: ArrayLike,
    down_relative_variance: ArrayLike,
    level: float = 0.95,
) -> DeltaEstimate:
    """`delta_method`, from the two means and their precision.

    The estimate is A = u / (u + d), and its variance is A² (1 - A)² (Var(u) / u² + Var(d) / d²).
    For exponential times, censored or not, a mean is the total time divided by the number of
    periods that ended, and its relative variance is one over that number.

    Parameters
    ----------
    mean_up, up_relative_variance : float or array_like
        The estimated mean up time u, and Var(u) / u².
    mean_down, down_relative_variance : float or array_like
        The estimated mean down time d, and Var(d) / d².
    level : float, default 0.95
        Confidence level of the interval.

    Returns
    -------
    DeltaEstimate
        The `estimate`, its `variance`, and the `lower` and `upper` limits. The arguments broadcast.

    References
    ----------
    Vásquez, Salinas-Torres and Romeo (2019), eq. (7).

    Examples
    --------
    >>> round(float(delta_method_from_means(90, 1 / 25, 10, 1 / 25).lower), 4)
    0.8501
    """
    mean_up, up_relative_variance, mean_down, down_relative_variance = aligned(
        mean_up=mean_up,
        up_relative_variance=up_relative_variance,
        mean_down=mean_down,
        down_relative_variance=down_relative_variance,
    )
    up = checks.reals("mean_up", mean_up, above=0)
    down = checks.reals("mean_down", mean_down, above=0)
    relative = checks.reals("up_relative_variance", up_relative_variance, low=0)
    relative = relative + checks.reals("down_relative_variance", down_relative_variance, low=0)
    if checks.real("level", level, above=0, high=1) == 1:
        raise InputError("level must be less than 1")
    estimate = up / (up + down)
    error = estimate * (down / (up + down)) * np.sqrt(relative)
    margin = -special.ndtri((1 - level) / 2) * error
    lower, upper = np.maximum(estimate - margin, 0), np.minimum(estimate + margin, 1)
    return DeltaEstimate(estimate, error * error, lower, upper)


def _mean(name: str, times: ArrayLike, shape: float | None) -> tuple[Floats, ArrayLike]:
    """A sample's mean, and the relative variance of that mean."""
    durations = np.atleast_1d(checks.reals(name, times, low=0))
    count = durations.shape[-1]
    mean = checks.reals(f"the total of {name}", durations.sum(axis=-1), above=0) / count
    if shape is not None:
        return mean, 1 / (count * checks.real(f"{name}_time_shape", shape, above=0))
    if count < 2:
        raise InputError(f"{name} has 1 value; without a known shape it needs at least 2")
    return mean, (durations / np.expand_dims(mean, -1)).var(axis=-1) / count
