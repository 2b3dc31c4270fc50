"""The random numbers that a case was made from.

Whatever makes cases takes its numbers from a DrawSource, which notes them. To change a case, or to
shrink it, we change those draws and make it again. It then keeps every rule of its maker's.
"""

import math
from collections.abc import Callable, Sequence
from enum import IntEnum, auto
from random import Random
from typing import Any, NamedTuple

import numpy as np

from availkit.errors import InputError


class DrawKind(IntEnum):
    """What a draw's numbers are."""

    WHOLE = auto()
    #: A whole number that makes arrays longer.
    SIZE = auto()
    #: A place in a list, where near is no better than far.
    CHOICE = auto()
    DOUBLE = auto()
    SINGLE = auto()
    #: What a generator's other randomness follows from.
    SEED = auto()


_ROUND_BITS = 12
REAL_KINDS = (DrawKind.DOUBLE, DrawKind.SINGLE)


class Draw(NamedTuple):
    """One number, or an array of them with the last subscript running fastest."""

    values: Sequence[Any]
    shape: tuple[int, ...]
    low: float
    high: float
    kind: DrawKind

    @property
    def is_real(self) -> bool:
        """Whether its numbers have fractions."""
        return self.kind in REAL_KINDS

    def fitted(self, value: float) -> Any:
        """The nearest number that this draw could have been."""
        value = min(max(value, self.low), self.high)
        if not self.is_real:
            return min(max(round(value), int(self.low)), int(self.high))
        if self.kind is DrawKind.SINGLE:
            value = min(max(shortest_single(value), self.low), self.high)
        # A port is never given -0.0, which is not what a range means by 0.
        return float(value) + 0.0

    def with_values(self, values: Sequence[float]) -> "Draw":
        """With other numbers, each fitted."""
        return self._replace(values=list(map(self.fitted, values)))

    def with_value(self, index: int, value: float) -> "Draw":
        """With one other number, fitted."""
        values = list(self.values)
        values[index] = self.fitted(value)
        return Draw(values, self.shape, self.low, self.high, self.kind)


#: What was asked for, and how often that had been asked for before. So a longer array, or one
#: more pass of a loop, leaves the other draws in their places.
Label = tuple[str, int]
Draws = dict[Label, Draw]
#: Gives so many new numbers between two ends.
Fresh = Callable[[Random, Any, Any, int], list[Any]]


class UnfitError(InputError):
    """Changed draws that make no case."""


class DrawSource:
    """Gives the numbers of one case: from `replay` as far as that has them, and otherwise new."""

    __slots__ = ("_counts", "draws", "holding", "replay", "rng")

    def __init__(self, rng: Random, replay: Draws | None = None) -> None:
        self.rng, self.replay = rng, replay
        self.draws: Draws = {}
        #: By name, the chance that a new draw repeats the one before it.
        self.holding: dict[str, float] = {}
        self._counts: dict[str, int] = {}

    def draw(
        self, name: str, shape: tuple[int, ...], low: Any, high: Any, kind: DrawKind, fresh: Fresh
    ) -> Sequence[Any]:
        """Numbers from `low` to `high`."""
        count = self._counts.get(name, 0)
        self._counts[name] = count + 1
        old = self.replay.get((name, count)) if self.replay else None
        if old is None and count and self.holding and self.rng.random() < self.holding.get(name, 0):
            old = self.draws[name, count - 1]
        values: Sequence[Any]
        if old is None or len(old.shape) != len(shape) or old.is_real != (kind in REAL_KINDS):
            values = fresh(self.rng, low, high, math.prod(shape))
        else:
            values = old.values
            if old.shape != shape:
                values = _resized(old, shape, fresh(self.rng, low, high, math.prod(shape)))
            if old.low < low or old.high > high:
                values = [min(max(value, low), high) for value in values]
        self.draws[name, count] = Draw(values, shape, low, high, kind)
        return values


def shortest_single(value: float) -> float:
    """The shortest decimal that single precision takes for the same number, as 0.1 is.

    A port in double then finds it equal to a constant, or above or below, just as the Fortran does.
    A round number stays exact, since the Fortran's arithmetic on it is.
    """
    if 1e-30 < abs(value) < 1e30 and is_round(value):
        return value
    with np.errstate(over="ignore"):
        single = np.float32(value)
    return float(single) if is_round(float(single)) else float(str(single))


def is_round(value: float) -> bool:
    """Whether a number has so few binary digits that its sums and products are mostly exact."""
    return math.ldexp(math.frexp(value)[0], _ROUND_BITS).is_integer()


def number_count(draws: Draws) -> int:
    """How many numbers a case took."""
    return sum(len(draw.values) for draw in draws.values())


def _resized(old: Draw, shape: tuple[int, ...], new: list[Any]) -> list[Any]:
    """The old numbers keep their subscripts."""
    if len(shape) == 1:
        return [*old.values[: shape[0]], *new[len(old.values) :]]
    kept = tuple(slice(min(pair)) for pair in zip(old.shape, shape, strict=True))
    array = np.array(new, dtype=object).reshape(shape)
    array[kept] = np.array(old.values, dtype=object).reshape(old.shape)[kept]
    return list(array.flat)
