"""The tables of `estimate`, for one machine or for several."""

import math
from collections.abc import Sequence

from availkit.analysis.availability import phrases
from availkit.analysis.availability.logs.fleet import Machine
from availkit.analysis.availability.results import display
from availkit.analysis.availability.results.display import TextTable
from availkit.wording import number

_NONE = "-"


def machine_tables(machines: Sequence[Machine]) -> list[TextTable]:
    """The steady state and A(t). A machine with no result shows what was observed."""
    is_grouped = machines[0].history.group is not None
    if not (results := [result for one in machines for result in one.results.shown]):
        places = phrases.decimals((1 - (one.observed or 0)) / 10 for one in machines)
        rows = [[one.name, *_observed(one, places)] for one in machines if is_grouped]
        return [TextTable("Observed availability", ["group", "observed", "failures"], rows)]
    steady, over_time = display.steady_state_table(results), display.over_time_table(results)
    if not is_grouped:
        return [steady, over_time]
    owners = [one for one in machines for result in one.results.shown for _ in result.over_time]
    return [
        _with_means(steady, machines, display.decimal_places(results)),
        _with_groups(over_time, owners),
    ]


def _with_means(steady: TextTable, machines: Sequence[Machine], places: int) -> TextTable:
    estimated, blank = iter(steady.rows), [_NONE] * (len(steady.header) - 1)
    owners, rows = [], []
    for one in machines:
        own = [
            [*next(estimated), f"{one.data.failures:,}", _mean(result.mtbf), _mean(result.mttr)]
            for result in one.results.shown
        ] or [[*blank, *_observed(one, places), _NONE, _NONE]]
        owners += [one] * len(own)
        rows += own
    table = steady._replace(header=[*steady.header, "failures", "MTBF", "MTTR"], rows=rows)
    return _with_groups(table, owners)


def _with_groups(table: TextTable, machines: Sequence[Machine]) -> TextTable:
    """A column of groups, in place of that of methods if there is only one method."""
    first = int(len({row[0] for row in table.rows} - {_NONE}) == 1)
    rows = [[one.name, *row[first:]] for one, row in zip(machines, table.rows, strict=True)]
    return table._replace(header=["group", *table.header[first:]], rows=rows)


def _observed(machine: Machine, places: int) -> list[str]:
    share = _NONE if machine.observed is None else display.observed(machine.data, places)
    return [share, f"{machine.data.failures:,}"]


def _mean(value: float) -> str:
    return number(value) if value < math.inf else _NONE
