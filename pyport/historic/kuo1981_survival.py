"""Kuo (1981), Appendix 3, ported with its defects. Positions count from 1.

The Dirichlet process puts the measure weight * exp(-rate * t) beyond t. So `weight` is both AR
and DC, which the program sets alike, and `rate` is -DO.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from availkit import checks
from availkit.arguments import kuo1981_survival as check
from availkit.checks import Floats, Integers
from availkit.errors import InputError

#: A time this little beyond t counts as reached, whatever the unit.
TOLERANCE = 1e-10


@check.documented
def curves(times: ArrayLike, observed: ArrayLike) -> tuple[Floats, ...]:
    """The main program on one sample: its ten times, then DEFN, DEP, DES, DSG, DSH and DSD."""
    xi, y = check.labelled(times, observed, "observed", 0, 1)
    k1 = int(y.sum()) + 1
    # The failures are taken to come first, and the flags are not moved with their times.
    mixed = sort1(xi, k1)
    rows = [
        (
            t,
            meth1(xi, t, 1.0, 0.1),
            meth3(xi, y, t),
            _meth4(mixed, y, k1, t, 1.0, 0.1),
            *meth6(xi, 2 - y, t, 1.0, 0.1, 1.0, 0.1443, 0.1),
        )
        for t in (2.0 * it for it in range(1, 11))
    ]
    return tuple(np.array(rows).T)


@check.documented
def meth1(times: ArrayLike, t: float, weight: float, rate: float) -> float:
    """METH1: Ferguson's estimate of S(t)."""
    xi = check.times("times", times)
    _check(t, weight=weight, rate=rate)
    dfn = int((t - xi >= -TOLERANCE).sum()) / len(xi)
    dfo = da1(t, weight, rate) / weight
    dpn = weight / (weight + len(xi))
    return 1 - (dpn * dfo + (1 - dpn) * dfn)


@check.documented
def meth2(samples: Sequence[ArrayLike], t: float, weight: float) -> Floats:
    """METH2, reconstructed: the Korwar-Hollander estimate of S(t) for each sample."""
    _check(t, weight=weight)
    rows = check.samples(samples)
    dfn = checks.vector("samples", [np.mean(row > t) for row in rows], shortest=2)
    dp = weight / (weight + np.array([len(row) for row in rows]))
    rest = np.array([np.delete(dfn, i).mean() for i in range(len(rows))])
    return np.asarray(dp * rest + (1 - dp) * dfn)


@check.documented
def meth3(times: ArrayLike, observed: ArrayLike, t: float) -> float:
    """METH3, after SORT2: Kaplan and Meier's estimate of S(t)."""
    xi, y = sort2(*check.labelled(times, observed, "observed", 0, 1))
    _check(t)
    dep = 1.0
    for i in range(len(xi)):
        if xi[i] <= t and y[i] == 1:
            left = len(xi) - 1 - i
            dep = dep * left / (left + 1)
    return dep


@check.documented
def meth4(
    failures: ArrayLike, censorings: ArrayLike, t: float, weight: float, rate: float
) -> float:
    """METH4, after sorting the censorings and SDIF1: Susarla and Van Ryzin's estimate of S(t)."""
    _check(t, weight=weight, rate=rate)
    failed = check.times("failures", failures, shortest=0)
    xi = np.concatenate([failed, np.sort(check.times("censorings", censorings))])
    return _meth4(xi, np.ones(len(xi), dtype=np.int64), len(failed) + 1, t, weight, rate)


def _meth4(times: Floats, flags: Integers, k1: int, t: float, weight: float, rate: float) -> float:
    if k1 > len(times):
        raise InputError("nothing is censored, which METH4 cannot take")
    distinct, counts = sdif1(times, k1)
    xi = np.concatenate([times[: k1 - 1], distinct])
    y = np.concatenate([flags[: k1 - 1], counts])
    # SDIF1 works in place, and NT also counts what it leaves at the end of the array.
    nt = int((np.concatenate([xi, times[len(xi) :]]) - t > TOLERANCE).sum())
    des = 1.0
    with check.arithmetic_of("METH4"):
        for time, count in zip(distinct.tolist(), counts.tolist(), strict=True):
            if time - t > TOLERANCE:
                break
            risk = da1(time, weight, rate) + int(y[xi >= time].sum())
            des *= risk / (risk - count)
    return des * ((da1(t, weight, rate) + nt) / (weight + len(times)))


