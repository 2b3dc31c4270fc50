"""The estimators that have a listing, and the main program that calls them."""

import math
from collections import Counter

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGERS, REAL, REALS, Field
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.kuo1981.routines.survival import cases, defects
from availkit.publications.kuo1981.routines.survival.cases import PRIOR, PROCESSES, restored
from availkit.pyport import survival
from availkit.pyport.historic import kuo1981_survival as port
from availkit.wrappers import kuo1981_survival as legacy


def _meth1_case(rng: np.random.Generator) -> Case:
    times, t, rate = cases.lifetimes(rng)
    return {"times": times, "t": t, "weight": cases.weight(rng), "rate": rate}


def _meth3_case(rng: np.random.Generator) -> Case:
    times, t, _ = cases.lifetimes(rng)
    return {"times": times, "observed": cases.labels(rng, len(times), 0, 1), "t": t}


def _meth4_case(rng: np.random.Generator) -> Case:
    times, t, rate = cases.lifetimes(rng)
    split = generators.size(rng, 0, len(times) - 1)
    sample = {"failures": times[:split], "censorings": times[split:]}
    return {**sample, "t": t, "weight": cases.weight(rng), "rate": rate}


def _meth6_case(rng: np.random.Generator) -> Case:
    times, t, rate = cases.lifetimes(rng)
    tau, kinds = cases.weight(rng), cases.labels(rng, len(times), 1, 1, 2, 3)
    failed: Counter[float] = Counter()
    for place, time in enumerate(times):
        failed[time] += kinds[place] == 1
        if kinds[place] == 1 and failed[time] > legacy.MOST_TIES:
            kinds[place] = 2
    return {
        "times": times,
        "kinds": kinds,
        "t": t,
        "weight": cases.weight(rng),
        "rate": rate,
        "tau": tau,
        "gamma_slope": generators.magnitude(rng, rate / 3, rate * 3) / math.log1p(1 / tau),
        "homogeneous_slope": generators.magnitude(rng, rate / 3, rate * 3) * tau,
    }


def _curves_case(rng: np.random.Generator) -> Case:
    count = generators.size(rng, 1, legacy.SAMPLE_SIZE)
    times = generators.durations(rng, count, 6.0)
    if rng.random() < 0.3:
        # On the printed times, and a hair to either side of the tolerance.
        hairs = rng.choice([0, 0, 5e-11, 2e-10], count)
        times = (2.0 * rng.integers(1, 11, count) + hairs).tolist()
    observed = [*cases.labels(rng, count - 1, 0, 1), 0]
    order = rng.permutation(observed).tolist() if rng.random() < 0.4 else sorted(observed)[::-1]
    return {"times": times, "observed": order}


def _meth4_published() -> list[Case]:
    return cases.at_printed_times(cases.split(cases.table_17()), **PRIOR)


def _meth6_published() -> list[Case]:
    sample = cases.table_17()
    kinds = [2 - flag for flag in sample["observed"]]
    return cases.at_printed_times({"times": sample["times"], "kinds": kinds}, **PRIOR, **PROCESSES)


