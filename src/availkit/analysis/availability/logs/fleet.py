"""Running the methods on every machine of a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from availkit.analysis.availability.logs.by_calendar import cut_period_warnings, estimates_by_period
from availkit.analysis.availability.periods import Periods, Summary
from availkit.analysis.availability.phrases import merged, sentence
from availkit.analysis.availability.results.calendar import PeriodEstimate
from availkit.analysis.availability.results.estimates import Estimate, Estimates
from availkit.analysis.availability.running import Request, analyse
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.history import History
from availkit.files.values.dates import DAY
from availkit.option_names import option
from availkit.units import checked_unit
from availkit.user_arrays import DurationLike, has_unit

#: Of the warnings from reading, so many go with a refusal. The weightiest come first.
_WARNINGS_IN_REFUSAL = 2


@dataclass(frozen=True)
class Machine:
    """One group's periods and results."""

    history: History
    up: Periods
    down: Periods
    data: Summary
    #: Empty if the data are too few, and `refusal` then says why.
    results: Estimates
    refusal: str | None
    #: The warning that its history is not stable.
    instability: str | None
    #: Its months, quarters or years, if `every` was given.
    periods: tuple[PeriodEstimate, ...]

    @property
    def name(self) -> str:
        """Its value in the column `by`."""
        return self.history.group or ""

    @property
    def observed(self) -> float | None:
        """The share of the time that was up; None if its window is no more than its one outage."""
        timeline = self.history.timeline
        if timeline and timeline.opens_with_failure and timeline.closes_with_repair:
            return self.data.observed if self.data.total_up else None
        return self.data.observed

    @cached_property
    def warnings(self) -> list[str]:
        """From reading and from estimating."""
        if not self.refusal:
            return [*self.history.warnings, *self.results.warnings]
        own = [sentence(f"no result: {self.refusal}"), self.instability]
        return [*self.history.warnings, *filter(None, own)]


@dataclass(frozen=True)
class Fleet:
    """The machines of a file; without `by` there is one."""

    machines: Sequence[Machine]
    settings: Settings

    @property
    def is_grouped(self) -> bool:
        """Whether the machines have names."""
        return self.machines[0].history.group is not None

    @cached_property
    def results(self) -> list[tuple[Machine, Estimate]]:
        """Every result that was asked for, with its machine."""
        return [(one, result) for one in self.machines for result in one.results.values()]

    @cached_property
    def periods(self) -> list[PeriodEstimate]:
        """The calendar periods of all machines."""
        return [period for one in self.machines for period in one.periods]

    @property
    def worst_first(self) -> list[Machine]:
        """The machines by their first method's estimate, or without one by their observed share."""

        def availability(one: Machine) -> float:
            share = one.results.shown[0].estimate if one.results else one.observed
            return np.inf if share is None else share

        return sorted(self.machines, key=availability)

    @property
    def added(self) -> list[tuple[Machine, Estimate]]:
        """The distribution-free results of machines that rejected the exponential model."""
        return [(one, r.distribution_free) for one, r in self.results if r.distribution_free]

    @property
    def data(self) -> Summary:
        """The totals over all machines. One machine that is not stable makes the fleet so."""
        every = [one.data for one in self.machines]
        verdicts = [data.stable for data in every if data.stable is not None]
        summed = [key for key in vars(every[0]) if key not in ("unit", "stable")]
        totals = {key: sum(getattr(data, key) for data in every) for key in summed}
        return Summary(**totals, unit=every[0].unit, stable=all(verdicts) if verdicts else None)

    @property
    def notes(self) -> list[str]:
        """What was read, merged and assumed."""
        return merged({one.name: one.history.notes for one in self.machines})

    @property
    def warnings(self) -> list[str]:
        """Each once, after the machines that it concerns; those with no result come first."""
        ordered = sorted(self.machines, key=lambda one: one.refusal is None)
        return merged({one.name: one.warnings for one in ordered})

    def curve(self, machine: Machine, method: str, times: Floats) -> Estimate:
        """A result again, with A(t) at other times."""
        settings = replace(self.settings, at=times, target=None)
        request = Request([method], settings, is_checked=False)
        return analyse([machine.up], [machine.down], request)[0].results[method]


def analyse_fleet(
    histories: Sequence[History],
    request: Request,
    every: str | None = None,
    advance: Callable[[int], None] = lambda machines: None,
) -> Fleet:
    """One machine with too few data does not stop the others; it is an error only if all have.

    With `every` it is none even then, since the periods' observed shares need no method.
    `advance` counts each machine once, and once more if it is divided by `every`.
    """
    first = histories[0]
    periods: list[tuple[PeriodEstimate, ...]] = [()] * len(histories)
    if every is not None:
        periods = estimates_by_period(histories, every, request, advance)
        if cut := cut_period_warnings(histories, periods):
            histories = [replace(one, warnings=(*one.warnings, *cut)) for one in histories]
    if first.timeline:
        advice = _advice_for_log(first, is_divided=every is not None)
        request = replace(request, advice=advice, is_spread=first.is_spread)
    ups = [Periods("up", h.up, h.up_censored, h.up_rows if h.source else None) for h in histories]
    downs = [Periods("down", h.down, h.down_censored, h.down_rows) for h in histories]
    try:
        outcomes = analyse(ups, downs, request, advance)
        is_empty = all(outcome.refusal for outcome in outcomes)
        if first.group is None and not (is_empty and any(periods)):
            outcomes[0].require(request.methods)
        elif is_empty and not any(periods):
            raise InputError(f"{first.group}: {outcomes[0].refusal}")
    except InputError as error:
        refusal = ": ".join(filter(None, [first.source, str(error)]))
        # What was doubted in reading is often the cause.
        doubts = (f"Warning: {warning}" for warning in first.warnings[:_WARNINGS_IN_REFUSAL])
        raise InputError("\n".join([refusal, *doubts])) from None
    machines = [
        Machine(history, up, down, one.data, one.results, one.refusal, one.instability, own)
        for history, up, down, one, own in zip(
            histories, ups, downs, outcomes, periods, strict=True
        )
    ]
    return Fleet(machines, request.settings)


def _advice_for_log(history: History, *, is_divided: bool) -> str:
    """What to do if a log is not stable."""
    recent = f"Estimate from the recent part alone, with {option('window_from')}"
    if is_divided or not (history.clock and history.clock.is_calendar):
        return f"{recent}."
    days = (history.up.sum() + history.down.sum()) * history.clock.ticks_per_unit / DAY
    every = "year" if days > 3 * 365 else "quarter" if days > 365 else "month"
    return f"{recent}; {option('every', every)} shows each period."


def prior_alone(
    unit: str | None, prior_means: Sequence[DurationLike | None], unused: Sequence[str]
) -> History:
    """What stands in for a file when there is only a prior. `unused` are options for reading."""
    if all(mean is not None and has_unit(mean) for mean in prior_means):
        unit = unit or "hours"
    unit = checked_unit(unit)
    times, flags, rows = np.empty(0), np.empty(0, np.bool_), np.empty(0, np.int64)
    notes = ("There are no data, so this is the prior alone.",)
    warnings = tuple(f"{option(key)} had no effect, since there is no file." for key in unused)
    return History("", None, times, times, flags, flags, unit, rows, rows, False, notes, warnings)
