"""Draws from the posterior of a Dirichlet process, given right-censored durations.

Cut the time axis into pieces that end at every observation. The posterior's chances of ending in
each piece, having reached it, are independent beta variables (Susarla and Van Ryzin, 1976; Walker
and Muliere, 1997). Long samples have their pieces merged, so a draw's cost does not grow with n.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.common.ties import with_ties_restored
from availkit.pyport.nonparametric.smoothing import PiecewiseExponential, mean_position

#: How many distributions are drawn for an estimate and its limits.
DRAWS = 4000
#: Where the prior is cut into pieces, in units of its mean. Each piece acts at its own mean.
_PRIOR_CUTS = 12 * np.linspace(0, 1, 25) ** 2
_LEAST_WEIGHT = 1e-12
_MOST_CELLS = 32
_MOST_PIECES = 256
_TAIL_PIECES = 48


@dataclass(frozen=True)
class DirichletPrior:
    """A prior guess that durations are exponential with that mean, worth `weight` observations.

    A mean of None is the longest period seen, or the total time per period that ended if that is
    more. The default thus allows half an observation for the long durations that a sample misses,
    without which the limits are too narrow.
    """

    weight: float = 0.5
    mean: float | None = None

    def __post_init__(self) -> None:
        checks.real("the prior's weight", self.weight, above=0, high=1e12)
        if self.mean is not None:
            checks.real("the prior's mean", self.mean, above=0)


class _Pieces(NamedTuple):
    """Having reached a piece, a duration ends in it with chance Beta(ending, passing)."""

    upper_edge: Floats
    location: Floats
    ending: Floats
    passing: Floats


def draw_distributions(
    complete: Floats, censored: Floats, prior: DirichletPrior, draws: int, rng: np.random.Generator
) -> PiecewiseExponential:
    """Draw distributions of a duration from the posterior of a Dirichlet process.

    Parameters
    ----------
    complete, censored : ndarray
        The lengths of the periods that ended, and of those that had not.
    prior : DirichletPrior
        The guess at the distribution, and its weight.
    draws : int
        How many distributions to draw.
    rng : Generator
        The source of random numbers.

    Returns
    -------
    PiecewiseExponential
        The distributions, each smoothed in a way that keeps its mean.

    References
    ----------
    Susarla and Van Ryzin (1976), as cited by Kuo (1981).

    Examples
    --------
    >>> times, none = np.array([2.0, 4.0, 9.0]), np.array([])
    >>> prior, rng = DirichletPrior(weight=1, mean=1), np.random.default_rng(0)
    >>> round(float(draw_distributions(times, none, prior, 20_000, rng).mean.mean()), 1)
    4.0
    """
    checks.unmasked("complete", complete)
    checks.unmasked("censored", censored)
    if len(censored):
        times = with_ties_restored(np.concatenate([complete, censored]))
        complete, censored = np.split(times, [len(complete)])
    complete, censored = np.sort(complete), np.sort(censored)
    total = complete.sum() + censored.sum()
    longest = max(complete.max(initial=0), censored.max(initial=0))
    if prior.mean is None and not (len(complete) and total):
        raise InputError("without a prior mean, the data need some time and a period that ended")
    mean = prior.mean or max(longest, total / len(complete))
    cell_count = min(math.ceil(len(complete) ** (1 / 3)), _MOST_CELLS)
    starts = np.union1d(0.0, _cuts(complete, cell_count))
    body, tail = _pieces(complete, censored, starts, prior.weight, mean)
    if len(body.ending) > _MOST_PIECES:
        # Quantiles alone would put all of a long tail, and its variance, into one piece.
        geometric = np.geomspace(total / (len(complete) + len(censored)), longest, _TAIL_PIECES)
        body = _merged(body, np.concatenate([starts, _cuts(complete, _MOST_PIECES), geometric]))
    pieces = _Pieces(*map(np.concatenate, zip(body, tail, strict=True)))

    masses = _draw_masses(pieces, draws, rng)
    cell = np.maximum(np.searchsorted(starts, pieces.upper_edge) - 1, 0)
    member = cell[:, None] == np.arange(len(starts))
    offsets = member * np.maximum(pieces.location - starts[cell], 0)[:, None]
    cell_masses = masses @ member
    return PiecewiseExponential(
        starts, cell_masses, masses @ offsets / np.where(cell_masses > 0, cell_masses, 1)
    )


def draw_prior_means(weight: float, draws: int, rng: np.random.Generator) -> Floats:
    """The means of distributions drawn from a Dirichlet process about the unit exponential.

    Parameters
    ----------
    weight : float
        How many observations the prior is worth.
    draws : int
        How many distributions to draw.
    rng : Generator
        The source of random numbers.

    Returns
    -------
    ndarray
        The mean of each.
    """
    pieces = _tail(0.0, weight, 1.0)
    return _draw_masses(pieces, draws, rng) @ pieces.location


def _cuts(ordered: Floats, parts: int) -> Floats:
    """Times between observations that part them into groups, which are smaller at both ends."""
    shares = np.sin(np.arange(1, parts) * (np.pi / 2 / max(parts, 1))) ** 2
    above = np.clip(np.rint(shares * len(ordered)).astype(int), 1, len(ordered) - 1)
    cuts: Floats = (ordered[above - 1] + ordered[above]) / 2
    return cuts


def _pieces(
    complete: Floats, censored: Floats, starts: Floats, weight: float, mean: float
) -> tuple[_Pieces, _Pieces]:
    """The pieces up to the longest observation, and those beyond it."""
    longest = max(complete.max(initial=0), censored.max(initial=0))
    prior_cuts = mean * _PRIOR_CUTS
    edges = np.unique(np.r_[complete, censored, starts, prior_cuts[prior_cuts < longest]])
    widths = np.diff(edges, prepend=0)
    from_prior = weight * np.exp((widths - edges) / mean) * -np.expm1(-widths / mean)
    ended = np.searchsorted(complete, edges, side="right")
    ending = from_prior + np.diff(ended, prepend=0)
    # However far out in the prior's tail a censored period lies, it ends after that.
    prior_beyond = np.maximum(weight * np.exp(-edges / mean), _LEAST_WEIGHT)
    later = (len(complete) - ended) + (len(censored) - np.searchsorted(censored, edges))

    kept = ending > _LEAST_WEIGHT
    widths, from_prior, ending = widths[kept], from_prior[kept], ending[kept]
    setback = widths * (1 - mean_position(widths / mean)) * (from_prior / ending)
    body = _Pieces(edges[kept], edges[kept] - setback, ending, (prior_beyond + later)[kept])
    return body, _tail(longest, prior_beyond[-1], mean)


def _tail(start: float, weight: float, mean: float) -> _Pieces:
    """The prior beyond `start`, where it has that weight."""
    widths = np.diff(_PRIOR_CUTS)
    location = _PRIOR_CUTS + np.append(widths * mean_position(widths), 1)
    reaching = weight * np.exp(-_PRIOR_CUTS)
    passing = np.append(reaching[1:], 0)
    upper_edge = np.full(len(location), np.inf)
    return _Pieces(upper_edge, start + mean * location, reaching - passing, passing)


def _merged(pieces: _Pieces, cuts: Floats) -> _Pieces:
    """Fewer pieces, each with the mean location, and the mean and variance of the chance of
    passing, of those it replaces. Where none of them ends in a censoring, its beta law is exact.
    """
    count = len(pieces.ending)
    firsts: NDArray[np.intp] = np.union1d(0, np.searchsorted(pieces.upper_edge, cuts, side="right"))
    firsts = firsts[firsts < count]
    hazard = np.log1p(pieces.ending / pieces.passing)
    reaching = np.exp(hazard - np.cumsum(hazard))
    mass = reaching * -np.expm1(-hazard)
    location = np.add.reduceat(mass * pieces.location, firsts) / np.add.reduceat(mass, firsts)

    # The chance of passing is a product of independent betas, so its moments are products too.
    spread = np.log1p(pieces.ending / (pieces.passing * (pieces.ending + pieces.passing + 1)))
    relative_variance = np.expm1(np.add.reduceat(spread, firsts))
    hazard = np.add.reduceat(hazard, firsts)
    total = np.maximum(np.expm1(hazard) / relative_variance - 1, _LEAST_WEIGHT)
    upper_edge = pieces.upper_edge[np.append(firsts[1:], count) - 1]
    return _Pieces(upper_edge, location, total * -np.expm1(-hazard), total * np.exp(-hazard))


def _draw_masses(pieces: _Pieces, draws: int, rng: np.random.Generator) -> Floats:
    """A row of the pieces' masses for each draw. The last piece takes what is left."""
    masses = np.ones((draws, len(pieces.ending)))
    masses[:, :-1] = rng.beta(pieces.ending[:-1], pieces.passing[:-1], masses[:, :-1].shape)
    masses[:, 1:] *= np.cumprod(1 - masses[:, :-1], axis=1)
    return masses
