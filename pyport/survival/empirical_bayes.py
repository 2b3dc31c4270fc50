"""Empirical Bayes estimates, which learn the Dirichlet process's guess from other units.

Each unit has a survival function of its own, drawn from one Dirichlet process of known weight.
These are the estimators that fit the argument lists of Kuo's METH2, METH5 and METH7. They are
reconstructed, and were not compared with the papers they are named for. Each tends to the Bayes
estimate under the true guess as the other units grow in number.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.common.ties import with_ties_restored
from availkit.pyport.survival.curve import Curve
from availkit.pyport.survival.guess import Distribution, Guess, checked_weight
from availkit.pyport.survival.sample import CensoredSample, checked_lifetimes
from availkit.user_arrays import DurationLike, DurationsLike, as_durations, has_unit


def korwar_hollander(
    times: DurationsLike, others: Iterable[DurationsLike], *, prior_weight: float = 1.0
) -> Curve:
    """Estimate S(t) for one small sample, with a prior guess learned from similar samples.

    S(t) = p * (the mean of the other samples' empirical S) + (1 - p) * (this sample's), where p = w
    / (w + n) for a sample of n.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Lifetimes, none of them censored. Timedeltas become hours.
    others : iterable of array_like
        The other samples' lifetimes, none of them censored.
    prior_weight : float, default 1
        The weight w of the guess: it counts as much as this many observed units.

    Returns
    -------
    Curve
        Call it with times to get S(t). It has no limits.

    References
    ----------
    Reconstructed from the arguments of METH2 in Kuo (1981). It was not compared with Korwar and
    Hollander (1976), for whom it is named.

    Examples
    --------
    >>> float(korwar_hollander([1, 3, 5], others=[[2, 6], [7]])(4))
    0.4375
    """
    sample = CensoredSample.of(times)
    weight = checked_weight("prior_weight", prior_weight)
    earlier = []
    for index, other in enumerate(others):
        name = f"others[{index}]"
        earlier.append(checks.vector(name, as_durations(name, other)))
        if np.ndim(other) == 0:  # type: ignore[arg-type]
            raise InputError("others must be a list of samples, each a list of times")
        if has_unit(other) != sample.in_hours and len(sample):
            raise InputError(f"give times and {name} both as numbers or both as timedeltas")
    if not earlier:
        raise InputError("others is empty; there must be another sample to learn from")
    return _Pooled(sample, earlier, weight)


def known_censoring(
    times: DurationsLike,
    observed: ArrayLike | None = None,
    *,
    censoring: DurationLike | Distribution,
    unit: int = -1,
    prior_weight: float = 1.0,
) -> Curve:
    """Estimate one unit's S(t) from the other units, when the distribution of censoring is known.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.
    censoring : float, timedelta or distribution
        The distribution of the time until observation stops: the mean of an exponential, or a
        frozen continuous distribution of scipy.stats.
    unit : int, default -1
        Position in `times` of the unit whose curve is wanted. The default is the last.
    prior_weight : float, default 1
        The weight w of the guess: it counts as much as this many observed units.

    Returns
    -------
    Curve
        Call it with times to get S(t). It has no limits.

    Notes
    -----
    Let H be the survival function of the censoring times. The guess from the other units is S0(t) =
    min(1, share beyond t / H(t)). For a unit that was observed until z,

        S(t) = (w S0(t) + [t < z] + [t >= z, censored] min(1, S0(t) / S0(z))) / (w + 1),

    where a bracket is 1 if it is true and otherwise 0, and 0 / 0 is read as 0. Because 1 / H grows,
    this curve can rise between observations.

    References
    ----------
    Reconstructed from the arguments of METH5 in Kuo (1981). It was not compared with Susarla and
    Van Ryzin (1978).

    Examples
    --------
    >>> round(float(known_censoring([1, 4, 3], [1, 0, 1], censoring=10)(2)), 4)
    0.8054
    """
    sample, others, time, failed = _single_out(times, observed, unit)
    law = Guess.of("censoring", censoring, sample)

    def guess(t: Floats) -> Floats:
        share = others.beyond(t)
        # The cap on the exponent is far past the cap on the product, and spares an overflow.
        return np.minimum(share * np.exp(np.minimum(law.hazard(np.maximum(t, 0)), 100)), 1)

    name = "Empirical Bayes, known censoring"
    return _OneUnit(name, sample, guess, time, failed, prior_weight)


def phadia(
    times: DurationsLike,
    observed: ArrayLike | None = None,
    *,
    unit: int = -1,
    prior_weight: float = 1.0,
    offset: float = 1.0,
) -> Curve:
    """Estimate one unit's S(t) from the other units, when nothing is known of the censoring.

    Parameters
    ----------
    times : array_like of numbers or timedeltas
        Each unit's lifetime, or its age when it was last seen working. Timedeltas become hours.
    observed : array_like of bool, optional
        True where the unit failed, and false where it was still working (censored). By default all
        failed. A pandas Series is paired with `times` by label.
    unit : int, default -1
        Position in `times` of the unit whose curve is wanted. The default is the last.
    prior_weight : float, default 1
        The weight w of the guess: it counts as much as this many observed units.
    offset : float, default 1
        Added to each count of units at risk, so that none is 0.

    Returns
    -------
    Curve
        Call it with times to get S(t). It has no limits.

    Notes
    -----
    The curve is that of `known_censoring`, with another guess. If N(t) of the n other units lasted
    beyond t,

        S0(t) = N(t) / n * product of (N(c) + k + offset) / (N(c) + offset)

    over the times c up to t, at each of which k of them were censored.

    References
    ----------
    Reconstructed from the arguments of METH7 in Kuo (1981). It was not compared with Phadia (1980),
    for whom it is named.

    Examples
    --------
    >>> round(float(phadia([1, 4, 3], [0, 1, 1])(2)), 4)
    0.875
    """
    sample, others, time, failed = _single_out(times, observed, unit)
    offset = checked_weight("offset", offset)
    at_risk = others.at_risk()
    # Each position's factor in a form that cannot round to more than 1.
    lost = np.where(others.failed, 1, offset / (at_risk - 1 + offset)) / at_risk
    steps = np.concatenate([[1.0], np.cumprod(1 - lost)])
    name = "Empirical Bayes, unknown censoring"
    return _OneUnit(name, sample, lambda t: steps[others.passed(t)], time, failed, prior_weight)


def _single_out(
    times: DurationsLike, observed: ArrayLike | None, unit: int
) -> tuple[CensoredSample, CensoredSample, float, bool]:
    """All units, the other units, and the chosen one's time and fate."""
    values, failed = checked_lifetimes(times, observed)
    checks.vector("times", values, shortest=2)
    values = with_ties_restored(values)
    unit = checks.integer("unit", unit, -len(values), len(values) - 1)
    others = CensoredSample.of(np.delete(values, unit), np.delete(failed, unit))
    return CensoredSample.of(times, failed), others, float(values[unit]), bool(failed[unit])


