"""The renewal model for thousands of pairs of distributions at once, to about four digits.

A band around A(t) needs the model solved for every posterior draw. `renewal` solves one pair to
1e-6; this trades those digits, which a band cannot show, for speed.
"""

from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from scipy import special

from availkit.checks import Floats

_STEPS = 256
_FFT_LENGTH = 4 * _STEPS
# The share of the renewal series that wraps round the FFT.
_WRAPPED = 1e-9
_BLOCK_ROWS = 128
# After this many mean cycles a pair is taken to be in its steady state.
_SETTLED = 1e4


class Ensemble(Protocol):
    """Distributions of a duration X, one a row."""

    def __getitem__(self, rows: slice) -> Self: ...

    @property
    def mean(self) -> Floats:
        """E X."""

    def limited_mean(self, x: Floats) -> Floats:
        """E min(X, x), with a column for each x."""

    def shortfall(self, x: Floats) -> Floats:
        """E max(x - X, 0). It is x less the limited mean, but keeps its digits where x is small."""


@dataclass(frozen=True)
class GammaEnsemble:
    """Gamma distributions of one shape."""

    shape: float
    mean: Floats

    def __getitem__(self, rows: slice) -> Self:
        return type(self)(self.shape, self.mean[rows])

    def limited_mean(self, x: Floats) -> Floats:
        """E min(X, x)."""
        scaled = np.outer(self.shape / self.mean, x)
        below = self.mean[:, None] * special.gammainc(self.shape + 1, scaled)
        return below + x * special.gammaincc(self.shape, scaled)

    def shortfall(self, x: Floats) -> Floats:
        """E max(x - X, 0)."""
        scaled = np.outer(self.shape / self.mean, x)
        below = self.mean[:, None] * special.gammainc(self.shape + 1, scaled)
        return x * special.gammainc(self.shape, scaled) - below


def unavailability(up: Ensemble, down: Ensemble, times: Floats) -> Floats:
    """1 - A(t) for many pairs of distributions at once, each system being new at time 0.

    The system is down at t if it failed at some s and the repair outlasts t - s. Both durations are
    moved to a lattice of t / 128 or finer with their means kept, so a repair far shorter than a
    step still counts in full.

    Parameters
    ----------
    up, down : Ensemble
        Equally many distributions of up times and of down times.
    times : ndarray
        The times t. Infinity is the steady state.

    Returns
    -------
    ndarray
        A row for each pair of distributions, and a column for each time.

    Examples
    --------
    >>> up, down = GammaEnsemble(1, np.array([1e6])), GammaEnsemble(1, np.array([1.0]))
    >>> [f"{u:.3e}" for u in unavailability(up, down, np.array([1, 1e5, np.inf]))[0]]
    ['6.321e-07', '1.000e-06', '1.000e-06']
    """
    cycles = np.maximum(up.mean + down.mean, 1e-150)
    result = np.outer(down.mean / cycles, times > 0)
    transient = np.flatnonzero((times > 0) & (times < _SETTLED * cycles.max()))
    # Times share a lattice by octaves, so that none's result depends on which others are asked for.
    typical = np.median(cycles)
    horizons = typical * 2 ** np.ceil(np.log2(times[transient]) - np.log2(typical))
    for horizon in np.unique(horizons):
        columns = transient[horizons == horizon]
        position = times[columns] / horizon * _STEPS
        before = np.minimum(position.astype(int), _STEPS - 1)
        share = position - before
        for first in range(0, len(cycles), _BLOCK_ROWS):
            rows = slice(first, first + _BLOCK_ROWS)
            curves = _on_lattice(up[rows], down[rows], horizon / _STEPS)
            values = curves[:, before] * (1 - share) + curves[:, before + 1] * share
            settled = times[columns] >= _SETTLED * cycles[rows, None]
            result[rows, columns] = np.where(settled, result[rows, columns], values)
    bounded: Floats = result.clip(0, 1)
    return bounded


def _on_lattice(up: Ensemble, down: Ensemble, step: float) -> Floats:
    """The unavailability at 0, step, ..., _STEPS steps."""
    halves = np.arange(1, 2 * _STEPS + 3, dtype=np.float64) * (step / 2)
    limited = down.limited_mean(halves) / step
    up_cdf = np.diff(up.shortfall(halves[1::2]) / step, prepend=0)
    failure = np.diff(up_cdf, prepend=0)
    repair = -np.diff(np.diff(limited[:, 1::2], prepend=0), prepend=1)
    # The mean of the repair's survival function over a step about each lattice point.
    still_down = np.diff(limited[:, 0::2], prepend=0)

    damping = _WRAPPED ** (np.arange(_STEPS + 1) / _FFT_LENGTH)
    first, repaired, lasting = (
        np.fft.rfft(series * damping, _FFT_LENGTH) for series in (failure, repair, still_down)
    )
    # A pair whose whole cycle rounds to no steps is long settled, and its result is not used.
    with np.errstate(divide="ignore", invalid="ignore"):
        spectrum = first * lasting / (1 - first * repaired)
        return np.fft.irfft(spectrum, _FFT_LENGTH)[:, : _STEPS + 1] / damping
