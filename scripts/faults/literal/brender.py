"""TOTALS, POSTER, BREN1 and FAC, with NumPy's single precision where the Fortran has it."""

import numpy as np


def totals(n: int, y: list[float], z: list[float]) -> tuple[float, float]:
    sy = np.float32(0.0)
    sz = np.float32(0.0)
    for i in range(n):
        sy = sy + np.float32(y[i])
        sz = sz + np.float32(z[i])
    return float(sy), float(sz)


def fac(n: int) -> float:
    fac = 1.0
    for i in range(1, n + 1):
        fac = fac * i
    return fac


def bren1(n: int, h: float, k: float, t: float) -> float:
    coef = fac(2 * n + 2) / (2.0 * fac(n))
    quiet = (h / (h + t)) ** (n + 1) * (k / (k + t)) ** (n + 1)
    x0 = 1.0 - k / h
    xt = 1.0 - (k + t) / (h + t)
    series = (1.0 - quiet) / 2.0
    for j in range(1, 31):
        term = (x0**j - quiet * xt**j) * fac(n + j) / fac(2 * n + 2 + j)
        series = series + coef * term
    bbd = quiet + series
    return bbd  # noqa: RET504


def port(up: list[float], down: list[float], prior_up: float, prior_down: float, t: float) -> float:
    n = len(up)
    sy, sz = totals(n, up, down)
    h = prior_up + sy
    k = prior_down + sz
    return bren1(n, h, k, t)
