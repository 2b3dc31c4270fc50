"""How closely two answers of a routine agree, and whether that is close enough."""

import math
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np

from availkit.checks import Floats
from availkit.harness.ports.routine import Answer, Case, Field, Routine, Type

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
    #: Which of its numbers are beyond both the tolerance and the noise.
    wrong: Any = True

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
        f"Each number must match the Fortran's to a relative error of {routine.tolerance:.2g}, "
        "and whole numbers must be equal. A number that misses this still agrees if its error is "
        f"at most {NOISE_FACTOR} times the noise. The noise is how far the Fortran's own answer "
        "moves when every operation is rounded up, or rounded down, or done at higher precision. "
        f"If that allows a relative error of more than {noise_limit(routine):.2g}, the case is "
        "too noisy to judge, and is not counted as agreeing."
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


def numeric(value: Any) -> Floats:
    """Any value as numbers that are equal only if the values are. Ragged lists give a NaN."""
    try:
        array = np.asarray(value)
    except ValueError:
        return np.array(math.nan)
    if array.dtype.kind == "U":
        checksums = [zlib.crc32(text.encode(errors="replace")) + 2 for text in array.ravel()]
        return np.reshape(checksums, array.shape).astype(float)
    return array.astype(float)


def distance(expected: Any, actual: Any) -> Floats:
    """How far apart each pair of values is; infinite if they cannot be paired."""
    wanted, got = numeric(expected), numeric(actual)
    if wanted.shape != got.shape:
        return np.array(math.inf)
    with np.errstate(over="ignore", invalid="ignore"):
        gaps = np.where(got == wanted, 0.0, np.abs(got - wanted))
    return np.where(np.isnan(gaps), math.inf, gaps)


def _difference(
    routine: Routine, field: Field, expected: Any, actual: Any, noise: Callable[[], Noise]
) -> Difference:
    # Below the smallest normal number, a result has lost its digits to underflow.
    floor = float(np.finfo(np.float32 if routine.is_single else np.float64).tiny)
    size = np.maximum(np.abs(numeric(expected)), floor)
    if field.scalar is Type.COMPLEX and size.size:
        size = np.broadcast_to(size.max(axis=-1, keepdims=True), size.shape)
    errors = distance(expected, actual)
    if errors.shape != size.shape:
        return Difference(field.name, expected, actual, 0.0, Closeness.WRONG)
    with np.errstate(over="ignore", invalid="ignore"):
        relative = np.nan_to_num(errors / size, nan=math.inf, posinf=math.inf)
    worst = float(relative.max(initial=0.0))
    digits = min(MAX_DIGITS, max(0.0, -math.log10(worst))) if worst else MAX_DIGITS

    is_whole = field.scalar not in (Type.REAL, Type.COMPLEX)
    tolerance = 0.0 if is_whole else routine.tolerance
    closeness, wrong = Closeness.WITHIN_TOLERANCE, np.zeros(size.shape, dtype=bool)
    if worst > tolerance:
        missed = relative > tolerance
        allowance = NOISE_FACTOR * np.asarray(noise().get(field.name, 0.0), dtype=float)
        if (wrong := missed & (errors > allowance)).any():
            closeness = Closeness.WRONG
        elif is_whole or (missed & (allowance > noise_limit(routine) * size)).any():
            closeness = Closeness.TOO_NOISY
        else:
            closeness = Closeness.WITHIN_NOISE
    return Difference(field.name, expected, actual, digits, closeness, wrong)
