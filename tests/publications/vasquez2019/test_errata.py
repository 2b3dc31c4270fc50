"""The paper's formulas as printed, against the one core, and the evidence for its errata."""

import mpmath
import numpy as np
import pytest
from scipy import special, stats

from availkit.harness.tables.computation import Implementation, Run
from availkit.harness.tables.verdicts import agrees
from availkit.publications.printed import tables
from availkit.publications.vasquez2019.tables.mle import rate_variance, study
from availkit.pyport.bayes.conjugate import Prior, update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.likelihood.delta_method import delta_method, delta_method_from_means


def table(number):
    return tables()[f"vasquez2019/{number}"]


FAILURES, REPAIRS = (np.array(table(number).column("hours")[:-1]) for number in (13, 15))


def exponential_study(number, relative_variances):
    failure_rate, repair_rate = table(number).inputs.values()

    def sampler(rng, size, n, m):
        up = rng.exponential(1 / failure_rate, (size, n)).mean(axis=1)
        down = rng.exponential(1 / repair_rate, (size, m)).mean(axis=1)
        of_up, of_down = relative_variances(n, m)
        return delta_method_from_means(up, of_up, down, of_down)

    run = Run(table(number), Implementation.MODERN, seed=0)
    return study(run, sampler, repair_rate / (failure_rate + repair_rate), 10_000, draws=100)


def series(c1, d1, c2, d2, terms=300):
    """Proposition 3 (iii), with the risk's double sum collected by i + j."""
    j = np.arange(terms)
    ratio = np.asarray(d1 / d2)
    powers = (1 - ratio[..., None]) ** j
    products = np.cumprod((c2 + np.arange(terms + 1)) / (c1 + c2 + np.arange(terms + 1)))
    mean = ratio * (powers @ products[:-1])
    return mean, ratio**2 * (powers @ ((j + 1) * products[1:])) - mean**2


def test_proposition_3_is_the_generalized_beta():
    c1, d1, c2, d2 = 4.81 + 2.2 * 7, 2.2 * (12.2 + 30), 4.81 + 5, 26.84 + 50
    law = GeneralizedBeta(*update(7, 30, 5, 50, Prior(4.81, 12.2, 4.81, 26.84), up_time_shape=2.2))
    assert (law.mean(), law.var()) == pytest.approx(series(c1, d1, c2, d2), rel=1e-11)
    quantiles = stats.f.ppf([0.975, 0.025], 2 * c1, 2 * c2)
    assert law.interval() == pytest.approx(c2 * d1 / (c1 * d2 * quantiles + c2 * d1), rel=1e-11)


def test_rate_variance_is_that_of_an_inverse_gamma():
    assert rate_variance(25) == pytest.approx(stats.invgamma(25, scale=25).var())


def test_the_usual_variance_does_not_give_table_1():
    ours = exponential_study(1, lambda n, m: (1 / n, 1 / m))["25, 25", "mean estimated variance"]
    assert agrees(ours, "0.0048")


def test_the_usual_variance_and_its_coverage_by_quadrature():
    def figures(n, m, odds):
        """The estimate's odds are the true odds times an F variable."""
        estimates = special.expit(
            np.log(odds * stats.f.ppf(np.arange(0.5, 2e4) / 2e4, 2 * n, 2 * m))
        )
        variances = (estimates * (1 - estimates)) ** 2 * (1 / n + 1 / m)
        covered = np.abs(estimates - odds / (1 + odds)) <= stats.norm.isf(0.025) * np.sqrt(
            variances
        )
        return variances.mean(), covered.mean()

    assert round(figures(50, 40, 1)[0], 5) == 0.00275
    coverages = [
        figures(*map(int, row.split(",")), t.inputs["repair_rate"] / t.inputs["failure_rate"])[1]
        for t in (table(1), table(2))
        for row in t.rows
    ]
    assert (round(min(coverages), 3), round(max(coverages), 3)) == (0.936, 0.947)


@pytest.mark.parametrize("number", [1, 2])
def test_one_slip_gives_every_figure_of_tables_1_and_2(number):
    ours = exponential_study(
        number, lambda n, m: (rate_variance(n), rate_variance(n) * m**2 / n**2)
    )
    for key, printed in table(number).printed.items():
        assert agrees(ours[key], printed), key


def test_the_models_variances_do_not_give_table_3():
    rng = np.random.default_rng(0)
    up, down = rng.gamma(2.2, 2.1, (5000, 25)), rng.exponential(4.62, (5000, 25))
    result = delta_method(up, down, up_time_shape=2.2)
    assert round(np.mean(result.upper - result.lower), 3) == 0.233


def test_the_deviation_in_table_11_by_the_papers_series():
    (up, up_weights), (down, down_weights) = (special.roots_genlaguerre(24, a) for a in (54, 24))
    weights = np.outer(up_weights / up_weights.sum(), down_weights / down_weights.sum())
    d1, d2 = 2.2 * (40.3 + 2.1 * up[:, None]), 88.66 + 4.62 * down
    # The series diverges for ratios over 2. That of 1 - A, with the same risk, serves beyond 1.
    risks = np.where(
        d1 < d2,
        series(73.191, np.minimum(d1, d2), 43.191, d2)[1],
        series(43.191, np.minimum(d1, d2), 73.191, d1)[1],
    )
    mean = np.sum(weights * np.sqrt(risks))
    error = np.sqrt((np.sum(weights * risks) - mean**2) / 1000)
    miss = (0.04755 - mean) / error
    assert (round(mean, 6), round(miss, 1)) == (0.047503, 4.1)
    assert round(1 / (1 - (1 - 2 * stats.norm.sf(miss)) ** 900)) == 27


@pytest.mark.parametrize(("times", "places"), [(FAILURES, 3), (REPAIRS, 4)])
def test_the_times_are_whole_minutes(times, places):
    assert np.round(np.round(times * 60) / 60, places).tolist() == times.tolist()


def test_the_median_failure_time():
    assert np.sum(FAILURES < 660.883) == np.sum(FAILURES > 660.883) == 10


def test_the_palletizers_moments_from_equation_14():
    up, down = FAILURES.sum(), REPAIRS.sum()

    def integral(power):
        def integrand(a):
            return (1 - a) ** power * (a * (1 - a)) ** 20 / (1 + a * (down - up) / up) ** 42

        return mpmath.quad(integrand, [0, 0.9, 0.99, 0.998, 0.999, 0.9995, 0.9998, 1])

    with mpmath.workdps(30):
        first, second = integral(1) / integral(0), integral(2) / integral(0)
        mean, variance = float(1 - first), float(second - first**2)
    assert (f"{mean:.7f}", f"{variance:.5e}") == ("0.9994525", "3.07568e-08")
    assert round(np.sqrt(variance) / table(17).number("standard deviation", "value")) == 338
