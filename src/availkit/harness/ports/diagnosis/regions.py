"""Saying where among the inputs a port's failures lie."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from availkit.harness.ports.agreement import Closeness
from availkit.harness.ports.marks import Mark
from availkit.harness.ports.routine import Case, Routine

#: Fewer cases than this, on either side, show no pattern.
_ENOUGH = 3
#: Among the failures, up to this share of all the passing cases may lie: a fault can hide.
_STRAY_SHARE = 0.1
#: An error leaps if it is at once so many times the tolerance.
_LEAP = 100


class Region(NamedTuple):
    """Where the failures lie."""

    #: Such as "x above 6".
    words: str
    #: Whether the error leaps at its edge, as at a branch. Rounding error creeps up instead.
    is_abrupt: bool

    @property
    def clue(self) -> str:
        """As a sentence."""
        return f"Among the cases tried, this happens only for {self.words}."


def measures(case: Case) -> dict[str, float]:
    """The single numbers of a case, and the lengths of its lists, by what to call them."""
    found: dict[str, float] = {}
    for name, value in case.items():
        if isinstance(value, dict):
            found |= measures({f"{name}%{part}": item for part, item in value.items()})
        elif isinstance(value, list):
            found[f"the length of {name}"] = len(value)
        elif type(value) in (int, float):
            found[name] = value
    return found


def region_of(routine: Routine, wrong: Sequence[Mark], others: Sequence[Mark]) -> Region | None:
    """None unless one input parts the failing cases from those of the others that pass."""
    # Where noise excuses an error, the fault may well be there too.
    right = [mark for mark in others if mark.closeness is Closeness.WITHIN_TOLERANCE]
    failing, passing = ([measures(mark.case) for mark in marks] for marks in (wrong, right))
    if not failing or len(passing) < max(_ENOUGH, _STRAY_SHARE * len(failing)):
        return None
    tolerance = max(routine.tolerance_of(one.name).relative for one in routine.outputs)
    is_clean = _has_no_creep(wrong, right, tolerance)
    found: list[tuple[int, Region]] = []
    for name in failing[0]:
        signed = [one[name] for one in failing], [one[name] for one in passing]
        forms = {name: signed}
        if min(signed[0]) < 0 < max(signed[0]):
            forms[f"|{name}|"] = list(map(abs, signed[0])), list(map(abs, signed[1]))
        for form, (bad, good) in forms.items():
            edges = [min(bad)] * (min(good) < min(bad)) + [max(bad)] * (max(good) > max(bad))
            errors = (wrong[bad.index(edge)].relative_error for edge in edges)
            is_abrupt = is_clean or any(error > _LEAP * tolerance for error in errors)
            found += ((n, Region(words, is_abrupt)) for n, words in _stretches(form, bad, good))
    if len(failing) < _ENOUGH and found[1:]:
        # So few cases stand alone in every input, and none is likelier than another.
        return None
    return min(found, key=lambda pair: pair[0])[1] if found else None


def _has_no_creep(wrong: Sequence[Mark], right: Sequence[Mark], tolerance: float) -> bool:
    """Whether the errors are far above the tolerance or far below it, with hardly any between."""
    errors = (max((one.relative_error for one in mark.differences), default=0) for mark in right)
    between = sum(error > tolerance / _LEAP for error in errors)
    between += sum(mark.relative_error < tolerance * _LEAP for mark in wrong)
    return between < _STRAY_SHARE * len(wrong)


def _stretches(name: str, bad: list[float], good: list[float]) -> Iterator[tuple[int, str]]:
    """The stretch that holds the failures, with how many passing cases lie within it."""
    low, high = min(bad), max(bad)
    strays = sum(low <= value <= high for value in good)
    is_too_few = len(bad) < _ENOUGH and (low != high or float(f"{low:.3g}") != low)
    if is_too_few or strays > _STRAY_SHARE * min(len(good), 3 * len(bad)):
        return
    below = max((value for value in good if value < low), default=None)
    above = min((value for value in good if value > high), default=None)
    if low == high:
        yield strays, f"{name} equal to {_shown(low)}"
    elif below is not None and above is not None:
        yield strays, f"{name} between {_round(below, low)} and {_round(high, above)}"
    elif below is not None:
        bound = _whole_bound(low, below) if isinstance(low, int) else _roundest(below, low)
        yield strays, f"{name} {'from' if bound == low else 'above'} {_shown(bound)}"
    elif above is not None:
        bound = _whole_bound(high, above) if isinstance(high, int) else _roundest(high, above)
        yield strays, f"{name} {'up to' if bound == high else 'below'} {_shown(bound)}"


def _whole_bound(failing: int, passing: float) -> float:
    """The numbers between the two were not tried, so nothing is said of them."""
    return passing if abs(failing - passing) == 1 else failing


def _roundest(low: float, high: float) -> float:
    """The number with the fewest digits from one to another."""
    if low <= 0 <= high:
        return 0
    shorter = (
        float(f"{end:.{n}g}") for n in range(1, 18) for end in (low / 2 + high / 2, low, high)
    )
    return next((value for value in shorter if low <= value <= high), low)


def _round(low: float, high: float) -> str:
    return _shown(_roundest(low, high))


def _shown(value: float) -> str:
    is_whole = isinstance(value, int) or (value == math.floor(value) and abs(value) < 1e15)
    return str(int(value)) if is_whole else repr(value)
