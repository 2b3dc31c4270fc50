"""The numbers in a result of `estimate`, apart from how they are shown."""

from dataclasses import dataclass

from availkit.analysis.availability.periods import Summary
from availkit.pyport.jackknife import Side
from availkit.units import SECONDS

HOURS_PER_YEAR = SECONDS["years"] / SECONDS["hours"]


@dataclass(frozen=True, kw_only=True)
class Availability:
    """The availability at one time, of a system that was new at time 0."""

    #: Infinity is the steady state.
    time: float
    estimate: float
    lower: float
    upper: float
    #: 1 - estimate, and (1 - upper, 1 - lower), with all their digits however many the nines.
    unavailability: float
    unavailability_limits: tuple[float, float]
    #: That the availability is at least the target; None without one. For a method that is not
    #: Bayesian, it is the level at which the one-sided lower limit equals the target.
    probability: float | None


@dataclass(frozen=True, kw_only=True)
class MethodResult(Availability):
    """The steady state by one method, and all that goes with it."""

    method: str
    #: What the method assumed.
    model: str
    level: float
    #: "both", or which one limit there is. The other is then 0 or 1.
    side: Side
    target: float | None
    #: Total time per period that ended, a prior's included. With no failure the MTBF is infinite.
    mtbf: float
    mttr: float
    #: From `bayes` alone.
    mtbf_limits: tuple[float, float] | None
    mttr_limits: tuple[float, float] | None
    #: A(t) at each time in `at`, if the method gives it.
    over_time: tuple[Availability, ...]
    data: Summary
    warnings: tuple[str, ...]

    @property
    def downtime_per_year(self) -> float:
        """In hours, whatever the data's unit, for a year of 365.25 days."""
        return self.unavailability * HOURS_PER_YEAR

    @property
    def downtime_per_year_limits(self) -> tuple[float, float]:
        """Its lower and upper limits."""
        least, most = self.unavailability_limits
        return least * HOURS_PER_YEAR, most * HOURS_PER_YEAR
