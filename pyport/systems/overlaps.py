"""When a system was down, and whether its components were down together more than by chance."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from availkit.checks import Floats, Integers
from availkit.pyport.systems.structure import Structure


class Outages(NamedTuple):
    """Intervals of positive length, in order and apart. Each includes its start but not its end."""

    starts: Integers
    ends: Integers

    @property
    def lengths(self) -> Floats:
        """How long each lasted."""
        return (self.ends - self.starts).astype(np.float64)

    def within(self, opens: int, closes: int) -> "Outages":
        """The parts that lie in a window."""
        starts, ends = np.maximum(self.starts, opens), np.minimum(self.ends, closes)
        return Outages(starts[starts < ends], ends[starts < ends])


class PairOverlap(NamedTuple):
    """How many outages of one component met an outage of another. Both are given by position."""

    component: int
    other: int
    met: int
    expected: float
    #: For the search through all pairs, by Bonferroni's inequality.
    p_value: float


class Peak(NamedTuple):
    """The most components that were down at once, and when that first happened."""

    components: int
    moment: int
    #: An upper bound on the chance that independent components would ever do so.
    p_value: float


def system_outages(structure: Structure, components: Mapping[str, Outages]) -> Outages:
    """Find when a system was down, from the outages of its components.

    Parameters
    ----------
    structure : Gate or str
        How the components make up the system.
    components : mapping of str to Outages
        Each component's outages, by its name.

    Returns
    -------
    Outages
        The system's outages.

    Examples
    --------
    >>> from availkit.pyport.systems.structure import Gate
    >>> a, b = Outages(np.array([0]), np.array([5])), Outages(np.array([3]), np.array([9]))
    >>> system_outages(Gate(1, ("a", "b")), {"a": a, "b": b})
    Outages(starts=array([3]), ends=array([5]))
    """
    if isinstance(structure, str):
        return components[structure]
    moments, down = _number_down([system_outages(one, components) for one in structure.inputs])
    is_down = down > len(structure.inputs) - structure.needed
    changes = moments[np.diff(is_down, prepend=False)]
    return Outages(changes[0::2], changes[1::2])


def closest_pair(components: Sequence[Outages], window: tuple[int, int]) -> PairOverlap:
    """Find the two components whose outages overlap most, compared with chance.

    An outage that is placed at random meets one of another component unless it fits between two of
    them. The number that do is then binomial, or less spread. One long outage may meet a whole
    burst of short ones, so a pair is tested from both sides, and the weaker evidence counts.

    Parameters
    ----------
    components : sequence of Outages
        The outages of two or more components.
    window : (int, int)
        When observation began and ended.

    Returns
    -------
    PairOverlap
        The pair, its overlaps and their p-value.
    """
    size, span = len(components), window[1] - window[0]
    totals = np.array([len(one.starts) for one in components])
    owners = np.repeat(np.arange(size), totals)
    every = Outages(*map(np.concatenate, zip(*components, strict=True)))
    counts, expected = np.zeros((2, size, size))
    for other, own in enumerate(components):
        if not totals[other]:
            continue
        begun = np.searchsorted(own.starts, every.ends)
        met = begun > np.searchsorted(own.ends, every.starts, side="right")
        counts[:, other] = np.bincount(owners, met, size)
        expected[:, other] = np.bincount(owners, _chance_of_meeting(own, every.lengths, span), size)
    trials = totals[:, None]
    p_values = special.bdtrc(counts - 1, trials, np.minimum(expected / np.maximum(trials, 1), 1))
    np.fill_diagonal(p_values, np.inf)
    weaker = np.where(p_values >= p_values.T, p_values, np.inf)
    one, other = map(int, np.unravel_index(weaker.argmin(), weaker.shape))
    p_value = min(float(weaker[one, other]) * size * (size - 1) / 2, 1.0)
    return PairOverlap(one, other, int(counts[one, other]), float(expected[one, other]), p_value)


def peak(components: Sequence[Outages], window: tuple[int, int]) -> Peak:
    """Find the moment when the most components were down at once.

    One event that stops many components, such as a power cut, shows here and in no single pair.

    Parameters
    ----------
    components : sequence of Outages
        Each component's outages.
    window : (int, int)
        When observation began and ended.

    Returns
    -------
    Peak
        How many were down, when that first happened, and its p-value.
    """
    moments, down = _number_down(components)
    if not len(moments):
        return Peak(0, window[0], 1.0)
    # The distribution of the number that are down at a random moment.
    chances = np.ones(1)
    for one in components:
        share = one.lengths.sum() / (window[1] - window[0])
        chances = np.convolve(chances, [1 - share, share])
    # A peak is there from the start, or is reached by a failure while the others are down.
    occasions = 1 + sum(len(one.starts) for one in components)
    most = int(down.max())
    p_value = min(occasions * float(chances[most - 1 :].sum()), 1.0)
    return Peak(most, int(moments[down.argmax()]), p_value)


def _number_down(components: Sequence[Outages]) -> tuple[Integers, Integers]:
    """The moments at which something changes, and how many are down from each to the next."""
    starts, ends = (np.sort(np.concatenate(edges)) for edges in zip(*components, strict=True))
    moments = np.union1d(starts, ends)
    begun, ended = (np.searchsorted(edges, moments, side="right") for edges in (starts, ends))
    return moments, begun - ended


def _chance_of_meeting(outages: Outages, lengths: Floats, span: int) -> Floats:
    """For an interval of each length, placed at random on the window with its ends joined."""
    following = np.append(outages.starts[1:], outages.starts[0] + span)
    gaps = np.sort(following - outages.ends).astype(np.float64)
    shorter = np.searchsorted(gaps, lengths)
    blocked = np.append(0, np.cumsum(gaps))[shorter] + (len(gaps) - shorter) * lengths
    chances: Floats = (outages.lengths.sum() + blocked) / span
    return chances
