"""Appendix 3 as a whole program, its guards, and the evidence behind its errata."""

import math
import subprocess
from importlib import resources

import mpmath
import numpy as np
import pytest
from scipy.optimize import least_squares

from availkit import InputError
from availkit.harness.ports.agreement import differences
from availkit.harness.ports.noise import Care, measure_noise
from availkit.harness.ports.references import ReferenceBuild
from availkit.publications.catalogue import routines
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.kuo1981.routines.survival import ROUTINES, cases
from availkit.publications.printed import tables
from availkit.pyport.historic import kuo1981_survival as port
from availkit.pyport.survival import ferguson, kaplan_meier, susarla_van_ryzin
from availkit.testing import assert_port
from availkit.wrappers import kuo1981_survival as legacy
from availkit.wrappers.programs import find_program, run_program

TABLE = tables()["kuo1981/17"]
DECK = find_program("kuo1981-survival").published_deck()


def printed_lines(deck=None):
    return [line.split() for line in run_program("kuo1981-survival", deck).splitlines() if line]


@pytest.mark.fortran
def test_the_program_prints_table_17():
    expected = [[row, *(TABLE.printed[row, c] for c in TABLE.columns)] for row in TABLE.rows]
    assert printed_lines() == expected
    assert printed_lines(DECK * 4) == expected * 4


@pytest.mark.fortran
@pytest.mark.parametrize(
    ("deck", "message"),
    [
        (DECK * 5, "card 9: the program stops before"),
        (DECK + DECK.splitlines()[0], "card 4: the deck ends"),
        (DECK.replace("00000", "11111"), "card 2: in sample 1, nothing is censored"),
        (DECK.replace("00000", "00200"), "card 2: a flag"),
        (DECK.replace(" 4.2000", "-4.2000"), "card 1: the time -4.2 is negative"),
        (DECK.replace(" 11.0000", "111.0000"), "card 1: column 33 must be blank"),
        ("  0.0000" * 5 + "     11111\n" + "  0.0000" * 5 + "     00000", "divides by zero"),
    ],
)
def test_a_bad_deck_is_refused_by_its_card(deck, message):
    with pytest.raises(InputError, match=message):
        run_program("kuo1981-survival", deck)


@pytest.mark.fortran
def test_with_nothing_censored_the_program_leaves_its_arrays():
    program = resources.files("availkit.wrappers") / "kuo1981_survival-program"
    deck = DECK.replace("00000", "11111")
    run = subprocess.run([str(program)], input=deck, capture_output=True, text=True, check=False)
    assert "Index '11' of dimension 1 of array 'y' above upper bound of 10" in run.stderr
    times = TABLE.inputs["times"]
    assert susarla_van_ryzin(times, [1] * 10, prior=10)(8) == ferguson(times, prior=10)(8)
    assert ferguson(times, prior=10)(8) == pytest.approx((math.exp(-0.8) + 3) / 11)


