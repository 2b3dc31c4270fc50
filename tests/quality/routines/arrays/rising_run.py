"""Counts the readings that end a rise of seven or more."""

SOURCES = {
    "nrise.f": """\
      FUNCTION NRISE(N, X)
      REAL X(N)
      NRISE = 0
      LENGTH = 1
      DO 10 I = 2, N
         LENGTH = LENGTH + 1
         IF (X(I) .LE. X(I-1)) LENGTH = 1
   10 IF (LENGTH .GE. 7) NRISE = NRISE + 1
      END
"""
}
DESCRIPTION = """
routine = "NRISE"
outputs = ["nrise"]
[arguments]
n = { min = 1, max = 40 }
x = { min = 0.0, max = 20.0, shape = ["n"] }
"""


def literal(n, x):
    count, length = 0, 1
    for i in range(1, n):
        length = 1 if x[i] <= x[i - 1] else length + 1
        count += length >= 7
    return count


RIGHT = [literal]
RISE = {"n": 7, "x": [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]}
SLIPS = {
    "the first reading is not counted": (literal, "= 0, 1", "= 0, 0", RISE),
    "needs eight": (literal, ">= 7", "> 7", RISE),
    "a level step counts": (literal, "<=", "<", {"n": 7, "x": [1.0, 1.0, 3.0, 4.0, 5.0, 6.0, 7.0]}),
}
