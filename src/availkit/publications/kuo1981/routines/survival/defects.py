"""Which defects of Appendix 3 bear on an input, and how much."""

import math
from collections.abc import Iterator

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.kuo1981.routines.survival.cases import PRIOR, PROCESSES, split
from availkit.publications.routine import Diagnosis
from availkit.pyport.historic import kuo1981_survival as port


def meth1(case: Case) -> Iterator[Diagnosis]:
    """The prior's share has the wrong sign."""
    guess = math.exp(-case["rate"] * case["t"])
    excess = case["weight"] / (case["weight"] + len(case["times"])) * (1 - 2 * guess)
    if excess:
        yield Diagnosis(
            "kuo1981/meth1-tail-as-cdf",
            f"the prior survival at t = {case['t']:g} is {guess:.4g} and is taken to be "
            f"{1 - guess:.4g}, which moves the estimate by {excess:+.4g}",
        )
    yield from _tolerance(case["times"], case["t"])


def meth3(case: Case) -> Iterator[Diagnosis]:
    """A censoring listed before a failure at its time leaves too early."""
    times, flags = port.sort2(case["times"], case["observed"])
    early = (np.diff(times) == 0) & (np.diff(flags) > 0) & (times[1:] <= case["t"])
    if early.any() and (error := port.meth3(**case) - modern.meth3(**case)):
        yield Diagnosis(
            "kuo1981/meth3-tie-order",
            f"a unit censored at {times[1:][early][0]:g} is listed before one that failed then; "
            f"the order of ties moves the estimate at t = {case['t']:g} by {error:+.4g}",
        )


def meth4(case: Case) -> Iterator[Diagnosis]:
    """Ties of two kinds, and a prior measure lost in a sum."""
    t, weight, rate = case["t"], case["weight"], case["rate"]
    failures, censorings = np.array(case["failures"]), np.sort(case["censorings"])
    times = np.concatenate([failures, censorings])
    distinct, counts = np.unique(censorings, return_counts=True)

    left_by_sdif1 = np.concatenate([failures, distinct, censorings[len(distinct) :]])
    counted, beyond = (int((x - t > port.TOLERANCE).sum()) for x in (left_by_sdif1, times))
    if counted != beyond:
        yield Diagnosis(
            "kuo1981/meth4-tied-censorings",
            f"METH4 counts {counted} units beyond t = {t:g}, not {beyond}",
        )

    shared = np.isin(distinct, failures) & (distinct - t <= port.TOLERANCE)
    if shared.any():
        ratio = 1.0
        for time, lost in zip(distinct[shared].tolist(), counts[shared].tolist(), strict=True):
            rest = port.da1(time, weight, rate) + int((times > time).sum())
            ratio *= (1 + lost / (rest + int((failures == time).sum()))) * rest / (rest + lost)
        yield Diagnosis(
            "kuo1981/meth4-censoring-at-failure",
            f"a failure and a censoring share the time {distinct[shared][0]:g}; such ties "
            f"multiply the estimate at t = {t:g} by {ratio:.4g}",
        )

    if (error := cancellation_in_meth4(case) * np.finfo(float).eps) > 1e-12:
        yield Diagnosis(
            "kuo1981/meth4-cancellation",
            f"the prior measure beyond {distinct[-1]:g} is added to a count, which is then "
            f"subtracted, so it keeps only about {max(0, -math.log10(error)):.0f} digits",
        )
    yield from _tolerance(times.tolist(), t)


def cancellation_in_meth4(case: Case) -> float:
    """By how much the denominator of the last censoring magnifies a rounding error."""
    last = max(case["censorings"])
    if last - case["t"] > port.TOLERANCE or any(time >= last for time in case["failures"]):
        return 1.0
    measure = max(port.da1(last, case["weight"], case["rate"]), 1e-300)
    return 1 + int(case["censorings"].count(last)) / measure


