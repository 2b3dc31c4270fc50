"""New numbers within a range: of every size that it allows, and often at an edge."""

import math
from functools import lru_cache
from random import Random
from typing import Any

from availkit.harness.ports.search.draws import Fresh, shortest_single

_DIGITS = 5
#: How far below a range's larger end its small values are drawn, if the range reaches 0.
_SMALLEST_SHARE = 1e-6
_EVERYDAY = 1e3
_SHORT = 200
_TRIES_FOR_DISTINCT = 200


def doubles(rng: Random, low: float, high: float, count: int) -> list[float]:
    """Even over the range, or over its orders of magnitude; at times tied, in order, or special."""
    random, width = rng.random, high - low
    if not width:
        return [low] * count
    share_by_magnitude, form = _habits(low, high)
    if random() < share_by_magnitude:
        values = _over_magnitudes(rng, low, high, count)
    else:
        values = [low + width * random() for _ in range(count)]
    if random() < 0.9:
        values = [float(form % value) for value in values]
    if count > 1 and random() < 0.15:
        values = rng.choices(values[: max(1, count // 3)], k=count)
    if count > 2 and random() < 0.12:
        # Chance alone never gives a long run.
        values.sort(reverse=random() < 0.4)
    if random() < 0.15:
        special = low, high, 0.0, 1.0
        values = [rng.choice(special) if count == 1 or random() < 0.3 else v for v in values]
    return [low if value < low else high if value > high else value + 0.0 for value in values]


def singles(rng: Random, low: float, high: float, count: int) -> list[float]:
    """The same, with no more digits than single precision can tell apart."""
    values = doubles(rng, low, high, count)
    short = (v if float(f"{v:.6g}") == v else shortest_single(v) for v in values)
    return [min(max(value, low), high) for value in short]


def sizes(rng: Random, low: int, high: int, count: int) -> list[int]:
    """Lengths: the least, the most, a small one, or one from any doubling in between."""
    if low < 0:
        return whole_numbers(rng, low, high, count)
    # A long case costs the most to run, so a high limit is visited less often.
    way, at_most = rng.random(), 0.15 if high <= _SHORT else 0.02
    if way < 0.1 + at_most:
        return [low if way < 0.1 else high] * count
    if way < 0.7:
        return places(rng, low, min(high, low + 8), count)
    return [_in_any_doubling(rng, low, high) for _ in range(count)]


def whole_numbers(rng: Random, low: int, high: int, count: int) -> list[int]:
    """Even over the range, near to 0, over its doublings, or at its ends."""
    way, nearest = rng.random(), min(max(0, low), high)
    if way < (0.35 if count == 1 else 0.6):
        return places(rng, low, high, count)
    if way < 0.7:
        return places(rng, max(low, nearest - 8), min(high, nearest + 8), count)
    if way < 0.8:
        return [rng.choice((low, high, nearest)) for _ in range(count)]
    ends = [end for end in (low, high) if end != nearest] or [low]
    return [_in_any_doubling(rng, nearest, rng.choice(ends)) for _ in range(count)]


def places(rng: Random, low: int, high: int, count: int) -> list[int]:
    """Whole numbers that are all equally likely."""
    return [rng.randint(low, high) for _ in range(count)]


def distinct(fresh: Fresh) -> Fresh:
    """The same distribution with no ties, unless the range is too narrow for that."""

    def draw(rng: Random, low: Any, high: Any, count: int) -> list[Any]:
        values: dict[Any, None] = {}
        for _ in range(_TRIES_FOR_DISTINCT):
            if len(values) < count:
                values |= dict.fromkeys(fresh(rng, low, high, count))
        return [*values, *[low] * count][:count]

    return draw


@lru_cache(maxsize=256)
def _habits(low: float, high: float) -> tuple[float, str]:
    """How often a range is drawn from by orders of magnitude, and how its numbers are rounded.

    Short decimals are easier to read. A narrow range needs more digits.
    """
    nearest, furthest = max(low, -high, 0.0), max(-low, high)
    is_wide = furthest > 100 * nearest > 0 or (not nearest and furthest > _EVERYDAY)
    digits = _DIGITS + max(0, int(math.log10(furthest / (high - low))))
    return 0.6 if is_wide else 0.25, f"%.{digits}g"


def _in_any_doubling(rng: Random, start: int, end: int) -> int:
    reach = abs(end - start)
    step = rng.getrandbits(rng.randint(1, reach.bit_length() or 1)) % (reach + 1)
    return start + step if end > start else start - step


def _over_magnitudes(rng: Random, low: float, high: float, count: int) -> list[float]:
    nearest, furthest = max(low, -high, 0.0), max(-low, high)
    least = nearest or min(_SMALLEST_SHARE * furthest, 1 / _EVERYDAY)
    everyday = max(least, 1 / _EVERYDAY), min(furthest, _EVERYDAY)
    if furthest > 1e12 * least and everyday[0] < everyday[1] and rng.random() < 0.4:
        least, furthest = everyday
    bottom, top = math.log(least), math.log(furthest)
    # Mostly one scale for the whole array, as real data have.
    shared = None if rng.random() < 0.3 else math.exp(rng.uniform(bottom, top))
    signs = [sign for sign, is_in in ((1, high > 0), (-1, low < 0)) if is_in]
    return [
        rng.choice(signs) * (shared or math.exp(rng.uniform(bottom, top))) * rng.uniform(0.4, 1.6)
        for _ in range(count)
    ]
