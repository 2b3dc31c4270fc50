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
    """What is believed about the failure rate and the repair rate before the data are seen.

    Each rate has a gamma distribution, independent of the other. With exponential times, a shape
    counts imagined periods and a rate is their total time. An inverse-gamma prior on the scale of
    the times (1 / rate) has the same two parameters. The default, all zeros, is Jeffreys' prior.

    Parameters
    ----------
    up_shape, up_rate : float, default 0
        Shape and rate of the prior for the failure rate.
    down_shape, down_rate : float, default 0
        Shape and rate of the prior for the repair rate.

    Notes
    -----
    Here `up_shape` and `down_shape` describe what is known about the two rates. In
    `availkit.estimate` the same names mean something else: the shapes of gamma-distributed up and
    down times.

    Examples
    --------
    >>> Prior(up_shape=2, up_rate=2000)  # as if two up periods had lasted 2000 in all
    Prior(up_shape=2, up_rate=2000, down_shape=0.0, down_rate=0.0)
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
        """A vague prior, whose density is proportional to a negative power of each scale.

        Parameters
        ----------
        up_power, down_power : float
            The density of the up times' scale is proportional to scale**-up_power, and likewise for
            the down times. 1 gives Jeffreys' prior.

        Returns
        -------
        Prior
            The same prior, as shapes and rates.

        References
        ----------
        Park and Park (1992), eqs. (2-4) and (2-5).

        Examples
        --------
        >>> Prior.noninformative(1, 1) == JEFFREYS
        True
        """
        up = checks.real("up_power", up_power, above=0)
        down = checks.real("down_power", down_power, above=0)
        return cls(up_shape=up - 1, down_shape=down - 1)


JEFFREYS = Prior()


class Posterior(NamedTuple):
    """The gamma distributions of the failure rate (up) and the repair rate (down), after the data.

    Its fields are the first four arguments of `posterior_mean` and `GeneralizedBeta`, in order.
    """

    #: Shape and rate of the failure rate's distribution.
    up_shape: Floats
    up_rate: Floats
    #: Shape and rate of the repair rate's distribution.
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
    """Combine a prior with data, to get the posteriors of 1 / MTBF and 1 / MTTR.

    Parameters
    ----------
    failures, total_up : float or array_like
        The number of up periods that ended, and the total time up.
    repairs, total_down : float or array_like
        The number of down periods that ended, and the total time down.
    prior : Prior, optional
        The default is Jeffreys' prior.
    up_time_shape, down_time_shape : float, default 1
        The known shapes of gamma-distributed up times and down times; 1 is exponential.
        `availkit.estimate` calls these `up_shape` and `down_shape`.

    Returns
    -------
    Posterior
        Pass it on as `posterior_mean(*posterior)`. The counts and totals broadcast.

    Notes
    -----
    After n gamma times of known shape k and total T, a Gamma(a, b) prior on their rate gives 1 /
    mean ~ Gamma(a + k n, k (b + T)). Only with k = 1 may a total include censored periods, or the
    result be used for A(t) at a finite time.

    References
    ----------
    Park and Park (1992), Lemmas 2.1 and 3.1.
    Vásquez, Salinas-Torres and Romeo (2019), Propositions 2 and 3.

    Examples
    --------
    >>> from availkit.pyport.bayes.posterior import posterior_mean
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
