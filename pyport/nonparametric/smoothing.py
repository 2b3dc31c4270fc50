"""Distributions with a density, made from discrete ones.

When repairs are short, 1 - A(t) is close to MTTR times the density of failures at t. A draw from a
Dirichlet process is discrete, so its own 1 - A(t) is 0 but for rare spikes, and limits taken from
such draws would miss the truth. Each draw therefore gives way to the distribution of greatest
entropy with the same mass and mean in each of a few cells. That one is exponential within each
cell, has no bias at time 0, and has the draw's mean, so the steady state is unchanged.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from scipy import special

from availkit.checks import Floats

# Below this decay across a cell, a series replaces formulas that cancel.
_FLAT = 1e-3
_STEEPEST = 1e12


@dataclass(frozen=True)
class PiecewiseExponential:
    """One distribution a row. Cell j runs from starts[j] to the next start, or to infinity."""

    starts: Floats
    masses: Floats
    #: The mean within each cell, measured from its start.
    offsets: Floats

    def __getitem__(self, rows: slice) -> Self:
        return type(self)(self.starts, self.masses[rows], self.offsets[rows])

    @property
    def mean(self) -> Floats:
        """The mean of each distribution."""
        mean: Floats = (self.masses * (self.starts + self.offsets)).sum(axis=1)
        return mean

    def limited_mean(self, x: Floats) -> Floats:
        """E min(X, x), for each distribution and each x."""
        cell = np.searchsorted(self.starts, x, side="right") - 1
        result = np.empty((len(self.masses), len(x)))
        for j in np.unique(cell):
            inside = x[cell == j]
            earlier = (self.masses[:, :j] * (self.starts[:j] + self.offsets[:, :j])).sum(axis=1)
            later = self.masses[:, j + 1 :].sum(axis=1)
            own = self.masses[:, j, None] * (inside - self._shortfall_within(j, inside))
            result[:, cell == j] = earlier[:, None] + own + later[:, None] * inside
        return result

    def shortfall(self, x: Floats) -> Floats:
        """E max(x - X, 0), for each distribution and each x."""
        cell = np.searchsorted(self.starts, x, side="right") - 1
        result = np.empty((len(self.masses), len(x)))
        for j in np.unique(cell):
            inside, masses = x[cell == j], self.masses[:, :j]
            earlier = (masses * (self.starts[:j] + self.offsets[:, :j])).sum(axis=1)
            own = self.masses[:, j, None] * self._shortfall_within(j, inside)
            result[:, cell == j] = np.outer(masses.sum(axis=1), inside) - earlier[:, None] + own
        return result

    def _shortfall_within(self, j: int, x: Floats) -> Floats:
        """E[max(x - X, 0) | X in cell j], for x in that cell."""
        into, offset = x - self.starts[j], self.offsets[:, j, None]
        if j == len(self.starts) - 1:
            unbounded: Floats = into * _mean_of_rise(into / np.maximum(offset, 1e-150))
            return unbounded
        width = self.starts[j + 1] - self.starts[j]
        decay, share = _decay_for(offset[:, 0] / width), into / width
        result = np.empty((len(decay), len(x)))
        # Seen from a rising cell's far end, its density falls; this form then cannot overflow.
        rising = decay < 0
        steepness = np.maximum(np.abs(decay), 1e-300)[:, None]
        falls, rises = steepness[~rising], steepness[rising]
        result[~rising] = _mean_of_rise(falls * share)
        exponent = rises * share
        gained = -np.expm1(-exponent)
        result[rising] = np.exp(exponent - rises) * gained * mean_position(exponent)
        shortfall: Floats = into * result / -np.expm1(-steepness)
        return shortfall


def mean_position(decay: Floats) -> Floats:
    """The mean of the density on (0, 1) that is proportional to exp(-decay x).

    Parameters
    ----------
    decay : ndarray
        Rates of decay, none negative.

    Returns
    -------
    ndarray
        The mean for each, which is 1/2 at most.
    """
    steep = np.maximum(decay, _FLAT)
    return np.where(
        decay < _FLAT, 0.5 - decay / 12, 1 / steep - 1 / np.expm1(np.minimum(steep, 700))
    )


def _mean_of_rise(z: Floats) -> Floats:
    """The mean of 1 - exp(-s) over 0 < s < z."""
    steep, flat = np.maximum(z, _FLAT), np.minimum(z, _FLAT)
    series = flat * (1 / 2 - flat * (1 / 6 - flat / 24))
    return np.where(z < _FLAT, series, 1 + np.expm1(-steep) / steep)


def _decay_for(position: Floats) -> Floats:
    """The inverse of mean_position. A mean past the middle gives a negative decay."""
    nearer = np.clip(np.minimum(position, 1 - position), 1 / _STEEPEST, 0.5)
    decay: Floats = np.sinh(np.interp(-special.logit(nearer), *_decay_table()))
    return np.where(position > 0.5, -decay, decay)


@cache
def _decay_table() -> tuple[Floats, Floats]:
    stretched = np.linspace(0, np.arcsinh(_STEEPEST), 2**15)
    return -special.logit(mean_position(np.sinh(stretched))), stretched
