"""What every estimated survival curve can do."""

from abc import ABC, abstractmethod
from functools import cached_property
from html import escape
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.pyport.common.limits import Limits
from availkit.pyport.survival.sample import CensoredSample
from availkit.user_arrays import DurationsLike, as_times, has_unit

# A product that is one half in exact arithmetic may round to a little more.
_HALF = 0.5 + 1e-11
_ROWS_SHOWN = 10
_SECTIONS = 256


class Curve(ABC):
    """An estimate of S(t), the probability of lasting longer than t. Call it with times."""

    def __init__(self, name: str, sample: CensoredSample) -> None:
        #: The estimator's name, with its prior if it has one.
        self.name = name
        self.sample = sample
        #: Beyond this time the estimator is not defined, and the curve keeps its last value.
        self.horizon = np.inf

    def __call__(self, t: DurationsLike) -> Floats:
        """S(t), in the shape of `t`."""
        times = self._times(t)
        return self._survival(times.ravel()).reshape(times.shape)[()]

    @cached_property
    def median(self) -> float:
        """The first time at which S is one half or less; infinite if there is none."""
        knots = np.concatenate([[0.0], self._knots(), [np.inf]])
        reached = self._survival(knots) <= _HALF
        if not reached.any():
            return np.inf
        first = int(reached.argmax())
        # Dividing the bits ends on the very float where the curve crosses. Mostly it jumps at the
        # knot, which the float just before the knot shows in the first round.
        low, high = knots[[max(first - 1, 0), first]].view(np.int64).tolist()
        while high - low > 1:
            step = max((high - low) // _SECTIONS, 1)
            bits = np.append(np.arange(low + step, high - 1, step), high - 1)
            above = int(np.count_nonzero(self._survival(bits.view(np.float64)) > _HALF))
            low = int(bits[above - 1]) if above else low
            high = int(bits[above]) if above < len(bits) else high
        return float(np.int64(high).view(np.float64))

    def landmarks(self, most: int = _ROWS_SHOWN) -> Floats:
        """The failure times and the last time, or `most` of them, evenly chosen."""
        times = self.sample.times
        distinct: Floats = np.unique(np.concatenate([times[self.sample.failed], times[-1:]]))
        if len(distinct) <= most:
            return distinct
        chosen = np.linspace(0, len(distinct) - 1, most)
        return distinct[chosen.round().astype(np.intp)]

    def summary(self) -> str:
        """The counts and the median, in words."""
        failures = self.sample.failures
        median = f"{self.median:.6g}" if self.median < np.inf else "not reached"
        return f"{failures:,} failed, {len(self.sample) - failures:,} censored, median {median}"

    def __repr__(self) -> str:
        rows = self._rows()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)) for row in rows)
        return "\n".join([f"{self.name}: {self.summary()}", *lines])

    def _repr_html_(self) -> str:
        header, *body = self._rows()
        head = "".join(f"<th>{label}</th>" for label in header)
        rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in body)
        return (
            f"<p>{escape(self.name)}: {self.summary()}</p>"
            f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>"
        )

    @abstractmethod
    def _survival(self, t: Floats) -> Floats:
        """S at a flat array of checked times."""

    def _knots(self) -> Floats:
        """The ascending times at which the curve may jump."""
        return self.sample.times

    def _times(self, t: DurationsLike) -> Floats:
        if np.asarray(t).dtype.kind in "iuf":
            # Unlike a lifetime, a time to evaluate at may be negative: S is 1 there.
            return checks.reals("t", cast(ArrayLike, t), infinite=True)
        times = as_times("t", t)
        require_same_unit("t", t, self.sample)
        return times

    def _columns(self, t: Floats) -> dict[str, Floats]:
        return {"survival": self(t)}

    def _rows(self) -> list[list[str]]:
        times = self.landmarks()
        columns = self._columns(times)
        body = (
            [f"{time:.6g}", *(f"{value:.4f}" for value in values)]
            for time, *values in zip(times, *columns.values(), strict=True)
        )
        return [["hours" if self.sample.in_hours else "time", *columns], *body]


class CurveWithLimits(Curve):
    """A survival curve that also gives limits and standard errors."""

    def limits(self, t: DurationsLike, level: float = 0.95) -> Limits:
        """The two-sided limits of S at each time in `t` separately, at the confidence `level`."""
        if not 0 < checks.real("level", level) < 1:
            raise InputError(f"level must lie between 0 and 1, such as 0.95, not {level:g}")
        times = self._times(t)
        bounds = self._limits(times.ravel(), (1 - level) / 2)
        return Limits(*(bound.reshape(times.shape)[()] for bound in bounds))

    def standard_error(self, t: DurationsLike) -> Floats:
        """The standard error of S(t) or, for a Bayes estimate, its posterior standard deviation."""
        times = self._times(t)
        return np.sqrt(self._variance(times.ravel())).reshape(times.shape)[()]

    @abstractmethod
    def _variance(self, t: Floats) -> Floats: ...

    @abstractmethod
    def _limits(self, t: Floats, tail: float) -> tuple[Floats, Floats]:
        """The limits that leave a probability of `tail` on each side."""

    def _columns(self, t: Floats) -> dict[str, Floats]:
        lower, upper = self.limits(t)
        return {"survival": self(t), "lower 95%": lower, "upper 95%": upper}


def require_same_unit(name: str, value: DurationsLike, sample: CensoredSample) -> None:
    """Refuse a timedelta beside lifetimes whose unit is unknown.

    Parameters
    ----------
    name : str
        What to call the value in the error.
    value : array_like
        Times that are to be compared with the lifetimes.
    sample : CensoredSample
        The lifetimes.
    """
    if has_unit(value) and len(sample) and not sample.in_hours:
        raise InputError(f"{name} is a timedelta, but the times are plain numbers with no unit")
