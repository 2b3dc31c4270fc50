"""Laplace transforms and their inverses along one vertical line, by FFT.

A curve's quadrature points are spread on a lattice with B-splines, whose own transform is then
divided out. That keeps the moments of whatever is narrower than a cell, so a repair need not be
resolved to count in full. The inverse is low-pass filtered: exact where the function is smooth
over some tens of cells, and visibly dependent on the filter where it is not.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from availkit.checks import Floats
from availkit.pyport.renewal.panels import PanelCurve

Spectrum = NDArray[np.complex128]

#: The filter reaches this many cells, so the lattice runs that far past the last time.
MARGIN = 128

_ORDER = 8
_LEAD = _ORDER // 2 - 1
# Over the FFT's period, twice the lattice, the damping leaves exp(-23) = 1e-10 to wrap round.
_DAMPING = 23.0
_CUTOFF = 2.6  # radians a cell
_ROUGH_CUTOFF = 0.6 * _CUTOFF
# At an unresolved jump, the worst case, the two filters differ by an eighth of its height.
_SAFETY = 5.0
_NEIGHBOURS = 4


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
        values = np.zeros_like(position)
        for piece in _spline_pieces().T[::-1]:
            values *= position
            values += np.correlate(self.coefficients, piece)[cell]
        return values


class Lattice:
    """`cells` equal steps from time 0 to a little past `horizon`."""

    def __init__(self, horizon: float, cells: int) -> None:
        self.cells = cells
        self.step = horizon / (cells - MARGIN)
        decay = _DAMPING / (2 * cells)
        frequency = np.arange(int(_CUTOFF / np.pi * cells)) * (np.pi / cells)
        #: The Laplace variable, in units of 1 / step.
        self.s: Spectrum = np.add(decay, 1j * frequency)
        self._damping = np.exp(-decay * np.arange(cells + _ORDER - 1))
        # The two-sided transform of the centred B-spline is (sinh(s/2) / (s/2)) ** order.
        self._unspread = (self.s / 2 / np.sinh(self.s / 2)) ** _ORDER
        self._shift = np.exp(_LEAD * self.s)
        fine, rough = (np.exp(-36 * (frequency / edge) ** 8) for edge in (_CUTOFF, _ROUGH_CUTOFF))
        self._filters = np.array([fine, fine - rough])

    def transform(self, curve: PanelCurve) -> Spectrum:
        """s times the Laplace transform of `curve`, which has no unit."""
        points, masses = curve.masses(self.step, self.cells)
        cell = np.minimum(points[0].astype(np.intp), self.cells - 1)
        points -= cell
        spread = np.zeros(cell[-1] + _ORDER)
        for piece in _spline_pieces().T:
            spread += np.convolve(np.bincount(cell, masses.sum(axis=0)), piece)
            masses *= points
        spectrum = np.fft.rfft(spread * self._damping[: len(spread)], 2 * self.cells)
        scaled: Spectrum = spectrum[: len(self.s)] * self._unspread * self._shift * self.s
        return scaled

    def invert(self, spectrum: Spectrum) -> Inverse:
        """The function of which `spectrum` is s times the Laplace transform."""
        filtered = self._filters * (spectrum * self._unspread / (self._shift * self.s))
        fine, difference = np.fft.irfft(filtered, 2 * self.cells)[:, : len(self._damping)]
        # The difference oscillates, so its size at one point says too little.
        size = np.abs(difference / self._damping)
        envelope = sliding_window_view(size, 2 * _NEIGHBOURS).T.max(axis=0)
        return Inverse(self.step, fine / self._damping, _SAFETY * envelope)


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
