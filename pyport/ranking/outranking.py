"""The two methods that compare the alternatives in pairs."""

from dataclasses import dataclass

import numpy as np

from availkit import checks
from availkit.checks import Floats
from availkit.pyport.ranking.decision import TIE, Decision, Flags, Ranking, ranks
from availkit.pyport.ranking.scaling import quotient, vector_scale


@dataclass(frozen=True)
class Outranking(Ranking):
    """ELECTRE's ranking. A score is the length of the longest chain of alternatives above."""

    #: Whether the row's alternative outranks the column's.
    outranks: Flags
    #: The two thresholds that were used.
    least_concordance: float
    most_discordance: float


def dominance(decision: Decision) -> Flags:
    """Find which alternatives beat others outright.

    One alternative dominates another if it is better in some attribute, and worse in none.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    ndarray of bool
        Whether the row's alternative dominates the column's.

    References
    ----------
    McCahon (1980), Section 5.2.3.

    Examples
    --------
    >>> dominance(Decision([[1, 2], [2, 1], [1, 1]])).any(axis=0)
    array([False, False,  True])
    """
    never_worse = decision.square("dominance") == 0
    for merit in decision.merits.T:
        never_worse &= merit[:, None] >= merit
    dominates: Flags = never_worse & ~never_worse.T
    return dominates


def electre(
    decision: Decision,
    least_concordance: float | None = None,
    most_discordance: float | None = None,
) -> Outranking:
    """Rank alternatives by ELECTRE I, which compares them in pairs.

    A outranks B if their concordance is high and their discordance is low. Alternatives that
    nothing outranks come first, then those that only they outrank, and so on. Alternatives that
    outrank one another in a circle are tied.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.
    least_concordance : float, optional
        The share of the weight, from 0 to 1, in which A must be at least as good as B. By default
        it is the mean over all pairs.
    most_discordance : float, optional
        The most, from 0 to 1, that A's worst shortfall may be, as a share of the pair's largest
        difference. By default it is the mean over all pairs.

    Returns
    -------
    Outranking
        The `ranks`, which alternative `outranks` which, and the thresholds that were used.

    References
    ----------
    McCahon (1980), Section 5.2.6.

    Examples
    --------
    >>> electre(Decision([[9, 5], [5, 6], [1, 1]], weights=[2, 1])).ranks
    array([1., 2., 3.])
    """
    support = concordance(decision)
    objection = discordance(decision, decision.weights * vector_scale(decision.merits))
    least = _threshold("least_concordance", least_concordance, support)
    most = _threshold("most_discordance", most_discordance, objection)
    outranks = concordant(support, least) & not_discordant(objection, most)
    np.fill_diagonal(outranks, False)
    depths = _depths(outranks)
    return Outranking(ranks(depths), depths, outranks, least, most)


def concordance(decision: Decision) -> Floats:
    """ELECTRE's concordance of each pair of alternatives.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    ndarray
        The weight of the attributes in which the row's alternative is no worse than the column's.

    References
    ----------
    McCahon (1980), Chapter 5, eq. (17).
    """
    support = decision.square("ELECTRE")
    for merit, weight in zip(decision.merits.T, decision.weights, strict=True):
        support += weight * (merit[:, None] >= merit)
    return support


def discordance(decision: Decision, weighted_merits: Floats) -> Floats:
    """ELECTRE's discordance of each pair of alternatives.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.
    weighted_merits : ndarray
        Its values, scaled and weighted, and with costs negated so that more is better.

    Returns
    -------
    ndarray
        The row's greatest shortfall from the column, divided by the pair's greatest difference.

    References
    ----------
    McCahon (1980), Chapter 5, eq. (18).
    """
    shortfall = decision.square("ELECTRE")
    for merit in weighted_merits.T:
        np.maximum(shortfall, merit - merit[:, None], out=shortfall)
    return quotient(shortfall, np.maximum(shortfall, shortfall.T), 0.0)


def concordant(support: Floats, least: float) -> Flags:
    """Find the pairs whose concordance is high enough.

    Parameters
    ----------
    support : ndarray
        The result of `concordance`.
    least : float
        The threshold.

    Returns
    -------
    ndarray of bool
        The matrix F of McCahon (1980), Chapter 5, eq. (20).
    """
    return support >= least - TIE


def not_discordant(objection: Floats, most: float) -> Flags:
    """Find the pairs whose discordance is low enough.

    Parameters
    ----------
    objection : ndarray
        The result of `discordance`.
    most : float
        The threshold.

    Returns
    -------
    ndarray of bool
        The matrix G of McCahon (1980), Chapter 5, eq. (22).
    """
    return objection <= most + TIE


def mean_over_pairs(indices: Floats) -> float:
    """ELECTRE's default threshold.

    Parameters
    ----------
    indices : ndarray
        The result of `concordance` or `discordance`.

    Returns
    -------
    float
        The mean of the entries off the diagonal, or 0 if there is only one alternative.

    References
    ----------
    McCahon (1980), Chapter 5, eqs. (19) and (21).
    """
    return float(indices.sum() - indices.trace()) / max(1, indices.size - len(indices))


def _threshold(name: str, given: float | None, indices: Floats) -> float:
    return mean_over_pairs(indices) if given is None else checks.real(name, given, low=0, high=1)


def _depths(outranks: Flags) -> Floats:
    from scipy.sparse.csgraph import connected_components

    _, circles = connected_components(outranks, connection="strong")
    above = outranks & (circles[:, None] != circles)
    superiors = above.sum(axis=0)
    depths = np.zeros(len(above))
    waiting = np.ones(len(above), np.bool_)
    while waiting.any():
        free = waiting & ~np.isin(circles, circles[superiors > 0])
        superiors -= above[free].sum(axis=0)
        waiting &= ~free
        depths += waiting
    return depths