class _Pooled(Curve):
    def __init__(self, sample: CensoredSample, others: list[Floats], weight: float) -> None:
        super().__init__(f"Korwar-Hollander (weight {weight:g})", sample)
        groups = [sample.times, *others]
        shares = [1.0, *(weight / (len(others) * len(other)) for other in others)]
        masses = np.repeat(shares, [len(group) for group in groups])
        times = np.concatenate(groups)
        order = np.argsort(times)
        self._pooled = times[order]
        beyond = np.append(np.cumsum(masses[order][::-1])[::-1], 0)
        self._steps: Floats = beyond / beyond[0]

    def _survival(self, t: Floats) -> Floats:
        return self._steps[self._pooled.searchsorted(t, side="right")]

    def _knots(self) -> Floats:
        return self._pooled


class _OneUnit(Curve):
    def __init__(
        self,
        name: str,
        sample: CensoredSample,
        guess: Callable[[Floats], Floats],
        time: float,
        failed: bool,
        weight: float,
    ) -> None:
        self._weight = checked_weight("prior_weight", weight)
        fate = "failed" if failed else "censored"
        super().__init__(f"{name} (the unit {fate} at {time:.6g}, weight {weight:g})", sample)
        self._guess, self._time, self._failed = guess, time, failed

    def _survival(self, t: Floats) -> Floats:
        guess, reached = self._guess(t), self._guess(np.array([self._time]))[0]
        later = 0.0 if self._failed or reached == 0 else np.minimum(guess / reached, 1)
        return (self._weight * guess + np.where(t < self._time, 1, later)) / (self._weight + 1)
