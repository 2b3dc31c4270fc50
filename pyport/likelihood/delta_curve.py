"""The maximum likelihood estimate of 1 - A(t), with its standard error by the delta method."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.pyport.common.ensemble import GammaEnsemble, unavailability
from availkit.pyport.likelihood.delta_method import delta_method_from_means

_DIFFERENCE_STEP = 1e-3


class NormalEstimate(NamedTuple):
    """An estimate of the unavailability that is taken to be normally distributed."""

    centre: Floats
    error: Floats

    def quantile(self, probability: float) -> Floats:
        """A confidence limit, kept within [0, 1]."""
        limit: Floats = np.clip(self.centre + special.ndtri(probability) * self.error, 0, 1)
        return limit

    def cdf(self, limit: float) -> Floats:
        """The confidence that the unavailability is at most `limit`."""
        confidence: Floats = special.ndtr((limit - self.centre) / self.error)
        return confidence


def unavailability_mle(
    means: tuple[ArrayLike, ArrayLike],
    counts: tuple[int, int],
    shapes: tuple[float, float],
    times: Floats,
) -> NormalEstimate:
    """The maximum likelihood estimate of 1 - A(t), and its standard error.

    Parameters
    ----------
    means : (array_like, array_like)
        The mean up time and the mean down time of each sample.
    counts : (int, int)
        The numbers of up times and of down times in a sample.
    shapes : (float, float)
        The gamma shapes of the up times and of the down times.
    times : ndarray
        The times t. Infinity is the steady state.

    Returns
    -------
    NormalEstimate
        Its arrays have a row for each pair of means, and a column for each time.
    """
    mean_up, mean_down = aligned(mean_up=means[0], mean_down=means[1])
    up = checks.reals("mean_up", mean_up).reshape(-1, 1)
    down = checks.reals("mean_down", mean_down).reshape(-1, 1)
    of_up, of_down = (1 / (count * shape) for count, shape in zip(counts, shapes, strict=True))
    steady_variance = delta_method_from_means(up, of_up, down, of_down).variance
    if shapes == (1, 1) or np.isinf(times).all():
        centre, by_up, by_down = _exponential_curve(1 / up, 1 / down, times)
    else:
        centre, by_up, by_down = _gamma_curve(up, down, shapes, times)
    variance = np.where(np.isinf(times), steady_variance, of_up * by_up**2 + of_down * by_down**2)
    return NormalEstimate(centre, np.maximum(np.sqrt(variance), 1e-300))


def _exponential_curve(failure: Floats, repair: Floats, times: Floats) -> tuple[Floats, ...]:
    """1 - A(t), and its slopes in the logarithm of each rate."""
    total = failure + repair
    centre = failure / total * -np.expm1(-total * times)
    settling = failure / total * np.where(np.isinf(times), 0, times) * np.exp(-total * times)
    settled = centre * (repair / total)
    return centre, settled + failure * settling, repair * settling - settled


def _gamma_curve(
    up: Floats, down: Floats, shapes: tuple[float, float], times: Floats
) -> tuple[Floats, ...]:
    """The same, from a step each way in the logarithm of each mean."""
    steps = np.exp(_DIFFERENCE_STEP * np.array([[0, 1, -1, 0, 0], [0, 0, 0, 1, -1]]))
    ups, downs = (
        GammaEnsemble(shape, (means * factors).ravel())
        for shape, means, factors in zip(shapes, (up, down), steps, strict=True)
    )
    curves = unavailability(ups, downs, times).reshape(len(up), 5, -1).swapaxes(0, 1)
    return curves[0], *((curves[1::2] - curves[2::2]) / (2 * _DIFFERENCE_STEP))
