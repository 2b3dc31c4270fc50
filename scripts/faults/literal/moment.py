"""MOMENT, in one function that does not have the subroutine's name."""


def port(values: list[float], mean: float, variance: float) -> float:
    n = len(values)
    fourth = 0.0
    for i in range(n):
        fourth += (values[i] - mean) ** 4
    a = n
    raw = fourth * ((a - 2.0) * a + 3.0) / ((a - 1.0) * (a - 2.0) * (a - 3.0))
    bias = variance * variance * 3.0 * (a - 1.0) * (2.0 * a - 3.0) / (a * (a - 2.0) * (a - 3.0))
    m4 = raw - bias
    return m4  # noqa: RET504
