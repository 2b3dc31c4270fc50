"""RATES, BAYES, TRAP and FX1, with an object for the COMMON blocks."""

from collections.abc import Callable
from math import exp
from types import SimpleNamespace

c = SimpleNamespace()


def rates(n: int, x: list[float], y: list[float]) -> tuple[float, float]:
    sx = 0.0
    sy = 0.0
    for i in range(n):
        sx += x[i]
        sy += y[i]
    return sx, sy


def bayes(npairs: int, sx: float, sy: float) -> float:
    c.n = npairs
    c.d = c.u + sx
    c.h = c.v + sy
    fact = 1.0
    for i in range(1, c.n + 1):
        fact = fact * i
    st = 1.0e-9
    top = 1.8e-2
    step = (2.5e-2 - st) / 100
    c.dyj = st
    first = trap(c.dyj, top, 80, fx1)
    odd = 0.0
    even = 0.0
    for j in range(1, 100):
        c.dyj = step * j + st
        if c.dyj >= top:
            break
        part = trap(c.dyj, top, 80, fx1)
        if j % 2 == 1:
            odd = odd + 4.0 * part
        if j % 2 == 0:
            even = even + 2.0 * part
    whole = step * (odd + even + first) / 3.0
    still = (c.d / (c.t + c.d)) ** (c.n + 1) * (c.h / (c.t + c.h)) ** (c.n + 1)
    bg: float = still + (1.0 / fact) * (1.0 / fact) * whole
    return bg


def trap(a: float, b: float, m: int, fx: Callable[[float], float]) -> float:
    width = (b - a) / m
    inner = 0.0
    last = m - 2
    for i in range(2, last + 1, 2):
        inner = inner + 2.0 * fx(a + i * width)
        inner = inner + 4.0 * fx(a + (i + 1) * width)
    inner = inner + 4.0 * fx(a + width)
    return (fx(a) + fx(b) + inner) * (width / 3.0)


def fx1(z: float) -> float:
    third = exp(-z * c.h / 3.0)
    prod = c.dyj ** (c.n + 1) * (1.0 - exp(-z * c.t)) / z * (z - c.dyj) ** c.n
    prod = prod * exp(-c.dyj * (c.d - c.h)) * c.d ** (c.n + 1)
    return float(prod * third * c.h ** (c.n + 1) * third * third)


def port(up: list[float], down: list[float], prior_up: float, prior_down: float, t: float) -> float:
    c.t, c.v, c.u = t, prior_up, prior_down
    return bayes(len(up), *rates(len(up), down, up))
