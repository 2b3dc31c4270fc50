"""Making a failing case small enough to work through, by simplifying its draws."""

import math
import time
from collections.abc import Callable, Iterator
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import Draw, DrawKind, Draws, Label, number_count
from availkit.harness.ports.search.mutations import changeable
from availkit.harness.ports.search.searching import remade

# A round may start the port again. The time limit is for a port that is slow to start.
_MOST_ROUNDS, _TIME_LIMIT_SECONDS = 150, 4
_BATCH, _MOST_CHANGES = 24, 1200

#: Picks from some cases, and gives the place of the first that fails in the same way.
FirstFailing = Callable[[list[Case]], int | None]


def shrink(maker: CaseMaker, draws: Draws, first_failing: FirstFailing) -> None:
    """Try ever simpler cases, for as long as one of them fails."""
    rng, deadline = Random(0), time.monotonic() + _TIME_LIMIT_SECONDS
    if (start := remade(maker, draws, rng)) is None:
        return
    draws, seen = start[1], {repr(start[0])}

    def simpler_than(draws: Draws) -> Iterator[tuple[Case, Draws]]:
        complexity = _complexity(draws)
        for changed in islice(_changes(draws), _MOST_CHANGES):
            made = remade(maker, changed, rng)
            if made and repr(made[0]) not in seen and _complexity(made[1]) < complexity:
                yield made

    candidates = simpler_than(draws)
    for _ in range(_MOST_ROUNDS):
        if time.monotonic() > deadline or not (batch := list(islice(candidates, _BATCH))):
            break
        place = first_failing([case for case, _ in batch])
        seen.update(repr(case) for case, _ in batch[: None if place is None else place + 1])
        if place is not None:
            candidates = simpler_than(batch[place][1])


def _changes(draws: Draws) -> Iterator[Draws]:
    """Draws that differ by one step, boldest first."""
    labels = changeable(draws)
    counts = [label for label in labels if not draws[label].shape and not draws[label].is_real]
    for label in sorted(counts, key=lambda label: -draws[label].values[0]):
        count = draws[label].values[0]
        # Lists of one length most likely run in parallel, and must lose the same places.
        alike = [other for other in counts if draws[other].values[0] == count]
        for chosen in ([alike] if alike[0] == label and alike[1:] else []) + [[label]]:
            yield from _without_stretches(draws, chosen, count)
    for label in (label for label in labels if len(draws[label].values) > 2):
        for value in (0, 1):
            yield draws | {label: draws[label].with_values([value] * len(draws[label].values))}
        for digits in (1, 3) if draws[label].is_real else ():
            short = [float(f"{value:.{digits}g}") for value in draws[label].values]
            yield draws | {label: draws[label].with_values(short)}
    for label in labels:
        for index, value in enumerate(draws[label].values):
            for simpler in _simpler(draws[label], value):
                yield draws | {label: draws[label].with_value(index, simpler)}


def _without_stretches(draws: Draws, counts: list[Label], count: int) -> Iterator[Draws]:
    """With a count made smaller, and a stretch taken from all that there are so many of."""
    names = {name for name, place in draws if place == count - 1 and (name, count) not in draws}
    has_items = names or any(count in draw.shape for draw in draws.values())
    least = max(0, *(draws[label].low for label in counts))
    width = int(count - least) if count > 1 and has_items else 0
    while width > 0:
        for start in (count - width, *range(0, count - width, width)):
            cut = range(start, start + width)
            smaller = {label: draws[label].with_value(0, count - width) for label in counts}
            yield {
                (name, place - width if name in names and place >= cut.stop else place): (
                    smaller.get((name, place)) or _without(draw, count, cut)
                )
                for (name, place), draw in draws.items()
                if not (name in names and place in cut)
            }
        width //= 2


def _without(draw: Draw, count: int, cut: range) -> Draw:
    if count not in draw.shape:
        return draw
    array = np.array(draw.values, dtype=object).reshape(draw.shape)
    for axis in (axis for axis, extent in enumerate(draw.shape) if extent == count):
        array = np.delete(array, cut, axis)
    return draw._replace(values=array.ravel().tolist(), shape=array.shape)


def _simpler(draw: Draw, value: Any) -> list[Any]:
    if draw.is_real:
        rounded = [float(f"{value:.{digits}g}") for digits in (1, 2, 3, 6, 10)]
        options = [0.0, 1.0, 2.0, 3.0, -1.0, abs(value), *rounded]
    else:
        towards = min(max(0, int(draw.low)), int(draw.high))
        gap = value - towards
        steps = (gap // 2**power for power in (1, 2, 4, 8, 16, 32))
        options = [towards, towards + 1, -value, *(value - step for step in steps)]
        options.append(value - (1 if gap > 0 else -1))
    fitted = dict.fromkeys(map(draw.fitted, options))
    return [one for one in fitted if _weight(one) < _weight(value)]


def _weight(value: Any) -> float:
    """Few digits come first, and then a small size. A real 0 is a special case, so 1 is simpler."""
    if isinstance(value, int):
        return math.log2(2 * abs(value) + 1 + (value < 0))
    size = abs(value)
    return len(repr(value).removesuffix(".0")) + (0.8 if not value else size / (1 + size))


def _complexity(draws: Draws) -> tuple[int, float]:
    own = (draw for draw in draws.values() if draw.kind is not DrawKind.SEED)
    return number_count(draws), math.fsum(_weight(value) for draw in own for value in draw.values)
