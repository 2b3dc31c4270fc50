"""Random inputs that often reach an edge, for the routines' descriptions to build cases from."""

import numpy as np

_SHORT = 200


def size(rng: np.random.Generator, least: int, most: int) -> int:
    """A length: the least, the most, a small one, or one from any doubling in between."""
    small = int(rng.integers(least, min(most, least + 8), endpoint=True))
    any_ = least - 1 + int((most - least + 2) ** rng.random())
    # A long case costs the most to run, so a high limit is visited less often.
    at_most = 0.15 if most <= _SHORT else 0.02
    return int(
        rng.choice([least, most, small, min(any_, most)], p=[0.1, at_most, 0.6 - at_most, 0.3])
    )


def magnitude(rng: np.random.Generator, low: float, high: float) -> float:
    """A positive number, uniform in its logarithm, with four significant digits."""
    return float(np.clip(float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}"), low, high))


def scale(rng: np.random.Generator, extreme: float) -> float:
    """A unit of measure: mostly 1, at times as small as 1 / extreme or as large as extreme."""
    return 1.0 if rng.random() < 0.7 else magnitude(rng, 1 / extreme, extreme)


def durations(rng: np.random.Generator, count: int, mean: float = 1.0) -> list[float]:
    """Positive numbers about `mean`: all different, heavily tied or, now and then, all equal."""
    distinct = int(rng.choice([count, max(1, count // 3), 1], p=[0.55, 0.4, 0.05]))
    pool = [float(f"{mean * (0.001 + x):.5g}") for x in rng.exponential(size=distinct)]
    return pool if distinct == count else [pool[i] for i in rng.integers(distinct, size=count)]
