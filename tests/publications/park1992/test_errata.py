"""Park and Park's formulas as printed, against the one core, and the evidence for their errata."""

from itertools import combinations

import mpmath
import numpy as np
import pytest
from scipy import special

from availkit.publications.printed import inputs, tables
from availkit.pyport.bayes.conjugate import Prior, update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.bayes.posterior import posterior_mean

EXAMPLE = inputs("park1992", "example")
UP, DOWN, SHAPE = np.array(EXAMPLE["up"]), np.array(EXAMPLE["down"]), EXAMPLE["down_time_shape"]
POWERS = tables()["park1992/4.1"].inputs["noninformative"]
CONJUGATES = tables()["park1992/4.2"].inputs["conjugate"]
PRINTED = {
    column: table.number(row, column)
    for table in (tables()[f"park1992/4.{number}"] for number in (1, 2, 3))
    for row, column in table.printed
}


def theorem_2_1(q, tx, ty, m1, m2, hyp2f1=special.hyp2f1):
    total = q + m1 + q * SHAPE + m2 - 2
    return (q * SHAPE + m2 - 1) / total * hyp2f1(1, q + m1 - 1, total + 1, 1 - SHAPE * ty / tx)


def theorem_3_1(q, tx, ty, a, b, c, d, hyp2f1=special.hyp2f1, as_stated=False):
    total = q + a + q * SHAPE + c
    third = total + 1 - (c if as_stated else 0)
    return (q * SHAPE + c) / total * hyp2f1(1, q + a, third, 1 - SHAPE * (ty + d) / (tx + b))


def estimates(cycles):
    data = len(cycles), UP[list(cycles)].sum(), DOWN[list(cycles)].sum()
    return (
        {column: theorem_2_1(*data, *powers) for column, powers in POWERS.items()}
        | {column: theorem_3_1(*data, *prior) for column, prior in CONJUGATES.items()}
        | {"MLE": data[1] / (data[1] + data[2])}
    )


def matches(cycles):
    return sum(round(value, 3) == PRINTED[column] for column, value in estimates(cycles).items())


# The paper's series need SHAPE * ty / tx < 2. mpmath continues them beyond that.
@pytest.mark.parametrize("ty", [83.46, 1000, 1e6])
def test_both_theorems_are_the_posterior_mean(ty):
    for theorem, make, priors in (
        (theorem_2_1, Prior.noninformative, POWERS),
        (theorem_3_1, Prior, CONJUGATES),
    ):
        for prior in priors.values():
            ours = posterior_mean(*update(5, 2897.15, 5, ty, make(*prior), down_time_shape=SHAPE))
            theirs = theorem(5, 2897.15, ty, *prior, hyp2f1=mpmath.hyp2f1)
            assert ours == pytest.approx(float(theirs), rel=1e-12)


def test_lemma_2_2_is_the_generalized_beta():
    q, tx, ty, m1, m2 = 5, 2897.15, 83.46, 3, 5
    up, down, ratio, a = q + m1 - 1, q * SHAPE + m2 - 1, SHAPE * ty / tx, np.linspace(0.8, 0.99, 5)
    kernel = a ** (down - 1) * (1 - a) ** (up - 1) / (1 - a * (1 - ratio)) ** (up + down)
    law = GeneralizedBeta(
        *update(q, tx, q, ty, Prior.noninformative(m1, m2), down_time_shape=SHAPE)
    )
    np.testing.assert_allclose(law.pdf(a), ratio**down * kernel / special.beta(up, down), 1e-11)


def test_theorem_3_1_as_stated_exceeds_1():
    data = 5, UP[:5].sum(), DOWN[:5].sum()
    assert sum(theorem_3_1(*data, *prior, as_stated=True) > 1 for prior in CONJUGATES.values()) == 3


@pytest.mark.parametrize(
    ("column", "extremes"), [("(3, 5)", [0.939, 0.975]), ("(1, 5), (1, 5)", [0.935, 0.972])]
)
def test_two_estimates_are_out_of_reach(column, extremes):
    values = [estimates(cycles)[column] for cycles in combinations(range(10), 5)]
    assert [round(min(values), 3), round(max(values), 3)] == extremes
    assert not extremes[0] <= PRINTED[column] <= extremes[1]


def test_no_choice_of_cycles_gives_the_tables():
    assert max(map(matches, combinations(range(10), 5))) == 3
    assert matches(range(5)) == matches(range(10)) == 0
