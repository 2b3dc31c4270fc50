"""One order from the orders of several methods."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.alignment import aligned_rows
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.ranking.decision import Ranking, places, ranks


@dataclass(frozen=True)
class Consensus(Ranking):
    """The average ranking. A score is a mean rank."""

    #: The standard deviation of each alternative's ranks.
    deviations: Floats


def average_ranking(rankings: ArrayLike) -> Consensus:
    """Combine the rankings of several methods into one.

    Alternatives are ordered by their mean rank. Of two with the same mean, the one whose ranks have
    the smaller standard deviation comes first.

    Parameters
    ----------
    rankings : array_like
        A row of ranks for each method, with a column for each alternative.

    Returns
    -------
    Consensus
        The combined `ranks`, the mean ranks as `scores`, and their standard `deviations`.

    References
    ----------
    McCahon (1980), Section 5.3.1.

    Examples
    --------
    >>> average_ranking([[1, 3, 2], [3, 1, 2], [2, 3, 1], [1, 3, 2]]).ranks
    array([2., 3., 1.])
    """
    table = checks.reals("rankings", aligned_rows("rankings", rankings), low=1)
    if table.ndim != 2 or not table.size:
        raise InputError(
            "rankings must have a row for each method and a column for each alternative"
        )
    means = table.mean(axis=0)
    deviations = table.std(axis=0, ddof=1) if len(table) > 1 else np.zeros_like(means)
    # Squares of half-integers are exact, and among equal means they order as the deviations do.
    keys = places(means)[0] * (len(means) + 1.0) + ranks((table**2).sum(axis=0))
    return Consensus(ranks(keys), means, deviations)
