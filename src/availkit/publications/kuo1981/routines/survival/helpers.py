"""The small routines that the estimators call: parameters, counts, sorts and tallies."""

from dataclasses import replace

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, INTEGERS, REAL, REALS, Field
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.kuo1981.routines.survival import cases, defects
from availkit.publications.kuo1981.routines.survival.cases import PRIOR, PROCESSES, restored
from availkit.pyport.historic import kuo1981_survival as port
from availkit.pyport.survival.processes import tied_gamma_jump
from availkit.wrappers import kuo1981_survival as legacy

_VALUES = replace(cases.TIMES, name="values")
_DISTINCT = Field("distinct", "XI", REALS, "the distinct values")
_TALLIES = (
    Field("failures", "Z(1,*)", INTEGERS, "the failures at each distinct time"),
    Field(
        "exclusive",
        "Z(2,*)",
        INTEGERS,
        "at each, the units censored that lasted longer than that time",
    ),
    Field(
        "inclusive",
        "Z(3,*)",
        INTEGERS,
        "at each, the units censored that lasted at least that long",
    ),
)


def _decay_case(rng: np.random.Generator, **start: float) -> Case:
    _, t, rate = cases.lifetimes(rng)
    return {"t": t, **start, "rate": rate}


def _dr1_case(rng: np.random.Generator) -> Case:
    _, t, slope = cases.lifetimes(rng)
    return {"t": t, "slope": slope}


def _dh_case(rng: np.random.Generator) -> Case:
    count = generators.size(rng, 1, legacy.MOST_UNITS)
    most = rng.choice([1, 5, legacy.MOST_UNITS])
    counts = {f.name: rng.integers(most, size=count, endpoint=True).tolist() for f in _TALLIES}
    return {**counts, "position": generators.size(rng, 0, count)}


def _dfg_case(rng: np.random.Generator) -> Case:
    return {"remaining": cases.weight(rng), "ties": generators.size(rng, 0, legacy.MOST_TIES)}


def _sort1_case(rng: np.random.Generator) -> Case:
    values = cases.lifetimes(rng)[0]
    return {"values": values, "first": generators.size(rng, 1, len(values) + 1)}


def _sort2_case(rng: np.random.Generator) -> Case:
    values = cases.lifetimes(rng)[0]
    return {"values": values, "labels": rng.permutation(len(values)).tolist()}


def _sdif1_case(rng: np.random.Generator) -> Case:
    values = cases.lifetimes(rng)[0]
    first = generators.size(rng, 1, len(values))
    return {"values": _sorted_from(values, first), "first": first}


def _sdif2_case(rng: np.random.Generator) -> Case:
    values = sorted(cases.lifetimes(rng)[0])
    return {"values": values, "kinds": cases.labels(rng, len(values), 1, 2, 3)}


def _sorted_from(values: list[float], first: int) -> list[float]:
    return values[: first - 1] + sorted(values[first - 1 :])


def _censored_part() -> list[Case]:
    sample = cases.table_17()
    return [{"values": sample["times"], "first": sum(sample["observed"]) + 1}]


def _labelled_sample() -> list[Case]:
    return [dict(zip(("values", "labels"), cases.table_17().values(), strict=True))]


def _sorted_sample() -> list[Case]:
    values, observed = port.sort2(**_labelled_sample()[0])
    return [{"values": values.tolist(), "kinds": (2 - observed).tolist()}]


def _tallied_sample() -> list[Case]:
    distinct, *rows = port.sdif2(**_sorted_sample()[0])
    counts = {field.name: row.tolist() for field, row in zip(_TALLIES, rows, strict=True)}
    return [{**counts, "position": position} for position in range(len(distinct) + 1)]


