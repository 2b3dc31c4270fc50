"""The result for one month, quarter or year, and a table of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from availkit.analysis.availability import phrases
from availkit.analysis.availability.results.display import TextTable

_VERDICTS = {True: "met", False: "missed", None: "undecided"}


@dataclass(frozen=True, kw_only=True)
class PeriodEstimate:
    """The availability in one calendar period. `pandas.DataFrame` takes a sequence of these."""

    #: The group's name, or None without `by`.
    group: str | None
    #: The period's name, such as "2024-03", "2024 Q1" or "2024".
    period: str
    #: The start and the end of the part of the period that was observed.
    window_from: str
    window_to: str
    #: Whether that is less than the whole period.
    is_partial: bool
    #: The number of failures in the period.
    failures: int
    #: The total time down in the period.
    hours_down: float
    #: The share of the time that was up.
    observed: float
    #: Whether the period's share of up time is at least the target. None without a target, and
    #: also if the answer depends on a part of the period that was not observed.
    meets_target: bool | None
    #: The method that made the estimate.
    method: str
    #: The long-run availability that this period's outages suggest, and its limits. They are None
    #: if the method cannot use those outages.
    estimate: float | None
    lower: float | None
    upper: float | None
    #: The probability that the long-run availability is at least the target, as in `Estimate`.
    probability: float | None


def periods_table(periods: Sequence[PeriodEstimate], target: float | None) -> TextTable:
    """A row for each period."""
    places = phrases.decimals((1 - one.observed) / 10 for one in periods)

    def shown(value: float | None) -> str:
        return "-" if value is None else phrases.availability(1 - value, places)

    def row(one: PeriodEstimate) -> list[str]:
        return [
            *filter(None, [one.group]),
            one.period + "*" * one.is_partial,
            *map(shown, (one.observed, one.estimate, one.lower, one.upper)),
            f"{one.failures:,}",
            phrases.span(one.hours_down),
            *([] if target is None else [_VERDICTS[one.meets_target]]),
        ]

    header = ["period", "observed", "estimate", "lower", "upper", "failures", "down"]
    header = ["group"] * (periods[0].group is not None) + header + ["target"] * (target is not None)
    title = f"Each period by itself, estimated by {periods[0].method}"
    if any(one.is_partial for one in periods):
        title += " (* only partly in the log)"
    return TextTable(title, header, [row(one) for one in periods])
