"""PXSORT and WINSOR, counting from 0."""


def pxsort(x: list[float], ii: int, jj: int) -> None:
    for i in range(ii, jj):
        held = x[i]
        k = i
        while k != ii and x[k - 1] > held:
            x[k] = x[k - 1]
            k = k - 1
        x[k] = held


def winsor(zz: list[float], n: int, g: int) -> list[float]:
    pxsort(zz, 0, n)
    aa = []
    for i in range(n):
        k = min(max(i, g), n - g - 1)
        aa.append(zz[k])
    return aa


def port(values: list[float], depth: int) -> list[float]:
    return winsor(values, len(values), depth)
