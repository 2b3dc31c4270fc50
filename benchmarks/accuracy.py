"""Correct digits of the posterior mean against mpmath: modern, legacy and the closed form."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import mpmath
import numpy as np
from scipy import special

from availkit import InputError, posterior_mean, posterior_unavailability
from availkit.wrappers import kuo1981_bayes
from tests.oracles import posterior_unavailability_exactly

HEADER = ["domain", "method", "points", "no answer", "fewest digits", "median digits"]

Point = tuple[float, float, float, float, float]
Method = Callable[[float, float, float, float, float], Any]

_SHAPES = (0.5, 2.0, 6.0, 50.0, 1e3, 1e6)
_RATIOS = (1e-9, 1e-6, 1e-3, 0.1, 1.0, 10.0, 1e3, 1e6, 1e9)
_RANDOM_POINTS = 300


def closed_form(a: float, p: float, b: float, q: float, t: float) -> float:
    """The steady state through the Gauss hypergeometric function, as the papers give it."""
    if t != math.inf:
        return math.nan
    k = q / p
    return float(b / (a + b) / k * special.hyp2f1(1, b + 1, a + b + 1, 1 - 1 / k))


def legacy(a: float, p: float, b: float, q: float, t: float) -> float:
    """Kuo's program, which takes equal whole shapes and has no t = inf."""
    if a != b or a % 1 or a < 2:
        return math.nan
    up, down = (np.full(int(a) - 1, total / a) for total in (p, q))
    return kuo1981_bayes.bayes(up, down, p / a, q / a, min(t, 1e6 * q))


def whole_domain(finite_time: bool) -> Iterator[Point]:
    """A grid to the corners, and random points between. The mean repair takes about 100."""
    rng = np.random.default_rng(0)
    low, high = np.log([_SHAPES[0], _SHAPES[0], _RATIOS[0]]), np.log([1e6, 1e6, 1e9])
    between = np.exp(rng.uniform(low, high, (_RANDOM_POINTS, 3))).tolist()
    for a, b, ratio in [*itertools.product(_SHAPES, _SHAPES, _RATIOS), *between]:
        t = 10 ** rng.uniform(-8, 10) if finite_time else math.inf
        yield a, 100 * b * ratio, b, 100 * b, t


def thesis_domain() -> Iterator[Point]:
    """Samples like those that Kuo's program was written for."""
    rng = np.random.default_rng(0)
    for _ in range(100):
        yield 6, 1042 + rng.gamma(5, 1042), 6, 104.2 + rng.gamma(5, 104.2), 200


def rows() -> Iterator[list[str]]:
    """A line for each method on each domain."""
    domains = {
        "whole, steady state": list(whole_domain(finite_time=False)),
        "whole, finite t": list(whole_domain(finite_time=True)),
        "like Kuo's, t = 200": list(thesis_domain()),
    }
    for domain, points in domains.items():
        with mpmath.workdps(50):
            down = [posterior_unavailability_exactly(*point) for point in points]
            up = [1 - value for value in down]
        methods: dict[str, tuple[Method, list[Any]]] = {
            "modern": (posterior_mean, up),
            "modern, unavailability": (posterior_unavailability, down),
            "legacy": (legacy, up),
            "scipy.special.hyp2f1": (closed_form, up),
        }
        for name, (method, truths) in methods.items():
            digits = [_digits(method, *pair) for pair in zip(points, truths, strict=True)]
            if answered := [count for count in digits if count is not None]:
                counts = (len(points), len(points) - len(answered))
                figures = (min(answered), np.median(answered))
                yield [domain, name, *map(str, counts), *(f"{x:.1f}" for x in figures)]


def _digits(method: Method, point: Point, truth: Any) -> float | None:
    try:
        value = float(method(*point))
    except InputError:
        return None
    if not math.isfinite(value):
        return None
    return float(np.clip(-mpmath.log10(abs(value - truth) / truth), 0, 16))
