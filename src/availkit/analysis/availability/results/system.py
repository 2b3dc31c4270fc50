"""The result for a whole system. It is frozen, and prints well in a terminal and in a notebook."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from availkit.analysis.availability import phrases
from availkit.analysis.availability.results import display
from availkit.analysis.availability.results.display import TextTable
from availkit.analysis.availability.results.quantities import HOURS_PER_YEAR, Availability
from availkit.pyport.robust.jackknife import Side
from availkit.wording import amount, counted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ComponentCost:
    """The system's down time that would be saved if one component never failed."""

    #: The component's name.
    name: str
    #: The saving as a share of the system's down time. Each of two components in parallel could
    #: save all of their common down time, so the shares need not add up to 1.
    share: float
    #: The saving as a fall in the steady-state unavailability, and its limits.
    saving: float
    saving_limits: tuple[float, float]

    @property
    def downtime_per_year(self) -> float:
        """The saving in hours, for a year of 365.25 days."""
        return self.saving * HOURS_PER_YEAR


@dataclass(frozen=True)
class ObservedSystem:
    """What a log shows of the system, in the time when all its components were observed."""

    #: When that time began and ended.
    window: tuple[str, str]
    #: The share of the window in which the system was down.
    unavailability: float
    #: How many times the system went down.
    outages: int
    #: The system's total time down, in the data's unit.
    total_down: float
    #: Whether the components' outages coincide more than independence allows.
    coincide: bool

    @property
    def availability(self) -> float:
        """The share of the window in which the system was up."""
        return 1 - self.unavailability


@dataclass(frozen=True, kw_only=True, repr=False)
class SystemEstimate(Availability):
    """A system's availability. `estimate`, `lower` and `upper` are those of the steady state."""

    #: The system's structure, such as "series(a, b)".
    expression: str
    #: The method that estimated the components.
    method: str
    #: What was assumed, in words.
    model: str
    #: The confidence level, the side of the limits and the target, as in `Estimate`.
    level: float
    side: Side
    target: float | None
    #: The unit of every duration in the result, or None if it is not known.
    unit: str | None
    #: A(t) at each time in `at`, with every component up at time 0.
    over_time: tuple[Availability, ...]
    #: What each component costs in down time, the costliest first.
    components: tuple[ComponentCost, ...]
    #: What the log shows of the system itself. None unless the data are a log.
    observed: ObservedSystem | None
    #: Reasons to doubt the result, as sentences.
    warnings: tuple[str, ...]

    @property
    def downtime_per_year(self) -> float:
        """The expected down time in a year of 365.25 days, in hours whatever the data's unit."""
        return self.unavailability * HOURS_PER_YEAR

    def to_frame(self) -> "pd.DataFrame":
        """A DataFrame with a row for the steady state (time infinity) and each time in `at`."""
        import pandas as pd

        chance = [] if self.target is None else ["probability"]
        names = ["time", "estimate", "lower", "upper", *chance, "unavailability"]
        points = (self, *self.over_time)
        return pd.DataFrame({name: [getattr(one, name) for one in points] for name in names})

    def __repr__(self) -> str:
        warnings = [("Warning", warning) for warning in self.warnings]
        return display.plain_text(system_tables(self), system_facts(self) + warnings)


def system_tables(system: SystemEstimate) -> list[TextTable]:
    """The availability at each time, and what each component costs."""
    points = (system, *system.over_time)
    places = display.decimal_places(points)
    times = [
        "steady state",
        *(f"t = {amount(one.time, system.unit)}" for one in points[1:]),
    ]
    availability = TextTable(
        f"System availability, with {display.limits_title([system])}",
        ["time", *display.point_header(system.target)],
        [
            [time, *display.point_cells(one, places)]
            for time, one in zip(times, points, strict=True)
        ],
    )
    costs = TextTable(
        "Down time a year that would be saved if a component never failed",
        ["component", "saved", "at least", "at most", "share"],
        [
            [one.name, *map(_a_year, (one.saving, *one.saving_limits)), f"{one.share:.1%}"]
            for one in system.components
        ],
    )
    return [availability, costs]


def system_facts(system: SystemEstimate) -> list[tuple[str, str]]:
    """What goes with the tables."""
    least, most = map(_a_year, system.unavailability_limits)
    downtime = f"{_a_year(system.unavailability)} ({least} to {most})"
    facts = [
        ("System", system.expression),
        ("Downtime", f"{f'at most {most}' if system.side == 'lower' else downtime} a year"),
    ]
    if seen := system.observed:
        share = phrases.availability(
            seen.unavailability, phrases.decimals([seen.unavailability / 10])
        )
        down = f"{counted(seen.outages, 'outage')}, {amount(seen.total_down, system.unit)}"
        facts.append(("Observed", f"{share} ({down} down) from {' to '.join(seen.window)}"))
    return [*facts, ("Assumed", system.model)]


def _a_year(unavailability: float) -> str:
    return phrases.span(unavailability * HOURS_PER_YEAR)
