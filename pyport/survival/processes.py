"""Three priors neutral to the right, after Ferguson and Phadia (1979), Ann. Statist. 7, 163.

Under each, the posterior S(t) is a product of independent factors: one for each gap between
observations and one for each failure. A process gives the means of those factors, in terms of
the prior guess's cumulative hazard and the number of units at risk.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from availkit.checks import Floats
from availkit.user_arrays import Flags

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


@dataclass(frozen=True)
class Process(ABC):
    """A random survival function, whose `weight` says how closely it follows the guess."""

    weight: float

    @abstractmethod
    def gap(self, at_risk: Floats, start: Floats, end: Floats) -> Floats:
        """The mean factor of a stretch with no observation, given the hazard at its two ends."""

    @abstractmethod
    def jump(self, at_risk: Floats, hazard: Floats, failed: Flags, times: Floats) -> Floats:
        """The mean factor at each of a run of observations, which splits no tie."""


class Dirichlet(Process):
    """The Dirichlet process, whose measure beyond t is the weight times the guess at S(t)."""

    def gap(self, at_risk: Floats, start: Floats, end: Floats) -> Floats:
        before, after = self.weight * np.exp(-start), self.weight * np.exp(-end)
        if at_risk.all():
            return (after + at_risk) / (before + at_risk)
        # With none at risk the ratio is the guess's own, which outlives the underflow of both.
        factor: Floats = np.exp(start - end)
        return np.divide(after + at_risk, before + at_risk, out=factor, where=at_risk > 0)

    def jump(self, at_risk: Floats, hazard: Floats, failed: Flags, times: Floats) -> Floats:
        measure = self.weight * np.exp(-hazard)
        return (at_risk - failed + measure) / (at_risk + measure)


class Homogeneous(Process):
    """The simple homogeneous process, with Levy density exp(-weight z) / (1 - exp(-z))."""

    def gap(self, at_risk: Floats, start: Floats, end: Floats) -> Floats:
        return np.exp((start - end) * (self.weight / (at_risk + self.weight)))

    def jump(self, at_risk: Floats, hazard: Floats, failed: Flags, times: Floats) -> Floats:
        return (at_risk - failed + self.weight) / (at_risk + self.weight)


class Gamma(Process):
    """The gamma process, with Levy density exp(-weight z) / z."""

    def gap(self, at_risk: Floats, start: Floats, end: Floats) -> Floats:
        share = np.log1p(1 / (at_risk + self.weight)) / math.log1p(1 / self.weight)
        return np.exp((start - end) * share)

    def jump(self, at_risk: Floats, hazard: Floats, failed: Flags, times: Floats) -> Floats:
        # A lone failure's factor is log(1 + 1/(a + 1)) / log(1 + 1/a), where a is the weight plus
        # the survivors. Each position's a is the next one's a + 1, so one logarithm serves both.
        logs = np.log1p(1 / (np.append(at_risk, at_risk[-1] - 1) + self.weight))
        factors = np.maximum(np.minimum(logs[:-1] / logs[1:], 1), ~failed)
        follows = (times[1:] == times[:-1]) & failed[1:]
        if follows.any():
            # These factors do not telescope, so the last of a tie carries the whole group's.
            edges = np.flatnonzero(np.diff(follows, prepend=False, append=False))
            first, last = edges[::2], edges[1::2]
            np.maximum(factors[:-1], follows, out=factors[:-1])
            ties = (last - first + 1).astype(np.float64)
            factors[last] = tied_gamma_jump(at_risk[last] - 1 + self.weight, ties)
        return np.asarray(factors)


def tied_gamma_jump(remaining: Floats, ties: Floats) -> Floats:
    """The factor by which tied failures lower S, under the gamma process.

    Parameters
    ----------
    remaining : ndarray
        The prior's weight plus the number of survivors, a.
    ties : ndarray
        The number of tied failures, d.

    Returns
    -------
    ndarray
        zeta(a + 1, d) / zeta(a, d).

    Notes
    -----
    zeta(a, d) is printed as an alternating sum, which has no correct digit left by d = 60. It is
    also the integral of the beta function B(x, d) from a to a + 1, and B(x + 1, d) / B(x, d) is x /
    (x + d). So the ratio is a weighted mean of x / (x + d), and nothing cancels.
    """
    # Where few of many fail the integrand is all but straight, and two terms are exact to 1e-14.
    centre = remaining + 0.5 - np.log1p(ties / np.maximum(remaining, 1)) / 12
    inverse = 1 / (centre + ties)
    ratio: Floats = 1 - ties * inverse * (1 + inverse * inverse / 12)
    curved = remaining < np.maximum(1000, 100 * ties)
    for chosen in (curved & (remaining >= 1), remaining < 1):
        if chosen.any():
            ratio[chosen] = _mean_share(remaining[chosen], ties[chosen])
    return ratio


def _mean_share(a: Floats, d: Floats) -> Floats:
    """Gauss-Legendre in log x, which takes out the pole at 0, on panels no wider than 1."""
    from scipy.special import poch

    span = np.log1p(1 / a)
    panels = math.ceil(span.max())
    position = ((_NODES + 1) / 2 + np.arange(panels)[:, None]).reshape(-1, 1) / panels
    offset = a * np.expm1(span * position)
    x = a + offset
    # x B(x, d), but for a factor that is free of x.
    density = np.tile(_WEIGHTS, panels)[:, None] * poch(a + 1, offset) / poch(a + d, offset)
    mean: Floats = (density * (x / (x + d))).sum(axis=0) / density.sum(axis=0)
    return mean


PROCESSES: dict[str, type[Process]] = {
    "gamma": Gamma,
    "homogeneous": Homogeneous,
    "dirichlet": Dirichlet,
}
