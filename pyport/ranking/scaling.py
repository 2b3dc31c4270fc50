"""Putting attributes with different units on one scale."""

import numpy as np

from availkit.checks import Floats
from availkit.pyport.ranking.decision import Decision, Flags


def unit_scale(values: Floats) -> Floats:
    """Scale each column so that no sum or square of it overflows.

    Parameters
    ----------
    values : ndarray
        A row for each alternative, and a column for each attribute.

    Returns
    -------
    ndarray
        Each column divided by its largest magnitude.
    """
    return quotient(values, np.abs(values).max(axis=0), 0.0)


def vector_scale(values: Floats) -> Floats:
    """Scale each column to unit length.

    Parameters
    ----------
    values : ndarray
        A row for each alternative, and a column for each attribute.

    Returns
    -------
    ndarray
        Each column divided by its Euclidean length. A column of zeros stays so.

    References
    ----------
    McCahon (1980), Chapter 5, eq. (13).
    """
    units = unit_scale(values)
    return quotient(units, np.linalg.norm(units, axis=0), 0.0)


def lacks_ratios(decision: Decision) -> Flags:
    """Find the attributes whose ratios would not keep the alternatives' order.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    ndarray of bool
        True for an attribute with a negative value, and for a cost with a value of 0.
    """
    least = decision.values.min(axis=0)
    lacking: Flags = np.where(decision.benefit, least < 0, least <= 0)
    return lacking


def linear_scale(decision: Decision) -> Floats:
    """Scale each attribute so that its best value is 1.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    ndarray
        x / max for a benefit, and min / x for a cost. An attribute that `lacks_ratios` runs from 0
        at its worst to 1 at its best. A constant attribute is 1.

    References
    ----------
    McCahon (1980), Chapter 5, eqs. (1) and (2).
    """
    merits = unit_scale(decision.merits)
    worst = merits.min(axis=0)
    scaled = quotient(merits - worst, merits.max(axis=0) - worst, 1.0)
    for column in np.flatnonzero(~lacks_ratios(decision)):
        x = decision.values[:, column]
        scaled[:, column] = quotient(x, x.max(), 1.0) if decision.benefit[column] else x.min() / x
    return scaled


def quotient(numerator: Floats, denominator: Floats | float, otherwise: float) -> Floats:
    """Divide, with a chosen result for division by zero.

    Parameters
    ----------
    numerator, denominator : ndarray
        The denominator must broadcast to the numerator's shape.
    otherwise : float
        The result where the denominator is zero.

    Returns
    -------
    ndarray
        The quotients.
    """
    result = np.full(np.shape(numerator), otherwise)
    np.divide(numerator, denominator, out=result, where=np.not_equal(denominator, 0))
    return result