@pytest.mark.fortran
@pytest.mark.parametrize(
    ("routine", "arguments", "message"),
    [
        ("curves", ([1] * 11, [0] * 11), "room for 10"),
        ("meth1", ([], 1, 1, 1), "at least 1"),
        ("meth2", ([[1]], 1, 1), "2 to 2000 lists"),
        ("meth2", ([[1], []], 1, 1), r"samples\[1\]"),
        ("meth3", ([1, 2], [1], 1), "lengths"),
        ("meth4", ([1], [], 1, 1, 0.1), "past their arrays"),
        ("meth4", ([], [368], 368, 1, 0.1), "divides by zero"),
        ("meth5", ([1, 2], [1, 0], 3, 1, 1, 1), "unit must be from 1 to 2"),
        ("meth5", ([1, 800], [1, 0], 1, 1, 1, 1), "underflows"),
        ("meth6", ([1], [0], 1, 1, 1, 1, 1, 1), r"kinds\[0\] must be at least 1"),
        ("meth6", ([1] * 172, [1] * 172, 1, 1, 1, 1, 1, 1), "171 tied failures"),
        ("meth6", ([1, 2], [1, 1], 1e4, 1, 1, 1, 1, 1), "underflows"),
        ("meth7", ([1, 2], [1, 0], 1, 1, 1, 0), "offset must be at least"),
        ("dh", ([1], [0], [0], 2), "position must be from 0 to 1"),
        ("dfg", (1, 172), "ties must be from 0 to 171"),
        ("sort1", ([1], 0), "first must be from 1"),
        ("sdif1", ([1, 2], 3), "first must be from 1 to 2"),
        ("sdif2", ([2, 1], [1, 1]), "ascending"),
    ],
)
def test_what_the_fortran_cannot_take_is_refused(routine, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(legacy, routine)(*arguments)


@pytest.mark.fortran
@pytest.mark.parametrize("name", [routine.name for routine in ROUTINES if routine.modern])
@pytest.mark.slow
def test_the_port_parts_from_modern_only_where_a_defect_is_named(name):
    routine = routines()[name]
    rng = np.random.default_rng(1)
    cases = [routine.generate(rng) for _ in range(20 if routine.name == "curves" else 100)]
    answers = [routine.answer(routine.port, case) for case in cases]
    with ReferenceBuild(routine.fortran) as reference:
        noises = measure_noise(routine, reference, cases, answers, Care.QUICK)
    for case, old, noise in zip(cases, answers, noises, strict=True):
        named = {found.erratum for found in routine.diagnose(case)} if routine.diagnose else set()
        new = {k: v for k, v in routine.answer(routine.modern, case).items() if v is not None}
        found = differences(routine, old, new, noise)
        parted = {d.output for d in found if not d.within_tolerance}
        # These two bear on nearly every input, and each on one output alone.
        if routine.name in ("meth6", "curves"):
            named -= {"kuo1981/meth1-tail-as-cdf", "kuo1981/meth6-head-for-tail"}
            parted -= {"ferguson", "dirichlet"}
        assert named or not parted, case


@pytest.mark.fortran
@pytest.mark.parametrize("routine", ROUTINES, ids=lambda routine: routine.name)
def test_the_fortran_takes_every_generated_case_however_long(routine):
    rng = np.random.default_rng(11)
    for case in (routine.generate(rng) for _ in range(300)):
        assert routine.answer(routine.legacy, case)


def meth4_from_its_help(failures, censorings, t, weight, rate):
    times, distinct = failures + censorings, sorted(set(censorings))
    entries = failures + distinct + sorted(censorings)[len(distinct) :]
    beyond = sum(x - t > 1e-10 for x in entries)
    survival = (weight * math.exp(-rate * t) + beyond) / (weight + len(times))
    for c in (c for c in distinct if c - t <= 1e-10):
        measure, reached = weight * math.exp(-rate * c), sum(x >= c for x in times)
        survival *= (measure + reached) / (measure + (reached - censorings.count(c)))
    return survival


@pytest.mark.fortran
def test_meth4_can_be_ported_from_its_help():
    assert_port("meth4", meth4_from_its_help, cases=100)


def test_zeta_as_an_integral_equals_the_printed_sum():
    with mpmath.workdps(80):
        a = mpmath.mpf("0.25")
        terms = (math.comb(59, i) * (-1) ** i * mpmath.log1p(1 / (a + i)) for i in range(60))
        assert modern.dfg(0.25, 60) == pytest.approx(float(mpmath.fsum(terms)), rel=1e-12)


def test_times_fitted_to_method_2_alone_predict_method_3():
    def columns(censorings):
        # Method 1 puts the failures among the censorings; where exactly changes nothing.
        _, second, _, fourth, fifth = censorings
        failures = [(4 + second) / 2, (6 + fourth) / 2, (fourth + 8) / 2, (fifth + 10) / 2, 11]
        return port.curves([*failures, *censorings], TABLE.inputs["observed"])

    low, high = np.array([(2, 4), (4, 6), (4, 6), (6, 8), (8, 10)]).T
    fit = least_squares(
        lambda times: 1e4 * (columns(np.sort(times))[3] - TABLE.column("Method 2")),
        [3, 4.6, 5.4, 7, 9],
        bounds=(low, high),
    )
    assert columns(np.sort(fit.x))[6] == pytest.approx(TABLE.column("Method 3"), abs=1e-4)


def test_method_3_done_right_is_method_2():
    assert modern.curves(**cases.table_17())[6] == pytest.approx(TABLE.column("Method 2"), abs=5e-5)


def test_the_stated_design_does_not_give_table_18():
    samples = np.random.default_rng(0).gamma(3, 2, (2000, 10))
    at_twenty = np.array([kaplan_meier(times, [1] * 5 + [0] * 5)(20) for times in samples])
    assert at_twenty.mean() == pytest.approx(0.16, abs=0.015)
    assert tables()["kuo1981/18"].number("20", "Method 1 mean") == 0
    assert np.mean(at_twenty == 0) ** 20 < 1e-5
