"""Solves a diagonally dominant tridiagonal system without pivoting."""

import numpy as np
from scipy import linalg

SOURCES = {
    "trisol.f": """\
      SUBROUTINE TRISOL(N, SUB, DIA, SUP, B)
C     SUB(1) AND SUP(N) ARE NOT PART OF THE MATRIX.
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION SUB(N), DIA(N), SUP(N), B(N), P(20)
      P(1) = DIA(1)
      DO 10 I = 2, N
         F = SUB(I)/P(I-1)
         P(I) = DIA(I) - F*SUP(I-1)
   10 B(I) = B(I) - F*B(I-1)
      B(N) = B(N)/P(N)
      DO 20 I = N - 1, 1, -1
   20 B(I) = (B(I) - SUP(I)*B(I+1))/P(I)
      END
"""
}
DESCRIPTION = """
routine = "TRISOL"
outputs = ["b"]
generator = "port.py:make"
[arguments]
n = { min = 1, max = 20 }
sub = { min = -1.0, max = 1.0, shape = ["n"] }
dia = { min = -4.0, max = 4.0, shape = ["n"] }
sup = { min = -1.0, max = 1.0, shape = ["n"] }
b = { min = -10.0, max = 10.0, shape = ["n"] }
"""


def make(rng):
    n = int(rng.integers(1, 21))
    sub, sup = rng.uniform(-1, 1, (2, n))
    dia = (np.abs(sub) + np.abs(sup) + rng.uniform(0.5, 2, n)) * rng.choice([-1, 1], n)
    b = rng.uniform(-10, 10, n)
    return {"n": n, "sub": sub.tolist(), "dia": dia.tolist(), "sup": sup.tolist(), "b": b.tolist()}


def literal(n, sub, dia, sup, b):
    b, p = list(b), [0.0] * n
    p[0] = dia[0]
    for i in range(1, n):
        f = sub[i] / p[i - 1]
        p[i] = dia[i] - f * sup[i - 1]
        b[i] = b[i] - f * b[i - 1]
    b[n - 1] = b[n - 1] / p[n - 1]
    for i in range(n - 2, -1, -1):
        b[i] = (b[i] - sup[i] * b[i + 1]) / p[i]
    return b


def vectorised(n, sub, dia, sup, b):
    return np.linalg.solve(np.diag(dia) + np.diag(sub[1:], -1) + np.diag(sup[:-1], 1), b)


def banded(n, sub, dia, sup, b):
    return linalg.solve_banded((1, 1), np.array([np.roll(sup, 1), dia, np.roll(sub, -1)]), b)


RIGHT = [literal, vectorised, banded]
THREE = {
    "n": 3,
    "sub": [0.25, 0.5, -0.75],
    "dia": [2.0, -3.0, 2.5],
    "sup": [1.0, -0.25, 0.5],
    "b": [1.0, 2.0, 3.0],
}
SLIPS = {
    "backward loop stops short": (literal, "range(n - 2, -1, -1)", "range(n - 2, 0, -1)", THREE),
    "diagonal shifted by one": (vectorised, "sub[1:]", "sub[:-1]", THREE),
    "transposed": (banded, "np.roll(sup, 1), dia, np.roll(sub, -1)", "sub, dia, sup", THREE),
    "needs a second row": (
        literal,
        "p[0] = dia[0]",
        "p[0], p[1] = dia[0], dia[1]",
        {"n": 1, "sub": [0.5], "dia": [2.0], "sup": [0.5], "b": [3.0]},
    ),
}
