"""A case that the search has run, and the ways along which it can be changed."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

from availkit.harness.ports.routine import Case, FortranRun
from availkit.harness.ports.search.draws import Draw, DrawKind, Draws, Label
from availkit.harness.ports.search.mutations import changeable

#: How far to each side of an edge its neighbours lie, as shares of its value. The nearest is well
#: beyond rounding, so that a right port is on the Fortran's side, and within the tolerance.
_SIDES = {DrawKind.DOUBLE: (1e-12, 1e-8, 1e-3), DrawKind.SINGLE: (2e-6, 1e-3)}
_SIDES_OF_ZERO = {DrawKind.DOUBLE: (1e-30, 1e-12, 1e-3), DrawKind.SINGLE: (1e-15, 1e-3)}
#: A constant without D0 lies within this share of the number that it was written as.
_AS_WRITTEN = 2.5e-7


@dataclass(slots=True, eq=False)
class Specimen:
    """A case, and what a watched build made of it."""

    case: Case
    draws: Draws | None
    #: The case as the Fortran's binding takes it.
    request: Any
    run: FortranRun
    #: What it costs to run, in cases of the cheapest kind.
    cost: float = 1.0


class Trials(NamedTuple):
    """What a tactic wants run next."""

    draws: list[Draws]
    #: Whether these are what it was looking for, and so are for the port.
    are_found: bool = False


#: Is sent a specimen for each of its trials, or None where the draws made no case.
Tactic = Generator[Trials, list[Specimen | None]]


class Line(NamedTuple):
    """The cases that differ from one in a single number, or in one factor of a whole array."""

    draws: Draws
    label: Label
    #: None for the whole array, whose largest number is then what moves.
    element: int | None

    @property
    def draw(self) -> Draw:
        """The draw that changes."""
        return self.draws[self.label]

    @property
    def position(self) -> Any:
        """Where on the line its own case is."""
        values = self.draw.values
        return max(values, key=abs) if self.element is None else values[self.element]

    def at(self, position: float) -> Draws:
        """The case at another position."""
        draw = self.draw
        if self.element is not None:
            return self.draws | {self.label: draw.with_value(self.element, position)}
        own = self.position
        values = [value / own * position if own else position for value in draw.values]
        return self.draws | {self.label: draw.with_values(values)}

    def through(self, draws: Draws) -> "Line | None":
        """The same way of changing, from another case."""
        is_there = self.label in draws and len(draws[self.label].values) > (self.element or 0)
        return Line(draws, self.label, self.element) if is_there else None

    def small_step(self) -> Any:
        """A position that is near enough to show a slope."""
        draw, position = self.draw, self.position
        step: float = 1
        if draw.is_real:
            share = 1e-4 if draw.kind is DrawKind.SINGLE else 1e-6
            step = share * max(abs(position), min(1.0, 1e-3 * (draw.high - draw.low)))
        return draw.fitted(position + step if position + step <= draw.high else position - step)

    def between(self, one: Any, other: Any) -> Any:
        """A position that halves the numbers between two others. It is one of them if none is."""
        low, high = sorted((one, other))
        if low < 0 < high:
            return self.draw.fitted(0)
        if not self.draw.is_real:
            return (low + high) // 2
        near, far = sorted((abs(low), abs(high)))
        if far > 100 * near:
            middle = (
                math.sqrt(near) * math.sqrt(far) if near else far * min(0.5, math.sqrt(far) / 8)
            )
            return self.draw.fitted(math.copysign(middle, low + high))
        return self.draw.fitted(low / 2 + high / 2)

    def landing(self, edge: Any) -> Trials:
        """The cases on an edge and to both sides of it, and at the round number that it may be."""
        kind = self.draw.kind
        if not self.draw.is_real:
            positions = [edge - 1, edge, edge + 1]
        elif not edge:
            reach = min(1.0, self.draw.high - self.draw.low)
            positions = [0.0, *(way * reach * s for s in _SIDES_OF_ZERO[kind] for way in (-1, 1))]
        else:
            rounder = (float(f"{edge:.{digits}g}") for digits in range(1, 18))
            roundest = next(one for one in rounder if abs(one - edge) <= _AS_WRITTEN * abs(edge))
            positions = [edge, roundest, float(f"{edge:.14g}")]
            for way in (-1, 1):
                positions += [edge * (1 + way * share) for share in _SIDES[kind]]
                if abs(roundest - edge) > _SIDES[kind][0] * abs(edge):
                    positions.append(roundest * (1 + way * _SIDES[kind][0]))
        distinct = dict.fromkeys(map(self.draw.fitted, positions))
        return Trials([self.at(position) for position in distinct], are_found=True)


def some_lines(draws: Draws, rng: Random, count: int, wanted: tuple[float, ...] = ()) -> list[Line]:
    """Lines through a case, in random order, but first those whose number is among `wanted`."""
    sizes = {abs(value) for value in wanted if value}
    matching, others = [], []
    for label in changeable(draws):
        values = draws[label].values
        if sizes:
            same = (
                i for i, v in enumerate(values) if any(abs(abs(v) - s) <= 1e-7 * s for s in sizes)
            )
            matching += [
                Line(draws, label, index) for index, _ in zip(same, range(2), strict=False)
            ]
        indices: dict[int | None, None] = {0: None}
        if len(values) > 1:
            some = rng.sample(range(len(values)), min(len(values), 4))
            indices |= dict.fromkeys([*some, len(values) - 1, None])
        others += [Line(draws, label, index) for index in indices]
    rng.shuffle(matching)
    rng.shuffle(others)
    lines = {line[1:]: line for line in (*matching[:3], *others)}
    return list(lines.values())[:count]
