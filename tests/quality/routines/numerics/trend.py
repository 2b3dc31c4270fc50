"""The least-squares line through yearly readings, in single precision."""

import numpy as np

SOURCES = {
    "trend.f": """\
      SUBROUTINE TREND(N, IYEAR, Y, SLOPE, YMID)
      DIMENSION Y(N)
      TMID = IYEAR + 0.5*(N - 1)
      YMID = 0.
      DO 10 I = 1, N
   10 YMID = YMID + Y(I)
      YMID = YMID/N
      STT = 0.
      STY = 0.
      DO 20 I = 1, N
         T = (IYEAR + I - 1) - TMID
         STT = STT + T*T
   20 STY = STY + T*(Y(I) - YMID)
      SLOPE = STY/STT
      END
"""
}
DESCRIPTION = """
routine = "TREND"
outputs = ["slope", "ymid"]
[arguments]
n = { min = 2, max = 30 }
iyear = { min = 1900, max = 2000 }
y = { min = 980.0, max = 1040.0, shape = ["n"] }
"""


def literal(n, iyear, y):
    tmid = iyear + 0.5 * (n - 1)
    ymid = sum(y) / n
    stt = sty = 0.0
    for i in range(n):
        t = (iyear + i) - tmid
        stt = stt + t * t
        sty = sty + t * (y[i] - ymid)
    return sty / stt, ymid


def vectorised(n, iyear, y):
    return np.polyfit(np.arange(n), y, 1)[0], np.mean(y)


def single(n, iyear, y):
    y = np.float32(y)
    years = np.arange(iyear, iyear + n, dtype=np.float32)
    t = years - years.mean()
    return t @ (y - y.mean()) / (t @ t), y.mean()


RIGHT = [literal, vectorised, single]
YEARS = {"n": 5, "iyear": 1987, "y": [1001.37, 1012.71, 1009.13, 1020.94, 1018.26]}
SLIPS = {
    "one-pass cross product": (
        single,
        "t @ (y - y.mean())",
        "(years @ y - years.sum() * y.mean())",
        YEARS,
    ),
    "one-pass sum of squares": (single, "(t @ t)", "(years @ years - years.sum() ** 2 / n)", YEARS),
    "middle year rounded down": (
        literal,
        "0.5 * (n - 1)",
        "(n - 1) // 2",
        {"n": 2, "iyear": 1987, "y": [1000.0, 1010.0]},
    ),
    "intercept for the slope": (vectorised, "1)[0]", "1)[1]", YEARS),
}
