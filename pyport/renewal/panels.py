"""Piecewise polynomials that follow a bounded curve, wherever its kinks and steep falls lie."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats
from availkit.errors import InputError

Function = Callable[[Floats], Floats]

#: No time below this is resolved: the steps of a lattice would underflow.
SHORTEST = 1e-280

_RELATIVE_ERROR = 1e-11
_ROUNDING = 4e-15
_MOST_PANELS = 2**15
# A rough panel is split into so many that, on a smooth curve, one round of splitting is enough.
_PARTS = 8
_LEAST_SHARE = 1e-250

# The probes include both ends, so a monotone curve cannot hide a step between them.
_PROBES = -np.cos(np.linspace(0, np.pi, 9))
_TO_POWERS = np.linalg.inv(np.polynomial.polynomial.polyvander(_PROBES, 8))
_TO_LAST_CHEBYSHEV = np.linalg.inv(np.polynomial.chebyshev.chebvander(_PROBES, 8))[-2:]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# The same as columns, for an interval from 0 to 1.
_PROBE_SHARES, _NODE_SHARES = (_PROBES[:, None] + 1) / 2, (_NODES[:, None] + 1) / 2
_WEIGHT_SHARES = _WEIGHTS[:, None] / 2


class PanelCurve:
    """A function with values of order 1, as a polynomial on each of many panels.

    The panels between `edges` are split until the error in each one's integral is a negligible
    share of its entry in `areas`. The function is not called again, so it may be a slow one.
    """

    def __init__(self, function: Function, edges: Floats, areas: Floats) -> None:
        starts, widths = edges[:-1], edges[1:] - edges[:-1]
        rounds, tried = [], 0
        #: The relative error that is left if the panels run out.
        self.error = 0.0
        while True:
            values = function(starts + widths * _PROBE_SHARES)
            last, next_to_last = np.abs(_TO_LAST_CHEBYSHEV @ values)
            roughness = last + next_to_last
            rough = (roughness > _ROUNDING) & (roughness * widths > _RELATIVE_ERROR * areas)
            rough &= widths > 4 * _PARTS * np.spacing(starts)
            tried, count = tried + len(starts), int(np.count_nonzero(rough))
            panels = np.concatenate([starts[None], widths[None], values])
            if tried + _PARTS * count > _MOST_PANELS:
                self.error = float(((roughness * widths)[rough] / (areas[rough] + SHORTEST)).sum())
                count = 0
            rounds.append(panels.compress(~rough, axis=1) if count else panels)
            if not count:
                break
            parts = widths[rough] / _PARTS
            starts = (starts[rough][:, None] + parts[:, None] * np.arange(_PARTS)).ravel()
            widths, areas = parts.repeat(_PARTS), areas[rough].repeat(_PARTS)
        panels = np.concatenate(rounds, axis=1)
        panels = panels.take(panels[0].argsort(), axis=1)
        self._starts, self._widths, values = panels[0], panels[1], panels[2:]
        # Taken about the middle value, a flat stretch stays exactly flat.
        self._powers = _TO_POWERS @ (values - values[4])
        self._powers[0] += values[4]
        self._end = float(edges[-1])

    def masses(self, step: float, cells: int) -> tuple[Floats, Floats]:
        """The points and masses, in units of `step`, of a Gauss rule that resolves every cell."""
        end = min(self._end / step, cells)
        count = self._starts.searchsorted(end * step)
        starts, halves = self._starts[:count] / step, self._widths[:count] / (2 * step)
        middles = starts + halves
        edges = np.concatenate([np.arange(end, dtype=np.float64), starts[1:], middles, [end]])
        np.minimum(edges, end, out=edges).sort(kind="stable")
        lefts = edges[:-1]
        widths = edges[1:] - lefts
        firsts = np.concatenate([lefts.searchsorted(starts), [len(lefts)]])
        pieces = firsts[1:] - firsts[:-1]
        points = widths * _NODE_SHARES
        points += lefts
        # A panel too narrow to show at this scale has no mass either.
        within = points - middles.repeat(pieces)
        within /= np.maximum(halves, SHORTEST).repeat(pieces)
        within.clip(-1.0, 1.0, out=within)
        highest, *middle, constant = self._powers[::-1, :count].repeat(pieces, axis=1)
        values = within * highest
        for coefficients in middle:
            values += coefficients
            values *= within
        values += constant
        values *= widths
        values *= _WEIGHT_SHARES
        return points, values


def curve_of_time(
    function: Function, first: float, last: float, scale: float, corners: ArrayLike = ()
) -> PanelCurve:
    """Approximate a function of time by piecewise polynomials.

    Parameters
    ----------
    function : callable
        A bounded function, such as a survival function.
    first, last : float
        The result serves integrals from 0 to any time between these.
    scale : float
        A time by which the function has not yet fallen far.
    corners : array_like, optional
        Times at which it is known to have a kink.

    Returns
    -------
    PanelCurve
        The approximation.
    """
    least = max(min(first, scale), SHORTEST) * _RELATIVE_ERROR
    octaves = math.ceil(math.log2(last) - math.log2(least))
    inner = (corner for corner in np.ravel(corners).tolist() if 0 < corner < last)
    edges = np.array(sorted({0.0, *inner, *np.ldexp(last, np.arange(-octaves, 1)).tolist()}))
    heights = function(edges)
    # For a falling function, each of these is a lower bound on the integral so far.
    areas = np.maximum.accumulate(edges * heights)
    areas = np.maximum(areas, np.interp(first, edges, areas))
    if areas[-1] < last * _LEAST_SHARE:
        raise InputError(f"t is over {1 / _LEAST_SHARE:g} times a mean duration; give inf instead")
    end = (heights * last >= _ROUNDING * areas).nonzero()[0][-1] + 2
    # The first panel takes all the octaves in which the function has not yet moved.
    second = max(int((heights[:end] != heights[0]).argmax()) - 1, 1)
    edges[second - 1] = 0
    return PanelCurve(function, edges[second - 1 : end], areas[second:end])


#: The name under which it was released.
Curve = PanelCurve
