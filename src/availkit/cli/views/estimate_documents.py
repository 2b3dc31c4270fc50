"""Estimates as JSON and as CSV."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from availkit.analysis.availability.logs.fleet import Fleet, Machine
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.results.calendar import PeriodEstimate
from availkit.analysis.availability.results.estimates import Estimate
from availkit.analysis.availability.results.quantities import Availability
from availkit.files.csv_output import as_text, write_csv

_PERIOD_KEYS = {"window_from": "from", "window_to": "to"}
_CSV_COLUMNS = (
    *("group", "method", "time", "estimate", "lower", "upper", "probability", "observed", "stable"),
    *("failures", "repairs", "total_up", "total_down", "mtbf", "mttr", "unit"),
    *("downtime_hours_per_year", "added", "warnings"),
)
_CSV_PERIOD_COLUMNS = ("period", "from", "to", "is_partial", "hours_down", "meets_target")


def document(fleet: Fleet) -> dict[str, Any]:
    """With --by, "data" holds the totals, "groups" each machine's, and a result names its group."""
    groups = [
        {
            "group": one.name,
            **_data_document(one.data),
            "notes": one.history.notes,
            "warnings": one.warnings,
        }
        for one in fleet.machines
        if fleet.is_grouped
    ]
    return {
        "data": _data_document(fleet.data),
        "groups": groups,
        "level": fleet.settings.level,
        "target": fleet.settings.target,
        "results": [
            _result_document(machine, result, point)
            for machine, result in fleet.results + fleet.added
            for point in (result, *result.over_time)
        ],
        "periods": [_period_document(one) for one in fleet.periods],
        "notes": fleet.notes,
        "warnings": fleet.warnings,
    }


def save_csv(path: Path, fleet: Fleet) -> None:
    """A row for each group, method and time, and one for each of a group's calendar periods."""
    first, *rest = _CSV_COLUMNS
    columns = [first, *(_CSV_PERIOD_COLUMNS if fleet.periods else ()), *rest]
    write_csv(path, columns, (row for one in fleet.machines for row in _csv_rows(one)))


def _csv_rows(machine: Machine) -> Iterator[dict[str, Any]]:
    """A machine with no result has a row too, whose warnings say why."""
    own = _data_document(machine.data)
    own |= {"group": as_text(machine.name), "warnings": as_text(" ".join(machine.warnings))}
    if machine.refusal:
        yield own
    for result in machine.results.shown:
        for point in (result, *result.over_time):
            yield _result_document(machine, result, point) | own
    for period in machine.periods:
        yield _period_document(period) | {"group": own["group"], "period": as_text(period.period)}


def _period_document(period: PeriodEstimate) -> dict[str, Any]:
    return {_PERIOD_KEYS.get(key, key): value for key, value in vars(period).items()}


def _data_document(data: Summary) -> dict[str, Any]:
    return {**vars(data), "observed": data.observed}


def _result_document(machine: Machine, result: Estimate, point: Availability) -> dict[str, Any]:
    is_steady = point is result
    return {
        "group": machine.history.group,
        "method": result.method,
        "time": _finite(point.time),
        "estimate": point.estimate,
        "lower": point.lower,
        "upper": point.upper,
        "side": result.side,
        "unavailability": point.unavailability,
        "unavailability_limits": point.unavailability_limits,
        "probability": point.probability,
        "mtbf": _finite(result.mtbf) if is_steady else None,
        "mtbf_limits": _finite_pair(result.mtbf_limits) if is_steady else None,
        "mttr": _finite(result.mttr) if is_steady else None,
        "mttr_limits": _finite_pair(result.mttr_limits) if is_steady else None,
        "downtime_hours_per_year": result.downtime_per_year if is_steady else None,
        "model": result.model,
        "added": result.method not in machine.results,
    }


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def _finite_pair(limits: tuple[float, float] | None) -> Sequence[float | None] | None:
    """The upper limit is never the smaller."""
    return limits if limits is None or limits[1] < math.inf else [*map(_finite, limits)]
