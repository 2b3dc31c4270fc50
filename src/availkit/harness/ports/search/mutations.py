"""Changing a case so that it lands on, or just beside, a number that the Fortran compares with."""

import math
from collections.abc import Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from availkit.harness.ports.routine import Case

_LONGEST_AIMED_LIST = 10_000

#: A list or a case, and the index or name of one number in it.
_Place = tuple[Any, Any]


def aimed(case: Case, constants: Sequence[float], rng: np.random.Generator) -> Case:
    """A variation of a case. It may be one that the routine refuses."""
    case = deepcopy(case)
    constant = float(rng.choice([0.0, *constants]))
    fields = [places for name in case if (places := _places(case, name))]
    if not fields:
        return case

    def any_place() -> _Place:
        places = fields[rng.integers(len(fields))]
        return places[rng.integers(len(places))]

    (holder, key), (other_holder, other_key) = any_place(), any_place()
    way = rng.choice(["value", "difference", "whole list", "length"], p=[0.5, 0.2, 0.1, 0.2])
    if way == "length" and isinstance(holder, list) and 1 <= constant < _LONGEST_AIMED_LIST:
        return _resized(case, len(holder), int(constant + rng.integers(-1, 2)))
    target = constant if rng.random() < 0.8 else -constant
    if way == "difference":
        target += other_holder[other_key]
    value = _near(target, type(holder[key]), rng)
    for place in range(len(holder)) if way == "whole list" and isinstance(holder, list) else [key]:
        holder[place] = value
    return case


def _places(holder: Any, key: Any) -> list[_Place]:
    value = holder[key]
    if isinstance(value, list):
        return [place for index in range(len(value)) for place in _places(value, index)]
    return [(holder, key)] if type(value) in (int, float) else []


def _near(target: float, kind: type, rng: np.random.Generator) -> float:
    """The target itself half of the time, and otherwise a little to one side of it."""
    side = int(rng.choice([0, 0, -1, 1]))
    if kind is int:
        return round(target) + side if math.isfinite(target) else 0
    return target + side * 1e-3 * (abs(target) or 1) * float(rng.choice([1, 100]))


def _resized(case: Case, old: int, new: int) -> Case:
    """Lists of one length most likely run in parallel, so all of them are cut or repeated."""
    return {
        name: (value * (new // old + 1))[:new]
        if isinstance(value, list) and len(value) == old
        else value
        for name, value in case.items()
    }
