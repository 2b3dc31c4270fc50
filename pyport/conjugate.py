"""From a prior, counts and totals to the posterior of the failure and repair rates."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from numpy.typing import ArrayLike

from availkit import checks
from availkit.alignment import aligned
from availkit.checks import Floats
from availkit.errors import InputError


@dataclass(frozen=True)
class Prior:
    """Independent gamma priors on the rates (one over the scales) of the up and down times.

    With exponential times, a shape counts imagined periods and a rate is their total time. An
    inverse-gamma prior on a scale has the same two parameters. All zero is Jeffreys' prior.
    """

    up_shape: float = 0.0
    up_rate: float = 0.0
    down_shape: float = 0.0
    down_rate: float = 0.0

    def __post_init__(self) -> None:
        for side in ("up", "down"):
            checks.real(f"the prior's {side}_shape", getattr(self, f"{side}_shape"), above=-1)
            checks.real(f"the prior's {side}_rate", getattr(self, f"{side}_rate"), low=0)

    @classmethod
    def noninformative(cls, up_power: float, down_power: float) -> Self:
        """Densities proportional to scale**-power: Park and Park (1992), eqs. (2-4) and (2-5).

        >>> Prior.noninformative(1, 1) == JEFFREYS
        True
        """
        up = checks.real("up_power", up_power, above=0)
        down = checks.real("down_power", down_power, above=0)
        return cls(up_shape=up - 1, down_shape=down - 1)


JEFFREYS = Prior()


class Posterior(NamedTuple):
    """The four arguments of posterior_mean and GeneralizedBeta, in their order."""

    up_shape: Floats
    up_rate: Floats
    down_shape: Floats
    down_rate: Floats


def update(
    failures: ArrayLike,
    total_up: ArrayLike,
    repairs: ArrayLike,
    total_down: ArrayLike,
    prior: Prior = JEFFREYS,
    *,
    up_time_shape: float = 1.0,
    down_time_shape: float = 1.0,
) -> Posterior:
    """The gamma posteriors of 1 / MTBF and 1 / MTTR. The counts and totals broadcast.

    After n gamma times of known shape k and total T, a Gamma(a, b) prior on their rate gives
    1 / mean ~ Gamma(a + k n, k (b + T)). See Park and Park (1992), Lemmas 2.1 and 3.1, and Vásquez,
    Salinas-Torres and Romeo (2019), Propositions 2 and 3. Only with k = 1, the exponential, may a
    total include censored periods, or the result be used for A(t) short of the steady state.

    >>> from availkit.pyport.posterior import posterior_mean
    >>> posterior = update(5, 2897.15, 5, 83.46, Prior(1, 5, 1, 5), down_time_shape=3)
    >>> round(posterior_mean(*posterior), 4)
    0.965
    """
    failures, total_up, repairs, total_down = aligned(
        failures=failures, total_up=total_up, repairs=repairs, total_down=total_down
    )
    up = _side("up", "failures", failures, total_up, prior.up_shape, prior.up_rate, up_time_shape)
    down = _side(
        "down", "repairs", repairs, total_down, prior.down_shape, prior.down_rate, down_time_shape
    )
    return Posterior(*up, *down)


def _side(
    side: str,
    events: str,
    count: ArrayLike,
    total: ArrayLike,
    prior_shape: float,
    prior_rate: float,
    time_shape: float,
) -> tuple[Floats, Floats]:
    k = checks.real(f"{side}_time_shape", time_shape, above=0)
    shape = prior_shape + k * checks.reals(events, count, low=0)
    rate = k * (prior_rate + checks.reals(f"total_{side}", total, low=0))
    if (shape <= 0).any():
        raise InputError(f"too few {events} for this prior: the posterior is improper")
    if (rate == 0).any():
        raise InputError(f"no time {side}, in the data or the prior: the posterior is improper")
    return shape, rate
