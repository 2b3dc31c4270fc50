"""Laplace transforms and their inverses along one vertical line, by FFT.

A curve's quadrature points are spread on a lattice with B-splines, whose own transform is then
divided out. That keeps the moments of whatever is narrower than a cell, so a repair need not be
resolved to count in full. The inverse is low-pass filtered: exact where the function is smooth
over some tens of cells, and visibly dependent on the filter where it is not.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from availkit.checks import Floats
from availkit.pyport.renewal.panels import PanelCurve

Spectrum = NDArray[np.complex128]

#: The filter reaches this many cells, so the lattice runs that far past the last time.
MARGIN = 128

_ORDER = 8
# Of the B-splines that cover a cell, from the first of them.
_OFFSETS = np.arange(_ORDER)[:, None]
_LEAD = _ORDER // 2 - 1
# Over the FFT's period, twice the lattice, the damping leaves exp(-23) = 1e-10 to wrap round.
_DAMPING = 23.0
_CUTOFF = 2.6  # radians a cell
_ROUGH_CUTOFF = 0.6 * _CUTOFF
# At an unresolved jump, the worst case, the two filters differ by an eighth of its height.
_SAFETY = 5.0
# Together these take the largest of 8 neighbours.
_ENVELOPE_REACHES = (1, 2, 4)
_MOST_KEPT_CELLS = 2**13


@dataclass(frozen=True)
class Inverse:
    """A function of time, as B-spline coefficients, with an estimate of its error in each cell."""

    step: float
    coefficients: Floats
    errors: Floats

    def error(self, times: Floats) -> Floats:
        """The estimated error at `times`."""
        return self.errors[(times / self.step).astype(np.intp)]

    def __call__(self, times: Floats) -> Floats:
        position = times / self.step
        cell = position.astype(np.intp)
        position -= cell
        powers = _spline_pieces().T @ self.coefficients.take(cell.ravel() + _OFFSETS)
        highest, *lower = powers[::-1].reshape(_ORDER, *cell.shape)
        values: Floats = highest
        for coefficients in lower:
            values *= position
            values += coefficients
        return values


class Lattice:
    """`cells` equal steps from time 0 to a little past `horizon`."""

    def __init__(self, horizon: float, cells: int) -> None:
        self.cells = cells
        self.step = horizon / (cells - MARGIN)
        self._plan = _kept_plan(cells) if cells <= _MOST_KEPT_CELLS else _plan(cells)
        #: The Laplace variable, in units of 1 / step.
        self.s = self._plan.s

    def transform(self, curve: PanelCurve) -> Spectrum:
        """s times the Laplace transform of `curve`, which has no unit."""
        points, masses = curve.masses(self.step, self.cells)
        cell = np.minimum(points[0].astype(np.intp), self.cells - 1)
        points -= cell.astype(np.float64)
        moments, ones = np.empty((_ORDER, len(cell))), np.ones(len(masses))
        np.dot(ones, masses, out=moments[0])
        for moment in moments[1:]:
            masses *= points
            np.dot(ones, masses, out=moment)
        # Each B-spline that covers a cell gets its share of the cell's masses.
        spread = np.bincount((cell + _OFFSETS).ravel(), (_spline_pieces() @ moments).ravel())
        spectrum = np.fft.rfft(spread * self._plan.damping[: len(spread)], 2 * self.cells)
        scaled: Spectrum = spectrum[: len(self.s)] * self._plan.forward
        return scaled

    def invert(self, spectrum: Spectrum) -> Inverse:
        """The function of which `spectrum` is s times the Laplace transform."""
        damping = self._plan.damping
        damped = np.fft.irfft(self._plan.backward * spectrum, 2 * self.cells)
        fine, difference = damped[:, : len(damping)] / damping
        # The difference oscillates, so its size at one point says too little.
        envelope = np.abs(difference)
        for reach in _ENVELOPE_REACHES:
            envelope = np.maximum(envelope[:-reach], envelope[reach:])
        return Inverse(self.step, fine, _SAFETY * envelope)


class _Plan(NamedTuple):
    """The factors that depend on the number of cells alone."""

    s: Spectrum
    damping: Floats
    forward: Spectrum
    #: With the fine filter, and with its difference from the rough one.
    backward: Spectrum


def _plan(cells: int) -> _Plan:
    decay = _DAMPING / (2 * cells)
    frequency = np.arange(int(_CUTOFF / np.pi * cells)) * (np.pi / cells)
    s = np.add(decay, 1j * frequency)
    s.flags.writeable = False
    # The two-sided transform of the centred B-spline is (sinh(s/2) / (s/2)) ** order.
    unspread, shift = (s / 2 / np.sinh(s / 2)) ** _ORDER, np.exp(_LEAD * s) * s
    fine, rough = (np.exp(-36 * (frequency / edge) ** 8) for edge in (_CUTOFF, _ROUGH_CUTOFF))
    damping = np.exp(-decay * np.arange(cells + _ORDER - 1))
    return _Plan(s, damping, unspread * shift, np.array([fine, fine - rough]) * (unspread / shift))


_kept_plan = lru_cache(maxsize=4)(_plan)


@cache
def _spline_pieces() -> Floats:
    """Entry (i, k) is the coefficient of u**k in the i-th B-spline that covers a cell."""
    degree = _ORDER - 1

    def coefficient(piece: int, power: int) -> float:
        terms = (
            (-1) ** j * math.comb(_ORDER, j) * (piece - j) ** (degree - power)
            for j in range(piece + 1)
        )
        return math.comb(degree, power) * int(sum(terms)) / math.factorial(degree)

    return np.array([[coefficient(degree - i, k) for k in range(_ORDER)] for i in range(_ORDER)])
