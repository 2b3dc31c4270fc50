"""The same results as JSON."""

import math
from dataclasses import asdict
from typing import Any

from availkit.harness.tables.computation import Implementation
from availkit.harness.tables.golden import LOST
from availkit.harness.tables.tallies import (
    CellOutcome,
    by_basis,
    count_outcomes,
    count_verdicts,
    outcome_of,
)
from availkit.harness.tables.verdicts import Cell
from availkit.publications.port_agreement import PortAgreement
from availkit.publications.verification import Verification
from availkit.wrappers.extension import is_built

#: A key that scripts may rely on, where the reader's word is another.
_KEYS = {CellOutcome.REPRODUCED: "published"}


def document(found: Verification) -> dict[str, Any]:
    """Every cell, the totals, and what holds each routine."""
    cells = found.cells
    return {
        "cells": [_cell(cell) for cell in cells],
        "outcomes": count_outcomes(cells),
        "summary": count_verdicts(cells),
        "summary_by_basis": {
            basis or "none": count_verdicts(group) for basis, group in by_basis(cells).items()
        },
        "routines": [
            asdict(unit)
            | {"cells": {_KEYS.get(o, o): n for o, n in unit.agreements(cells).items()}}
            for unit in found.scope.units
        ],
        "ports": [_port(port) for port in found.ports.values()],
        "legacy_ran": is_built(),
    }


def _port(port: PortAgreement) -> dict[str, Any]:
    return {
        "name": port.routine.name,
        "passed": port.agrees,
        "cases": port.score.cases,
        "disagreements": port.score.disagreements,
        "too_noisy": port.score.too_noisy,
        "min_digits": round(port.score.min_digits, 2),
        "failing_input": port.failing_case,
    }


def _cell(cell: Cell) -> dict[str, Any]:
    return {
        "table": cell.table,
        "row": cell.row,
        "column": cell.column,
        "printed": None if cell.printed == LOST else cell.printed,
        **{name: _value(cell.plain(name)) for name in Implementation},
        "verdict": cell.verdict,
        "erratum": cell.erratum,
        "basis": cell.basis,
        "units": cell.units,
        "fitted": cell.is_fitted,
        "errata": cell.errata,
        "modern_differs": cell.modern_differs,
        "outcome": outcome_of(cell),
    }


def _value(value: float | str | None) -> float | str | None:
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else str(value)
