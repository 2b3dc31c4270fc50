"""The numbers in a result of `estimate`, apart from how they are shown."""

from dataclasses import dataclass

from availkit.analysis.availability.periods import Summary
from availkit.pyport.robust.jackknife import Side
from availkit.units import SECONDS

HOURS_PER_YEAR = SECONDS["years"] / SECONDS["hours"]


@dataclass(frozen=True, kw_only=True)
class Availability:
    """The availability at one time, of a system that was new at time 0."""

    #: Time since the system came up. Infinity is the steady state.
    time: float
    #: The estimated availability, from 0 to 1.
    estimate: float
    #: The limits of its interval.
    lower: float
    upper: float
    #: 1 - estimate, computed without losing digits when the availability is near 1.
    unavailability: float
    #: (1 - upper, 1 - lower), computed in the same way.
    unavailability_limits: tuple[float, float]
    #: The probability that the availability is at least the target, or None without a target. For a
    #: method that is not Bayesian, it is the confidence level at which the one-sided lower limit
    #: equals the target.
    probability: float | None


@dataclass(frozen=True, kw_only=True)
class MethodResult(Availability):
    """The steady state by one method, and all that goes with it."""

    #: The method's name.
    method: str
    #: What the method assumed, in words.
    model: str
    #: The confidence level of every interval.
    level: float
    #: "both", "lower" or "upper". The missing end of a one-sided interval is 0 or 1.
    side: Side
    #: The availability that `probability` refers to, if one was given.
    target: float | None
    #: The mean up time and the mean down time: total time divided by the periods that ended, with
    #: any prior's share included. With no failure the MTBF is infinite.
    mtbf: float
    mttr: float
    #: Their intervals. Only the method "bayes" gives them.
    mtbf_limits: tuple[float, float] | None
    mttr_limits: tuple[float, float] | None
    #: An `Availability` for each time in `at`, if the method gives it.
    over_time: tuple[Availability, ...]
    #: The counts and totals of the data, as a `Summary`.
    data: Summary
    #: Reasons to doubt the result, as sentences.
    warnings: tuple[str, ...]

    @property
    def downtime_per_year(self) -> float:
        """The expected down time in a year of 365.25 days, in hours whatever the data's unit."""
        return self.unavailability * HOURS_PER_YEAR

    @property
    def downtime_per_year_limits(self) -> tuple[float, float]:
        """The lower and upper limits of `downtime_per_year`."""
        least, most = self.unavailability_limits
        return least * HOURS_PER_YEAR, most * HOURS_PER_YEAR
