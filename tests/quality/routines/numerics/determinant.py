"""The determinant of a 3 by 3 matrix whose rows are often nearly dependent."""

import numpy as np

SOURCES = {
    "det3.f": """\
      DOUBLE PRECISION FUNCTION DET3(A)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION A(3,3)
      TWO(P, Q, R, S) = P*S - Q*R
      DET3 = A(1,1)*TWO(A(2,2), A(2,3), A(3,2), A(3,3))
     &     - A(1,2)*TWO(A(2,1), A(2,3), A(3,1), A(3,3))
     &     + A(1,3)*TWO(A(2,1), A(2,2), A(3,1), A(3,2))
      END
"""
}
DESCRIPTION = """
routine = "DET3"
outputs = ["det3"]
generator = "port.py:make"
[arguments]
a = { min = -10.0, max = 10.0, shape = [3, 3] }
"""


def make(rng):
    a = rng.uniform(-4, 4, (3, 3))
    a[2] = rng.uniform(-1, 1, 2) @ a[:2] + 10 ** rng.uniform(-8, 0) * rng.uniform(-1, 1, 3)
    return {"a": a.tolist()}


def literal(a):
    def two(p, q, r, s):
        return p * s - q * r

    return (
        a[0][0] * two(a[1][1], a[1][2], a[2][1], a[2][2])
        - a[0][1] * two(a[1][0], a[1][2], a[2][0], a[2][2])
        + a[0][2] * two(a[1][0], a[1][1], a[2][0], a[2][1])
    )


def library(a):
    return np.linalg.det(a)


def vectorised(a):
    u, v, w = np.array(a)
    return np.cross(u, v) @ w


RIGHT = [literal, library, vectorised]
FLAT = {"a": [[1.1, 2.3, -0.7], [3.2, -1.9, 0.6], [2.1500001, 0.2, -0.05]]}
SLIPS = {
    "matrix in float32": (vectorised, "np.array(a)", "np.array(a, dtype=np.float32)", FLAT),
    "minors in float32": (
        literal,
        "p * s - q * r",
        "float(np.float32(p * s - q * r))",
        {"a": [[1.1, 2.3, -0.7], [3.2, -1.9, 0.6], [2.17, 0.23, -0.05]]},
    ),
    "sign lost": (
        library,
        "np.linalg.det(a)",
        "np.exp(np.linalg.slogdet(a)[1])",
        {"a": [[3.0, -2.0, 1.0], [1.0, 2.0, -1.0], [2.0, 0.0, -0.5]]},
    ),
    "nearly singular taken for singular": (
        library,
        "np.linalg.det(a)",
        "np.linalg.det(a) if np.linalg.cond(a) < 1e8 else 0.0",
        FLAT,
    ),
}
