"""Each method, through `availkit.estimate`, against a computation of its own."""

import math

import numpy as np
import pytest
from scipy import stats

from availkit import estimate, point_availability, posterior_mean
from availkit.pyport.robust.averages import biweight, winsorized_mean
from availkit.pyport.robust.jackknife import (
    grouped,
    jackknife,
    lognormal_jackknife,
    moment_procedure,
)

UP = np.array([556.0, 1668, 68, 1028, 711, 302, 95, 1410])
DOWN = np.array([18.7, 20.4, 2.4, 9.1, 11.5, 4.0, 31.2, 6.6])
LAST = np.arange(8) == 7


def triple(result):
    return [result.estimate, result.lower, result.upper]


def test_the_default_limits_are_the_classical_f_interval():
    result = estimate(UP, DOWN[:5], level=0.9)
    odds = DOWN[:5].mean() / UP.mean() * stats.f(16, 10).ppf([0.95, 0.05])
    assert [result.lower, result.upper] == pytest.approx(1 / (1 + odds), rel=1e-12)
    assert result.estimate == pytest.approx(posterior_mean(8, UP.sum(), 5, DOWN[:5].sum()))
    assert (result.mtbf, result.mttr) == pytest.approx((UP.mean(), DOWN[:5].mean()))
    assert result.mtbf_limits == pytest.approx(2 * UP.sum() / stats.chi2(16).ppf([0.95, 0.05]))
    assert result.downtime_per_year == pytest.approx((1 - result.estimate) * 365.25 * 24)


@pytest.mark.parametrize("method", ["bayes", "mle"])
def test_a_censored_period_is_exposure_without_a_failure(method):
    censored = estimate(UP, DOWN, method, up_censored=LAST)
    joined = estimate([*UP[:6], UP[6] + UP[7]], DOWN, method)
    assert (censored.estimate, censored.upper) == pytest.approx((joined.estimate, joined.upper))
    # The lower limit of `bayes` also depends on whether the last period is the censored one.
    earlier = estimate(UP[::-1], DOWN, method, up_censored=LAST[::-1])
    assert triple(earlier) == pytest.approx(triple(joined))
    assert (censored.data.failures, censored.data.total_up) == (7, UP.sum())


@pytest.mark.parametrize("shape", [1, 3])
def test_a_prior_is_worth_that_many_periods_of_that_mean(shape):
    prior = {"prior_mtbf": 900, "prior_mttr": 12, "prior_failures": 3, "prior_repairs": 2}
    believed = estimate(UP, DOWN, down_shape=shape, **prior)
    seen = estimate([*UP, 900, 900, 900], [*DOWN, 12, 12], down_shape=shape)
    assert [*triple(believed), believed.mttr] == pytest.approx([*triple(seen), seen.mttr])


def test_the_papers_priors():
    kuo = estimate(UP, DOWN, prior_gamma=(1, 1042, 1, 104.2), at=200).over_time[0]
    assert kuo.estimate == pytest.approx(
        posterior_mean(9, 1042 + UP.sum(), 9, 104.2 + DOWN.sum(), 200)
    )
    park = estimate(UP, DOWN, prior_power=(2, 3), down_shape=3)
    assert park.estimate == pytest.approx(posterior_mean(9, UP.sum(), 26, 3 * DOWN.sum()))


def test_the_prior_alone_has_a_closed_form():
    k = 104.2 / 1042
    exact = (1 - k + k * math.log(k)) / (1 - k) ** 2
    assert estimate(prior_mtbf=1042, prior_mttr=104.2).estimate == pytest.approx(exact)


def test_gamma_times_have_the_posterior_of_a_simulated_system():
    rng, size, t = np.random.default_rng(0), 400_000, 400
    up_rate, down_rate = rng.gamma(24, 1 / UP.sum(), size), rng.gamma(16, 1 / DOWN.sum(), size)
    clock, is_down = np.zeros(size), np.zeros(size, bool)
    while (clock < t).any():
        fails = clock + rng.gamma(3, 1 / up_rate)
        clock = fails + rng.gamma(2, 1 / down_rate)
        is_down |= (fails <= t) & (t < clock)
    (point,) = estimate(UP, DOWN, up_shape=3, down_shape=2, at=t).over_time
    assert abs(point.unavailability - is_down.mean()) < 4 * is_down.std() / math.sqrt(size)
    assert point.lower < point.estimate < point.upper


def test_a_shape_of_nearly_one_gives_nearly_the_exact_band():
    exact, near = (
        estimate(UP, DOWN, at=10, target=0.99, up_shape=k).over_time[0] for k in (1, 1 + 1e-9)
    )
    assert near.unavailability_limits == pytest.approx(exact.unavailability_limits, rel=0.01)
    assert near.probability == pytest.approx(exact.probability, abs=0.003)


