"""The linear assignment method, which uses only the order within each attribute."""

import numpy as np

from availkit.checks import Floats, Integers
from availkit.pyport.ranking.decision import TIE, Decision, Flags, Ranking, places, ranks


def linear_assignment(decision: Decision) -> Ranking:
    """Rank alternatives by the order that agrees best with their order in each attribute.

    Let pi[alternative, place] be the total weight of the attributes that put the alternative in
    that place. The best order is the one with the greatest sum of pi.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    Ranking
        A score is the alternative's place. If several orders are best, it is the mean of its places
        in them, so the order of the rows never decides.

    References
    ----------
    McCahon (1980), Section 5.2.5.

    Examples
    --------
    >>> linear_assignment(Decision([[3, 3, 2], [2, 1, 3], [1, 2, 1]])).ranks
    array([1., 2., 3.])
    """
    possible = best_places(place_weights(decision))
    scores = possible @ np.arange(1.0, len(possible) + 1) / possible.sum(axis=1)
    return Ranking(ranks(scores), scores)


def place_weights(decision: Decision) -> Floats:
    """The matrix pi of `linear_assignment`.

    Parameters
    ----------
    decision : Decision
        The alternatives, with the attributes' weights and directions.

    Returns
    -------
    ndarray
        A row for each alternative and a column for each place. Alternatives that tie on an
        attribute split its weight over their places.
    """
    pi = decision.square("linear assignment")
    place = np.arange(1, len(pi) + 1)
    for merit, weight in zip(decision.merits.T, decision.weights, strict=True):
        first, last = (bound[:, None] for bound in places(-merit, tie=0))
        pi += ((first <= place) & (place <= last)) * (weight / (last - first + 1))
    return pi


def best_places(pi: Floats) -> Flags:
    """Find every place that an alternative takes in some best order.

    Parameters
    ----------
    pi : ndarray
        The result of `place_weights`.

    Returns
    -------
    ndarray of bool
        Whether some best order puts the row's alternative in the column's place.
    """
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse.csgraph import connected_components

    held: Integers = linear_sum_assignment(pi, maximize=True)[1]
    # Another order is as good if it moves alternatives round a cycle at no loss in all.
    gains = pi[:, held]
    losses = gains.diagonal()[:, None] - gains
    potentials = _shortest_paths(losses)
    free = losses + potentials[:, None] - potentials <= TIE
    _, cycles = connected_components(free, connection="strong")
    possible = np.empty(pi.shape, np.bool_)
    possible[:, held] = free & (cycles[:, None] == cycles)
    return possible


def _shortest_paths(lengths: Floats) -> Floats:
    """Bellman and Ford's least length of any path into each node."""
    distances = np.zeros(len(lengths))
    for _ in lengths:
        shorter = (distances[:, None] + lengths).min(axis=0)
        if (distances - shorter).max() <= TIE / 100:
            break
        distances = shorter
    return distances
