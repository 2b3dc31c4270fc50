"""Finding the edges that no comparison shows, by halving between two cases that are unlike.

The answer may jump, change its sign or become 0. Something may overflow or underflow on the way to
it. Or there may be no answer on one side.
"""

from collections.abc import Hashable
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from availkit.harness.ports.agreement import distance
from availkit.harness.ports.search.mutations import anywhere
from availkit.harness.ports.search.specimens import Specimen, Tactic, Trials, some_lines
from availkit.harness.ports.values import Struct

_SAMPLES, _MOST_HALVINGS = 4, 70
#: Over so many halvings a smooth change falls to an eighth, and a jump stays as it is.
_TRIAL_HALVINGS = 3


class _Point(NamedTuple):
    position: Any
    #: Between two points that differ in this there is an edge for certain.
    character: Hashable
    value: Any


def hunt_jump(start: Specimen, answer_type: Struct, rng: Random) -> Tactic:
    """Look along one line through a case, at one number of the answer."""
    if start.draws is None or not (lines := some_lines(start.draws, rng, 1)):
        return
    line, share, heeds_sign = lines[0], rng.random(), rng.random() < 0.5

    def point(position: Any, specimen: Specimen | None) -> _Point:
        if specimen is None or (answer := specimen.run.answer) is None:
            return _Point(position, None, 0)
        scalars = answer_type.scalars(answer, answer) or [0]
        value = scalars[int(share * len(scalars))]
        sign = heeds_sign and isinstance(value, float) and (value > 0) - (value < 0)
        return _Point(position, (specimen.run.exceptions, sign), value)

    ends = [line.draw.fitted(end) for end in (line.draw.low, line.draw.high)]
    others = (line.draw.fitted(anywhere(line.draw, rng)) for _ in range(_SAMPLES))
    positions = list({rng.choice(ends), *others} - {line.position})
    specimens = yield Trials([line.at(position) for position in positions])
    points = sorted([point(line.position, start), *map(point, positions, specimens)], key=_position)
    pairs = list(pairwise(points))
    rng.shuffle(pairs)
    if not pairs:
        return
    low, high = max(pairs, key=_unlikeness)
    changes = [_unlikeness((low, high))]
    for _ in range(_MOST_HALVINGS):
        is_smooth = (
            len(changes) > _TRIAL_HALVINGS and 3 * changes[-1] < changes[-1 - _TRIAL_HALVINGS]
        )
        # Whole numbers that look smooth from afar are steps from near by.
        if not changes[-1] or (is_smooth and not isinstance(low.value, int)):
            return
        position = line.between(low.position, high.position)
        if position in (low.position, high.position):
            break
        (specimen,) = yield Trials([line.at(position)])
        middle = point(position, specimen)
        low, high = max((low, middle), (middle, high), key=_unlikeness)
        changes.append(_unlikeness((low, high)))
        if 0 in (low.position, high.position) and len(changes) > 4 * _TRIAL_HALVINGS:
            break
    yield line.landing(min(low.position, high.position, key=lambda one: len(repr(one))))


def _position(point: _Point) -> Any:
    return point.position


def _unlikeness(pair: tuple[_Point, _Point]) -> float:
    one, other = pair
    if one.character != other.character or type(one.value) is not type(other.value):
        return float("inf")
    return distance(one.value, other.value)