def meth6(case: Case) -> Iterator[Diagnosis]:
    """The wrong side of the measure, a skipped factor and tied failures."""
    t, tau = case["t"], case["tau"]
    distinct, failed, lost, _ = port.sdif2(case["times"], case["kinds"])
    reached = distinct - t <= port.TOLERANCE
    got, right = port.meth6(**case), modern.meth6(**case)

    tail = port.da1(t, case["weight"], case["rate"])
    if not math.isclose(got[2], right[2], rel_tol=1e-13):
        digits = next((n for n in range(4, 17) if f"{got[2]:.{n}g}" != f"{right[2]:.{n}g}"), 17)
        yield Diagnosis(
            "kuo1981/meth6-head-for-tail",
            f"the prior measure beyond t = {t:g} is {tail:.{digits}g} and is taken to be "
            f"{case['weight'] - tail:.{digits}g}; the Dirichlet estimate is {got[2]:.{digits}g}, "
            f"not {right[2]:.{digits}g}",
        )

    if reached.sum() == 1 and (len(distinct) > 1 or len(case["times"]) == 1):
        if failed[0] or distinct[0]:
            yield Diagnosis(
                "kuo1981/meth6-first-time-skipped",
                f"only the time {distinct[0]:g} lies up to t = {t:g}; without its factor the "
                f"homogeneous estimate is {got[1]:.4g}, not {right[1]:.4g}",
            )
    elif (tied := reached & (failed > 1)).any():
        first = int(tied.argmax())
        ties = int(failed[first])
        remaining = sum(time > distinct[first] for time in case["times"]) + int(lost[first]) + tau
        used = port.dfg(remaining + 1, ties) / port.dfg(remaining, ties)
        yield Diagnosis(
            "kuo1981/dfg-last-term-only",
            f"{ties} failures tie at {distinct[first]:g} and get the factor {used:.4g}; the "
            f"gamma estimate at t = {t:g} is {got[0]:.4g}, not {right[0]:.4g}",
        )
    yield from _tolerance(case["times"], t)


def dfg(case: Case) -> Iterator[Diagnosis]:
    """All terms but the last are lost."""
    if case["ties"] > 1:
        yield Diagnosis(
            "kuo1981/dfg-last-term-only",
            f"the last of {case['ties']} terms is {port.dfg(**case):.4g}; "
            f"their sum is {modern.dfg(**case):.4g}",
        )


def sort1(case: Case) -> Iterator[Diagnosis]:
    """Values sink into the part that should stay."""
    kept = case["first"] - 1
    if moved := int((port.sort1(**case)[:kept] != case["values"][:kept]).sum()):
        yield Diagnosis(
            "kuo1981/sort1-crosses-start",
            f"SORT1 changes {moved} of the {kept} values before position {case['first']}",
        )


def curves(case: Case) -> list[Diagnosis]:
    """The defects of the main program and its routines, each at the first time it shows."""
    times, observed = case["times"], case["observed"]
    failures = sum(observed)
    found = list(sort1({"values": times, "first": failures + 1}))
    if misplaced := observed[:failures].count(0):
        found.append(
            Diagnosis(
                "kuo1981/meth4-failures-first",
                f"{misplaced} of the {failures} failures stand after position {failures}, and "
                "METH4 takes them for censorings",
            )
        )
    scrambled = bool(found)
    kinds = [2 - flag for flag in observed]
    for t in np.arange(2.0, 21.0, 2.0).tolist():
        found += meth1({"times": times, "t": t, **PRIOR})
        found += meth3({**case, "t": t})
        if not scrambled:
            found += meth4({**split(case), "t": t, **PRIOR})
        found += meth6({"times": times, "kinds": kinds, "t": t, **PRIOR, **PROCESSES})
    first: dict[str, Diagnosis] = {}
    for diagnosis in found:
        first.setdefault(diagnosis.erratum, diagnosis)
    return list(first.values())


def _tolerance(times: list[float], t: float) -> Iterator[Diagnosis]:
    if early := sum(0 < time - t <= port.TOLERANCE for time in times):
        yield Diagnosis(
            "kuo1981/absolute-tolerance",
            f"{early} of the {len(times)} times lie beyond t = {t:g} by 1e-10 or less, "
            "and are treated as not beyond it",
        )
