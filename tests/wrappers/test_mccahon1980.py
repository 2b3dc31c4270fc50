"""McCahon's Appendix F: the whole program, and what its routines refuse."""

import re

import pytest

from availkit import InputError
from availkit.publications.mccahon1980.tables.data import PRIORS, SAMPLES, TIMES, prior, sample
from availkit.pyport.historic import mccahon1980 as port
from availkit.wrappers import mccahon1980 as legacy
from availkit.wrappers.programs import find_program, run_program

both = pytest.mark.parametrize(
    "module", [pytest.param(legacy, marks=pytest.mark.fortran), port], ids=["legacy", "port"]
)


def deck(samples, priors, times=4):
    cards = [f"{len(samples):2}{len(priors):2}{times:2}"]
    for up, down in samples:
        cards.append(f"{len(up):2}")
        cards += [f"{a:8.2f}{b:8.2f}" for a, b in [*zip(up, down, strict=True), *priors]]
    return "\n".join(cards) + "\n"


def published(data_set):
    return [sample(data_set, n) for n in SAMPLES], [prior(data_set, n) for n in PRIORS]


def test_the_deck_holds_data_set_1():
    assert find_program("mccahon1980").published_deck() == deck(*published(1))


LARGEST = (
    [([90.0 * n + i for i in range(25)], [39.0 + n] * 25) for n in range(1, 11)],
    [(100.0 * n, 10.0 * n) for n in range(1, 11)],
)


@pytest.mark.fortran
@pytest.mark.parametrize(
    ("samples", "priors", "count"),
    [(*published(1), 4), (*published(2), 4), (*LARGEST, 4), ([([500.0], [80.0])], [(9, 8)], 1)],
    ids=["data set 1", "data set 2", "largest", "smallest"],
)
def test_the_program_prints_every_number_that_the_port_computes(samples, priors, count):
    times = TIMES[:count]
    expected = [f"{x:.2f}" for pairs in samples for pair in zip(*pairs, strict=True) for x in pair]
    for data in samples:
        expected += [f"{port.mle(*data, t)[0]:.4f}" for t in times]
        expected += [f"{rate:.6f}" for rate in port.mle(*data, 0)[1:]]
    for with_data, without in (
        (port.traditional, port.traditional_no_data),
        (port.brender, port.brender_no_data),
    ):
        values = [with_data(*data, *p, t) for data in samples for p in priors for t in times]
        values += [without(*p, t) for p in priors for t in times]
        expected += [f"{value:.4f}" for value in values]
        expected += [f"{mean:.2f}" for means in zip(*priors, strict=True) for mean in means]
    output = run_program("mccahon1980", deck(samples, priors, count))
    assert re.findall(r"\d+\.\d+", output) == expected
    methods = ["MAXIMUM LIKELIHOOD", "TRADITIONAL BAYESIAN", "BRENDERS BAYESIAN"]
    assert re.findall(r"(?m)^    (\w+ \w+) ESTIMATE$", output) == methods


@pytest.mark.fortran
@pytest.mark.parametrize(
    ("text", "message"),
    [
        (deck([([5], [1])] * 11, [(9, 1)]), "card 1: NS.* 1 to 10"),
        (deck([([5], [1])], [(9, 1)] * 11), "card 1: NP.* 1 to 10"),
        (deck([([5], [1])], [(9, 1)], times=5), "card 1: NT.* 1 to 4"),
        (deck([([5], [1])], [(9, 1)] * 2, times=3), "card 1: NT is 3.* needs 4"),
        (deck([([5] * 26, [1] * 26)], [(9, 1)]), "card 2: N.* 1 to 25"),
        (deck([([5], [-1])], [(9, 1)]), "card 3: the off time is -1"),
        (deck([([5], [0])], [(9, 1)]), "card 4: with sample 1, the total of down"),
        (deck([([5], [1])], [(0, 1)]), "card 4: .*prior_up"),
        (deck([([50_000], [1])], [(9, 1)]), "card 4: with sample 1, FX1 overflows"),
        (" 1 1 4\n 2\n    5.00    1.00\n", "card 4: the deck ends"),
    ],
)
def test_a_bad_deck_is_refused_by_card(text, message):
    with pytest.raises(InputError, match=message):
        run_program("mccahon1980", text)


@both
@pytest.mark.parametrize(
    ("routine", "arguments", "message"),
    [
        ("fac", (171,), "n must be from 0 to 170"),
        ("fac", (4.7,), "whole number"),
        ("mle", ([1] * 26, [1] * 26, 1), "room for 25"),
        ("mle", ([1, 2], [1], 1), "lengths must be equal"),
        ("mle", ([], [], 1), "at least 1"),
        ("mle", ([0], [1], 1), "the total of up"),
        ("mle", ([1], [float("nan")], 1), r"down\[0\]"),
        ("mle", ([1], [1], -1), "t must be at least 0"),
        ("traditional", ([39_500], [1], 1, 1, 100), "FX1 overflows"),
        ("traditional_no_data", (10_500, 1, 100), "FX overflows"),
        ("brender", ([1], [1e14], 1, 1, 1), "series overflows"),
        ("brender_no_data", (0, 1, 1), "prior_up"),
        ("fx", (0, 0.01, 9, 1, 1), "z must be"),
        ("fx", (1, 1, 1e4, 1, 1), "FX overflows"),
        ("fx1", (0.02, 0.01, 9, 1, 0, 1), "cycles must be"),
        ("trap", (0.01, 0.02, 2, 0.01, 9, 1, 0, 1), "panels must be from 4"),
    ],
)
def test_a_bad_argument_is_refused_by_name(module, routine, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(module, routine)(*arguments)


@both
def test_the_integrals_work_up_to_where_they_overflow(module):
    assert 0 < module.traditional([39_400], [1], 1, 1, 100) < 1
    assert 0 < module.traditional_no_data(10_400, 1, 100) < 1


@pytest.mark.fortran
def test_trap_refuses_an_odd_number_of_panels():
    with pytest.raises(InputError, match="panels must be even"):
        legacy.trap(0.01, 0.02, 5, 0.01, 9, 1, 0, 1)
