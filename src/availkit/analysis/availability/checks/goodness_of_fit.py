"""Finding the machines whose times the exponential model fits badly."""

import numpy as np

from availkit.analysis.availability.batches import Batch
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.pyport.diagnostics.exponentiality import exponentiality_of_rows

_SIGNIFICANCE = 0.01
# A long sample shows up departures too small to matter. These are large enough to.
_NOTABLE_DISTANCE, _NOTABLE_VARIATION = 0.05, 1.25
_FEWEST_TESTED, _MOST_TESTED = 5, 100_000


def unchecked(up: Batch, down: Batch, settings: Settings) -> list[str]:
    """The warning, if it is due, that the periods are too few for the test."""
    if any(0 < side.count < _FEWEST_TESTED for side in _exponential(up, down, settings)):
        return ["The limits rest on the exponential model, which so few periods cannot check."]
    return []


def misfits(up: Batch, down: Batch, settings: Settings, *, is_spread: bool) -> list[dict[int, str]]:
    """For each side that is tested, what is wrong with each machine that fails."""
    tested = [side for side in _exponential(up, down, settings) if side.count >= _FEWEST_TESTED]
    return [_misfits(side) for side in tested if not (is_spread and side is up)]


def as_if_uncensored(complete: Floats, censored: Floats) -> Floats:
    """Times that are an exponential sample if the lifetimes were, whatever the censoring.

    The total times on test between successive failures are then independent exponentials. Shared
    among as many units as are yet to fail, they are the steps of an ordered, complete sample.
    The times run along the last axis.

    >>> as_if_uncensored(np.array([1.0, 4.0]), np.array([2.0])).tolist()
    [1.5, 5.5]
    """
    if not censored.size:
        return np.sort(complete)
    every = np.concatenate([complete, censored], axis=-1)
    order = np.argsort(every, axis=-1)
    ordered = np.take_along_axis(every, order, axis=-1)
    on_test = np.cumsum(np.diff(ordered, prepend=0) * np.arange(every.shape[-1], 0, -1), axis=-1)
    count = complete.shape[-1]
    steps = np.diff(on_test[order < count].reshape(complete.shape), prepend=0)
    return np.cumsum(steps / np.arange(count, 0, -1), axis=-1)


def _exponential(up: Batch, down: Batch, settings: Settings) -> list[Batch]:
    return [side for side in (up, down) if settings.shape(side.state) == 1]


def _misfits(side: Batch) -> dict[int, str]:
    complete, censored = side.complete, side.censored
    if side.count > _MOST_TESTED:
        # So many settle the question, and keep a long log quick.
        rng, share = np.random.default_rng(0), _MOST_TESTED / side.count
        complete, censored = (
            times[:, rng.choice(count, round(share * count), replace=False)]
            for times in (complete, censored)
            for count in [times.shape[1]]
        )
    times = as_if_uncensored(complete, censored)
    places = np.flatnonzero(times[:, -1])
    times = times[places]
    distance, p_value = exponentiality_of_rows(times)
    variation = np.std(times / times.mean(axis=1, keepdims=True), axis=1, ddof=1)
    is_ordinary = (variation > 1 / _NOTABLE_VARIATION) & (variation < _NOTABLE_VARIATION)
    fails = (p_value < _SIGNIFICANCE) & ~((distance < _NOTABLE_DISTANCE) & is_ordinary)
    columns = (column[fails].tolist() for column in (places, p_value, variation, is_ordinary))
    return {place: _misfit(side.state, *found) for place, *found in zip(*columns, strict=True)}


def _misfit(state: str, p_value: float, variation: float, is_ordinary: bool) -> str:
    harm = "may be wrong" if is_ordinary else f"are too {'narrow' if variation > 1 else 'wide'}"
    return (
        f"The exponential model fits the {state} times badly (Kolmogorov-Smirnov "
        f"p {'< 0.001' if p_value < 0.001 else f'= {p_value:.3f}'}; coefficient of variation "
        f"{variation:.2f}, not 1), so the limits {harm}."
    )
