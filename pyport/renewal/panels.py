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
_LEAST_SHARE = 1e-250

# The probes include both ends, so a monotone curve cannot hide a step between them.
_PROBES = -np.cos(np.linspace(0, np.pi, 9))
_TO_POWERS = np.linalg.inv(np.polynomial.polynomial.polyvander(_PROBES, 8))
_TO_LAST_CHEBYSHEV = np.linalg.inv(np.polynomial.chebyshev.chebvander(_PROBES, 8))[-2:]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)


class PanelCurve:
    """A function with values of order 1, as a polynomial on each of many panels.

    The panels between `edges` are split until the error in each one's integral is a negligible
    share of its entry in `areas`. The function is not called again, so it may be a slow one.
    """

    def __init__(self, function: Function, edges: Floats, areas: Floats) -> None:
        starts, widths = edges[:-1], np.diff(edges)
        rounds, tried = [], 0
        #: The relative error that is left if the panels run out.
        self.error = 0.0
        while len(starts):
            values = function(starts + widths * (_PROBES[:, None] + 1) / 2)
            roughness = np.abs(_TO_LAST_CHEBYSHEV @ values).sum(axis=0)
            rough = (roughness > _ROUNDING) & (roughness * widths > _RELATIVE_ERROR * areas)
            rough &= widths > 16 * np.spacing(starts)
            tried += len(starts)
            if tried + 4 * rough.sum() > _MOST_PANELS:
                self.error = float(((roughness * widths)[rough] / (areas[rough] + SHORTEST)).sum())
                rough[:] = False
            rounds.append(np.vstack([starts, widths, values])[:, ~rough])
            quarters = widths[rough] / 4
            starts = (starts[rough, None] + quarters[:, None] * np.arange(4)).ravel()
            widths, areas = np.repeat(quarters, 4), np.repeat(areas[rough], 4)
        panels = np.hstack(rounds)
        panels = panels[:, np.argsort(panels[0])]
        self._starts, self._widths, values = panels[0], panels[1], panels[2:]
        # Taken about the middle value, a flat stretch stays exactly flat.
        self._powers = _TO_POWERS @ (values - values[4])
        self._powers[0] += values[4]
        self._end = float(edges[-1])

    def masses(self, step: float, cells: int) -> tuple[Floats, Floats]:
        """The points and masses, in units of `step`, of a Gauss rule that resolves every cell."""
        end = min(self._end / step, cells)
        count = np.searchsorted(self._starts, end * step)
        starts, halves = self._starts[:count] / step, self._widths[:count] / (2 * step)
        edges = np.concatenate([np.arange(math.ceil(end)), starts, starts + halves, [end]])
        edges = np.sort(np.minimum(edges, end), kind="stable")
        panel = np.searchsorted(starts, edges[:-1], side="right") - 1
        radii = np.diff(edges) / 2
        points = edges[:-1] + radii * (_NODES[:, None] + 1)
        # A panel too narrow to show at this scale has no mass either.
        within = np.clip((points - starts[panel]) / np.maximum(halves[panel], SHORTEST) - 1, -1, 1)
        values = np.zeros_like(points)
        for coefficients in self._powers[::-1]:
            values *= within
            values += coefficients[panel]
        return points, values * radii * _WEIGHTS[:, None]


def curve_of_time(
    function: Function, first: float, last: float, scale: float, corners: ArrayLike = ()
) -> PanelCurve:
    """A Curve that serves integrals from 0 to any time between `first` and `last`.

    `scale` is a time by which the function has not yet fallen far, and `corners` are known kinks.
    """
    least = max(min(first, scale), SHORTEST) * _RELATIVE_ERROR
    octaves = math.ceil(math.log2(last) - math.log2(least))
    edges = np.append(np.ldexp(last, -np.arange(octaves + 1)), corners)
    edges = np.unique(np.append(edges[(edges > 0) & (edges <= last)], 0))
    heights = function(edges)
    # For a falling function, each of these is a lower bound on the integral so far.
    areas = np.maximum.accumulate(edges * heights)
    areas = np.maximum(areas, np.interp(first, edges, areas))
    if areas[-1] < last * _LEAST_SHARE:
        raise InputError(f"t is over {1 / _LEAST_SHARE:g} times a mean duration; give inf instead")
    end = np.flatnonzero(heights * last >= _ROUNDING * areas)[-1] + 2
    return PanelCurve(function, edges[:end], areas[1:end])


#: The name under which it was released.
Curve = PanelCurve
