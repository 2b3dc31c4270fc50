import re

import numpy as np
import pytest
from scipy import stats

from availkit.errors import InputError
from availkit.publications.aba1981.simulation import SITUATIONS, law
from availkit.pyport.historic import aba1981 as port
from availkit.pyport.robust import jackknife
from availkit.pyport.studies.durations import of_family
from availkit.wrappers import aba1981 as legacy
from availkit.wrappers.programs import PROGRAMS, run_program

pytestmark = pytest.mark.fortran

UP, DOWN = law("A", "up"), law("A", "down")


def deck(**cards):
    lines = PROGRAMS["aba1981"].published_deck().splitlines()
    names = ("run", "sizes", "up", "down", "treatment")
    return "\n".join(cards.get(name, line) for name, line in zip(names, lines, strict=True))


def test_generator_is_lewis_goodman_and_millers():
    # Park and Miller's (1988) check: the state after 10,000 steps from 1.
    assert legacy.random(1, 10_000)[1] == pow(16807, 10_000, 2**31 - 1) == 1043618065


@pytest.mark.parametrize("situation", SITUATIONS)
def test_times_follow_their_distribution(situation):
    seed, times = 2024, []
    for _ in range(100):
        _, down, *_, seed = legacy.lnlj(seed, 99, UP, law(situation, "down"), 1)
        times.extend(down.tolist())
    assert (
        stats.kstest(times, of_family(**SITUATIONS[situation]["down"]).frozen().cdf).pvalue > 1e-4
    )


@pytest.mark.parametrize("situation", SITUATIONS)
@pytest.mark.parametrize("treatment", [{}, {"depth": 2}, {"group": 2}])
def test_port_agrees_sample_by_sample(situation, treatment):
    design = (7, 24, law(situation, "up"), law(situation, "down"), 500)
    fortran, python = (module.study(*design, **treatment)[1] for module in (legacy, port))
    np.testing.assert_allclose(python, fortran, rtol=0, atol=5e-5)


def test_study_gives_the_modern_answer_on_its_first_sample():
    up, down, *_ = legacy.lnlj(7, 15, UP, DOWN, 1)
    first = legacy.study(7, 15, UP, DOWN, 2)[1][0]
    procedures = jackknife.jackknife, jackknife.lognormal_jackknife, jackknife.moment_procedure
    for row, procedure in zip(first, procedures, strict=True):
        result = procedure(up, down)
        assert row == pytest.approx([result.estimate, *result.limits()], abs=1e-5)


@pytest.mark.parametrize(
    ("card", "treatment"),
    [
        ("  1  0  0.0", {}),
        ("  2  1  0.0", {"group": 2, "depth": 1}),
        ("  1  0  9.0", {"tuning": 9}),
    ],
)
def test_program_prints_what_the_port_computes(card, treatment):
    cards = deck(run=" 200         77 0.1000 0.9400", sizes=" 14 24", treatment=card)
    pages = run_program("aba1981", cards).split("N=24  RUN= 200")
    assert pages[0].startswith("  N=14  RUN= 200")
    seeds = 77, port.random(77, 200 * 2 * 14)[1]
    for page, seed, count in zip(pages, seeds, (14, 24), strict=True):
        assert re.findall(r"(\w+) PROCEDURE", page) == ["JACKKNIFE", "LNLJ", "MOMENT"]
        expected, _ = port.study(
            seed, count, UP, DOWN, 200, alpha=0.1, availability=0.94, **treatment
        )
        printed = [float(number) for number in re.findall(r"\d\.\d{4}", page)]
        assert printed == pytest.approx(expected.ravel(), abs=6e-5)


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ({"run": "1000          0 0.0500 0.9500"}, "card 1: IX, the seed is 0"),
        ({"run": "1000          1 0.0500 1.0000"}, "card 1: CNF"),
        ({"sizes": " 15100"}, "card 2: a sample size is 100"),
        ({"up": "7   73.036000    0.000000"}, "card 3: the law is 7"),
        ({"down": "3    3.844231    0.700000"}, "card 4: .*multiple of 1/2"),
        ({"treatment": "  2  0  0.0"}, "card 5: 15 cycles do not divide"),
        ({"treatment": "  1  7  0.0"}, "card 5: depth must be from 0 to 6"),
        ({"treatment": "  1  1  6.0"}, "card 5: .*depth or tuning must be 0"),
    ],
)
def test_bad_cards_are_refused(cards, message):
    with pytest.raises(InputError, match=message):
        run_program("aba1981", deck(**cards))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: legacy.median([1]), "at least 2"),
        (lambda: legacy.moment([1, 2, 3], 2, 1), "at least 4"),
        (lambda: legacy.winsor([1, 2], 1), "depth"),
        (lambda: legacy.biwgt([1, 1, 1, 5], 6, 0.05), "most values are equal"),
        (lambda: legacy.limits(range(100), 0, 0, 0.05), "room for 99"),
        (lambda: legacy.trial([1e9, 1, 1, 1], [2] * 4, 0.05, 0.95), "swamps"),
        (lambda: legacy.trial([1] * 4, [0] * 4, 0.05, 0.95), r"down\[0\]"),
        (lambda: legacy.study(1, 15, ("normal", 1, 0), DOWN, 10), "law must be one of"),
        (lambda: legacy.study(1, 15, "gamma", DOWN, 10), "a name, a mean and a shape"),
        (lambda: legacy.mdsti(0, 5), "alpha"),
    ],
)
def test_what_the_fortran_cannot_take_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