ROUTINES = (
    restored(
        name="curves",
        summary="Every survival curve of the main program, for one sample",
        units=("CURVES",),
        formula=r"\hat S(t), \qquad t = 2, 4, \dots, 20, \qquad S_0(t) = e^{-t/10}",
        inputs=(
            Field(
                "times",
                "XI1",
                REALS,
                "1 to 10 times, none negative, in the order of the input cards",
            ),
            Field("observed", "Y1", INTEGERS, "1 if it failed, 0 if censored; one must be 0"),
        ),
        outputs=(
            Field("t", "DCT", REALS, "the times 2, 4, ..., 20"),
            Field("ferguson", "DEFN", REALS, "METH1 on all the times; not printed"),
            Field("kaplan_meier", "DEP", REALS, "METH3; Method 1 of Table 17"),
            Field("susarla_van_ryzin", "DES", REALS, "METH4; Method 2 of Table 17"),
            Field("gamma", "DSG", REALS, "METH6, gamma process; not printed"),
            Field("homogeneous", "DSH", REALS, "METH6, homogeneous process; not printed"),
            Field("dirichlet", "DSD", REALS, "METH6, Dirichlet; Method 3 of Table 17"),
        ),
        legacy=legacy.curves,
        port=port.curves,
        modern=modern.curves,
        modern_code=(survival.kaplan_meier, survival.susarla_van_ryzin, survival.ferguson_phadia),
        published=lambda: [cases.table_17()],
        generate=_curves_case,
        examples=lambda: [{"times": [2 + 5e-11, 3.0], "observed": [1, 0]}],
        diagnose=defects.curves,
    ),
    restored(
        name="meth1",
        summary="Ferguson's survival estimate, without censoring",
        units=("METH1", "DA1"),
        formula=r"\hat S(t) = 1 - p\,F_0(t) - (1 - p)\,F_n(t), \qquad p = \frac{w}{w + n}",
        inputs=(cases.TIMES, cases.T, cases.WEIGHT, cases.RATE),
        outputs=(Field("survival", "DEFN", REAL, cases.SURVIVAL),),
        legacy=legacy.meth1,
        port=port.meth1,
        modern=modern.meth1,
        modern_code=(survival.ferguson,),
        published=lambda: cases.at_printed_times({"times": cases.table_17()["times"]}, **PRIOR),
        generate=_meth1_case,
        diagnose=defects.meth1,
    ),
    restored(
        name="meth3",
        summary="Kaplan and Meier's survival estimate",
        units=("METH3", "SORT2"),
        formula=r"\hat S(t) = \prod_{i:\ x_{(i)} \le t,\ \mathrm{failed}} \frac{n - i}{n - i + 1}",
        inputs=(cases.TIMES, cases.OBSERVED, cases.T),
        outputs=(Field("survival", "DEP", REAL, f"{cases.SURVIVAL}; ties keep their order"),),
        legacy=legacy.meth3,
        port=port.meth3,
        modern=modern.meth3,
        modern_code=(survival.kaplan_meier,),
        published=lambda: cases.at_printed_times(cases.table_17()),
        generate=_meth3_case,
        diagnose=defects.meth3,
    ),
    restored(
        name="meth4",
        summary="Susarla and Van Ryzin's survival estimate",
        units=("METH4", "SDIF1", "DA1"),
        formula=r"\hat S(t) = \frac{a(t) + N_{>}(t)}{w + n} \prod_{c \le t}"
        r" \frac{a(c) + N_{\ge}(c)}{a(c) + N_{\ge}(c) - k_c}, \qquad a(t) = w\,e^{-r t}",
        inputs=(
            Field(
                "failures",
                "XI(1..K1-1)",
                REALS,
                f"0 to {legacy.MOST_UNITS - 1} failure times, in any order",
            ),
            Field(
                "censorings",
                "XI(K1..NI)",
                REALS,
                "the censoring times, at least one. Your port must sort them. SDIF1 then writes "
                "the m distinct ones over the first m and leaves the rest, so that 1, 1, 2 becomes "
                "1, 2, 2",
            ),
            Field(
                "t",
                "DCT",
                REAL,
                "the time to evaluate at. A time x is beyond t if x - t > 1e-10",
            ),
            cases.WEIGHT,
            Field(
                "rate",
                "-DO",
                REAL,
                "the prior measure beyond x is a(x) = weight * exp(-rate * x)",
                default=PRIOR["rate"],
            ),
        ),
        outputs=(
            Field(
                "survival",
                "DES",
                REAL,
                "(a(t) + NT) / (weight + n), times (a(c) + N) / (a(c) + N - k) for each distinct "
                "censoring time c that is not beyond t. There are n times in all, N of them at "
                "least c, and k censorings at c. NT counts the entries beyond t among the "
                "failures and the censorings as SDIF1 leaves them",
            ),
        ),
        legacy=legacy.meth4,
        port=port.meth4,
        modern=modern.meth4,
        modern_code=(survival.susarla_van_ryzin,),
        published=_meth4_published,
        generate=_meth4_case,
        examples=lambda: [
            {"failures": cases.most_times()[:count], "censorings": [9.0], "t": 40.0}
            for count in (900, legacy.MOST_UNITS - 1)
        ],
        diagnose=defects.meth4,
    ),
    restored(
        name="meth6",
        summary="Ferguson and Phadia's survival estimates, under three processes",
        units=("METH6", "DH", "DFG"),
        formula=r"\hat S(t) = \left(\frac{h_j + \tau}{h_j + \tau + 1}\right)^{\nu(t)}"
        r" \prod_{i=1}^{j} \left(\frac{(h_{i-1} + \tau)(h_i + \tau + 1)}"
        r"{(h_{i-1} + \tau + 1)(h_i + \tau)}\right)^{\nu(u_i)}"
        r" \frac{\zeta(h_i + \lambda_i + \tau + 1, \delta_i)}"
        r"{\zeta(h_i + \lambda_i + \tau, \delta_i)}",
        inputs=(
            cases.TIMES,
            cases.KINDS,
            cases.T,
            cases.WEIGHT,
            cases.RATE,
            Field(
                "tau",
                "TOW",
                REAL,
                "the scale of the gamma and homogeneous processes, 1e-6 to 1e6",
                default=PROCESSES["tau"],
            ),
            Field(
                "gamma_slope",
                "DK1",
                REAL,
                "the gamma process's shape at t is this times t",
                default=PROCESSES["gamma_slope"],
            ),
            Field(
                "homogeneous_slope",
                "DK2",
                REAL,
                "the homogeneous process's shape at t is this times t",
                default=PROCESSES["homogeneous_slope"],
            ),
        ),
        outputs=(
            Field("gamma", "DSG", REAL, "S(t) under the gamma process"),
            Field("homogeneous", "DSH", REAL, "S(t) under the simple homogeneous process"),
            Field("dirichlet", "DSD", REAL, "S(t) under the Dirichlet process"),
        ),
        legacy=legacy.meth6,
        port=port.meth6,
        modern=modern.meth6,
        modern_code=(survival.ferguson_phadia,),
        published=_meth6_published,
        generate=_meth6_case,
        diagnose=defects.meth6,
    ),
)