def test_the_mle_and_its_delta_limits():
    result = estimate(UP, DOWN, "mle", at=1e-4)
    a = UP.sum() / (UP.sum() + DOWN.sum())
    margin = stats.norm.ppf(0.975) * a * (1 - a) * math.sqrt(2 / 8)
    assert triple(result) == pytest.approx([a, a - margin, a + margin], rel=1e-12)
    # So early, the unavailability is the failure rate times t.
    early = 1e-4 / UP.mean() * (1 + stats.norm.ppf([0.025, 0.975]) / math.sqrt(8))
    assert result.over_time[0].unavailability_limits == pytest.approx(early, rel=1e-4)


def test_the_mle_of_gamma_times_follows_the_renewal_model():
    (point,) = estimate(UP, DOWN, "mle", up_shape=2, down_shape=0.5, at=300).over_time
    laws = stats.gamma(2, scale=UP.mean() / 2), stats.gamma(0.5, scale=2 * DOWN.mean())
    assert point.unavailability == pytest.approx(1 - point_availability(*laws, 300), rel=1e-3)


@pytest.mark.parametrize("side", ["both", "lower", "upper"])
@pytest.mark.parametrize(
    ("method", "options", "expected"),
    [
        ("jackknife", {}, jackknife(UP, DOWN)),
        ("jackknife", {"up_censored": LAST}, jackknife(UP[:7], DOWN)),
        ("jackknife", {"biweight": True}, jackknife(UP, DOWN, biweight)),
        ("jackknife", {"winsorize": 1}, jackknife(UP, DOWN, lambda x: winsorized_mean(x, 1))),
        ("jackknife", {"group_size": 3}, jackknife(grouped(UP[:6], 3), grouped(DOWN[:6], 3))),
        ("lognormal-jackknife", {}, lognormal_jackknife(UP, DOWN)),
        ("moments", {}, moment_procedure(UP, DOWN)),
    ],
)
def test_abas_procedures_and_their_variants(method, options, expected, side):
    result = estimate(UP, DOWN, method, level=0.9, side=side, **options)
    assert triple(result) == pytest.approx([expected.estimate, *expected.limits(0.9, side)])


def test_the_probability_of_meeting_a_lower_limit_is_its_level():
    for name, result in estimate(UP, DOWN, "all", side="lower", level=0.8, at=20).items():
        for index, point in enumerate([result, *result.over_time]):
            again = estimate(UP, DOWN, name, target=point.lower, at=20)
            assert point.upper == 1
            assert [again, *again.over_time][index].probability == pytest.approx(0.8, abs=1e-3)


def test_no_failure_gives_the_exact_one_sided_bound():
    """With the MTTR as good as known, it is that of the chi-squared limit on the MTBF."""
    result = estimate([5000], [], up_censored=[True], prior_mttr=2, prior_repairs=1e8)
    least_mtbf = 2 * 5000 / stats.chi2(2).ppf(0.95)
    assert triple(result) == pytest.approx([1, least_mtbf / (least_mtbf + 2), 1], rel=1e-9)
    assert (result.side, result.mtbf) == ("lower", math.inf)
    assert result.mtbf_limits == pytest.approx((least_mtbf, math.inf))
    assert "no failure" in result.warnings[0]


def test_nonparametric_is_seeded_and_settles_to_its_steady_state():
    result = estimate(UP, DOWN, "nonparametric", at=[0, 1e6, 1e12])
    start, late, last = result.over_time
    assert triple(start) == [1, 1, 1]
    assert triple(last) == pytest.approx(triple(result), rel=1e-12)
    assert late.unavailability_limits == pytest.approx(result.unavailability_limits, rel=1e-3)
    assert triple(estimate(UP, DOWN, "nonparametric")) == pytest.approx(triple(result), rel=1e-12)
    assert estimate(UP, DOWN, "nonparametric", seed=1).lower != result.lower


def test_nonparametric_sees_through_censoring_that_misleads_the_others():
    rng = np.random.default_rng(0)
    life, limit = 100 * rng.weibull(3, 3000), rng.uniform(0, 200, 3000)
    truth = 1 - 1 / (1 + 100 * math.gamma(4 / 3))
    results = estimate(np.minimum(life, limit), np.ones(3000), "all", up_censored=life > limit)
    assert results["nonparametric"].lower < truth < results["nonparametric"].upper
    assert results["jackknife"].upper < truth < results["bayes"].lower
    assert "Censored periods cannot be used" in results["jackknife"].warnings[0]
    assert "nonparametric" in results["bayes"].warnings[0]


def test_a_firm_prior_makes_nonparametric_the_exponential_model():
    prior = {"prior_mtbf": 100, "prior_mttr": 10, "prior_failures": 1e8}
    (point,) = estimate(method="nonparametric", at=7, **prior).over_time
    assert point.unavailability == pytest.approx(-math.expm1(-0.77) / 11, rel=1e-3)


def test_every_method_keeps_its_digits_at_eighteen_nines():
    coarse, fine = (estimate(UP, DOWN * scale, "all") for scale in (1e-8, 1e-16))
    for name in coarse:
        expected = 1e-8 * np.array(coarse[name].unavailability_limits)
        assert fine[name].unavailability_limits == pytest.approx(expected, rel=1e-6, abs=0)
