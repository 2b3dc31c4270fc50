"""Rank tests of whether a sequence of durations is independent and alike.

They use ranks alone, so a long tail does not mislead them. The durations run along the last axis,
and one call serves any number of sequences.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from availkit import checks
from availkit.checks import Floats, Integers

#: How many consecutive blocks are compared, and the fewest durations that give each block two.
BLOCKS = 6
FEWEST = 2 * BLOCKS


class RankTest(NamedTuple):
    """One test's outcome for each sequence."""

    #: A correlation of ranks or, for the blocks, the share of the ranks' variance between them.
    effect: Floats
    p_value: Floats


class RankTests(NamedTuple):
    """The three tests."""

    #: Spearman's correlation with the order.
    trend: RankTest
    #: Kruskal and Wallis's test of consecutive blocks.
    blocks: RankTest
    #: Wald and Wolfowitz's circular correlation of each rank with the next.
    serial: RankTest


def rank_tests(times: ArrayLike) -> RankTests:
    """Test whether a sequence of durations changes over time.

    There are three two-sided tests: for a trend, for stretches that differ from one another, and
    for dependence between successive durations. Tied times share their mean rank, and the variances
    are those of untied ranks. That makes the tests cautious with ties, where a correction would
    raise false alarms if most times are equal.

    Parameters
    ----------
    times : array_like
        Durations in the order in which they occurred, along the last axis.

    Returns
    -------
    RankTests
        The tests `trend`, `blocks` and `serial`, each with its `effect` and `p_value`.

    Examples
    --------
    >>> found = rank_tests([3, 1, 4, 5, 2, 6, 9, 7, 8, 12, 10, 11])
    >>> round(float(found.trend.effect), 3), bool(found.trend.p_value < 0.001)
    (0.902, True)
    """
    values = np.atleast_1d(checks.reals("times", times))
    n = checks.integer("the number of times", values.shape[-1], low=FEWEST)
    places = np.arange(n, dtype=np.float64) - (n - 1) / 2
    ranks = _centred_ranks(values, places)
    squares = float(places @ places)

    trend = ranks @ places / squares
    edges = block_edges(n, BLOCKS)
    sums = np.add.reduceat(ranks, edges[:-1], axis=-1)
    between = (sums**2 / np.diff(edges)).sum(axis=-1) / squares
    serial = np.einsum("...i,...i->...", ranks, np.roll(ranks, 1, axis=-1)) / squares
    # Its mean and variance over all orders.
    kurtosis, mean = float(places**2 @ places**2) / squares**2, -1 / (n - 1)
    variance = (1 - kurtosis) / (n - 1) + (1 - 2 * kurtosis) / ((n - 1) * (n - 2)) - mean**2
    return RankTests(
        RankTest(trend, _chance_of_share(trend**2, 1, n)),
        RankTest(between, _chance_of_share(between, BLOCKS - 1, n)),
        RankTest(serial, 2 * special.ndtr(-np.abs(serial - mean) / np.sqrt(variance))),
    )


def block_edges(count: int, blocks: int) -> Integers:
    """Divide a sequence into consecutive blocks of nearly equal length.

    Parameters
    ----------
    count, blocks : int
        The length of the sequence, and the number of blocks.

    Returns
    -------
    ndarray
        Where each block begins, and then where the last one ends.
    """
    return np.arange(blocks + 1) * count // blocks


def _centred_ranks(values: Floats, places: Floats) -> Floats:
    """Mean ranks, less their mean. scipy.stats has them, and takes most of a second to import."""
    order = np.argsort(values, axis=-1)
    ordered = np.take_along_axis(values, order, axis=-1)
    is_first = np.ones(values.shape, np.bool_)
    is_first[..., 1:] = ordered[..., 1:] != ordered[..., :-1]
    firsts = np.flatnonzero(is_first)
    ties = np.diff(firsts, append=values.size)
    shared = np.repeat(places[firsts % len(places)] + (ties - 1) / 2, ties)
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, shared.reshape(values.shape), axis=-1)
    return ranks


def _chance_of_share(share: Floats, freedom: int, count: int) -> Floats:
    """The F test of the share of a variance that so many terms explain."""
    chance: Floats = special.betainc((count - 1 - freedom) / 2, freedom / 2, (1 - share).clip(0, 1))
    return chance
