"""How closely two answers of a routine agree, and whether that is close enough."""

import math
import sys
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from availkit.harness.ports.routine import DOUBLE, SINGLE, Answer, Routine
from availkit.harness.ports.values import Field

MAX_DIGITS = 16.0
#: Below the smallest normal number, a result has lost its digits to underflow.
_SMALLEST_NORMAL = {False: sys.float_info.min, True: 2.0**-126}
_REALS = (float, complex)
#: An array is of one scale if its least element is usually above this share of its largest.
_ONE_SCALE = 1e-4
#: Four units in the last place.
_LAST_UNITS = {False: 2.0**-50, True: 2.0**-21}
#: A number has cancelled if its noise is above this share of it: 64 units in its last place.
CANCELLED = {False: 2.0**-46, True: 2.0**-17}
_LARGER_TERMS = 100


class Noise(NamedTuple):
    """How far from the Fortran's answer to a case rounding alone might take a right port."""

    #: By output, for each of its scalars. An output that is absent has none.
    allowances: Mapping[str, Sequence[float]] = {}
    #: Whether rounding another way leaves the Fortran with no answer, as a square root of -1e-17.
    is_fragile: bool = False


class UsualSize(NamedTuple):
    """What an output is like in ordinary cases."""

    #: The size that three in four of them reach.
    size: float = 0.0
    #: Whether it is an array of like numbers, as a solution is, and no list of unlike quantities.
    is_of_one_scale: bool = False


class Closeness(IntEnum):
    """What a difference amounts to, from the best to the worst."""

    WITHIN_TOLERANCE = 0
    WITHIN_NOISE = 1
    TOO_NOISY = 2
    WRONG = 3


class Difference(NamedTuple):
    """One output of a routine, as the reference has it and as another implementation does."""

    field: Field
    expected: Any
    actual: Any
    #: The largest among its scalars. Infinite if the two differ in shape.
    relative_error: float
    closeness: Closeness
    #: Those of its scalars that are as far out as `closeness` says: the place, and both values.
    missed: Sequence[tuple[int, Any, Any]] = ()
    #: Whether some scalar is further out than its noise, so that a closer measure may clear it.
    exceeds_noise: bool = False

    @property
    def output(self) -> str:
        """Its name."""
        return self.field.name

    @property
    def digits(self) -> float:
        """The significant digits on which they agree, as NIST's StRD counts them."""
        return digits_of(self.relative_error)

    @property
    def within_tolerance(self) -> bool:
        """Whether rounding can account for it."""
        return self.closeness is not Closeness.WRONG


def digits_of(relative_error: float) -> float:
    """How many significant digits an error leaves."""
    if not relative_error:
        return MAX_DIGITS
    return min(MAX_DIGITS, max(0.0, -math.log10(relative_error)))


def noise_limit(routine: Routine, output: str = "") -> float:
    """A relative allowance above this, half of the routine's digits, is too wide to judge by."""
    usual = SINGLE if routine.is_single else DOUBLE
    return math.sqrt(max(usual, routine.tolerance_of(output).relative))


def rule(routine: Routine) -> str:
    """The rule that `differences` applies, in words."""
    own = [
        f"For {name}, the relative error may be {one.relative:.2g}"
        + (f", or the absolute error {one.absolute:.2g}." if one.absolute else ".")
        for name, one in routine.tolerances.items()
    ]
    if valid_if := routine.valid_if:
        names = ", ".join(sorted(valid_if.names))
        own.append(f"Unless the Fortran has {valid_if.text}, only {names} is compared.")
    if routine.sequence:
        own.append(
            "The port is called several times in a row, and must keep what the Fortran keeps. "
            "It starts afresh for each such sequence."
        )
    sentences = [
        f"Each number must match the Fortran's to a relative error of {routine.tolerance:.2g}, "
        "and whole numbers must be equal.",
        *own,
        "A number that misses this still agrees if its error is within the noise: twice as far as "
        "the Fortran's own answer moves when each operation that has to round is pushed by a few "
        "units in its last place. If that allows a relative error of more than "
        f"{noise_limit(routine):.2g}, the case is too noisy to judge, and is not counted as "
        "agreeing.",
    ]
    return " ".join(sentences)


def differences(
    routine: Routine,
    expected: Answer,
    actual: Answer,
    noise: Noise | None = None,
    usual: Mapping[str, UsualSize] = {},
) -> list[Difference]:
    """Set each output that both answers have against each other. `usual` has their usual sizes."""
    return [
        _difference(routine, field, expected[field.name], actual[field.name], noise, usual)
        for field in routine.answer_type.fields
        if field.name in actual and expected[field.name] is not None
    ]


