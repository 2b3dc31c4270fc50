"""Blind changes to the draws of a case, towards the inputs on which ports go wrong."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import cycle
from random import Random

from availkit.harness.ports.routine import SEQUENCE
from availkit.harness.ports.search import distributions
from availkit.harness.ports.search.draws import Draw, DrawKind, Draws, Label

Mutation = Callable[[Draws, Random], Draws]

#: Exponents of ten: how small a tiny case usually gets, and how small it can.
_TINY = {DrawKind.DOUBLE: (-45, -323), DrawKind.SINGLE: (-18, -36)}
_RUNGS = {
    DrawKind.DOUBLE: (-20, -40, -90, -120, -180, -290),
    DrawKind.SINGLE: (-8, -12, -16, -20, -25, -33),
}
_SMALL_SIZES, _MOST_SIZES_SWEPT = 17, 6
_LONGEST_SWEEP = 70
_STEPS = (1, 1, 0.5, 0.25, 10, 0.1)


def changeable(draws: Draws) -> list[Label]:
    """The draws that could have been otherwise."""
    return [
        label
        for label, draw in draws.items()
        if draw.values and draw.low < draw.high and draw.kind is not DrawKind.SEED
    ]


def redrawn(draws: Draws, rng: Random) -> Draws:
    """With one draw, or a few, made anew."""
    dropped = rng.choices(list(draws), k=rng.choice((1, 1, 2, 3))) if draws else ()
    return {label: draw for label, draw in draws.items() if label not in dropped}


def one_moved(draws: Draws, rng: Random) -> Draws:
    """With one number a little or much larger or smaller."""
    for label in _some(changeable(draws), rng, 1):
        draw = draws[label]
        index = rng.randrange(len(draw.values))
        value, share = draw.values[index], rng.choice((-1, 1)) * 10 ** rng.uniform(-3, 0)
        if not draw.is_real:
            value += rng.choice((-1, 1, -2, 2, round(share * (draw.high - draw.low))))
        elif value and rng.random() < 0.7:
            value *= rng.choice((1 + share, 10**share, 1000**share, -1))
        else:
            value += share * (draw.high - draw.low)
        return draws | {label: draw.with_value(index, _short(value))}
    return draws


def at_scale(draws: Draws, rng: Random) -> Draws:
    """With all the real numbers, or one input's, tiny together or huge together."""
    labels = [label for label in changeable(draws) if draws[label].is_real]
    if not labels:
        return draws
    usual, least = _TINY[draws[labels[0]].kind]
    top = math.log10(max(max(-draws[label].low, draws[label].high) for label in labels))
    way = rng.random()
    bottom = min(top, least if way < 0.08 else usual if way < 0.55 else min(0, top - 1))
    size = 10.0 ** round(top if way > 0.85 else rng.uniform(bottom, top))
    chosen = labels if rng.random() < 0.65 else _some(labels, rng, rng.choice((1, 1, 2)))
    return _scaled(draws, chosen, size, rng)


def ladder(parents: Sequence[Draws], rng: Random) -> list[Draws]:
    """With all the real numbers tiny together, at each size where another power underflows."""
    cases = []
    for rung in range(len(_RUNGS[DrawKind.DOUBLE])):
        draws = rng.choice(parents)
        if labels := [label for label in changeable(draws) if draws[label].is_real]:
            cases.append(_scaled(draws, labels, 10.0 ** _RUNGS[draws[labels[0]].kind][rung], rng))
    return cases


def _scaled(draws: Draws, labels: Sequence[Label], size: float, rng: Random) -> Draws:
    scaled = dict(draws)
    for label in labels:
        draw = draws[label]
        own = min(size, max(-draw.low, draw.high)) * rng.uniform(0.3, 1)
        largest = max(map(abs, draw.values))
        values = [v / largest * own for v in draw.values] if largest else [own] * len(draw.values)
        scaled[label] = draw.with_values(list(map(_short, values)))
    return scaled


