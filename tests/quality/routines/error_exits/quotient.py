"""A division that is refused where the divisor is tiny."""

SOURCES = {
    "divide.f": """\
      SUBROUTINE DIVIDE(A, B, Q, IERR)
      DOUBLE PRECISION A, B, Q
      IERR = 1
      Q = 0.D0
      IF (DABS(B) .LT. 1.D-100) RETURN
      IERR = 0
      Q = A/B
      END
"""
}
DESCRIPTION = """
routine = "DIVIDE"
outputs = ["q", "ierr"]
[arguments]
a = { min = -10.0, max = 10.0 }
b = { min = -10.0, max = 10.0 }
"""


def literal(a, b):
    return (0.0, 1) if abs(b) < 1e-100 else (a / b, 0)


def by_reciprocal(a, b):
    return (a * (1 / b), 0) if abs(b) >= 1e-100 else (0.0, 1)


RIGHT = [literal, by_reciprocal]
SLIPS = {
    "only zero is refused": (literal, "abs(b) < 1e-100", "b == 0", {"a": 1.0, "b": 5e-101}),
    "no ABS": (literal, "abs(b)", "b", {"a": 1.0, "b": -2.0}),
}
