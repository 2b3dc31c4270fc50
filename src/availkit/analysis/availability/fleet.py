"""Running the methods on every machine of a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from availkit.analysis.availability.periods import Periods, Summary
from availkit.analysis.availability.phrases import merged, sentence
from availkit.analysis.availability.results import Estimate, Estimates
from availkit.analysis.availability.running import Request, analyse
from availkit.analysis.availability.settings import Settings
from availkit.checks import Floats
from availkit.errors import InputError
from availkit.files.readers.history import History
from availkit.units import checked_unit
from availkit.user_arrays import DurationLike, has_unit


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

    @property
    def name(self) -> str:
        """Its value in the column `by`."""
        return self.history.group or ""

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
    methods: Sequence[str],
    settings: Settings,
    advance: Callable[[int], None],
    *,
    adds_distribution_free: bool = False,
) -> Fleet:
    """One machine with too few data does not stop the others; it is an error only if all have."""
    first = histories[0]
    ups = [Periods("up", h.up, h.up_censored, h.up_rows if h.source else None) for h in histories]
    downs = [Periods("down", h.down, h.down_censored, h.down_rows) for h in histories]
    request = Request(methods, settings, adds_distribution_free)
    try:
        outcomes = analyse(ups, downs, request, advance)
        if first.group is None:
            outcomes[0].require(methods)
        elif all(outcome.refusal for outcome in outcomes):
            raise InputError(f"{first.group}: {outcomes[0].refusal}")
    except InputError as error:
        raise InputError(": ".join(filter(None, [first.source, str(error)]))) from None
    machines = [
        Machine(history, up, down, found.data, found.results, found.refusal, found.instability)
        for history, up, down, found in zip(histories, ups, downs, outcomes, strict=True)
    ]
    return Fleet(machines, settings)


def prior_alone(unit: str | None, *prior_means: DurationLike | None) -> History:
    """What stands in for a file when there is only a prior."""
    if all(mean is not None and has_unit(mean) for mean in prior_means):
        unit = unit or "hours"
    unit = checked_unit(unit)
    times, flags, rows = np.empty(0), np.empty(0, np.bool_), np.empty(0, np.int64)
    notes = ("There are no data, so this is the prior alone.",)
    return History("", None, times, times, flags, flags, unit, rows, rows, False, notes, ())
