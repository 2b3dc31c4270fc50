"""Adapter for SciPy's frozen and new-style distributions."""

import math
import statistics
from typing import Any

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.renewal.direct_methods import direct_methods

# A normal distribution far from zero is a fair model of a duration.
_NEGLIGIBLE_BELOW_ZERO = 1e-10
_BINS = 16
_FAR_TAIL = np.array([1e-6, 1e-12])


class CheckedDistribution:
    """The distribution of an up or a down time, checked."""

    def __init__(self, name: str, distribution: Any) -> None:
        self._name, self._distribution = name, distribution
        methods = ("ccdf", "icdf") if hasattr(distribution, "ccdf") else ("sf", "ppf")
        usage = (
            f"{name} must be a continuous scipy.stats distribution with its parameters, "
            "such as scipy.stats.gamma(2, scale=500)"
        )
        if any(base.__name__ == "DiscreteDistribution" for base in type(distribution).__mro__):
            raise InputError(usage)
        try:
            self._survival, self._quantile, _ = (
                getattr(distribution, method) for method in (*methods, "pdf")
            )
            with np.errstate(all="ignore"):
                support = np.array(distribution.support(), dtype=float)
        except (AttributeError, TypeError):
            raise InputError(usage) from None
        if support.shape != (2,):
            raise InputError(f"{name} must be one distribution, but its parameters are arrays")
        if np.isnan(support).any():
            raise InputError(f"{name} has parameters that its distribution does not allow")
        if support[0] < 0:
            negative = 1 - float(self.survival(np.zeros(1))[0])
            if negative > _NEGLIGIBLE_BELOW_ZERO:
                raise InputError(
                    f"{name} is negative with probability {negative:.2g}; truncate it at 0"
                )
        if quick := direct_methods(distribution, support):
            self._survival, self._quantile = quick
        quantiles = self.quantile(np.arange(1, _BINS) / _BINS)
        self.support: Floats = support
        self.median = float(quantiles[_BINS // 2 - 1])
        #: About the standard deviation of a single peak, and that of one peak among several.
        self.spread = statistics.median((quantiles[1:] - quantiles[:-1]).tolist()) * _BINS / 3

    def survival(self, x: Floats) -> Floats:
        """The probability of lasting beyond x."""
        return self._evaluate(self._survival, x, "survival function")

    def quantile(self, probability: Floats) -> Floats:
        """The inverse of the distribution function."""
        return self._evaluate(self._quantile, probability, "quantile function")

    def mean(self) -> float:
        """The mean, which may be infinite."""
        with np.errstate(all="ignore"):
            mean = float(self._distribution.mean())
        # Where a mean is infinite, SciPy may give NaN or a formula's value outside its range.
        # Markov's inequality exposes both.
        far, farther = _FAR_TAIL * self.quantile(1 - _FAR_TAIL)
        if mean > 0 and (mean >= farther or farther == math.inf):
            return mean
        if farther >= 0.99 * far:
            return math.inf
        raise InputError(f"the mean of {self._name} is given as {mean:g}, which cannot be right")

    def _evaluate(self, function: Any, x: Floats, what: str) -> Floats:
        with np.errstate(all="ignore"):
            values = np.asarray(function(x), dtype=float)
        if np.count_nonzero(unknown := np.isnan(values)):
            raise InputError(f"the {what} of {self._name} is NaN at {x[unknown][0]:g}")
        return values


#: The name under which it was released.
Duration = CheckedDistribution
