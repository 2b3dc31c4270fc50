"""The product-limit estimator."""

from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.survival.curve import CurveWithLimits
from availkit.pyport.survival.sample import CensoredSample
from availkit.user_arrays import DurationsLike


def kaplan_meier(
    times: DurationsLike,
    observed: ArrayLike | None = None,
    *,
    inclusive: ArrayLike = False,
    entry: DurationsLike | None = None,
) -> CurveWithLimits:
    """The Kaplan-Meier estimate of S(t), the chance that a unit lasts beyond time t.

    S(t) is the product of (1 - failures / units at risk) over the failure times up to t.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.
    inclusive : bool or array_like of bool, default False
        Whether a censored unit is known only to have reached its time, rather than to have
        outlasted it. This matters only where another unit failed at that same time.
    entry : array_like, optional
        The age at which each unit came under observation, if it was not observed from new. A unit
        is at risk only after that age. The curve is then that of units which lasted until the
        earliest entry. If every unit at risk fails before the next enters, the curve stays at 0.

    Returns
    -------
    CurveWithLimits
        Call it with times to get S(t). Its `limits` method gives the interval.

    Notes
    -----
    Times that agree to about 11 digits are tied. Beyond the last time, the curve keeps its last
    value. The limits use Greenwood's variance, on the scale of log(-log S) so that they stay within
    [0, 1].

    References
    ----------
    Kaplan and Meier (1958), J. Amer. Statist. Assoc. 53, 457.
    Kuo (1981), the routine METH3.

    Examples
    --------
    >>> curve = kaplan_meier([2, 3, 5, 8], observed=[1, 0, 1, 0])
    >>> curve([1, 2, 6]).tolist()
    [1.0, 0.75, 0.375]
    >>> curve
    Kaplan-Meier: 2 failed, 2 censored, median 5
    time  survival  lower 95%  upper 95%
       2    0.7500     0.1279     0.9605
       5    0.3750     0.0110     0.8080
       8    0.3750     0.0110     0.8080
    >>> float(kaplan_meier([2, 3, 5, 8], observed=[1, 0, 1, 0], entry=[0, 0, 2.5, 4])(2))
    0.5
    """
    sample = CensoredSample.of(times, observed, inclusive, entry)
    if not len(sample):
        raise InputError("times is empty; Kaplan-Meier needs at least one")
    return _ProductLimit(sample)


class _ProductLimit(CurveWithLimits):
    def __init__(self, sample: CensoredSample) -> None:
        super().__init__("Kaplan-Meier", sample)
        if not sample.failed[-1]:
            self.horizon = float(sample.times[-1])
        # All in one array, because fresh memory costs more than this arithmetic.
        self._steps = np.arange(len(sample) + 1, 0, -1, dtype=np.float64)
        at_risk = self._steps[1:]
        if sample.entries is not None:
            # None is at risk where a unit is censored as it enters.
            np.maximum(sample.at_risk(), 1, out=at_risk)
        hazard = np.divide(sample.failed, at_risk, out=at_risk)
        np.subtract(1, hazard, out=hazard)
        self._steps[0] = 1
        np.cumprod(self._steps, out=self._steps)

    @cached_property
    def _greenwood(self) -> Floats:
        """The variance of log S after each position."""
        at_risk = np.maximum(self.sample.at_risk(), 1)
        # Where the last unit fails S is 0, and so is its variance whatever the term.
        terms = self.sample.failed / (at_risk * np.maximum(at_risk - 1, 1))
        return np.concatenate([[0.0], np.cumsum(terms)])

    def _survival(self, t: Floats) -> Floats:
        return self._steps[self.sample.passed(t)]

    def _variance(self, t: Floats) -> Floats:
        return self._survival(t) ** 2 * self._greenwood[self.sample.passed(t)]

    def _limits(self, t: Floats, tail: float) -> tuple[Floats, Floats]:
        survival = self._survival(t)
        # Any power of 0 or 1 is itself, so there any logarithm will do.
        logarithm = np.log(np.where((survival > 0) & (survival < 1), survival, 0.5))
        error = np.sqrt(self._greenwood[self.sample.passed(t)])
        power = np.exp(NormalDist().inv_cdf(tail) * error / logarithm)
        return survival**power, survival ** (1 / power)