@check.documented
def meth5(
    times: ArrayLike,
    observed: ArrayLike,
    unit: int,
    t: float,
    weight: float,
    censoring_rate: float,
) -> float:
    """METH5, reconstructed: one unit's S(t), when the censoring times are exponential."""

    def guess(xi: Floats, y: Integers, u: float) -> float:
        share = float(np.mean(xi > u))
        return share and min(share / dhn1(u, 1.0, censoring_rate), 1.0)

    _check(t, weight=weight, censoring_rate=censoring_rate)
    with check.arithmetic_of("METH5"):
        return _dunit(times, observed, unit, t, weight, guess)


@check.documented
def meth6(
    times: ArrayLike,
    kinds: ArrayLike,
    t: float,
    weight: float,
    rate: float,
    tau: float,
    gamma_slope: float,
    homogeneous_slope: float,
) -> tuple[float, float, float]:
    """METH6, after SORT2 and SDIF2: S(t) under the gamma, homogeneous and Dirichlet processes."""
    _check(t, weight=weight, rate=rate, tau=tau)
    _check(t, gamma_slope=gamma_slope, homogeneous_slope=homogeneous_slope)
    ordered, y = sort2(*check.labelled(times, kinds, "kinds", 1, 3))
    xi, *z = sdif2(ordered, y)
    reached = int((xi - t <= TOLERANCE).sum())
    beyond = [_dh(z, i) for i in range(reached + 1)]
    # Past the last distinct time the Fortran scans on to NI. That only defeats its test of JCT.
    jct = len(ordered) if reached == len(xi) else reached
    with check.arithmetic_of("METH6"):
        dhjt = beyond[-1] + tau
        dsg = math.pow(dhjt / (dhjt + 1), dr1(t, gamma_slope))
        dsh = math.exp(-dr1(t, homogeneous_slope) / dhjt)
        dsd = (weight - da1(t, weight, rate) + beyond[-1]) / (weight + len(ordered))
        for i in range(reached if jct > 1 else 0):
            time, dead, lost = float(xi[i]), int(z[0][i]), int(z[1][i])
            din, dout = beyond[i], beyond[i + 1]
            dtin, dtout = din + tau, dout + tau
            live = dtout + lost
            base = dtin / (dtin + 1) * (dtout + 1) / dtout
            jump = dfg(live + 1, dead) / dfg(live, dead)
            dsg = dsg * math.pow(base, dr1(time, gamma_slope)) * jump
            dei = dr1(time, homogeneous_slope) * (din - dout) / (dtin * dtout)
            dsh = dsh * math.exp(dei) * live / (live + dead)
            dan = weight - da1(time, weight, rate)
            dam = weight - da1(time - 1e-20, weight, rate)
            dsd = dsd * (dam + din) / (dan + dout) * (dan + dout + lost)
            dsd /= dam + dout + dead + lost
    return dsg, dsh, dsd


@check.documented
def meth7(
    times: ArrayLike, observed: ArrayLike, unit: int, t: float, weight: float, offset: float
) -> float:
    """METH7, reconstructed: one unit's S(t), when nothing is known of the censoring."""

    def guess(xi: Floats, y: Integers, u: float) -> float:
        product = 1.0
        for time, tied in zip(
            *np.unique(xi[(xi <= u) & (y == 0)], return_counts=True), strict=True
        ):
            later = int((xi > time).sum())
            product *= (later + int(tied) + offset) / (later + offset)
        return product * float(np.mean(xi > u))

    _check(t, weight=weight, offset=offset)
    return _dunit(times, observed, unit, t, weight, guess)


