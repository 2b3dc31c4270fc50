"""A system's result for the terminal and as JSON."""

from dataclasses import asdict
from typing import Any

from availkit.analysis.availability.results import display
from availkit.analysis.availability.results.quantities import Availability
from availkit.analysis.availability.results.system import (
    SystemEstimate,
    system_facts,
    system_tables,
)
from availkit.cli.terminal import print_note, print_table, print_text


def document(system: SystemEstimate) -> dict[str, Any]:
    """The entry "system". What only a log can show is null for other data."""
    seen = system.observed
    return {
        **_point(system),
        "downtime_hours_per_year": system.downtime_per_year,
        "side": system.side,
        "expression": system.expression,
        "method": system.method,
        "model": system.model,
        "over_time": [{"time": point.time, **_point(point)} for point in system.over_time],
        "components": [
            {**asdict(one), "downtime_hours_per_year": one.downtime_per_year}
            for one in system.components
        ],
        "observed": seen and seen.availability,
        "log": seen and asdict(seen),
        "warnings": system.warnings,
    }


def print_system(system: SystemEstimate) -> None:
    """The tables, the facts and then the warnings."""
    for table in system_tables(system):
        print_text(f"\n{table.title}")
        print_table(table.header, table.rows)
    print_text(f"\n{display.labelled(system_facts(system))}")
    if system.warnings:
        print_note(f"\n{display.labelled([('Warning:', text) for text in system.warnings])}")


def _point(point: Availability) -> dict[str, Any]:
    names = ("estimate", "lower", "upper", "unavailability", "unavailability_limits", "probability")
    return {name: getattr(point, name) for name in names}
