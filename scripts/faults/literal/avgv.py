"""AVGV."""


def avgv(n: int, e: list[float]) -> tuple[float, float]:
    total = 0.0
    for i in range(n):
        total = total + e[i]
    avg = total / n
    square = 0.0
    for i in range(n):
        dev = avg - e[i]
        square = square + dev * dev
    var = square / (n - 1)
    return avg, var


def port(values: list[float]) -> tuple[float, float]:
    return avgv(len(values), values)
