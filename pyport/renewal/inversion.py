"""Choosing lattices until the unavailability at every time is known well enough."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.renewal.lattice import MARGIN, Lattice, Spectrum
from availkit.pyport.renewal.panels import SHORTEST, PanelCurve

PROMISED_ERROR = 1e-6

#: From s times the transforms of a model's two curves, and s, to s times another transform.
Formula = Callable[[Spectrum, Spectrum, Spectrum], Spectrum]

_LONGEST = 1e280
_TARGET_ERROR = PROMISED_ERROR / 2
# A small unavailability is refined to this share of its size, as far as rounding allows.
_TARGET_SHARE, _LEAST_TARGET = 1e-3, 1e-10
# The smallest lattice serves times from 1/32 of its horizon on, so two span three decades.
_FEWEST_CELLS, _MOST_CELLS = 2**10 + MARGIN, 2**20
# The first outage is integrated, time by time, only where that costs less than a finer lattice.
_FIRST_OUTAGE_CELLS, _CELLS_PER_INTEGRAL = 2**14, 2**10


class AccuracyWarning(UserWarning):
    """The estimated error of an availability is above 1e-6."""


@dataclass(frozen=True)
class Model:
    """A renewal model, in the Laplace domain."""

    curves: tuple[PanelCurve, PanelCurve]
    unavailability: Formula
    #: A typical cycle's length, and the width of the peaks in its density.
    cycle: float
    spread: float
    #: The chance of being in the first outage, as a formula and as a value with its error. It
    #: holds the sharpest corners of the unavailability, so the rest is easier to invert.
    first_outage: tuple[Formula, Callable[[float], tuple[float, float]]] | None = None


def checked_times(t: ArrayLike) -> Floats:
    """Check the times at which A(t) is wanted.

    Parameters
    ----------
    t : float or array_like
        Each must be 0, infinity, or a time that a lattice can reach.

    Returns
    -------
    ndarray
        The same times.
    """
    times = checks.reals("t", t, low=0, infinite=True)
    if (((times > 0) & (times < SHORTEST)) | ((times > _LONGEST) & (times < math.inf))).any():
        raise InputError(f"t must be 0, inf, or from {SHORTEST:g} to {_LONGEST:g}")
    return times


def span(times: Floats) -> tuple[float, float]:
    """The range of time that a model's curves must cover.

    Parameters
    ----------
    times : ndarray
        Positive, finite times.

    Returns
    -------
    first, last : float
        The first time, and the last that the curves must reach.
    """
    return float(times.min()), float(times.max()) * _FEWEST_CELLS / (_FEWEST_CELLS - MARGIN)


def unavailability(model: Model, times: Floats, *, averaged: bool = False) -> Floats:
    """Compute 1 - A(t) from its Laplace transform, and warn if it may be inaccurate.

    Parameters
    ----------
    model : Model
        The curves of the durations, and the formula that combines their transforms.
    times : ndarray
        Positive, finite times.
    averaged : bool, default False
        Give the mean over (0, t) instead.

    Returns
    -------
    ndarray
        The unavailability at each time.
    """
    values, errors = np.empty_like(times), np.empty_like(times)
    pending = np.arange(len(times))
    horizon, cells = math.inf, 0
    while len(pending):
        waiting = times[pending]
        latest = float(waiting.max())
        # A shorter horizon refines the lattice at no cost; failing that, it needs more cells.
        cells = _FEWEST_CELLS if latest <= horizon / 2 else 4 * cells
        horizon = latest
        while cells < _MOST_CELLS and horizon < _sees_cycles_from(
            model, horizon / (cells - MARGIN)
        ):
            cells *= 4
        cells = min(cells, _MOST_CELLS)
        done, found, error = _attempt(model, Lattice(horizon, cells), waiting, averaged)
        values[pending[done]], errors[pending[done]] = found, error
        pending = pending[~done]
    _warn(times, errors + sum(curve.error for curve in model.curves))
    return values


def _attempt(
    model: Model, lattice: Lattice, times: Floats, averaged: bool
) -> tuple[NDArray[np.bool_], Floats, Floats]:
    """Which times this lattice settles, with their values and errors."""
    transforms = (*map(lattice.transform, model.curves), lattice.s * (1 / lattice.step))
    spectrum = model.unavailability(*transforms)
    target = min(max(_TARGET_SHARE * abs(spectrum[0]), _LEAST_TARGET), _TARGET_ERROR)
    inverse = lattice.invert(spectrum / lattice.s if averaged else spectrum)
    values, errors = inverse(times), inverse.error(times)
    if averaged:
        divisors = np.maximum(times / lattice.step, 1)
        values, errors = values / divisors, errors / divisors

    finest = lattice.cells == _MOST_CELLS
    sees_all = finest and 16 * lattice.step < model.cycle
    earliest = 0.0 if sees_all else _sees_cycles_from(model, lattice.step)
    trusted = times >= max(earliest, lattice.step * MARGIN / 4)
    errors[~trusted] = 1.0
    done = errors <= target
    if finest:
        done |= times > times.max() / 2

    if model.first_outage and not averaged and lattice.cells >= _FIRST_OUTAGE_CELLS:
        formula, integral = model.first_outage
        rest = lattice.invert(spectrum - formula(*transforms))
        rest_errors = rest.error(times)
        better = np.where(done, rest_errors < errors, rest_errors <= target)
        helped = np.flatnonzero(trusted & (errors > target) & better)
        if 0 < len(helped) <= lattice.cells // _CELLS_PER_INTEGRAL:
            first, first_errors = np.transpose([integral(t) for t in times[helped]])
            values[helped] = first + rest(times[helped])
            errors[helped] = first_errors + rest_errors[helped]
            done[helped] = True
    return done, values[done], errors[done]


def _sees_cycles_from(model: Model, step: float) -> float:
    """From when a lattice is fine enough for any oscillation that regular cycles leave.

    One that is too coarse shows a flat line under both filters, so its error estimate is void.
    The peaks widen with the root of the number of cycles.
    """
    needed = 2 * min(step, model.cycle)
    if model.spread >= needed:
        return 0.0
    widening = needed / model.spread if model.spread else math.inf
    return model.cycle * widening * widening


def _warn(times: Floats, errors: Floats) -> None:
    if count := np.count_nonzero(~(errors <= PROMISED_ERROR)):
        worst = np.argmax(errors)
        warnings.warn(
            f"the availability may be wrong by more than {PROMISED_ERROR:g} at {count} of the "
            f"times, and by {min(errors[worst], 1):.1g} at t = {times[worst]:g}: "
            "a distribution has detail too fine to follow for so long",
            AccuracyWarning,
            stacklevel=5,
        )
