"""Takes a multiple of A x from r, where A is stored with a leading dimension."""

import numpy as np

SOURCES = {
    "resid.f": """\
      SUBROUTINE RESID(N, A, LDA, X, ALPHA, R)
      IMPLICIT DOUBLE PRECISION (A-H,O-Z)
      DIMENSION A(LDA,N), X(N), R(N)
      DO 20 J = 1, N
         T = ALPHA*X(J)
         IF (T .EQ. 0.D0) GO TO 20
         DO 10 I = 1, N
   10    R(I) = R(I) - T*A(I,J)
   20 CONTINUE
      END
"""
}
DESCRIPTION = """
routine = "RESID"
outputs = ["r"]
[arguments]
n = { min = 1, max = 8 }
lda = { min = "n", max = "n + 3" }
a = { min = -10.0, max = 10.0, shape = ["lda", "n"] }
x = { min = -10.0, max = 10.0, shape = ["n"] }
alpha = { min = -2.0, max = 2.0 }
r = { min = -10.0, max = 10.0, shape = ["n"] }
"""


def literal(n, a, lda, x, alpha, r):
    r = list(r)
    for j in range(n):
        t = alpha * x[j]
        if t == 0:
            continue
        for i in range(n):
            r[i] = r[i] - t * a[i][j]
    return r


def vectorised(n, a, lda, x, alpha, r):
    return np.array(r) - alpha * (np.array(a)[:n] @ x)


def flat(n, a, lda, x, alpha, r):
    store = np.ravel(a, order="F")
    return [r[i] - alpha * sum(store[i + j * lda] * x[j] for j in range(n)) for i in range(n)]


RIGHT = [literal, vectorised, flat]
PADDED = {
    "n": 2,
    "lda": 3,
    "a": [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]],
    "x": [1.0, 2.0],
    "alpha": 1.5,
    "r": [1.0, 2.0],
}
SLIPS = {
    "transposed": (literal, "a[i][j]", "a[j][i]", PADDED),
    "first value of an in/out array ignored": (literal, "list(r)", "[0.0] * n", PADDED),
    "order for the leading dimension": (flat, "j * lda", "j * n", PADDED),
    "an input ignored": (vectorised, "alpha * (", "(", PADDED),
    "leaves the loop at a zero": (literal, "continue", "break", {**PADDED, "x": [0.0, 2.0]}),
}