def rounded(draws: Draws, rng: Random) -> Draws:
    """With round numbers, on which arithmetic is exact, so that computed values tie."""
    step, coarse, is_small = rng.choice(_STEPS), dict(draws), rng.random() < 0.5
    for label in (label for label in changeable(draws) if draws[label].is_real):
        draw, own = draws[label], step
        while own > (draw.high - draw.low) / 2 and own > 1e-300:
            own /= 2
        nearest = round(min(max(0, draw.low), draw.high) / own)
        counts = (
            [nearest + rng.randint(-4 * (draw.low < 0), 4) for _ in draw.values]
            if is_small
            else [round(min(max(value / own, -1e300), 1e300)) for value in draw.values]
        )
        coarse[label] = draw.with_values([float(f"{count * own:.15g}") for count in counts])
    return coarse


def binary_fractions(draws: Draws, rng: Random, *, are_sizes_kept: bool = False) -> Draws:
    """With small counts, and every real number a few halves, quarters or smaller such parts."""
    step, reach, fine = 2.0 ** -rng.randrange(9), rng.choice((4, 8, 64)), dict(draws)
    for label in changeable(draws):
        draw = draws[label]
        nearest = min(max(0, draw.low), draw.high)
        if draw.is_real:
            own = step if abs(nearest) < 1e3 else 2.0 ** math.floor(math.log2(abs(nearest)) - 6)
            counts = (
                round(nearest / own) + rng.randint(-reach * (draw.low < 0), reach)
                for _ in draw.values
            )
            fine[label] = draw.with_values([count * own for count in counts])
        elif not (
            are_sizes_kept or draw.kind is DrawKind.CHOICE or draw.shape or rng.random() < 0.3
        ):
            fine[label] = draw.with_value(0, rng.choice((1, 2, 2, 4, 4, 8)))
    return fine


def steady(draws: Draws, rng: Random) -> Draws:
    """With the most calls in a sequence, and all alike, so that a counter or a sum builds up.

    The first may stay as it is, to set off what the others then wait out.
    """
    place = rng.choice((0, rng.randint(0, max((count for _, count in draws), default=0))))
    kept, held = rng.choice((0, 1, 1)), dict(draws)
    if calls := held.pop((SEQUENCE, 0), None):
        first = {name: draw for (name, _), draw in reversed(held.items())}
        held = {(name, n): draw for name, draw in first.items() for n in range(int(calls.high))}
        held[SEQUENCE, 0] = calls.with_value(0, calls.high)
    alike = {name: draw for (name, count), draw in draws.items() if count == place}
    return held | {
        label: alike[label[0]]
        for label in held
        if label[1] >= kept and label[0] in alike and label[0] != SEQUENCE
    }


def powers_of_two(draws: Draws, rng: Random) -> Draws:
    """With numbers by which any other can be multiplied or divided exactly."""
    return draws | {
        label: draw.with_values([_power_near(value, draw, rng) for value in draw.values])
        for label in changeable(draws)
        if (draw := draws[label]).is_real
    }


def multiples_of(factor: int, draws: Draws, rng: Random) -> Draws:
    """With powers of two, of which one input's are multiplied by a factor that it may lose."""
    exact = powers_of_two(draws, rng)
    for label in _some([one for one in changeable(draws) if draws[one].is_real], rng, 1):
        draw = draws[label]
        room = draw._replace(low=draw.low / factor, high=draw.high / factor)
        values = [factor * _power_near(value / factor, room, rng) for value in draw.values]
        exact[label] = draw.with_values(values)
    return exact


def plainest(draws: Draws, rng: Random) -> Draws:
    """With the fewest steps, and numbers that are 0 or powers of two, so that little can round."""
    plain = powers_of_two(draws, rng)
    for label in changeable(draws):
        draw = plain[label]
        if draw.is_real and draw.low <= 0 <= draw.high:
            share = rng.choice((0, 0.5, 1))
            kept = (0.0 if rng.random() < share else value for value in draw.values)
            plain[label] = draw.with_values(list(kept))
        elif draw.kind is DrawKind.SIZE:
            plain[label] = draw.with_values([1] * len(draw.values))
        elif draw.kind is DrawKind.WHOLE:
            plain[label] = draw.with_values([_power_near(one, draw, rng) for one in draw.values])
    return plain


