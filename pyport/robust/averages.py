"""Averages of a sample with their standard errors: the mean, and two that resist outliers.

Each works along the last axis.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError

_BIWEIGHT_STEPS = 200
_BIWEIGHT_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Average:
    """An estimate whose error, in units of `standard_error`, is taken to follow Student's t."""

    #: The estimate itself. In a `LogOdds` it is that of ln(A / (1 - A)).
    centre: Floats
    #: The standard error of `centre`, and the degrees of freedom of its t distribution.
    standard_error: Floats
    degrees_of_freedom: Floats | float


Averaging = Callable[[Floats], Average]


def mean(values: ArrayLike) -> Average:
    """The mean, with standard error s / sqrt(n) on n - 1 degrees of freedom.

    Parameters
    ----------
    values : array_like
        The sample, along the last axis.

    Returns
    -------
    Average
        The mean as `centre`, with its `standard_error` and `degrees_of_freedom`.

    Examples
    --------
    >>> float(mean([1, 3]).standard_error)
    1.0
    """
    array = _at_least(2, values)
    centre = array.mean(axis=-1)
    return replace(mean_of_deviations(array - centre[..., None]), centre=centre)


def mean_of_deviations(deviations: Floats) -> Average:
    """`mean` for values that are known to sum to zero, in one pass.

    Parameters
    ----------
    deviations : ndarray
        Deviations from their own mean, along the last axis.

    Returns
    -------
    Average
        Its `centre` is 0.
    """
    count = deviations.shape[-1]
    error = np.sqrt(sum_of_squares(deviations) / (count * (count - 1)))
    return Average(np.zeros(()), error, count - 1)


def winsorize(values: ArrayLike, depth: int) -> Floats:
    """Replace the most extreme values at each end by the nearest value that remains.

    Parameters
    ----------
    values : array_like
        The sample, along the last axis.
    depth : int
        How many values to replace at each end.

    Returns
    -------
    ndarray
        The values after replacement, in their original order.

    Examples
    --------
    >>> winsorize([9, 1, 3, 2, 4], 1).tolist()
    [4.0, 2.0, 3.0, 2.0, 4.0]
    """
    array = _at_least(2 * checks.integer("depth", depth) + 1, values)
    ends = [depth, array.shape[-1] - 1 - depth]
    ordered = np.partition(array, ends, axis=-1)
    return np.clip(array, ordered[..., ends[0], None], ordered[..., ends[1], None])


def winsorized_mean(values: ArrayLike, depth: int) -> Average:
    """The mean after `winsorize`, with a standard error that allows for it.

    With h = n - 2 depth values left unchanged, the standard error is that of the Winsorized values
    times (n - 1) / (h - 1), on h - 1 degrees of freedom.

    Parameters
    ----------
    values : array_like
        The sample, along the last axis.
    depth : int
        How many values to replace at each end.

    Returns
    -------
    Average
        The mean as `centre`, with its `standard_error` and `degrees_of_freedom`.

    References
    ----------
    Dixon and Massey (1969), as cited by Aba (1981).

    Examples
    --------
    >>> float(winsorized_mean([9, 1, 3, 2, 4], 1).centre)
    3.0
    """
    array = _at_least(2 * checks.integer("depth", depth) + 2, values)
    plain = mean(winsorize(array, depth))
    freedom = array.shape[-1] - 2 * depth - 1
    return Average(plain.centre, plain.standard_error * plain.degrees_of_freedom / freedom, freedom)


def biweight(values: ArrayLike, tuning: float = 6.0) -> Average:
    """Tukey's biweight: a mean that gives less weight to values far from the centre.

    Parameters
    ----------
    values : array_like
        The sample, along the last axis.
    tuning : float, default 6
        The distance, in median absolute deviations, beyond which a value gets no weight. At least
        6.

    Returns
    -------
    Average
        The biweight as `centre`, with its `standard_error`, on 0.7 (n - 1) degrees of freedom.

    Notes
    -----
    Starting from the median, it repeats a weighted mean with weights (1 - u²)², where u is the
    deviation divided by `tuning` median absolute deviations, and is capped at 1. With W = sum (1 -
    u²)(1 - 5u²), the variance is sum deviation² (1 - u²)⁴ / (W max(W - 1, 1)). If most values are
    equal, the biweight is that value.

    References
    ----------
    Mosteller and Tukey (1977), as cited by Aba (1981).

    Examples
    --------
    >>> round(float(biweight([1, 2, 3, 1000]).centre), 6)
    2.0
    """
    array = _at_least(2, values)
    # From 6 up, the near half of the values outweighs the far half, and W is positive.
    tuning = checks.real("tuning", tuning, low=6)
    rows = np.ascontiguousarray(array).reshape(-1, array.shape[-1])
    centre = _median(rows)
    moving = np.arange(len(rows))
    for _ in range(_BIWEIGHT_STEPS):
        deviations = rows[moving] - centre[moving, None]
        closeness, reach = _closeness(deviations, tuning)
        weights = closeness * closeness
        step = np.einsum("ij,ij->i", weights, deviations) / np.einsum("ij->i", weights)
        centre[moving] += step
        moving = moving[np.abs(step) > _BIWEIGHT_TOLERANCE * reach]
        if not moving.size:
            break
    deviations = rows - centre[:, None]
    closeness, _ = _closeness(deviations, tuning)
    slope = (closeness * (5 * closeness - 4)).sum(axis=-1)
    variance = sum_of_squares(deviations * closeness * closeness) / (
        slope * np.maximum(slope - 1, 1)
    )
    shape = array.shape[:-1]
    error = np.sqrt(variance).reshape(shape)
    return Average(centre.reshape(shape)[()], error[()], 0.7 * (array.shape[-1] - 1))


def sum_of_squares(values: Floats) -> Floats:
    """The sum of squares, without making an array of the squares.

    Parameters
    ----------
    values : ndarray
        Numbers, along the last axis.

    Returns
    -------
    ndarray
        The sum for each row.
    """
    total: Floats = np.einsum("...i,...i->...", values, values)
    return total


def _closeness(deviations: Floats, tuning: float) -> tuple[Floats, Floats]:
    """1 - u² for each deviation, and for each row the distance at which that reaches 0."""
    distances = np.abs(deviations)
    reach = np.maximum(tuning * _median(distances), np.finfo(float).tiny)
    u = np.minimum(distances, reach[:, None]) / reach[:, None]
    return 1 - u * u, reach


def _median(rows: Floats) -> Floats:
    count = rows.shape[-1]
    middle = [(count - 1) // 2, count // 2]
    # On short rows a full sort is several times quicker than a selection.
    ordered = np.sort(rows) if count <= 256 else np.partition(rows, middle)
    return 0.5 * (ordered[:, middle[0]] + ordered[:, middle[1]])


def _at_least(count: int, values: ArrayLike) -> Floats:
    array = np.atleast_1d(checks.reals("values", values))
    if array.shape[-1] < count:
        raise InputError(f"this average needs at least {count} values, not {array.shape[-1]}")
    return array
