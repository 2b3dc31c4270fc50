"""A survival function that the user states: a prior guess, or the law of the censoring times."""

from dataclasses import dataclass
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.survival.curve import require_same_unit
from availkit.pyport.survival.sample import CensoredSample
from availkit.user_arrays import DurationLike, as_times


@runtime_checkable
class Distribution(Protocol):
    """A continuous distribution, such as a frozen one of scipy.stats."""

    def logsf(self, x: Any, /) -> Any:
        """The logarithm of the survival function."""

    def pdf(self, x: Any, /) -> Any:
        """The density."""


@dataclass(frozen=True)
class Guess:
    """An exponential mean or a distribution, seen through its cumulative hazard."""

    name: str
    law: float | Distribution

    @classmethod
    def of(cls, name: str, given: DurationLike | Distribution, sample: CensoredSample) -> Self:
        """Check what a user gave as the argument `name`, which must allow for every time."""
        if isinstance(given, Distribution):
            guess = cls(name, given)
        elif hasattr(given, "cdf"):
            raise InputError(f"{name} must be a continuous distribution, with pdf and logsf")
        else:
            guess = cls(name, checks.real(name, as_times(name, given).tolist(), above=0))
            require_same_unit(name, given, sample)
        if np.isinf(guess.hazard(sample.times[-1:])).any():
            raise InputError(f"{name} leaves no chance of lasting {sample.times[-1]:g}, as one did")
        return guess

    def hazard(self, t: Floats) -> Floats:
        """-log S(t), for t that is not negative."""
        with np.errstate(over="ignore", divide="ignore"):
            if isinstance(self.law, float):
                return t / self.law
            try:
                hazard = -np.asarray(self.law.logsf(t), dtype=np.float64)
            except TypeError:
                raise InputError(f"{self.name} lacks its parameters; freeze it first") from None
        if np.isnan(hazard).any():
            raise InputError(f"{self.name} has parameters that are not valid")
        return hazard

    def __str__(self) -> str:
        return f"mean {self.law:.6g}" if isinstance(self.law, float) else "as given"


def checked_weight(name: str, weight: float) -> float:
    """Check that a prior's weight is in the range where no process overflows.

    Parameters
    ----------
    name : str
        What to call it in an error message.
    weight : float
        How many observed units the prior counts as.

    Returns
    -------
    float
        The same weight.
    """
    return checks.real(name, weight, above=0, low=1e-100, high=1e100)