def usual_sizes(routine: Routine, answers: Sequence[Answer]) -> dict[str, UsualSize]:
    """By output, from the answers to ordinary cases."""
    sizes = {}
    for field in routine.answer_type.fields:
        scalars = (field.type.scalars(one[field.name], one[field.name]) for one in answers)
        own = [list(map(size_of, one)) for one in scalars if one]
        largest = sorted(map(max, own))
        are_alike = [min(one) > _ONE_SCALE * max(one) for one in own if len(one) > 1]
        sizes[field.name] = UsualSize(
            largest[len(own) // 4] if own else 0.0, 2 * sum(are_alike) > len(are_alike)
        )
    return sizes


def distance(expected: Any, actual: Any) -> float:
    """How far apart two scalars are. Whole numbers of any size are subtracted exactly."""
    if expected == actual:
        return 0.0
    if isinstance(expected, str):
        return 1.0
    try:
        gap = float(abs(actual - expected))
    except OverflowError:
        return math.inf
    # A float that stands for a large whole number may be too near it to show a gap.
    return math.inf if math.isnan(gap) else gap or 1.0


def size_of(scalar: Any) -> float:
    """What a relative error is relative to."""
    return 1.0 if isinstance(scalar, str) else math.hypot(scalar.real, scalar.imag)


def relative_error_of(expected: Any, actual: Any) -> float:
    """Of one scalar. Beside 0, any finite error counts as 1."""
    error = distance(expected, actual)
    return error if error == math.inf else error / (size_of(expected) or error or 1)


def _difference(
    routine: Routine,
    field: Field,
    expected: Any,
    actual: Any,
    noise: Noise | None,
    usual: Mapping[str, UsualSize],
) -> Difference:
    wanted, got = field.type.scalars(expected, expected), field.type.scalars(actual, expected)
    assert wanted is not None
    allowances = noise.allowances.get(field.name, ()) if noise else ()
    if got is None:
        is_open = math.inf in allowances
        closeness = Closeness.TOO_NOISY if is_open else Closeness.WRONG
        return Difference(field, expected, actual, math.inf, closeness)

    relative, absolute = routine.tolerance_of(field.name)
    floor = _SMALLEST_NORMAL[routine.is_single]
    worst, missed = 0.0, []
    for place, (one, other) in enumerate(zip(wanted, got, strict=True)):
        if one != other:
            error, size = distance(one, other), max(size_of(one), floor)
            is_real = isinstance(one, _REALS)
            if not (is_real and error <= absolute):
                worst = max(worst, error / size)
                if not is_real or error > relative * size:
                    missed.append((place, one, other))
    if not missed or noise is None:
        closeness = Closeness.WRONG if missed else Closeness.WITHIN_TOLERANCE
        return Difference(field, expected, actual, worst, closeness, missed)

    # Beside its usual size, or its array, a number that has cancelled to nothing still says enough.
    usually, largest = usual.get(field.name, UsualSize()), max(map(size_of, wanted))
    widest = max(absolute, noise_limit(routine, field.name) * max(usually.size, largest))
    # A solver that pivots, or a transform, spreads its rounding over the whole array.
    spread = _LAST_UNITS[routine.is_single] * largest if usually.is_of_one_scale else 0.0

    def closeness_of(place: int, one: Any, other: Any) -> Closeness:
        error, allowance = distance(one, other), allowances[place] if allowances else 0.0
        if error > allowance:
            # A sum in another order may pass through larger terms than any that the Fortran has.
            has_cancelled = allowance > CANCELLED[routine.is_single] * size_of(one)
            reordered = (
                min(_LARGER_TERMS * allowance, relative * usually.size) if has_cancelled else 0
            )
            is_lost = isinstance(one, _REALS) and error <= max(spread, reordered) < math.inf
            is_open = is_lost or (error == math.inf and noise.is_fragile)
            return Closeness.TOO_NOISY if is_open else Closeness.WRONG
        is_judged = isinstance(one, _REALS) and allowance <= widest
        return Closeness.WITHIN_NOISE if is_judged else Closeness.TOO_NOISY

    found = [closeness_of(*scalars) for scalars in missed]
    closeness = max(found)
    worst_ones = [scalars for scalars, own in zip(missed, found, strict=True) if own is closeness]
    exceeds_noise = not allowances or any(distance(a, b) > allowances[n] for n, a, b in missed)
    return Difference(field, expected, actual, worst, closeness, worst_ones, exceeds_noise)
