"""Steering a case to where one comparison goes the other way, by secant steps on its draws."""

import math
from collections.abc import Callable, Generator
from random import Random
from typing import Any, NamedTuple

from availkit.harness.ports.search.draws import DrawKind
from availkit.harness.ports.search.mutations import anywhere, plainest, powers_of_two, rounded
from availkit.harness.ports.search.specimens import Line, Specimen, Tactic, Trials, some_lines

_PASSES, _LINES_PROBED, _LINES_FOLLOWED = 4, 10, 3
_FEW_VALUES = 6
_MOST_STEPS, _MOST_HALVINGS, _MOST_MISSES = 20, 64, 5


class Operands(NamedTuple):
    """The two sides of a comparison, and by how much the left exceeds the right."""

    left: float
    right: float
    gap: float


#: Gives the comparison's operands in a case, or None if that case does not make it.
Reader = Callable[[Specimen | None], Operands | None]


class _Point(NamedTuple):
    position: Any
    operands: Operands
    specimen: Specimen


_Steps = Generator[Trials, list[Specimen | None], tuple[_Point, bool]]


def approach(start: Specimen, read: Reader, rng: Random) -> Tactic:
    """Find the edge of a comparison that `start` makes, and land on it and beside it."""
    best, operands = start, read(start)
    for _ in range(_PASSES):
        if best.draws is None or operands is None:
            return
        lines = some_lines(best.draws, rng, _LINES_PROBED, operands[:2])
        moving = yield from _moving(lines, operands, read, Line.small_step)
        if not moving:
            # A count, or a value that has been rounded, has no slope to show.
            moving = yield from _moving(lines, operands, read, lambda on: anywhere(on.draw, rng))
        before = operands
        for probed, probe in moving[:_LINES_FOLLOWED]:
            assert best.draws is not None
            if (line := probed.through(best.draws)) is None:
                continue
            here = _Point(line.position, operands, best)
            point, is_edge = yield from _follow(line, here, probe, read)
            if is_edge:
                yield line.landing(point.position)
                if not point.operands.gap or line.draw.is_real:
                    return
            best, operands = point.specimen, point.operands
        if operands is before:
            return


def exact_ties(start: Specimen, read: Reader, rng: Random) -> Tactic:
    """Meet an edge from numbers on which arithmetic is exact. Only such a tie can be judged."""
    for simplified in (powers_of_two, rounded, plainest) * 2 + (plainest,) * 2:
        (simple,) = yield Trials([simplified(start.draws or {}, rng)])
        if simple is None or simple.draws is None or (operands := read(simple)) is None:
            continue
        lines = some_lines(simple.draws, rng, _LINES_PROBED, operands[:2])
        moving = yield from _moving(lines, operands, read, Line.small_step)
        for point in (yield from _tie(simple, moving, read)):
            if len(moving) == 1 and abs(point.position) in map(abs, point.operands[:2]):
                # The input itself is compared, so any tie is exact.
                return
        # A small whole number may pick a factor from a table, of which only some are exact.
        picks = [line for line, _ in moving if _has_few_values(line)][:1]
        reals = [(line, probe) for line, probe in moving if line.draw.is_real]
        for pick in picks if reals else ():
            values = range(int(pick.draw.low), int(pick.draw.high) + 1)
            others = yield Trials([pick.at(value) for value in values if value != pick.position])
            for other in filter(None, others):
                yield from _tie(other, reals, read)


def _tie(
    start: Specimen, moving: list[tuple[Line, Any]], read: Reader
) -> Generator[Trials, list[Specimen | None], list[_Point]]:
    """Land on the edge along some lines, each drawn through `start`."""
    reached, operands = [], read(start)
    for probed, probe in moving[:_LINES_FOLLOWED]:
        if operands is None or (line := probed.through(start.draws or {})) is None:
            continue
        here = _Point(line.position, operands, start)
        point, is_edge = yield from _follow(line, here, probe, read)
        if is_edge:
            positions = {point.position, line.draw.fitted(float(f"{point.position:.12g}"))}
            yield Trials([line.at(position) for position in positions], are_found=True)
            reached.append(point)
    return reached


