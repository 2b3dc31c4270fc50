"""How closely two answers of a routine agree, and whether that is close enough."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np

from availkit.checks import Floats
from availkit.harness.ports.routine import SINGLE, Answer, Case, Field, Routine, Type

MAX_DIGITS = 16.0
#: A port may be off by this many times a value's noise, which is only sampled a few times.
NOISE_FACTOR = 10

#: By output, how far rounding alone moves each value of the Fortran's answer. It may be infinite.
Noise = Mapping[str, Any]
#: Gives the noise of a case and its answer.
NoiseSource = Callable[[Case, Answer], Noise]


class Closeness(IntEnum):
    """What a difference amounts to, from the best to the worst."""

    WITHIN_TOLERANCE = 0
    WITHIN_NOISE = 1
    TOO_NOISY = 2
    WRONG = 3


@dataclass(frozen=True)
class Difference:
    """One output of a routine, as the reference has it and as another implementation does."""

    output: str
    expected: Any
    actual: Any
    #: The significant digits on which they agree, as NIST's StRD counts them.
    digits: float
    closeness: Closeness

    @property
    def within_tolerance(self) -> bool:
        """Whether rounding can account for it."""
        return self.closeness is not Closeness.WRONG


def noise_limit(routine: Routine) -> float:
    """A relative allowance above this, half of the routine's digits, is too wide to judge by."""
    return math.sqrt(routine.tolerance)


def rule(routine: Routine) -> str:
    """The rule that `differences` applies, in words."""
    return (
        f"Each number must be within {routine.tolerance:.0e} of the Fortran's, relative to its "
        "size, and whole numbers must be equal. A number that misses this may still be off by "
        f"{NOISE_FACTOR} times its noise: how far the Fortran's own answer moves when it is "
        "rounded up, rounded down or run at higher precision. If that allowance is over "
        f"{noise_limit(routine):.0e} of the number, the case is too noisy to judge, and is not "
        "counted as agreeing."
    )


def differences(
    routine: Routine,
    case: Case,
    expected: Answer,
    actual: Answer,
    noise_source: NoiseSource | None = None,
) -> list[Difference]:
    """Set each output of `actual` against `expected`. Noise is asked for only if it is needed."""
    noise = cache(lambda: noise_source(case, expected) if noise_source else {})
    return [
        _difference(routine, field, expected[field.name], actual[field.name], noise)
        for field in routine.outputs
    ]


def distance(expected: Any, actual: Any) -> Floats:
    """How far apart each pair of values is; infinite if they cannot be paired."""
    wanted, got = np.asarray(expected, dtype=float), np.asarray(actual, dtype=float)
    if wanted.shape != got.shape:
        return np.array(math.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        gaps = np.where(got == wanted, 0.0, np.abs(got - wanted))
    return np.where(np.isnan(gaps), math.inf, gaps)


def _difference(
    routine: Routine, field: Field, expected: Any, actual: Any, noise: Callable[[], Noise]
) -> Difference:
    # Below the smallest normal number, a result has lost its digits to underflow.
    floor = float(np.finfo(np.float32 if routine.tolerance >= SINGLE else np.float64).tiny)
    size = np.maximum(np.abs(np.asarray(expected, dtype=float)), floor)
    errors = distance(expected, actual)
    with np.errstate(over="ignore", invalid="ignore"):
        relative = np.nan_to_num(errors / size, nan=math.inf, posinf=math.inf)
    worst = float(relative.max(initial=0.0)) if errors.ndim or size.size else math.inf
    digits = min(MAX_DIGITS, max(0.0, -math.log10(worst))) if worst else MAX_DIGITS

    is_whole = field.type in (Type.INTEGER, Type.INTEGERS)
    tolerance = 0.0 if is_whole else routine.tolerance
    closeness = Closeness.WITHIN_TOLERANCE
    if worst > tolerance:
        missed = relative > tolerance
        allowance = NOISE_FACTOR * np.asarray(noise().get(field.name, 0.0), dtype=float)
        if not size.size or (missed & (errors > allowance)).any():
            closeness = Closeness.TOO_NOISY if np.isinf(allowance).all() else Closeness.WRONG
        elif is_whole or (missed & (allowance > noise_limit(routine) * size)).any():
            closeness = Closeness.TOO_NOISY
        else:
            closeness = Closeness.WITHIN_NOISE
    return Difference(field.name, expected, actual, digits, closeness)