def _power_near(value: float, draw: Draw, rng: Random) -> float:
    below = math.copysign(math.ldexp(0.5, math.frexp(value)[1]), value)
    return rng.choice([p for p in (below, 2 * below) if draw.low <= p <= draw.high] or [value])


def special(draws: Draws, rng: Random) -> Draws:
    """With some numbers at 0, at 1, at an end, at a power of two, or equal to another."""
    changed, labels = dict(draws), changeable(draws)
    for label in _some(labels, rng, rng.choice((1, 1, 2, len(labels)))):
        draw, other = changed[label], rng.choice(changed[rng.choice(labels)].values)
        power = 2 ** rng.randrange(max(1, int(max(-draw.low, draw.high)).bit_length()))
        near_power = rng.choice((-1, 1)) * power + (0 if draw.is_real else rng.randint(-1, 1))
        value = rng.choice((0, 0, 1, -1, draw.low, draw.high, other, other, -other, near_power))
        count = len(draw.values)
        start = rng.choice((0, count - 1, rng.randrange(count)))
        stop = start + 1 if rng.random() < 0.6 else rng.choice((count, rng.randint(start, count)))
        filled = [draw.fitted(value)] * (stop - start)
        changed[label] = draw._replace(values=[*draw.values[:start], *filled, *draw.values[stop:]])
    return changed


def nearly_equal(draws: Draws, rng: Random) -> Draws:
    """With real numbers that share their first digits, so that their differences have few."""
    labels = [label for label in changeable(draws) if draws[label].is_real]
    close = dict(draws)
    chosen = _some(labels, rng, rng.choice((1, 2, len(labels))))
    for label in chosen:
        draw, centre = draws[label], draws[chosen[0]].values[0]
        digits = rng.randint(2, 10 if draw.kind is DrawKind.DOUBLE else 4)
        values = (centre * (1 + rng.uniform(-1, 1) / 10**digits) for _ in draw.values)
        close[label] = draw.with_values([float(f"{value:.{digits + 3}g}") for value in values])
    return close


def rearranged(draws: Draws, rng: Random) -> Draws:
    """With an array in order, in reverse order, of one sign, or with its extreme twice."""
    for label in _some([one for one in changeable(draws) if len(draws[one].values) > 1], rng, 1):
        draw = draws[label]
        values = list(draw.values)
        way = rng.randrange(5)
        if way < 2:
            values.sort(reverse=bool(way))
        elif way == 2:
            sign = rng.choice((-1, 1))
            values = [sign * abs(value) for value in values]
        else:
            extreme = rng.choice((min(values), max(values), max(values, key=abs)))
            values[rng.randrange(len(values))] = extreme if way == 3 else -extreme
        return draws | {label: draw.with_values(values)}
    return draws


def at_an_end(draws: Draws, rng: Random) -> Draws:
    """With one input at or near an end of its range, and the others drawn anew."""
    for label in _some(changeable(draws), rng, 1):
        draw, end = draws[label], rng.choice((-1, 1, 1))
        inwards = rng.choice((0, 0, 1, 2, 3)) * (
            (draw.high - draw.low) / 1000 if draw.is_real else 1
        )
        value = (draw.high if end > 0 else draw.low) - end * inwards
        return {label: draw.with_values([_short(value) if inwards else value] * len(draw.values))}
    return draws


def spliced(draws: Draws, other: Draws, rng: Random) -> Draws:
    """With some draws of another case, so that what each has reached is reached together."""
    return draws | {label: other[label] for label in other if rng.random() < 0.5}


