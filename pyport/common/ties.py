"""Times that differ by rounding alone, such as 0.1 + 0.2 and 0.3, and so are tied."""

import numpy as np

from availkit.checks import Floats, Integers

# In units of the last place: about one part in 1e11, which allows for a subtraction of dates.
_ROUNDING = 2**16
# Few enough values that their gaps stay in the processor's cache.
_BLOCK = 2**15


def near_ties(ascending: Floats) -> tuple[Integers, Floats]:
    """Find the times that differ from an earlier one by rounding alone.

    Parameters
    ----------
    ascending : ndarray
        Sorted times, none negative. Whole numbers are exact, so they never tie with each other.

    Returns
    -------
    positions, least : ndarray
        The positions of the times that nearly tie, and for each the least time that it ties with.

    Examples
    --------
    >>> [part.tolist() for part in near_ties(np.array([0.1, 0.3, 0.1 + 0.2, 1, 1 + 1e-9]))]
    [[1, 2], [0.3, 0.3]]
    """
    # Floats that are not negative are ordered as their bits are.
    bits = ascending.view(np.uint64)
    found = [np.empty(0, np.int64)]
    for start in range(0, len(bits) - 1, _BLOCK):
        block = bits[start : start + _BLOCK + 1]
        gaps = block[1:] - block[:-1]
        # A gap of 0, an exact tie, wraps round to the largest number.
        gaps -= np.uint64(1)
        if gaps.min() < _ROUNDING:
            found.append(start + np.flatnonzero(gaps < _ROUNDING))
    if len(found) == 1:
        return found[0], ascending[:0]

    before = np.concatenate(found)
    low, high = ascending[before], ascending[before + 1]
    inexact = ((low % 1 > 0) | (high % 1 > 0)) & (low >= np.finfo(np.float64).tiny)
    low, high = low[inexact], high[inexact]
    least, most = low[~np.isin(low, high)], high[~np.isin(high, low)]
    # A long chain of close times is finely measured data, and no tie.
    short = most.view(np.int64) - least.view(np.int64) <= _ROUNDING
    least, most = least[short], most[short]
    starts = ascending.searchsorted(least)
    sizes = ascending.searchsorted(most, side="right") - starts
    positions = np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    return positions, np.repeat(least, sizes)


def with_ties_restored(times: Floats) -> Floats:
    """Make times that differ by rounding alone exactly equal.

    Parameters
    ----------
    times : ndarray
        Times in any order, none negative.

    Returns
    -------
    ndarray
        A copy in the same order, with each near tie moved to its least value.

    Examples
    --------
    >>> with_ties_restored(np.array([0.1 + 0.2, 0.7, 0.3])).tolist()
    [0.3, 0.7, 0.3]
    """
    restored = times + 0.0
    ascending = np.sort(restored)
    positions, tied = near_ties(ascending)
    if len(positions):
        moved = np.isin(restored, ascending[positions])
        restored[moved] = tied[ascending[positions].searchsorted(restored[moved])]
    return restored


def snapped(t: Floats, ascending: Floats) -> Floats:
    """Move times onto known times from which they differ by rounding alone.

    Parameters
    ----------
    t : ndarray
        The times to move.
    ascending : ndarray
        The known times, sorted.

    Returns
    -------
    ndarray
        `t` after those moves.

    Examples
    --------
    >>> snapped(np.array([0.3, 0.4]), np.array([0.1 + 0.2])).tolist()
    [0.30000000000000004, 0.4]
    """
    if not len(ascending):
        return t
    margin = _ROUNDING * np.spacing(t)
    nearest = ascending[np.maximum(ascending.searchsorted(t + margin, side="right") - 1, 0)]
    is_rounded = (np.abs(nearest - t) <= margin) & ((t % 1 > 0) | (nearest % 1 > 0))
    return np.where(is_rounded, nearest, t)
