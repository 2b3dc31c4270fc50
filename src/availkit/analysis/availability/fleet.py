"""Running the methods on every machine of a file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from availkit.analysis.availability.methods import analyse
from availkit.analysis.availability.periods import Periods, Summary, summarise
from availkit.analysis.availability.phrases import merged, sentence
from availkit.analysis.availability.results import Estimate, Estimates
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
    #: Empty if the data are too few, and `refusal` then says why.
    results: Estimates
    refusal: str | None

    @property
    def name(self) -> str:
        """Its value in the column `by`."""
        return self.history.group or ""

    @property
    def data(self) -> Summary:
        """Its counts and totals."""
        return summarise(self.up, self.down, self.history.unit)

    @property
    def warnings(self) -> list[str]:
        """From reading and from estimating."""
        refusal = [sentence(f"no result: {self.refusal}")] if self.refusal else []
        return [*self.history.warnings, *refusal, *self.results.warnings]


@dataclass(frozen=True)
class Fleet:
    """The machines of a file; without `by` there is one."""

    machines: Sequence[Machine]
    settings: Settings

    @property
    def is_grouped(self) -> bool:
        """Whether the machines have names."""
        return self.machines[0].history.group is not None

    @property
    def results(self) -> list[tuple[Machine, Estimate]]:
        """Every result, with its machine."""
        return [(one, result) for one in self.machines for result in one.results.values()]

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
        return analyse(machine.up, machine.down, [method], settings)[method]


def analyse_fleet(
    histories: Sequence[History],
    methods: Sequence[str],
    settings: Settings,
    advance: Callable[[int], None],
) -> Fleet:
    """One machine with too few data does not stop the others; it is an error only if all have."""
    machines = []
    for history in histories:
        try:
            up_rows = history.up_rows if history.source else None
            up = Periods("up", history.up, history.up_censored, up_rows)
            down = Periods("down", history.down, history.down_censored, history.down_rows)
        except InputError as error:
            raise InputError(f"{history.source}: {error}") from None
        try:
            results = analyse(up, down, methods, settings, strict=history.group is None)
            machines.append(Machine(history, up, down, results, None))
        except InputError as error:
            machines.append(Machine(history, up, down, Estimates({}, {}), str(error)))
        advance(1)
    if all(machine.refusal for machine in machines):
        first = machines[0]
        raise InputError(": ".join(filter(None, [first.history.source, first.name, first.refusal])))
    return Fleet(machines, settings)


def prior_alone(unit: str | None, *prior_means: DurationLike | None) -> History:
    """What stands in for a file when there is only a prior."""
    if all(mean is not None and has_unit(mean) for mean in prior_means):
        unit = unit or "hours"
    unit = checked_unit(unit)
    times, flags, rows = np.empty(0), np.empty(0, np.bool_), np.empty(0, np.int64)
    notes = ("There are no data, so this is the prior alone.",)
    return History("", None, times, times, flags, flags, unit, rows, rows, False, notes, ())
