"""SDIF1 and METH4, with an unused first element so that positions count from 1."""

from math import exp


def da1(du: float, dc: float, do: float) -> float:
    return dc * exp(do * du)


def sdif1(xi: list[float], y: list[int], ni: int, ist: int) -> int:
    ln = ist
    i = ist
    while True:
        y[ln] = 0
        xi[ln] = xi[i]
        while True:
            y[ln] = y[ln] + 1
            i = i + 1
            if i > ni:
                return ln
            if xi[i] != xi[ln]:
                break
        ln = ln + 1


def meth4(
    ni: int, xi: list[float], y: list[int], ar: float, do: float, dct: float, k1: int, ln: int
) -> float:
    nt = 0.0
    for i in range(1, ni + 1):
        if xi[i] - dct > 1.0e-10:
            nt = nt + 1.0
    des = 1.0
    j = k1
    while j <= ln and xi[j] - dct <= 1.0e-10:
        nxj = 0
        for l in range(1, ln + 1):  # noqa: E741
            if xi[l] >= xi[j]:
                nxj = nxj + y[l]
        drisk = da1(xi[j], ar, do) + nxj
        des = des * (drisk / (drisk - y[j]))
        j = j + 1
    des = des * ((da1(dct, ar, do) + nt) / (ar + ni))
    return des  # noqa: RET504


def port(
    failures: list[float], censorings: list[float], t: float, weight: float, rate: float
) -> float:
    xi = [0.0, *failures, *sorted(censorings)]
    y = [1] * len(xi)
    ni, k1 = len(xi) - 1, len(failures) + 1
    return meth4(ni, xi, y, weight, -rate, t, k1, sdif1(xi, y, ni, k1))
