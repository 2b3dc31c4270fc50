"""SORT, counting from 0."""


def sortl1(b: list[float], m: int, ii: int) -> None:
    if ii >= m - 1:
        return
    last = m - 1
    for i in range(ii, last):
        large = i
        large = maxl2(b, m, large, i + 1)
        held = b[large]
        b[large] = b[i]
        b[i] = held


def maxl2(c: list[float], mm: int, jj: int, k: int) -> int:
    for i in range(k, mm):
        if c[i] > c[jj]:
            jj = i
    return jj


def port(values: list[float]) -> list[float]:
    sortl1(values, len(values), 0)
    return values
