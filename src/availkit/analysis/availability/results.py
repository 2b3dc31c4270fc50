"""The results of `estimate`. They are frozen, and print well in a terminal and in a notebook."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from availkit.analysis.availability import display
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.phrases import merged, sentence
from availkit.pyport.jackknife import Side
from availkit.units import SECONDS

_HOURS_PER_YEAR = SECONDS["years"] / SECONDS["hours"]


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


@dataclass(frozen=True, kw_only=True, repr=False)
class Estimate(Availability):
    """One method's result. `estimate`, `lower` and `upper` are those of the steady state."""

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
        return self.unavailability * _HOURS_PER_YEAR

    @property
    def downtime_per_year_limits(self) -> tuple[float, float]:
        """Its lower and upper limits."""
        least, most = self.unavailability_limits
        return least * _HOURS_PER_YEAR, most * _HOURS_PER_YEAR

    def __repr__(self) -> str:
        return display.as_text([self], self.warnings)

    def _repr_html_(self) -> str:
        return display.as_html([self], self.warnings)


class Estimates(Mapping[str, Estimate]):
    """Several methods' results, by the methods' names."""

    def __init__(self, results: Mapping[str, Estimate], skipped: Mapping[str, str]) -> None:
        self._results, self._skipped = dict(results), dict(skipped)

    def __getitem__(self, method: str) -> Estimate:
        return self._results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def skipped(self) -> dict[str, str]:
        """Why each method that could not use the data could not."""
        return dict(self._skipped)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every warning and every reason for skipping, once, after the methods it concerns."""
        own = {name: list(result.warnings) for name, result in self.items()}
        own |= {name: [sentence(f"skipped: {why}")] for name, why in self._skipped.items()}
        return tuple(merged(own, always_named=len(own) > 1))

    def __repr__(self) -> str:
        return display.as_text(list(self.values()), self.warnings)

    def _repr_html_(self) -> str:
        return display.as_html(list(self.values()), self.warnings)