ROUTINES = (
    restored(
        name="da1",
        summary="The Dirichlet process's measure beyond a time",
        units=("DA1",),
        formula=r"a(t) = w\,e^{-r t}",
        inputs=(replace(cases.T, fortran="DU"), replace(cases.WEIGHT, fortran="DC"), cases.RATE),
        outputs=(Field("measure", "DA1", REAL, "weight * exp(-rate * t)"),),
        legacy=legacy.da1,
        port=port.da1,
        published=lambda: cases.at_printed_times({}, **PRIOR),
        generate=lambda rng: _decay_case(rng, weight=cases.weight(rng)),
    ),
    restored(
        name="dr1",
        summary="The shape of the gamma or homogeneous process at a time",
        units=("DR1",),
        formula=r"\nu(t) = k\,t",
        inputs=(
            replace(cases.T, fortran="DT"),
            Field(
                "slope",
                "DK",
                REAL,
                "the shape per unit of time, positive",
                default=PROCESSES["gamma_slope"],
            ),
        ),
        outputs=(Field("shape", "DR1", REAL, "slope * t"),),
        legacy=legacy.dr1,
        port=port.dr1,
        published=lambda: cases.at_printed_times({}, slope=PROCESSES["gamma_slope"]),
        generate=_dr1_case,
    ),
    restored(
        name="dhn1",
        summary="The chance of not being censored by a time",
        units=("DHN1",),
        formula=r"H(t) = H(0)\,e^{-r t}",
        inputs=(
            replace(cases.T, fortran="DX"),
            Field("start", "DCH", REAL, "the chance at time 0, up to 1", default=1.0),
            Field("rate", "-DOH", REAL, "the rate of censoring, positive", default=0.1),
        ),
        outputs=(Field("chance", "DHN1", REAL, "start * exp(-rate * t)"),),
        legacy=legacy.dhn1,
        port=port.dhn1,
        published=lambda: [{"t": 7.0, "start": 1.0, "rate": 0.1}],
        generate=lambda rng: _decay_case(rng, start=min(cases.weight(rng), 1.0)),
    ),
    restored(
        name="dh",
        summary="The number of units beyond a distinct time",
        units=("DH",),
        formula=r"h_j = \sum_{i > j} (\delta_i + \lambda_i + \mu_i)",
        inputs=(
            *_TALLIES,
            Field("position", "II", INTEGER, "which distinct time, from 0 to their number"),
        ),
        outputs=(Field("beyond", "DH", REAL, "the sum of all counts after that position"),),
        legacy=legacy.dh,
        port=port.dh,
        published=_tallied_sample,
        generate=_dh_case,
    ),
    restored(
        name="dfg",
        summary="The gamma process's zeta function, for tied failures",
        units=("DFG",),
        formula=r"\zeta(a, d) = \sum_{i=0}^{d-1} \binom{d-1}{i} (-1)^i \log\frac{a+i+1}{a+i}"
        r" = \int_a^{a+1} B(x, d)\,dx",
        inputs=(
            Field("remaining", "A", REAL, "the survivors plus tau, 1e-6 to 2e6"),
            Field("ties", "IB", INTEGER, f"the failures at one time, 0 to {legacy.MOST_TIES}"),
        ),
        outputs=(Field("zeta", "DFG", REAL, "1 for no failure, else the sum's last term"),),
        legacy=legacy.dfg,
        port=port.dfg,
        modern=modern.dfg,
        modern_code=(tied_gamma_jump,),
        published=lambda: [{"remaining": a, "ties": d} for a in (1.0, 9.0) for d in (0, 1)],
        generate=_dfg_case,
        diagnose=defects.dfg,
    ),
    restored(
        name="sort1",
        summary="Sort the end of a list, smallest first",
        units=("SORT1",),
        formula=r"x_i \le x_{i+1} \le \dots \le x_n",
        inputs=(
            _VALUES,
            Field("first", "IST", INTEGER, "where sorting starts, from 1 to n + 1", default=1),
        ),
        outputs=(
            Field(
                "sorted",
                "XI",
                REALS,
                "the list after each value past `first` has moved left of any larger neighbours",
            ),
        ),
        legacy=legacy.sort1,
        port=port.sort1,
        modern=_sorted_from,
        published=_censored_part,
        generate=_sort1_case,
        diagnose=defects.sort1,
    ),
    restored(
        name="sort2",
        summary="Sort a list with its labels, smallest first",
        units=("SORT2",),
        formula=r"x_1 \le x_2 \le \dots \le x_n",
        inputs=(_VALUES, Field("labels", "Y", INTEGERS, "one for each value, not negative")),
        outputs=(
            Field("sorted", "XI", REALS, "the values in ascending order"),
            Field("sorted_labels", "Y", INTEGERS, "their labels; ties keep their order"),
        ),
        legacy=legacy.sort2,
        port=port.sort2,
        published=_labelled_sample,
        generate=_sort2_case,
    ),
    restored(
        name="sdif1",
        summary="Tally the end of a sorted list",
        units=("SDIF1",),
        formula=r"y_j = \sum_{i \ge s} [x_i = u_j]",
        inputs=(
            replace(_VALUES, help="times, none negative, ascending from position `first` on"),
            Field("first", "IST", INTEGER, "where the tally starts, from 1 to n", default=1),
        ),
        outputs=(_DISTINCT, Field("counts", "Y", INTEGERS, "how often each occurs")),
        legacy=legacy.sdif1,
        port=port.sdif1,
        published=_censored_part,
        generate=_sdif1_case,
    ),
    restored(
        name="sdif2",
        summary="Tally a sorted list by kind of observation",
        units=("SDIF2",),
        formula=r"z_{kj} = \sum_{i} [x_i = u_j,\ y_i = k]",
        inputs=(replace(_VALUES, help="times, none negative, in ascending order"), cases.KINDS),
        outputs=(_DISTINCT, *_TALLIES),
        legacy=legacy.sdif2,
        port=port.sdif2,
        published=_sorted_sample,
        generate=_sdif2_case,
    ),
)
