"""A decision problem, and the ranks that a method gives its alternatives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.alignment import aligned, aligned_rows
from availkit.checks import Floats
from availkit.errors import InputError

Flags = NDArray[np.bool_]

#: Scores this close are tied: 0.1 + 0.2 must not beat 0.3.
TIE = 1e-12
#: The most alternatives for a method whose work and memory grow with their square.
MOST_PAIRED = 2_000


class Decision:
    """A choice among alternatives that are judged by several attributes.

    Parameters
    ----------
    values : array_like
        A row for each alternative, and a column for each attribute.
    weights : array_like, optional
        The importance of each attribute. They are scaled to a sum of 1, and are equal by default.
    benefit : array_like of bool, optional
        For each attribute, true if more is better and false if less is. By default more is better.

    References
    ----------
    McCahon (1980), Chapter 5.

    Examples
    --------
    >>> Decision([[0.99, 120], [0.95, 80]], weights=[3, 1], benefit=[True, False]).weights
    array([0.75, 0.25])
    """

    def __init__(
        self, values: ArrayLike, weights: ArrayLike | None = None, benefit: ArrayLike | None = None
    ) -> None:
        values = aligned_rows("values", values)
        self.values = checks.reals("values", values).copy()
        if self.values.ndim != 2 or not self.values.size:
            raise InputError(
                "values must have a row for each alternative and a column for each attribute"
            )
        count = self.values.shape[1]
        # Whichever of these first has labels names the attributes.
        self._labelled = {
            "values": values[0] if isinstance(values, list | tuple) else values,
            "weights": weights,
            "benefit": benefit,
        }
        _, weights, benefit = aligned(**self._labelled)
        given = checks.vector("weights", np.ones(count) if weights is None else weights, low=0)
        checks.same_length(attributes=self.values.T, weights=given)
        if not given.any():
            raise InputError("the weights are all zero")
        given = given / given.max()
        self.weights: Floats = given / given.sum()
        self.benefit = self.flags("benefit", benefit, default=True)

    def __repr__(self) -> str:
        return f"Decision({self.values.tolist()}, {self.weights.tolist()}, {self.benefit.tolist()})"

    @property
    def merits(self) -> Floats:
        """The values with the costs negated, so that more is always better."""
        return np.where(self.benefit, self.values, -self.values)

    def flags(self, name: str, given: ArrayLike | None, *, default: bool) -> Flags:
        """One true or false for each attribute."""
        if given is None:
            return np.full(self.values.shape[1], default)
        *_, ordered = aligned(**self._labelled, **{f"the flags {name}": given})
        flags = checks.integers(name, ordered, 0, 1)
        checks.same_length(**{"attributes": self.values.T, name: flags})
        return flags.astype(np.bool_)

    def square(self, method: str) -> Floats:
        """Zeros, with a row and a column for each alternative, unless there are too many."""
        count = len(self.values)
        if count > MOST_PAIRED:
            raise InputError(
                f"{method} takes at most {MOST_PAIRED:,} alternatives, not {count:,}; additive "
                "weighting and TOPSIS take any number"
            )
        return np.zeros((count, count))


@dataclass(frozen=True)
class Ranking:
    """Each alternative's rank, and the score behind it."""

    #: From 1 for the best. Alternatives that tie share the mean of their ranks.
    ranks: Floats
    #: What the ranks were made from. Each method says what its score is.
    scores: Floats


def places(keys: Floats, tie: float = TIE) -> tuple[checks.Integers, checks.Integers]:
    """The places that keys take when sorted, least first and counted from 1.

    Parameters
    ----------
    keys : ndarray
        One number for each alternative.
    tie : float, optional
        Keys that are this close are tied.

    Returns
    -------
    first, last : ndarray
        The first and the last place that each key shares with its ties.
    """
    order = np.argsort(keys)
    ordered = keys[order]
    groups = np.empty(len(keys), np.int64)
    groups[order] = np.cumsum([False, *(ordered[1:] > ordered[:-1] + tie)])
    sizes = np.bincount(groups)
    last = np.cumsum(sizes)[groups]
    return last - sizes[groups] + 1, last


def ranks(keys: Floats) -> Floats:
    """Rank keys from 1 for the least.

    Parameters
    ----------
    keys : ndarray
        One number for each alternative.

    Returns
    -------
    ndarray
        Each key's rank. Keys that tie share the mean of their places.
    """
    first, last = places(keys)
    return (first + last) / 2
