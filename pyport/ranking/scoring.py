"""The two methods that give each alternative a score from 0 to 1."""

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats
from availkit.pyport.ranking.decision import Decision, Flags, Ranking, ranks
from availkit.pyport.ranking.scaling import linear_scale, quotient, vector_scale


def additive_weighting(decision: Decision, already_scaled: ArrayLike | None = None) -> Ranking:
    """Rank alternatives by the weighted mean of their attributes, each scaled so its best is 1.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.
    already_scaled : array_like of bool, optional
        True for each attribute that is already a rating from 0 to 1. It is used as it is, or
        subtracted from 1 if less is better.

    Returns
    -------
    Ranking
        A score is the weighted mean, and higher is better.

    References
    ----------
    McCahon (1980), Sections 5.2.1 and 5.2.4.

    Examples
    --------
    >>> additive_weighting(Decision([[8, 100], [10, 200]], benefit=[True, False])).scores
    array([0.9 , 0.75])
    """
    scores = comparable(decision, already_scaled) @ decision.weights
    return Ranking(ranks(-scores), scores)


def topsis(decision: Decision) -> Ranking:
    """Rank alternatives by TOPSIS: their closeness to an ideal that is best in every attribute.

    Each attribute is scaled to unit length and weighted. S* is then an alternative's distance from
    the ideal, and S- its distance from the opposite, which is worst in every attribute.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    Ranking
        A score is S- / (S* + S-), and higher is better. If all alternatives are alike, it is 1/2.

    References
    ----------
    McCahon (1980), Section 5.2.7.

    Examples
    --------
    >>> topsis(Decision([[1, 1], [2, 2], [5, 5]])).scores.round(6)
    array([0.  , 0.25, 1.  ])
    """
    weighted = decision.weights * vector_scale(decision.values)
    ideal, opposite = ideals(weighted, decision.benefit)
    scores = closeness(separation(weighted, ideal), separation(weighted, opposite))
    return Ranking(ranks(-scores), scores)


def comparable(decision: Decision, already_scaled: ArrayLike | None = None) -> Floats:
    """The matrix that additive weighting averages.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.
    already_scaled : array_like of bool, optional
        As in `additive_weighting`.

    Returns
    -------
    ndarray
        The values on a scale from 0 to 1, on which more is better.
    """
    ratings = np.where(decision.benefit, decision.values, 1 - decision.values)
    kept = decision.flags("already_scaled", already_scaled, default=False)
    checks.reals("an attribute that is already scaled", decision.values * kept, low=0, high=1)
    return np.where(kept, ratings, linear_scale(decision))


def ideals(weighted: Floats, benefit: Flags) -> tuple[Floats, Floats]:
    """TOPSIS's ideal alternative, and its opposite.

    Parameters
    ----------
    weighted : ndarray
        The scaled and weighted values, with a row for each alternative.
    benefit : ndarray of bool
        Whether more of each attribute is better.

    Returns
    -------
    ideal, opposite : ndarray
        The best value of every attribute, and the worst.
    """
    least, most = weighted.min(axis=0), weighted.max(axis=0)
    return np.where(benefit, most, least), np.where(benefit, least, most)


def separation(weighted: Floats, point: Floats) -> Floats:
    """Each alternative's distance from a point.

    Parameters
    ----------
    weighted : ndarray
        The scaled and weighted values, with a row for each alternative.
    point : ndarray
        A value for each attribute, such as the ideal.

    Returns
    -------
    ndarray
        The Euclidean distances.

    References
    ----------
    McCahon (1980), Chapter 5, eqs. (27) and (28).
    """
    distances: Floats = np.linalg.norm(weighted - point, axis=1)
    return distances


def closeness(to_ideal: Floats, to_opposite: Floats) -> Floats:
    """TOPSIS's score: the relative closeness to the ideal.

    Parameters
    ----------
    to_ideal, to_opposite : ndarray
        Each alternative's distance from the ideal, and from its opposite.

    Returns
    -------
    ndarray
        Scores from 0 to 1, or 1/2 where both distances are 0.

    References
    ----------
    McCahon (1980), Chapter 5, eq. (29).
    """
    return quotient(to_opposite, to_ideal + to_opposite, 0.5)
