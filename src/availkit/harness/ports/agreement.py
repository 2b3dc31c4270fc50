"""How closely two answers of a routine agree."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from availkit.harness.ports.routine import SINGLE, Answer, Case, Field, Routine, Type

MAX_DIGITS = 16.0


@dataclass(frozen=True)
class Difference:
    """One output of a routine, as the reference has it and as another implementation does."""

    output: str
    expected: Any
    actual: Any
    #: The significant digits on which they agree, as NIST's StRD counts them.
    digits: float
    within_tolerance: bool


def differences(routine: Routine, case: Case, expected: Answer, actual: Answer) -> list[Difference]:
    """Set each output of `actual` against `expected`."""
    scales = routine.scale(case) if routine.scale else {}
    # Below the smallest normal number, a result has lost its digits to underflow.
    floor = float(np.finfo(np.float32 if routine.tolerance >= SINGLE else np.float64).tiny)
    found = []
    for field in routine.outputs:
        wanted, got = expected[field.name], actual[field.name]
        own = _relative_error(wanted, got, floor)
        scaled = _relative_error(wanted, got, max(scales.get(field.name, 0.0), floor))
        digits = min(MAX_DIGITS, max(0.0, -math.log10(own))) if own else MAX_DIGITS
        passes = own == 0 if _is_exact(field) else scaled <= routine.tolerance
        found.append(Difference(field.name, wanted, got, digits, passes))
    return found


def _is_exact(field: Field) -> bool:
    return field.type in (Type.INTEGER, Type.INTEGERS)


def _relative_error(expected: Any, actual: Any, scale: float) -> float:
    wanted, got = np.asarray(expected, dtype=float), np.asarray(actual, dtype=float)
    if wanted.shape != got.shape or not (np.isfinite(wanted).all() and np.isfinite(got).all()):
        return math.inf
    with np.errstate(over="ignore"):
        errors = np.abs(got - wanted) / np.maximum(np.abs(wanted), scale)
    return float(errors.max(initial=0.0))
