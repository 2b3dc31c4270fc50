"""The limits of a fixed window, one-sided limits, and A(t) on the way to the steady state."""

import json
import math

import pytest
from scipy import stats

from availkit import estimate
from availkit.analysis.availability.methods.posterior_curve import _gamma_transient, posterior_curve
from availkit.analysis.availability.settings import Settings
from availkit.pyport.bayes.conjugate import update
from scripts.fixed_windows import LEVEL, coverage


def window(failures, **options):
    """1,000 hours of running, which end without a failure."""
    up, flags = [1000 / (failures + 1)] * (failures + 1), [False] * failures + [True]
    return estimate(up, [2, 6, 7], up_censored=flags, **options)


@pytest.mark.parametrize(("failures", "mtbf"), [(0, 333.8), (1, 210.8), (2, 158.8)])
def test_the_lower_limits_of_a_fixed_window_are_the_time_truncated_ones(failures, mtbf):
    result = window(failures, side="lower")
    assert result.mtbf_limits == pytest.approx((mtbf, math.inf), abs=0.05)
    odds = 5 / (1000 / (failures + 1)) * stats.f(2 * failures + 2, 6).ppf(0.95)
    assert result.lower == pytest.approx(1 / (1 + odds), rel=1e-12)


def test_the_estimates_and_the_upper_limits_suppose_no_further_failure():
    result, stopped = window(2, at=[3]), estimate([500, 500], [2, 6, 7], at=[3])
    assert result.mtbf_limits == pytest.approx(2000 / stats.chi2([6, 4]).ppf([0.975, 0.025]))
    assert (result.mtbf, *result.mttr_limits) == pytest.approx((500, *stopped.mttr_limits))
    for ours, theirs in ((result, stopped), (result.over_time[0], stopped.over_time[0])):
        assert (ours.estimate, ours.upper) == pytest.approx((theirs.estimate, theirs.upper))
        assert ours.lower < theirs.lower


@pytest.mark.parametrize("level", [0.3, 0.9])
def test_the_confidence_in_a_target_agrees_with_the_lower_limit(level):
    result = window(1, target=window(1, side="lower", level=level).lower)
    assert result.probability == pytest.approx(level)
    assert "P is a confidence level" in result.model


def test_a_prior_on_the_mtbf_keeps_its_credible_limits_and_one_on_the_mttr_does_not_matter():
    believed = window(1, side="lower", prior_mtbf=500)
    assert believed.mtbf_limits[0] == pytest.approx(3000 / stats.chi2(4).ppf(0.95))
    assert window(1, prior_mttr=4).mtbf_limits == window(1).mtbf_limits


def test_a_log_whose_window_outlasts_its_outages_is_a_fixed_window(cli):
    options = ("--from", "2025-03-01", "--to", "2025-03-11", "--side", "lower", "--json")
    log = "start,end\n2025-03-04 08:00,2025-03-04 12:00\n"
    (result,) = json.loads(cli("estimate", "-", *options, stdin=log).stdout)["results"]
    assert result["mtbf_limits"][0] == pytest.approx(2 * 236 / stats.chi2(4).ppf(0.95))


def test_the_lower_limits_hold_in_simulated_windows_where_those_with_2r_do_not():
    samples = 600
    found, least = coverage(3.1, samples), LEVEL - 3 * math.sqrt(LEVEL * (1 - LEVEL) / samples)
    assert min(found["MTBF"], found["Availability"]) > least > found["MTBF, with 2r"]


def test_no_failure_gives_an_upper_limit_of_1_if_that_side_is_asked_for():
    result = window(0, side="upper", at=[2])
    assert (result.side, result.lower, result.upper) == ("upper", 0, 1)
    assert (result.mtbf_limits, result.over_time[0].lower) == ((0, math.inf), 0)
    assert "The upper limit is 1" in result.warnings[0]
    assert "no upper limit" in repr(result)


@pytest.mark.parametrize("method", ["bayes", "mle", "jackknife"])
@pytest.mark.parametrize("side", ["both", "lower", "upper"])
@pytest.mark.parametrize("level", [0.3, 0.6, 0.8, 0.95])
def test_there_is_a_warning_just_when_the_estimate_is_outside_its_limits(method, side, level):
    up, down = [9e4, 2e5], [0.1, 0.4]
    result = estimate(up, down, method, side=side, level=level, down_shape=0.5)
    is_outside = not result.lower <= result.estimate <= result.upper
    assert any("lies outside" in warning for warning in result.warnings) == is_outside
    if method == "bayes" and level == 0.8:
        assert is_outside == (side != "upper")


@pytest.mark.parametrize("level", [0.95, 0.9999])
@pytest.mark.parametrize("cycles", [1, 2, 4])
def test_gamma_times_reach_the_steady_state(cycles, level):
    result = estimate([1e5] * cycles, [0.2] * cycles, down_shape=0.5, at=[1e30], level=level)
    (late,) = result.over_time
    assert late.unavailability == pytest.approx(result.unavailability, rel=0.002)
    assert late.unavailability_limits == pytest.approx(result.unavailability_limits, rel=0.1)


def test_the_lattice_of_rates_gives_the_exact_curve_of_exponential_times():
    posterior, settings = update(2, [3e5], 1, [0.4]), Settings(at=[0.1, 30, 1e4])
    exact = posterior_curve(posterior, settings, "")
    found = _gamma_transient(update(2, 3e5, 1, 0.4), settings, exact.centre[0, 0])
    assert found.centre == pytest.approx(exact.centre[:, 1:], rel=0.01)
    assert found.quantile(0.975) == pytest.approx(exact.quantile(0.975)[:, 1:], rel=0.05)
    assert found.cdf(3e-6) == pytest.approx(exact.cdf(3e-6)[:, 1:], abs=0.01)
