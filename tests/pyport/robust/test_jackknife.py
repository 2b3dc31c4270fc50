"""The closed forms against the definitions, in 60-digit arithmetic."""

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from availkit.errors import InputError
from availkit.pyport.robust.jackknife import (
    fourth_moment,
    grouped,
    jackknife,
    lognormal_jackknife,
    moment_procedure,
)

UP = [70.0, 95.0, 12.0, 140.0, 61.0, 33.0]
DOWN = [2.5, 6.1, 1.2, 4.4, 3.0, 0.3]
PROCEDURES = [jackknife, lognormal_jackknife, moment_procedure]
duration = st.floats(-30, 30).map(np.exp)


def log_mean(times):
    return mp.log(mp.fsum(times) / len(times))


def lognormal_log_mean(times):
    logs = [mp.log(t) for t in times]
    centre = mp.fsum(logs) / len(logs)
    return centre + mp.fsum((x - centre) ** 2 for x in logs) / (len(logs) - 1) / 2


@mp.workdps(60)
def pseudovalues(statistic, times):
    n, times = len(times), list(times)
    left_out = (statistic(times[:j] + times[j + 1 :]) for j in range(n))
    return np.array([float(n * statistic(times) - (n - 1) * value) for value in left_out])


@pytest.mark.parametrize(
    ("procedure", "statistic"), [(jackknife, log_mean), (lognormal_jackknife, lognormal_log_mean)]
)
@given(cycles=st.lists(st.tuples(duration, duration), min_size=3, max_size=9))
def test_jackknives_equal_their_definition(procedure, statistic, cycles):
    up, down = zip(*cycles, strict=True)
    expected = pseudovalues(log_mean, up) - pseudovalues(statistic, down)
    result = procedure(up, down)
    assert result.centre == pytest.approx(expected.mean(), rel=1e-11, abs=1e-11)
    assert result.standard_error == pytest.approx(expected.std(ddof=1) / len(up) ** 0.5, abs=1e-10)


@pytest.mark.parametrize(
    ("side", "alternative"), [("both", "two-sided"), ("lower", "greater"), ("upper", "less")]
)
@pytest.mark.parametrize("repairs", [6, 4])
def test_limits_are_those_of_the_paired_or_welch_t_test(side, alternative, repairs):
    up, down = pseudovalues(log_mean, UP), pseudovalues(log_mean, DOWN[:repairs])
    if repairs == len(UP):
        test = stats.ttest_rel(up, down, alternative=alternative)
    else:
        test = stats.ttest_ind(up, down, equal_var=False, alternative=alternative)
    expected = stats.logistic.cdf(test.confidence_interval(0.9))
    assert jackknife(UP, DOWN[:repairs]).limits(0.9, side) == pytest.approx(expected, rel=1e-12)


def test_moment_procedure_by_k_statistics():
    def part(times):
        logs, n = np.log(times), len(times)
        k2, k4 = stats.kstat(logs, 2), stats.kstat(logs, 4)
        fourth = k4 + 3 * ((n - 1) * k2**2 - (n - 1) / n * k4) / (n + 1)
        return logs.mean() + k2 / 2, (k2 + (fourth - k2**2) / 4) / n

    (up, up_variance), (down, down_variance) = part(UP), part(DOWN[1:] + UP)
    expected = stats.norm.interval(0.95, up - down, np.sqrt(up_variance + down_variance))
    assert moment_procedure(UP, DOWN[1:] + UP).log_odds_limits() == pytest.approx(expected)


def test_fourth_moment_is_unbiased_over_every_sample_of_a_small_population():
    population = np.array([0.0, 1.0, 5.0])
    samples = population[np.indices([3] * 5).reshape(5, -1).T]
    powers = ((samples - samples.mean(axis=1, keepdims=True)) ** 4).sum(axis=1)
    estimates = fourth_moment(5, powers, samples.var(axis=1, ddof=1))
    assert estimates.mean() == pytest.approx(stats.moment(population, 4))


@pytest.mark.parametrize("procedure", PROCEDURES)
def test_unavailability_keeps_its_digits(procedure):
    plain, tiny = procedure(UP, DOWN), procedure(UP, np.multiply(DOWN, 1e-20))
    odds = [(1 - a) / a * 1e-20 for a in (plain.estimate, *plain.limits()[::-1])]
    assert tiny.estimate == 1
    found = [tiny.unavailability, *tiny.unavailability_limits()]
    np.testing.assert_allclose(found, odds, rtol=1e-12)


@pytest.mark.parametrize("procedure", PROCEDURES)
@pytest.mark.parametrize("repairs", [5, 7])
def test_leading_axes_are_separate_samples(procedure, repairs):
    rng = np.random.default_rng(0)
    up, down = rng.lognormal(0, 8, (2, 3, 5)), rng.lognormal(0, 1, (2, 3, repairs))
    before = up.copy()
    together = procedure(up, down).log_odds_limits()[0]
    for index in np.ndindex(2, 3):
        alone = procedure(up[index], down[index]).log_odds_limits()[0]
        assert together[index] == pytest.approx(alone)
    assert (up == before).all()


@pytest.mark.parametrize("procedure", PROCEDURES)
@pytest.mark.parametrize("repairs", [4, 5])
def test_constant_data_give_an_interval_of_no_width(procedure, repairs):
    assert procedure([9] * 4, [1] * repairs).limits() == pytest.approx((0.9, 0.9))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jackknife([1], [1]), "at least 2 up times"),
        (lambda: jackknife([], []), "at least 2 up times"),
        (lambda: lognormal_jackknife([1, 2], [1, 2]), "at least 3 down times"),
        (lambda: moment_procedure([1, 2, 3], DOWN), "at least 4 up times"),
        (lambda: lognormal_jackknife(UP, [1, 0, 2]), r"down\[1\] must be greater than 0"),
        (lambda: jackknife(UP, [0, 0, 2]), "2 down times that are not zero"),
        (lambda: jackknife(UP, [0, 0]), "the mean of down must be greater than 0"),
        (lambda: jackknife([UP, UP], DOWN), "same number of samples"),
        (lambda: jackknife(UP, DOWN).limits(95), "level must be less than 1"),
        (lambda: jackknife(UP, DOWN).limits(0.9, "left"), "side must be"),
        (lambda: grouped(UP, 4), "6 times do not divide into groups of 4"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
