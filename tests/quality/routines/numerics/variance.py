"""The variance and the deviations of gauge readings that share their leading digits."""

import statistics

import numpy as np

SOURCES = {
    "scattr.f": """\
      SUBROUTINE SCATTR(N, X, DEV, VAR)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION X(N), DEV(N)
      S = 0.D0
      DO 10 I = 1, N
   10 S = S + X(I)
      XBAR = S/N
      VAR = 0.D0
      DO 20 I = 1, N
         DEV(I) = X(I) - XBAR
   20 VAR = VAR + DEV(I)**2
      IF (N .GT. 1) VAR = VAR/(N - 1)
      END
"""
}
DESCRIPTION = """
routine = "SCATTR"
outputs = ["dev", "var"]
[arguments]
n = { min = 1, max = 60 }
x = { min = 99999.0, max = 100001.0, shape = ["n"] }
dev = { shape = ["n"] }
"""


def literal(n, x):
    s = 0.0
    for i in range(n):
        s = s + x[i]
    xbar = s / n
    dev = [x[i] - xbar for i in range(n)]
    var = sum(dev[i] ** 2 for i in range(n))
    if n > 1:
        var = var / (n - 1)
    return dev, var


def vectorised(n, x):
    x = np.array(x)
    return x - x.mean(), np.var(x, ddof=1) if n > 1 else 0.0


def exact(n, x):
    mean = statistics.fmean(x)
    return [v - mean for v in x], statistics.variance(x) if n > 1 else 0.0


RIGHT = [literal, vectorised, exact]
READINGS = {"n": 2, "x": [99999.9, 100000.3]}
SLIPS = {
    "one-pass formula": (
        literal,
        "sum(dev[i] ** 2 for i in range(n))",
        "sum(v * v for v in x) - s * s / n",
        READINGS,
    ),
    "mean in float32": (vectorised, "x.mean()", "x.mean(dtype=np.float32)", READINGS),
    "deviations squared in float32": (
        literal,
        "dev[i] ** 2",
        "float(np.float32(dev[i]) ** 2)",
        READINGS,
    ),
    "NumPy's default divisor": (vectorised, ", ddof=1", "", READINGS),
    "raises for one reading": (exact, " if n > 1 else 0.0", "", {"n": 1, "x": [100000.5]}),
}