def blended(parents: Sequence[Draws], rng: Random) -> Draws:
    """One case, with its real numbers moved towards another's or beyond, and a little at random."""
    draws, other = dict(rng.choice(parents)), rng.choice(parents)
    spread = rng.choice((0.001, 0.01, 0.1))
    for label in changeable(draws):
        draw = draws[label]
        theirs = other.get(label) or draw
        if draw.is_real:
            share = rng.uniform(-0.3, 1.3) if theirs.shape == draw.shape else 0.0
            pairs = zip(draw.values, theirs.values if share else draw.values, strict=True)
            values = (
                (old + share * (new - old)) * (1 + rng.gauss(0, spread)) for old, new in pairs
            )
            draws[label] = draw.with_values([float(f"{value:.6g}") for value in values])
        elif draw.kind is DrawKind.CHOICE and rng.random() < 0.3:
            draws[label] = theirs
    return draws


def small_sizes(parents: Sequence[Draws], rng: Random) -> Iterator[Draws]:
    """Each whole input at each of its smallest values, and then all of them small together."""
    for label in _whole_scalars(parents[0])[:_MOST_SIZES_SWEPT]:
        for step in range(_SMALL_SIZES):
            parent = rng.choice(parents)
            if (draw := parent.get(label)) and (value := _least_of(draw) + step) <= draw.high:
                yield parent | {label: draw.with_value(0, value)}
    for parent in rng.choices(parents, k=2 * _SMALL_SIZES):
        if len(labels := _whole_scalars(parent)) > 1:
            draws = ((label, parent[label]) for label in labels)
            yield parent | {
                label: draw.with_value(0, _least_of(draw) + rng.randrange(5))
                for label, draw in draws
            }


def swept(draws: Draws, rng: Random) -> list[Draws]:
    """With one whole input at each of its values or, if those are many, at each round one.

    A remainder or a subscript has no slope to steer by.
    """
    labels = [one for one in _whole_scalars(draws) if draws[one].kind is DrawKind.WHOLE]
    if not labels:
        return []
    (label,) = rng.choices(labels, [min(draws[one].high - draws[one].low, 100) for one in labels])
    draw, step = draws[label], 1
    low, high = int(draw.low), int(draw.high)
    for factor in cycle(rng.choice(((5, 2), (5, 2), (2,)))):
        if high - low <= _LONGEST_SWEEP * step:
            break
        step *= factor
    values = range(low + -low % step, high + 1, step)
    return [draws | {label: draw.with_value(0, value)} for value in values]


def anywhere(draw: Draw, rng: Random) -> float:
    """A new value for one of a draw's numbers."""
    if draw.is_real:
        return distributions.doubles(rng, draw.low, draw.high, 1)[0]
    fresh = distributions.sizes if draw.kind is DrawKind.SIZE else distributions.whole_numbers
    return fresh(rng, int(draw.low), int(draw.high), 1)[0]


#: A generator may count on chance never to give a tie or a 0, so only these change its draws.
GENTLE: tuple[Mutation, ...] = (redrawn, one_moved, at_scale)
EVERY: tuple[Mutation, ...] = (
    *(redrawn, one_moved, at_scale, at_scale),
    *(rounded, rounded, special, special, nearly_equal, rearranged, at_an_end, steady),
)
FOR_SEQUENCES: tuple[Mutation, ...] = (*EVERY, *[steady] * 6)


def _some(labels: Sequence[Label], rng: Random, count: int) -> list[Label]:
    return rng.sample(labels, min(count, len(labels)))


def _short(value: float) -> float:
    return float(f"{value:.5g}") if isinstance(value, float) else value


def _whole_scalars(draws: Draws) -> list[Label]:
    labels = (one for one in changeable(draws) if not draws[one].shape and not draws[one].is_real)
    return sorted(labels, key=lambda label: draws[label].kind is not DrawKind.SIZE)


def _least_of(draw: Draw) -> int:
    """Where its small values start: at its low end, or a little below 0."""
    return int(min(max(draw.low, -_SMALL_SIZES // 2), max(draw.low, draw.high - _SMALL_SIZES + 1)))
