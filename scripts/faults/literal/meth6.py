"""SDIF2, METH6, DH and DFG, counting from 0."""

from math import exp, log

Counts = list[list[int]]


def sdif2(xi: list[float], y: list[int], nn: int) -> tuple[Counts, int]:
    z = [[0] * nn for _ in range(3)]
    ln = 0
    for i in range(nn):
        if xi[i] != xi[ln]:
            ln += 1
        xi[ln] = xi[i]
        z[y[i] - 1][ln] += 1
    return z, ln + 1


def dh(ii: int, z: Counts, k: int) -> float:
    return float(sum(sum(row[ii:k]) for row in z))


def dfg(a: float, ib: int) -> float:
    dfg = 1.0
    for i in range(1, ib + 1):
        dtop = a + i
        dfg = (-1.0) ** (i - 1) * log(dtop / (dtop - 1.0))
    return dfg


def meth6(
    xi: list[float], z: Counts, k: int, dct: float, settings: tuple[float, ...]
) -> tuple[float, float, float]:
    ar, rate, tow, dk1, dk2 = settings
    ni = len(xi)
    jct = 0
    while jct < ni and xi[jct] - dct <= 1.0e-10:
        jct = jct + 1
    dhj = dh(jct, z, k)
    dhjt = dhj + tow
    dsg = (dhjt / (dhjt + 1.0)) ** (dk1 * dct)
    dsh = exp(-dk2 * dct / dhjt)
    dsd = (ar - ar * exp(-rate * dct) + dhj) / (ar + ni)
    if jct <= 1:
        return dsg, dsh, dsd
    for i in range(jct):
        din = dh(i, z, k)
        dout = dh(i + 1, z, k)
        dtin = din + tow
        dtout = dout + tow
        dlive = dtout + z[1][i]
        ndead = z[0][i]
        dbase = dtin / (dtin + 1.0) * (dtout + 1.0) / dtout
        dsg = dsg * dbase ** (dk1 * xi[i]) * (dfg(dlive + 1.0, ndead) / dfg(dlive, ndead))
        dei = dk2 * xi[i] * (din - dout) / (dtin * dtout)
        dsh = dsh * exp(dei) * dlive / (dlive + ndead)
        dan = ar - ar * exp(-rate * xi[i])
        dam = ar - ar * exp(-rate * (xi[i] - 1.0e-20))
        left = dan + dout
        dsd = dsd * (dam + din) / left * (left + z[1][i]) / (dam + dout + ndead + z[1][i])
    return dsg, dsh, dsd


def port(
    times: list[float], kinds: list[int], t: float, **settings: float
) -> tuple[float, float, float]:
    order = sorted(range(len(times)), key=times.__getitem__)
    xi = [times[place] for place in order]
    z, k = sdif2(xi, [kinds[place] for place in order], len(xi))
    return meth6(xi, z, k, t, tuple(settings.values()))
