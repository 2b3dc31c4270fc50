"""Estimates for the terminal and as JSON."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from availkit.analysis.availability import display
from availkit.analysis.availability.figures import Availability
from availkit.analysis.availability.fleet import Fleet, Machine
from availkit.analysis.availability.periods import Summary
from availkit.analysis.availability.phrases import number
from availkit.analysis.availability.results import Estimate
from availkit.cli.terminal import print_note, print_table, print_text

_MESSAGES_SHOWN = 30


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
    ]
    return {
        "data": _data_document(fleet.data),
        "groups": groups if fleet.is_grouped else [],
        "level": fleet.settings.level,
        "target": fleet.settings.target,
        "results": [
            _result_document(machine, result, point)
            for machine, result in fleet.results + fleet.added
            for point in (result, *result.over_time)
        ],
        "notes": fleet.notes,
        "warnings": fleet.warnings,
    }


def print_fleet(fleet: Fleet) -> None:
    """What was read, then the results; the warnings go last, where they are seen."""
    print_text("\n".join(_folded(fleet.notes, "notes")))
    print_text()
    machines, results = zip(
        *((one, r) for one in fleet.machines for r in one.results.shown), strict=True
    )
    steady, over_time = display.steady_state_table(results), display.over_time_table(results)
    if fleet.is_grouped:
        steady = _with_means(_with_groups(steady, machines), results)
        rows_machines = [one for one, result in fleet.results for _ in result.over_time]
        over_time = _with_groups(over_time, rows_machines)
    for table in (steady, over_time):
        if table.rows:
            print_text(table.title)
            names = [i for i, label in enumerate(table.header) if label in ("group", "method")]
            print_table(table.header, table.rows, left=names)
            print_text()
    if not fleet.is_grouped:
        print_text(display.labelled(display.facts(results)))
    else:
        lines = display.models(results)
        if fleet.settings.unit:
            lines.insert(0, ("Unit", f"MTBF and MTTR are in {fleet.settings.unit}"))
        print_text(display.labelled(lines))
    if warnings := _folded([f"Warning: {warning}" for warning in fleet.warnings], "warnings"):
        print_note("\n".join(["", *warnings]))


def _folded(messages: Sequence[str], what: str) -> list[str]:
    lines = list(messages[:_MESSAGES_SHOWN])
    if len(messages) > len(lines):
        lines.append(f"There are {len(messages) - len(lines):,} more {what}; --json has them all.")
    return [
        textwrap.fill(
            line,
            display.WIDTH,
            subsequent_indent="  ",
            break_on_hyphens=False,
            break_long_words=False,
        )
        for line in lines
    ]


def _with_groups(table: display.TextTable, machines: Sequence[Machine]) -> display.TextTable:
    """A column of groups, in place of that of methods if there is only one method."""
    first = int(len({row[0] for row in table.rows}) == 1)
    rows = [[one.name, *row[first:]] for one, row in zip(machines, table.rows, strict=True)]
    return table._replace(header=["group", *table.header[first:]], rows=rows)


def _with_means(table: display.TextTable, results: Sequence[Estimate]) -> display.TextTable:
    rows = [
        [*row, f"{result.data.failures:,}", _mean(result.mtbf), _mean(result.mttr)]
        for row, result in zip(table.rows, results, strict=True)
    ]
    return table._replace(header=[*table.header, "failures", "MTBF", "MTTR"], rows=rows)


def _mean(value: float) -> str:
    return number(value) if value < math.inf else "-"


def _data_document(data: Summary) -> dict[str, Any]:
    return {**vars(data), "observed": data.observed}


def _result_document(machine: Machine, result: Estimate, point: Availability) -> dict[str, Any]:
    is_steady = point is result
    steady = {
        "mtbf": _finite(result.mtbf),
        "mtbf_limits": result.mtbf_limits and [*map(_finite, result.mtbf_limits)],
        "mttr": _finite(result.mttr),
        "mttr_limits": result.mttr_limits and [*map(_finite, result.mttr_limits)],
        "downtime_hours_per_year": result.downtime_per_year,
    }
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
        **(steady if is_steady else dict.fromkeys(steady)),
        "model": result.model,
        "added": result.method not in machine.results,
    }


def _finite(value: float) -> float | None:
    return value if value < math.inf else None
