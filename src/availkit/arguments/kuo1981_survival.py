"""Kuo (1981), Appendix 3."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike, NDArray

from availkit import checks
from availkit.arguments.parameters import documenter
from availkit.checks import Floats, Integers
from availkit.errors import InputError

LARGEST_VALUE = 1e100

documented = documenter("kuo1981_survival")


def times(name: str, values: ArrayLike, shortest: int = 1, room: int | None = None) -> Floats:
    """A copy of some times."""
    bounds = {"low": 0, "high": LARGEST_VALUE}
    return checks.vector(name, values, shortest=shortest, longest=room, **bounds).copy()


def samples(values: Sequence[ArrayLike]) -> list[Floats]:
    """A copy of each of several samples of times."""
    return [times(f"samples[{index}]", row) for index, row in enumerate(values)]


def counts(failures: ArrayLike, exclusive: ArrayLike, inclusive: ArrayLike) -> tuple[Integers, ...]:
    """The three rows of Z."""
    return tuple(checks.integers("counts", row) for row in (failures, exclusive, inclusive))


def labels(name: str, values: ArrayLike, of: Floats, low: int, high: int) -> NDArray[np.int32]:
    """A whole number from `low` to `high` for each of some times."""
    array = checks.integers(name, values, low, high)
    checks.same_length(**{"times": of, name: array})
    return array.astype(np.int32)


def labelled(
    values: ArrayLike, marks: ArrayLike, name: str, low: int, high: int
) -> tuple[Floats, NDArray[np.int64]]:
    """Some times, and their labels."""
    checked = times("times", values)
    return checked, labels(name, marks, checked, low, high).astype(np.int64)


def time(t: float) -> float:
    """DCT."""
    return checks.real("t", t, low=0, high=LARGEST_VALUE)


@contextmanager
def arithmetic_of(routine: str) -> Iterator[None]:
    """Where the Fortran goes on with an infinity, Python raises."""
    try:
        yield
    except (ZeroDivisionError, OverflowError):
        raise InputError(f"{routine} divides by zero or overflows on these values") from None
