"""The constants that the Fortran compares an input with, where the input's range stops short."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from availkit.harness.fortran.running.comparisons import (
    ABOVE,
    BELOW,
    ENTRY,
    EQUAL,
    HIDDEN,
    read_comparisons,
)
from availkit.harness.ports.search.draws import Draw, DrawKind
from availkit.harness.ports.search.frontier import Frontier
from availkit.harness.ports.search.specimens import Specimen

_CASES_READ, _LEAST_POINTS = 60, 3


class Threshold(NamedTuple):
    """A value of an input at which a comparison turns, and which its range does not reach."""

    input: str
    value: float
    low: float
    high: float
    site: int


def thresholds_beyond_ranges(frontier: Frontier, specimens: Sequence[Specimen]) -> list[Threshold]:
    """For the comparisons that only ever go one way, as some answered cases show them."""
    relations: defaultdict[int, int] = defaultdict(int)
    for goal in frontier.goals.values():
        relations[goal.number] |= goal.relations if goal.site.kind != HIDDEN else EQUAL
    one_way = [site for site, seen in relations.items() if seen in (BELOW, ABOVE)]
    specimens = [one for one in specimens if one.draws]
    reports, owners = read_comparisons([one.run.comparisons for one in specimens])
    found: list[Threshold] = []
    for site in one_way:
        rows = np.flatnonzero((reports["site"] == site) & (reports["context"] < ENTRY))
        own, cases = reports[rows[:_CASES_READ]], [specimens[n] for n in owners[rows[:_CASES_READ]]]
        for constant, varying in (own["left"], own["right"]), (own["right"], own["left"]):
            if len(set(constant.tolist())) == 1 and len(set(varying.tolist())) > 1:
                found += _on_inputs(site, float(constant[0]), varying.tolist(), cases)
    return list({one[:2]: one for one in found}.values())


def _on_inputs(
    site: int, constant: float, compared: list[float], cases: Sequence[Specimen]
) -> Iterator[Threshold]:
    for label, first in (cases[0].draws or {}).items():
        draws = [(case.draws or {}).get(label) for case in cases]
        pairs = [(d, c) for d, c in zip(draws, compared, strict=True) if d and d.values]
        # A range that follows other inputs is not one that can be widened by a number.
        has_own_ends = len({(draw.low, draw.high) for draw, _ in pairs}) == 1
        if first.kind in (DrawKind.CHOICE, DrawKind.SEED) or not has_own_ends:
            continue
        for value in _solutions(pairs, constant):
            # No whole number reaches a sentinel such as 1e32.
            is_possible = abs(value) < (math.inf if first.is_real else 2**63)
            if is_possible and not first.low <= value <= first.high:
                yield Threshold(label[0], value, first.low, first.high, site)


def _solutions(pairs: list[tuple[Draw, float]], constant: float) -> list[float]:
    """Where the compared value meets the constant, if it is a straight line in the input or in
    its size. Of an array, it must be one of the elements."""
    first = pairs[0][0]
    for signs, shown in ((1,), float), ((1, -1), abs):
        if first.shape:
            if all(any(_is_close(shown(v), seen) for v in draw.values) for draw, seen in pairs):
                return [_tidy(sign * constant, first) for sign in signs]
            continue
        points = sorted({shown(draw.values[0]): seen for draw, seen in pairs}.items())
        (start, at_start), (end, at_end) = points[0], points[-1]
        is_itself = all(_is_close(x, seen) for x, seen in points)
        # Any two points lie on a line.
        least = min(_LEAST_POINTS, first.high - first.low + 1) if is_itself else _LEAST_POINTS
        if len(points) < least or at_start == at_end:
            continue
        slope, reach = (at_end - at_start) / (end - start), abs(at_end - at_start)
        misses = (at_start + slope * (shown(draw.values[0]) - start) - seen for draw, seen in pairs)
        if all(abs(miss) <= 1e-5 * reach for miss in misses):
            value = constant if is_itself else start + (constant - at_start) / slope
            if not is_itself and abs(value) < 1e-5 * (end - start):
                value = 0.0
            if math.isfinite(value) and (shown is float or value >= 0):
                return [_tidy(sign * value, first) for sign in signs if sign > 0 or first.low < 0]
    return []


def _is_close(one: float, other: float) -> bool:
    return abs(one - other) <= 1e-6 * abs(other)


def _tidy(value: float, draw: Draw) -> float:
    return float(f"{value:.6g}") if draw.is_real or not math.isfinite(value) else round(value)