def _dunit(
    times: ArrayLike,
    observed: ArrayLike,
    unit: int,
    t: float,
    weight: float,
    guess: Callable[[Floats, Integers, float], float],
) -> float:
    """The Dirichlet estimate from one unit, under the prior that `guess` takes from the others."""
    xi, y = check.labelled(check.times("times", times, shortest=2), observed, "observed", 0, 1)
    i = checks.integer("unit", unit, 1, len(xi)) - 1
    now, then = (guess(np.delete(xi, i), np.delete(y, i), u) for u in (t, float(xi[i])))
    own = min(now / then, 1.0) if y[i] == 0 and then > 0 else 0.0
    return (weight * now + (1.0 if xi[i] > t else own)) / (weight + 1)


@check.documented
def da1(t: float, weight: float, rate: float) -> float:
    """DA1: the Dirichlet process's measure beyond t."""
    return weight * math.exp(-rate * t)


@check.documented
def dr1(t: float, slope: float) -> float:
    """DR1: the shape of the gamma or the homogeneous process at t."""
    return slope * t


@check.documented
def dhn1(t: float, start: float, rate: float) -> float:
    """DHN1: the chance of not being censored by t."""
    return start * math.exp(-rate * t)


@check.documented
def dh(failures: ArrayLike, exclusive: ArrayLike, inclusive: ArrayLike, position: int) -> float:
    """DH: the units beyond a distinct time, from the counts of each kind at every such time."""
    z = check.counts(failures, exclusive, inclusive)
    return _dh(z, checks.integer("position", position))


def _dh(z: Sequence[Integers], position: int) -> float:
    return float(sum(row[position:].sum() for row in z))


@check.documented
def dfg(remaining: float, ties: int) -> float:
    """DFG: the gamma process's zeta function."""
    if ties == 0:
        return 1.0
    # Each term overwrites the sum, and the binomial coefficient of the last is 1.
    top = remaining + ties
    return math.pow(-1, ties - 1) * math.log(top / (top - 1))


@check.documented
def sort1(values: ArrayLike, first: int) -> Floats:
    """SORT1: the values, ascending from position `first` on."""
    xi = check.times("values", values).tolist()
    for start in range(checks.integer("first", first, 1, len(xi) + 1), len(xi)):
        j = start
        while j > 0 and xi[j - 1] > xi[j]:
            xi[j - 1], xi[j] = xi[j], xi[j - 1]
            j -= 1
    return np.array(xi)


@check.documented
def sort2(values: ArrayLike, labels: ArrayLike) -> tuple[Floats, Integers]:
    """SORT2: the values in ascending order, and their labels."""
    xi, y = check.labelled(values, labels, "labels", 0, 2**31 - 1)
    order = np.argsort(xi, kind="stable")
    return xi[order], y[order]


@check.documented
def sdif1(values: ArrayLike, first: int) -> tuple[Floats, Integers]:
    """SDIF1: the distinct values from position `first` on, and how often each occurs."""
    xi = check.times("values", values)
    xi = xi[checks.integer("first", first, 1, len(xi)) - 1 :]
    # Runs, not np.unique: SORT1 can leave the main program's values out of order.
    starts = np.flatnonzero(np.diff(xi, prepend=-1))
    return xi[starts], np.diff(starts, append=len(xi))


@check.documented
def sdif2(values: ArrayLike, kinds: ArrayLike) -> tuple[Floats, Integers, Integers, Integers]:
    """SDIF2: the distinct values, and the failures, exclusive and inclusive censorings at each."""
    xi, y = check.labelled(values, kinds, "kinds", 1, 3)
    distinct, position = np.unique(xi, return_inverse=True)
    z = np.zeros((3, len(distinct)), dtype=np.int64)
    np.add.at(z, (y - 1, position), 1)
    return distinct, z[0], z[1], z[2]


def _check(t: float, **positive: float) -> None:
    check.time(t)
    for name, value in positive.items():
        checks.real(name, value, above=0)