def _has_few_values(line: Line) -> bool:
    return not line.draw.is_real and line.draw.high - line.draw.low < _FEW_VALUES


def _moving(
    lines: list[Line], operands: Operands, read: Reader, step: Callable[[Line], Any]
) -> Generator[Trials, list[Specimen | None], list[tuple[Line, Any]]]:
    """The lines along which the comparison changes, each with the position that showed it."""
    steps = [(line, line.draw.fitted(step(line))) for line in lines]
    probes = yield Trials([line.at(position) for line, position in steps])
    changes = (read(probe) for probe in probes)
    return [
        pair
        for pair, found in zip(steps, changes, strict=True)
        if found is not None and found.gap != operands.gap
    ]


def _follow(line: Line, here: _Point, position: Any, read: Reader) -> _Steps:
    """The nearest point that a line comes to the edge, and whether it is on it or next to it."""
    misses = 0
    for step in range(_MOST_STEPS):
        if not here.operands.gap or position == here.position:
            break
        (specimen,) = yield Trials([line.at(position)])
        if specimen is None or (operands := read(specimen)) is None:
            if (misses := misses + 1) > _MOST_MISSES:
                break
            position = line.between(here.position, position)
            continue
        there = _Point(position, operands, specimen)
        if operands.gap and (operands.gap < 0) != (here.operands.gap < 0):
            return (yield from _narrow(line, here, there, read))
        if abs(operands.gap) < abs(here.operands.gap):
            here, there = there, here
        elif step and (misses := misses + 1) > _MOST_MISSES:
            break
        target = _secant(there, here)
        if step % 3 == 2 and math.isfinite(target):
            # On a curve that bends away, secant steps alone would never cross.
            target += target - here.position
        position = line.draw.fitted(target)
        if position == here.position and not line.draw.is_real:
            position = line.draw.fitted(position + (1 if target > position else -1))
        if position == there.position:
            position = line.between(here.position, there.position)
    return here, not here.operands.gap


def _narrow(line: Line, one: _Point, other: _Point, read: Reader) -> _Steps:
    """Close in from both sides: by secant steps while those gain, and otherwise by halves."""
    unit = 2.0 ** (-23 if line.draw.kind is DrawKind.SINGLE else -52)
    latest, is_gaining = (one, other), True
    for _ in range(_MOST_HALVINGS):
        low, high = sorted((one.position, other.position))
        position = line.draw.fitted(_secant(*latest))
        if line.draw.is_real and abs(position - latest[1].position) <= unit * abs(position):
            break
        if not (is_gaining and low < position < high):
            position = line.between(low, high)
        if position in (low, high):
            break
        (specimen,) = yield Trials([line.at(position)])
        if specimen is None or (operands := read(specimen)) is None:
            break
        point = _Point(position, operands, specimen)
        if not operands.gap:
            return point, True
        is_gaining = abs(operands.gap) < min(abs(one.operands.gap), abs(other.operands.gap)) / 2
        latest = latest[1], point
        if (operands.gap < 0) == (one.operands.gap < 0):
            one = point
        else:
            other = point
    return min(one, other, key=lambda point: abs(point.operands.gap)), True


def _secant(far: _Point, near: _Point) -> Any:
    """Where the line through two points meets the edge. Far from it, logarithms are straighter."""
    start, end = far.position, near.position
    gaps = far.operands.gap, near.operands.gap
    ratios = [one.left / one.right if one.right else 0 for one in (far.operands, near.operands)]
    is_far = all(0 < ratio < math.inf for ratio in ratios) and not 0.01 < ratios[1] < 100
    if is_far and start * end > 0 and ratios[0] != ratios[1]:
        rise = math.log(ratios[1]) - math.log(ratios[0])
        power = -math.log(ratios[1]) * math.log(end / start) / rise if rise else 0.0
        return end * math.exp(min(max(power, -200), 200))
    share = gaps[1] / (gaps[0] - gaps[1]) if gaps[0] != gaps[1] else math.nan
    step = (end - start) * (share if math.isfinite(share) else 16)
    return end + (round(step) if isinstance(end, int) and math.isfinite(step) else step)
